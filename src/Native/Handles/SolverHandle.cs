namespace Qpalm.Fast.Native;

/// <summary><c>qpalm_fast_solver</c>: a solver with its last result and its C observer.</summary>
internal sealed unsafe class SolverHandle : Handle, ISolveObserver
{
    private readonly bool _inBatch;
    private CSettings _settings;

    public SolverHandle(QpalmSolver solver, in CSettings settings, bool inBatch)
    {
        Solver = solver;
        _inBatch = inBatch;
        Apply(settings);
    }

    public QpalmSolver Solver { get; }

    public SolveResult Result { get; set; } = SolveResult.WithoutPoint(SolveStatus.Unsolved);

    public void Apply(in CSettings settings)
    {
        Solver.Settings = settings.ToSettings() with { Observer = settings.Observer is null ? null : this };
        _settings = settings;
    }

    public void Solve()
    {
        Result = Solver.Solve(Cancellation.Begin());
        Cancellation.End();
    }

    public void OnIteration(in IterationInfo info)
    {
        var iteration = new CIteration(info);
        _settings.Observer(&iteration, _settings.ObserverContext);
    }

    public override void Destroy()
    {
        if (_inBatch)
            throw new ArgumentException("The solver belongs to a batch, and is destroyed with it.");
        base.Destroy();
    }

    public override void Retire()
    {
        base.Retire();
        Solver.Dispose();
    }
}
