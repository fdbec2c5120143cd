namespace Qpalm.Fast;

/// <summary>
/// The paper's Algorithm 1: the proximal augmented Lagrangian method. Each run starts from the measured iterate,
/// and returns <see cref="SolveStatus.NumericalError"/> if it stalls.
/// </summary>
internal sealed class ProximalAlm<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>The paper's ε and ρ: the first inner tolerance, and its factor from one outer iteration to the next.</summary>
    private const double FirstTolerance = 1, Tightening = 0.1;

    /// <summary>Outer iterations without progress before a run gives up.</summary>
    private const int GentlePatience = 40, StiffPatience = 8;

    /// <summary>Newton steps before a subproblem is left as it is.</summary>
    private const int MostInnerSteps = 1000;

    /// <summary>Under stiff penalties a line search settles one constraint a step, so it is given few.</summary>
    private const int MostStiffSteps = 40;

    /// <summary>Outer iterations of full steps. One is the rule, and large multipliers or tight tolerances take more.</summary>
    private const int MostFullRounds = 4;

    private readonly Progress<V> _progress;
    private readonly Certificates<V> _certificates;
    private readonly Penalties<V> _penalties;
    private readonly Subproblem<V> _subproblem;
    private readonly Slide<V> _slide;

    public ProximalAlm(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    {
        (_progress, _certificates) = (progress, certificates);
        _penalties = new Penalties<V>(arena, problem);
        _subproblem = new Subproblem<V>(arena, problem, system, progress, _penalties);
        _slide = new Slide<V>(arena, problem, system.Backend, progress);
    }

    /// <summary>What must be added to the diagonal of Q to make it convex.</summary>
    public double Concavity { get => _penalties.Concavity; set => _penalties.Concavity = value; }

    /// <summary>Runs from anywhere, with gentle penalties and loose inner tolerances at first.</summary>
    public SolveStatus RunGentle(int mostSteps = int.MaxValue)
    {
        _penalties.StartGentle(_progress.Residuals);
        return Run(Concavity > 0 ? 0 : FirstTolerance, GentlePatience, mostSteps);
    }

    /// <summary>Finishes from very near a solution, with stiff penalties and exact subproblems.</summary>
    public SolveStatus RunStiff() => RunFullSteps() ?? Run(0, StiffPatience, MostStiffSteps);

    /// <summary>A bet that the active set is easy to guess: stiff penalties and no line search. Null if it is lost.</summary>
    public SolveStatus? RunFullSteps()
    {
        _penalties.StartStiff();
        for (int round = 0; round < MostFullRounds && _subproblem.TryFullSteps(); round++)
        {
            if (AcceptAndCheck() is { } status)
                return status;
        }

        return _progress.Budget.Limit;
    }

    private SolveStatus Run(double innerTolerance, int patience, int mostSteps)
    {
        Budget budget = _progress.Budget;
        var stall = new StallDetector(patience);
        int roundsAtFloor = 0;
        for (long last = (long)budget.NewtonSteps + mostSteps; budget.NewtonSteps < last;)
        {
            double objective = _progress.Residuals.Objective;
            if (_subproblem.Minimize(innerTolerance, (int)Math.Min(MostInnerSteps, last - budget.NewtonSteps)) != Minimization.IllConditioned)
            {
                if (AcceptAndCheck() is { } status)
                    return status;
                _penalties.Adapt(_progress.Iterate, _subproblem.Step, _progress.Residuals.Primal.Passes);
                innerTolerance *= Tightening;
            }
            else
            {
                _penalties.Relax();
            }

            if (IsSlidingDownFrom(objective))
                stall = new StallDetector(GentlePatience);
            if (stall.IsStalledAt(_progress.Residuals.Error) || (_progress.Residuals.AreAtRoundingLevel && ++roundsAtFloor > StiffPatience))
                break;
        }

        return budget.Limit ?? SolveStatus.NumericalError;
    }

    private SolveStatus? AcceptAndCheck()
    {
        _subproblem.Accept();
        return _progress.Check(SolveMethod.Semismooth)
            ?? _certificates.Find(_subproblem.Step, Concavity)
            ?? (Concavity > 0 && _slide.TryFollow(_subproblem.Step) ? _progress.Check(SolveMethod.Semismooth) : null);
    }

    /// <summary>On a nonconvex problem the residuals grow for as long as the iterate slides downhill, and that is progress.</summary>
    private bool IsSlidingDownFrom(double objective) =>
        Concavity > 0 && _progress.Residuals.Primal.Passes && _progress.Residuals.Objective < objective - (100 * Precision.Epsilon * Math.Abs(objective));
}
