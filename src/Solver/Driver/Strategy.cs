namespace Qpalm.Fast;

/// <summary>Which method runs first, and which takes over when it stalls.</summary>
internal sealed class Strategy<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    where V : unmanaged, ISimd<V>
{
    private const SolveStatus Stalled = SolveStatus.NumericalError;

    /// <summary>
    /// The Newton steps that the automatic choice waits before it turns to the barrier: about twice the cost of a barrier start.
    /// With many dense rows a barrier step forms the Schur matrix from all of them, where a Newton step only updates its factor.
    /// </summary>
    private const int Patience = 50, PatienceWithDenseRows = 150;

    private readonly ProximalAlm<V> _alm = new(arena, problem, system, progress, certificates);
    private readonly BarrierMethod<V> _barrier = new(arena, problem, system, progress, certificates);
    private readonly bool _hasManyDenseRows = system.Backend is DenseBackend<V> && problem.Layout.Rows > problem.Layout.Variables;

    private int MostSteps => _hasManyDenseRows ? PatienceWithDenseRows : Patience;

    /// <summary>Solves the scaled problem. Returns <see cref="SolveStatus.NumericalError"/> if every method stalls.</summary>
    /// <param name="method">The user's choice.</param>
    /// <param name="isWarm">True if the iterate is likely to be near the solution. It must then have been measured.</param>
    /// <param name="concavity">What must be added to the diagonal of Q to make it convex.</param>
    public SolveStatus Run(SolveMethod method, bool isWarm, double concavity)
    {
        _alm.Concavity = concavity;
        method = concavity > 0 ? SolveMethod.Semismooth : method;
        bool mayUseBarrier = method != SolveMethod.Semismooth;
        progress.Start();

        SolveStatus status = isWarm ? StartWarm(method) : method == SolveMethod.Auto ? TryShortcut() : Stalled;
        if (status == Stalled && mayUseBarrier)
            status = progress.Budget.Limit ?? _barrier.Run();
        if (status == Stalled && mayUseBarrier)
            status = progress.ReturnToBest() ?? _alm.RunStiff();
        if (status == Stalled && mayUseBarrier && HasPoorMultipliers())
            status = FromBestPrimal() ?? _alm.RunGentle();
        if (status == Stalled && !(double.IsFinite(progress.BestError) && progress.MeasureBest().AreAtRoundingLevel))
            status = FromZero() ?? _alm.RunGentle();

        // The barrier may have gone on past a solution.
        return status != SolveStatus.Solved && progress.BestError <= 1 && progress.ReturnToBest() == SolveStatus.Solved ? SolveStatus.Solved : status;
    }

    private SolveStatus StartWarm(SolveMethod method) =>
        progress.Judge(SolveMethod.Semismooth)
        ?? (method == SolveMethod.Barrier ? Stalled : _alm.RunFullSteps() ?? _alm.RunGentle(method == SolveMethod.Auto ? MostSteps : int.MaxValue));

    /// <summary>The cold starts on which semismooth Newton tends to beat the barrier.</summary>
    private SolveStatus TryShortcut()
    {
        if (!problem.HasInequalities())
            return FromZero() ?? _alm.RunStiff();
        if (!IsCurved())
            return Stalled;
        return FromZero() ?? (_hasManyDenseRows ? _alm.RunGentle(MostSteps) : _alm.RunFullSteps() ?? Stalled);
    }

    /// <summary>Where the constraints have no interior, the barrier finds x, but its multipliers grow until their rounding hides the dual residual.</summary>
    private bool HasPoorMultipliers() => progress.MeasureBest() is { Primal.IsAtRoundingLevel: true } best && !(best.Dual.Passes && best.AreAtRoundingLevel);

    private SolveStatus? FromBestPrimal()
    {
        progress.Iterate.CopyFrom(progress.Best);
        progress.Iterate.Y.Clear();
        return progress.Check(SolveMethod.Semismooth);
    }

    private SolveStatus? FromZero()
    {
        progress.Iterate.Clear();
        return progress.Check(SolveMethod.Semismooth);
    }

    /// <summary>With curvature in every variable, Newton steps are not cut short by a flat direction, and few are needed.</summary>
    private bool IsCurved()
    {
        for (int j = 0; j < problem.Layout.Variables; j++)
        {
            if (!(problem.Data.Q.Diagonal(j) > 0))
                return false;
        }

        return true;
    }
}
