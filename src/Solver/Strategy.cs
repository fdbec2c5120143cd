namespace Qpalm.Fast;

/// <summary>Which method runs first, and which takes over when it stalls.</summary>
internal sealed class Strategy<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    where V : unmanaged, ISimd<V>
{
    private static readonly bool Only = Tune.Get("ONLY", 0) > 0;
    private const SolveStatus Stalled = SolveStatus.NumericalError;

    private readonly ProximalAlm<V> _alm = new(arena, problem, system, progress, certificates);
    private readonly BarrierMethod<V> _barrier = new(arena, problem, system, progress, certificates);

    /// <summary>Solves the scaled problem. A warm iterate must have been measured.</summary>
    /// <param name="method">The user's choice.</param>
    /// <param name="isWarm">True if the iterate is likely to be near the solution.</param>
    /// <param name="concavity">What must be added to the diagonal of Q to make it convex.</param>
    public SolveStatus Run(SolveMethod method, bool isWarm, double concavity)
    {
        _alm.Concavity = concavity;
        progress.Start();
        if (concavity > 0 || problem.HasSoftConstraints)
            method = SolveMethod.Semismooth;

        SolveStatus status = Stalled;
        if (isWarm)
            status = progress.Judge(SolveMethod.Semismooth) ?? (method == SolveMethod.Barrier ? Stalled : _alm.RunWarm(true));
        if (status == Stalled && method != SolveMethod.Semismooth)
            status = FromBarrier();
        if (status == Stalled && !Only)
            status = FromScratch();
        return status;
    }

    private SolveStatus FromBarrier()
    {
        SolveStatus status = progress.Budget.Limit ?? _barrier.Run();
        if (status != Stalled || Only)
            return status;
        progress.ReturnToBest();
        return _alm.RunWarm(false);
    }

    private SolveStatus FromScratch()
    {
        progress.Iterate.Clear();
        return progress.Check(SolveMethod.Semismooth) ?? _alm.RunCold();
    }
}
