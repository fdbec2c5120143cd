namespace Qpalm.Fast;

/// <summary>The iterate that all methods work on, the best one so far, and the test that ends a solve.</summary>
internal sealed class Progress<V>(Arena arena, ScaledProblem<V> problem, IBackend<V> backend, Budget budget)
    where V : unmanaged, ISimd<V>
{
    public Point<V> Best { get; } = new(arena, problem.Layout);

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

    /// <summary>True if the gap is large beside the objective. It can pass all the same, where large terms cancel in the objective.</summary>
    public bool IsObjectiveCoarse => Residuals.Gap.Value > 10 * (Residuals.Tolerance.Absolute + (Residuals.Tolerance.Relative * Math.Abs(Objective)));

    /// <summary>Forgets the best iterate, for a new problem.</summary>
    public void Start()
    {
        BestError = double.PositiveInfinity;
        Best.Clear();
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
        KeepIfBest();
        return budget.Limit;
    }

    public void KeepIfBest()
    {
        if (Residuals.Error < BestError)
            Resume(Iterate, Residuals.Error);
    }

    /// <summary>Takes a point as the best so far.</summary>
    public void Resume(Point<V> best, double error)
    {
        Best.CopyFrom(best);
        BestError = error;
    }

    /// <summary>Points <see cref="Residuals"/> at the best iterate.</summary>
    public Residuals<V> MeasureBest()
    {
        Residuals.Evaluate(Best);
        return Residuals;
    }

    /// <summary>Goes back to the best iterate. Returns a status if the solve is over.</summary>
    public SolveStatus? ReturnToBest()
    {
        Iterate.CopyFrom(Best);
        return MeasureBest().AreWithinTolerance ? SolveStatus.Solved : budget.Limit;
    }
}
