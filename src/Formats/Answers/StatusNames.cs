namespace Qpalm.Fast.Formats;

/// <summary>The statuses as files and the tool spell them. Stored files depend on these words.</summary>
internal static class StatusNames
{
    public static string Of(SolveStatus status) => status switch
    {
        SolveStatus.Unsolved => "unsolved",
        SolveStatus.Solved => "solved",
        SolveStatus.PrimalInfeasible => "primal_infeasible",
        SolveStatus.DualInfeasible => "dual_infeasible",
        SolveStatus.Nonconvex => "nonconvex",
        SolveStatus.ClosestFeasible => "closest_feasible",
        SolveStatus.IterationLimit => "iteration_limit",
        SolveStatus.TimeLimit => "time_limit",
        SolveStatus.Cancelled => "cancelled",
        SolveStatus.NumericalError => "numerical_error",
        _ => throw new ArgumentOutOfRangeException(nameof(status)),
    };

    public static SolveStatus? Parse(string name)
    {
        foreach (SolveStatus status in Enum.GetValues<SolveStatus>())
        {
            if (Of(status) == name)
                return status;
        }

        return null;
    }
}
