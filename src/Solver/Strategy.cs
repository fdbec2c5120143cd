namespace Qpalm.Fast;

/// <summary>Which method runs first, and which takes over when it stalls.</summary>
internal sealed class Strategy<V>
    where V : unmanaged, ISimd<V>
{
    private const SolveStatus Stalled = SolveStatus.NumericalError;

    /// <summary>About the Newton steps that cost as much as a barrier start, on the problems where they are tried first.</summary>
    private static readonly int FirstTrySteps = (int)Tune.Get("FTRY", 60), Mode = (int)Tune.Get("MODE", 0);

    private readonly ScaledProblem<V> _problem;
    private readonly Progress<V> _progress;
    private readonly Certificates<V> _certificates;
    private readonly ProximalAlm<V> _alm;
    private readonly BarrierMethod<V> _barrier;
    private readonly bool _isDense;

    public Strategy(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    {
        (_problem, _progress, _certificates, _isDense) = (problem, progress, certificates, system.Backend is DenseBackend<V>);
        _alm = new ProximalAlm<V>(arena, problem, system, progress, certificates);
        _barrier = new BarrierMethod<V>(arena, problem, system, progress, certificates);
        LeastViolation = new LeastViolation<V>(arena, problem, system, progress, _alm);
    }

    public LeastViolation<V> LeastViolation { get; }

    /// <summary>Solves the scaled problem. A warm iterate must have been measured.</summary>
    /// <param name="settings">The user's choices.</param>
    /// <param name="isWarm">True if the iterate is likely to be near the solution.</param>
    /// <param name="concavity">What must be added to the diagonal of Q to make it convex.</param>
    public SolveStatus Run(in SolverSettings settings, bool isWarm, double concavity)
    {
        _alm.Concavity = concavity;
        SolveMethod method = concavity > 0 || _problem.HasSoftConstraints ? SolveMethod.Semismooth : settings.Method;
        SolveStatus status = Optimize(method, isWarm);
        if (status == Stalled && !_progress.MeasureBest().Primal.IsAtRoundingLevel)
            status = LeastViolation.Certify(_certificates.Infeasibility);
        if (status == SolveStatus.PrimalInfeasible && settings.ClosestFeasible)
            status = FindClosestFeasible(method == SolveMethod.Barrier ? SolveMethod.Auto : method);
        return status;
    }

    private SolveStatus Optimize(SolveMethod method, bool isWarm)
    {
        _progress.Start();
        SolveStatus status = Stalled;
        if (isWarm)
            status = _progress.Judge(SolveMethod.Semismooth) ?? (method == SolveMethod.Barrier ? Stalled : _alm.RunWarm());
        else if (method == SolveMethod.Auto && (!_problem.HasInequalities() || Mode == 2))
            status = FromZero() ?? _alm.RunWarm();
        else if (method == SolveMethod.Auto && ((_isDense && IsCurved() && Mode == 0) || Mode == 3))
            status = FromZero() ?? _alm.RunCold(FirstTrySteps);

        if (status == Stalled && method != SolveMethod.Semismooth)
            status = _progress.Budget.Limit ?? _barrier.Run();
        if (status == Stalled && method != SolveMethod.Semismooth)
            status = _progress.ReturnToBest() ?? _alm.RunWarm();

        // A nonconvex problem keeps to the valley that it was started in.
        if (status == Stalled && isWarm && _alm.Concavity > 0)
            status = _progress.ReturnToBest() ?? _alm.RunCold();
        else if (status == Stalled && !(double.IsFinite(_progress.BestError) && _progress.MeasureBest().AreAtRoundingLevel && method != SolveMethod.Semismooth))
            status = FromZero() ?? _alm.RunCold();

        // The barrier may have gone on past a solution.
        return status != SolveStatus.Solved && _progress.BestError <= 1 && _progress.ReturnToBest() == SolveStatus.Solved ? SolveStatus.Solved : status;
    }

    private SolveStatus FindClosestFeasible(SolveMethod method)
    {
        SolveStatus status = LeastViolation.ShiftBounds();
        return (status == SolveStatus.Solved ? Optimize(method, isWarm: true) : status) switch
        {
            SolveStatus.Solved => SolveStatus.ClosestFeasible,
            SolveStatus.PrimalInfeasible => Stalled,
            SolveStatus other => other,
        };
    }

    private SolveStatus? FromZero()
    {
        _progress.Iterate.Clear();
        return _progress.Check(SolveMethod.Semismooth);
    }

    /// <summary>With curvature in every variable, Newton steps are not cut short by a flat direction, and few are needed.</summary>
    private bool IsCurved()
    {
        for (int j = 0; j < _problem.Layout.Variables; j++)
        {
            if (!(_problem.Data.Q.Diagonal(j) > 0))
                return false;
        }

        return true;
    }
}
