namespace Qpalm.Fast;

/// <summary>Which method runs first, and which takes over when it stalls.</summary>
internal sealed class Strategy<V>
    where V : unmanaged, ISimd<V>
{
    private const SolveStatus Stalled = SolveStatus.NumericalError;

    /// <summary>The Newton steps that the automatic choice waits before it turns to the barrier: about twice the cost of a barrier start.</summary>
    private const int PatientSteps = 150;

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
        SolveMethod method = concavity > 0 ? SolveMethod.Semismooth : settings.Method;
        SolveStatus status = Optimize(method, isWarm);
        if (status == Stalled && !_progress.MeasureBest().Primal.IsAtRoundingLevel)
            status = LeastViolation.Certify(_certificates.Infeasibility);
        if (status == SolveStatus.PrimalInfeasible && settings.ClosestFeasible)
            status = FindClosestFeasible(method == SolveMethod.Barrier ? SolveMethod.Auto : method);
        return status;
    }

    private SolveStatus Optimize(SolveMethod method, bool isWarm)
    {
        bool mayUseBarrier = method != SolveMethod.Semismooth;
        _progress.Start();
        SolveStatus status = isWarm ? StartWarm(method) : method == SolveMethod.Auto ? TryShortcut() : Stalled;
        if (status == Stalled && mayUseBarrier)
            status = _progress.Budget.Limit ?? _barrier.Run();
        if (status == Stalled && mayUseBarrier)
            status = _progress.ReturnToBest() ?? _alm.RunStiff();
        if (status == Stalled && !IsOnlyRoundingLeft(mayUseBarrier))
            status = Restart(mayUseBarrier) ?? _alm.RunGentle();

        // The barrier may have gone on past a solution.
        return status != SolveStatus.Solved && _progress.BestError <= 1 && _progress.ReturnToBest() == SolveStatus.Solved ? SolveStatus.Solved : status;
    }

    private SolveStatus StartWarm(SolveMethod method) =>
        _progress.Judge(SolveMethod.Semismooth)
        ?? (method == SolveMethod.Barrier ? Stalled : _alm.RunFullSteps() ?? _alm.RunGentle(method == SolveMethod.Auto ? PatientSteps : int.MaxValue));

    /// <summary>The cold starts on which semismooth Newton tends to beat the barrier. A bet that is lost costs about one barrier start at most.</summary>
    private SolveStatus TryShortcut()
    {
        if (!_problem.HasInequalities())
            return FromZero() ?? _alm.RunStiff();
        if (!IsCurved())
            return Stalled;

        // With many dense rows a barrier step forms the Schur matrix from all of them, and a Newton step only updates its factor.
        return FromZero() ?? (_isDense && _problem.Layout.Rows > _problem.Layout.Variables ? _alm.RunGentle(PatientSteps) : _alm.RunFullSteps() ?? Stalled);
    }

    /// <summary>The barrier's multipliers may be far greater than need be, and the rounding in their dual residual with them.</summary>
    private bool IsOnlyRoundingLeft(bool afterBarrier) =>
        double.IsFinite(_progress.BestError) && _progress.MeasureBest() is { AreAtRoundingLevel: true } best && (best.Dual.Passes || !afterBarrier);

    /// <summary>Chooses the start of the last, cautious run. Returns a status if the solve is over.</summary>
    private SolveStatus? Restart(bool afterBarrier)
    {
        if (!(afterBarrier && _progress.MeasureBest().Primal.IsAtRoundingLevel))
            return FromZero();

        // Where the constraints have no interior, the barrier's multipliers grow until their rounding errors hide the dual residual.
        _progress.Iterate.CopyFrom(_progress.Best);
        _progress.Iterate.Y.Clear();
        return _progress.Check(SolveMethod.Semismooth);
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
