namespace Qpalm.Fast;

/// <summary>
/// The paper's Algorithm 1: the proximal augmented Lagrangian method. Each run starts from the measured iterate,
/// and returns <see cref="SolveStatus.NumericalError"/> if it stalls.
/// </summary>
internal sealed class ProximalAlm<V>
    where V : unmanaged, ISimd<V>
{
    private static readonly int ColdPatience = (int)Tune.Get("CPAT", 40), WarmPatience = (int)Tune.Get("WPAT", 8);
    private static readonly int ColdSteps = (int)Tune.Get("CSTEPS", 1000), WarmSteps = (int)Tune.Get("WSTEPS", 50);
    private static readonly double FirstTolerance = Tune.Get("TOL0", 1), Tightening = Tune.Get("TIGHT", 0.1);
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

    public double Concavity { get => _penalties.Concavity; set => _penalties.Concavity = value; }

    public SolveStatus RunCold()
    {
        _penalties.StartCold(_progress.Residuals);
        return Run(FirstTolerance, ColdSteps, ColdPatience, false);
    }

    public SolveStatus RunWarm(bool trusted)
    {
        _penalties.StartWarm();
        return Run(0, WarmSteps, WarmPatience, trusted);
    }

    private SolveStatus Run(double innerTolerance, int innerSteps, int patience, bool trusted)
    {
        var stall = new StallDetector(patience);
        while (true)
        {
            _subproblem.Minimize(innerTolerance, innerSteps, trusted);
            _progress.Budget.OuterIterations++;
            trusted = false;
            if (_subproblem.IsTroubled)
            {
                if (Trace) Console.WriteLine($"   troubled rho {_penalties.Rho:e1} sigma {_penalties.Sigma.Norm():e1}");
                _penalties.Relax();
                if (stall.IsStalledAt(double.MaxValue))
                    return SolveStatus.NumericalError;
                continue;
            }

            _subproblem.Accept();
            if (Trace) Console.WriteLine($"   exact {_subproblem.IsExact} rho {_penalties.Rho:e1} sigma {_penalties.Sigma.Norm():e1} x {_progress.Iterate.X.Norm():e1} y {_progress.Iterate.Y.Norm():e1} dx {_subproblem.StepX.Norm():e1} dy {_subproblem.StepY.Norm():e1}");
            if ((_progress.Check(SolveMethod.Semismooth) ?? _certificates.Find(_subproblem.StepX, _subproblem.StepY, Concavity > 0)) is { } status)
                return status;
            if (stall.IsStalledAt(_progress.Residuals.Error) || (innerTolerance == 0 && !_subproblem.IsExact))
                return SolveStatus.NumericalError;

            _penalties.Adapt(_progress.Iterate, _subproblem.StepX, _subproblem.StepY);
            innerTolerance *= Tightening;
        }
    }
}
