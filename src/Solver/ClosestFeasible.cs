namespace Qpalm.Fast;

/// <summary>
/// The closest feasible problem of Chiche and Gilbert (2016), in two solves on the same matrices. The first drops the objective and
/// softens every hard row by ½·violation², which gives the least shift. The second moves the rows' bounds by that shift.
/// </summary>
internal sealed class ClosestFeasible<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Strategy<V> strategy)
    where V : unmanaged, ISimd<V>
{
    /// <summary>The shift is found this much more accurately than the answer, which depends on it.</summary>
    private const double ShiftAccuracy = 1e-3;

    private readonly int _firstRow = problem.Layout.FirstRow / V.Count;

    /// <summary>Cx − clamp(Cx, l, u) on the hard rows, in the user's units.</summary>
    public Vec<V> Shifts { get; } = new(arena, problem.Layout.Rows);

    /// <summary>Leaves the scaled bounds shifted, for the answer to be measured against, and marks them to be loaded again.</summary>
    public SolveStatus Run(SolveMethod method, double concavity)
    {
        SolveStatus status = MinimizeViolation();
        if (status != SolveStatus.Solved)
            return status;

        ShiftBounds();
        progress.Iterate.Y.Clear();
        progress.Residuals.Evaluate(progress.Iterate);
        status = strategy.Run(method == SolveMethod.Barrier ? SolveMethod.Auto : method, isWarm: true, concavity);
        return status switch
        {
            SolveStatus.Solved => SolveStatus.ClosestFeasible,
            SolveStatus.PrimalInfeasible => SolveStatus.NumericalError,
            _ => status,
        };
    }

    private SolveStatus MinimizeViolation()
    {
        (double absolute, double relative) = progress.Residuals.Tolerance;
        try
        {
            Load(hasObjective: false);
            SoftenRows();
            progress.Residuals.Tolerance = (Math.Min(absolute, ShiftAccuracy * absolute), ShiftAccuracy * relative);
            SolveStatus status = strategy.Run(SolveMethod.Semismooth, isWarm: false, concavity: 0);
            progress.Residuals.Tolerance = (absolute, relative);
            if (status == SolveStatus.NumericalError)
            {
                progress.ReturnToBest();
                return progress.Residuals.AreWithinTolerance ? SolveStatus.Solved : status;
            }

            return status;
        }
        finally
        {
            Load(hasObjective: true);
        }
    }

    private void Load(bool hasObjective)
    {
        problem.HasObjective = hasObjective;
        problem.Load(Changes.All);
        system.Backend.Load(problem);
        system.Invalidate();
    }

    /// <summary>A hard row costs ½·violation² in the user's units, and what was soft already costs nothing.</summary>
    private void SoftenRows()
    {
        for (int k = 0; k < problem.Lower.Packs; k++)
        {
            V hard = V.Equal(problem.LinearPenalty[k], double.PositiveInfinity), unscale = problem.Scaling.InverseE[k];
            problem.LinearPenalty[k] &= k < _firstRow ? hard : V.Zero;
            problem.QuadraticPenalty[k] = (problem.Scaling.Cost * unscale * unscale) & hard;
        }

        problem.HasSoftConstraints = true;
    }

    /// <summary>Widens each hard row to hold the point of least violation, which is put within its variable bounds first.</summary>
    private void ShiftBounds()
    {
        Vec<V> x = progress.Iterate.X;
        for (int k = 0; k < x.Packs; k++)
            x[k] = V.Select(IsHard(k), V.Min(V.Max(x[k], problem.Lower[k]), problem.Upper[k]), x[k]);

        Residuals<V> residuals = progress.Residuals;
        residuals.Evaluate(progress.Iterate);
        problem.Data.Changes |= Changes.Bounds;
        for (int row = 0, k = _firstRow; row < Shifts.Packs; row++, k++)
        {
            V shift = (V.Max(-residuals.ToUpper[k], V.Zero) - V.Max(residuals.ToLower[k], V.Zero)) & IsHard(k);
            problem.Lower[k] += shift;
            problem.Upper[k] += shift;
            Shifts[row] = shift * problem.Scaling.InverseE[k];
        }
    }

    private V IsHard(int k) => V.Equal(problem.LinearPenalty[k], double.PositiveInfinity);
}
