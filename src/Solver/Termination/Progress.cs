namespace Qpalm.Fast;

/// <summary>The iterate that all methods work on, the best one so far, and the test that ends a solve.</summary>
internal sealed class Progress<V>(Arena arena, ScaledProblem<V> problem, IBackend<V> backend, Budget budget)
    where V : unmanaged, ISimd<V>
{
    private readonly Point<V> _best = new(arena, problem.Layout);

    public Point<V> Iterate { get; } = new(arena, problem.Layout);

    public Residuals<V> Residuals { get; } = new(arena, problem, backend);

    public Budget Budget => budget;

    public ISolveObserver? Observer { get; set; }

    public double BestError { get; private set; }

    /// <summary>The objective of the last point measured, in the problem's own sense.</summary>
    public double Objective
    {
        get
        {
            QuadraticProgram original = problem.Data.Original;
            double minimized = Residuals.Objective + original.Constant;
            return original.Sense == ObjectiveSense.Maximize ? 0 - minimized : minimized;
        }
    }

    /// <summary>Forgets the best iterate, for a new problem.</summary>
    public void Start()
    {
        BestError = double.PositiveInfinity;
        _best.Clear();
    }

    /// <summary>Measures the iterate. Returns a status if the solve is over.</summary>
    public SolveStatus? Check(SolveMethod method)
    {
        Residuals.Evaluate(Iterate);
        return Judge(method);
    }

    /// <summary>As <see cref="Check"/>, for an iterate that has just been measured.</summary>
    public SolveStatus? Judge(SolveMethod method)
    {
        Observer?.OnIteration(new IterationInfo
        {
            Iteration = budget.Iterations,
            Method = method,
            Objective = Objective,
            PrimalResidual = Residuals.Primal.Value,
            DualResidual = Residuals.Dual.Value,
            DualityGap = Residuals.Gap.Value,
            Elapsed = budget.Elapsed,
        });
        if (Residuals.AreWithinTolerance)
            return SolveStatus.Solved;
        if (Residuals.Error < BestError)
        {
            BestError = Residuals.Error;
            _best.CopyFrom(Iterate);
        }

        return budget.Limit;
    }

    /// <summary>Measures the best iterate, and returns it.</summary>
    public Point<V> MeasureBest()
    {
        Residuals.Evaluate(_best);
        return _best;
    }

    public void ReturnToBest() => Iterate.CopyFrom(MeasureBest());
}
