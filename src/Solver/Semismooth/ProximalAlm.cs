namespace Qpalm.Fast;

/// <summary>
/// The paper's Algorithm 1: the proximal augmented Lagrangian method. Each run starts from the measured iterate,
/// and returns <see cref="SolveStatus.NumericalError"/> if it stalls.
/// </summary>
internal sealed class ProximalAlm<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>The paper's ε and ρ: the first inner tolerance, and its factor from one outer iteration to the next.</summary>
    private static readonly double FirstTolerance = Tune.Get("TOL0", 1), Tightening = Tune.Get("TIGHT", 0.1);

    /// <summary>Outer iterations without progress before a run gives up, and Newton steps before a subproblem is left as it is.</summary>
    private const int ColdPatience = 40, WarmPatience = 8, ColdSteps = 1000, WarmSteps = 40;

    private static readonly bool Trace = Tune.Get("TRACE", 0) > 0;

    private readonly Progress<V> _progress;
    private readonly Certificates<V> _certificates;
    private readonly Penalties<V> _penalties;
    private readonly Subproblem<V> _subproblem;

    public ProximalAlm(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    {
        (_progress, _certificates) = (progress, certificates);
        _penalties = new Penalties<V>(arena, problem);
        _subproblem = new Subproblem<V>(arena, problem, system, progress, _penalties);
    }

    /// <summary>What must be added to the diagonal of Q to make it convex.</summary>
    public double Concavity { get => _penalties.Concavity; set => _penalties.Concavity = value; }

    /// <summary>Runs from anywhere, with gentle penalties and loose inner tolerances at first.</summary>
    /// <param name="mostSteps">Gives up once the solve has taken this many Newton steps.</param>
    public SolveStatus RunCold(int mostSteps = int.MaxValue)
    {
        _penalties.StartGentle(_progress.Residuals);
        return Run(Concavity > 0 ? 0 : FirstTolerance, ColdSteps, ColdPatience, mostSteps);
    }

    /// <summary>Runs from near a solution, with stiff penalties and exact subproblems. Gives up soon if the start was not near after all.</summary>
    public SolveStatus RunWarm()
    {
        _penalties.StartStiff();
        if (_subproblem.TryFullSteps() && AcceptAndCheck() is { } status)
            return status;
        return Run(0, WarmSteps, WarmPatience, Concavity > 0 ? int.MaxValue : _progress.Budget.NewtonSteps + (2 * WarmSteps));
    }

    private SolveStatus Run(double innerTolerance, int innerSteps, int patience, int mostSteps)
    {
        var stall = new StallDetector(patience);
        while (_progress.Budget.NewtonSteps < mostSteps)
        {
            Minimization outcome = _subproblem.Minimize(innerTolerance, Math.Min(innerSteps, mostSteps - _progress.Budget.NewtonSteps));
            if (Trace) Console.WriteLine($"   {outcome} rho {_penalties.Rho:e1} sigma {_penalties.Sigma.Norm():e1} x {_progress.Iterate.X.Norm():e1} y {_progress.Iterate.Y.Norm():e1} dx {_subproblem.Step.X.Norm():e1} dy {_subproblem.Step.Y.Norm():e1}");
            double objective = _progress.Residuals.Objective;
            if (outcome == Minimization.IllConditioned)
            {
                _penalties.Relax();
            }
            else
            {
                if (AcceptAndCheck() is { } status)
                    return status;
                if (outcome == Minimization.Unfinished && innerSteps == WarmSteps)
                    break;
                _penalties.Adapt(_progress.Iterate, _subproblem.Step);
                innerTolerance *= Tightening;
            }

            // On a nonconvex problem the residuals grow for as long as the iterate slides downhill.
            if (Concavity > 0 && _progress.Residuals.Objective < objective - (1e-14 * Math.Abs(objective)) && _progress.Residuals.Primal.Passes)
                stall = new StallDetector(ColdPatience);
            if (stall.IsStalledAt(_progress.Residuals.Error))
                break;
        }

        return _progress.Budget.Limit ?? SolveStatus.NumericalError;
    }

    private SolveStatus? AcceptAndCheck()
    {
        _subproblem.Accept();
        return _progress.Check(SolveMethod.Semismooth) ?? _certificates.Find(_subproblem.Step, Concavity > 0);
    }
}
