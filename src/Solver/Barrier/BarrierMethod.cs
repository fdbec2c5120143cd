namespace Qpalm.Fast;

/// <summary>
/// The barrier start: a predictor-corrector inside the proximal method of multipliers (Pougkakiotis and Gondzio, 2021),
/// with the proximal centre on the iterate. It solves with the same matrix as the semismooth method, under other weights.
/// </summary>
internal sealed class BarrierMethod<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>The proximal weights ρ and δ start at the first, and fall as far as the second while they hold a step back.</summary>
    private const double FirstWeight = 1e-10, LeastWeight = 1e-15;

    /// <summary>The share of a residual that the error of a solve, or a proximal term, may leave in place.</summary>
    private const double Accuracy = 0.01;

    /// <summary>For each time that a solve beats its target by this factor, one of the next goes unchecked.</summary>
    private const double SafeMargin = 1e-3;

    private const int MostUnchecked = 3;

    /// <summary>A step that leaves more than this share of the residuals and of μ is a poor one.</summary>
    private const double PoorProgress = 0.7;

    /// <summary>Factorisations for one step. After the strict ones, any finite direction will do.</summary>
    private const int MostAttempts = 7, StrictAttempts = 2;

    /// <summary>Steps without progress before the method gives up.</summary>
    private const int Patience = 20;

    /// <summary>Steps that may follow a solution whose objective is still coarse, or a point that only rounding keeps from being one.</summary>
    private const int MostExtraSteps = 4;

    private readonly NewtonSystem<V> _system;
    private readonly Progress<V> _progress;
    private readonly Certificates<V> _certificates;
    private readonly InteriorPoint<V> _point;
    private readonly PredictorCorrector<V> _step;
    private Conditioning _conditioning;
    private double _rho, _delta, _xSize, _ySize;
    private int _unchecked;

    public BarrierMethod(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    {
        (_system, _progress, _certificates) = (system, progress, certificates);
        _point = new InteriorPoint<V>(arena, problem, system, progress);
        _step = new PredictorCorrector<V>(arena, problem.Layout, _point, system.Backend.SolvesPerFactor);
    }

    private double Infeasibility => Math.Max(_point.PrimalResidual, _point.DualResidual);

    /// <summary>Returns <see cref="SolveStatus.NumericalError"/> if it stalls.</summary>
    public SolveStatus Run()
    {
        (_rho, _delta, _conditioning, _unchecked) = (FirstWeight, FirstWeight, new Conditioning(0), 0);
        StallDetector errorStall = new(Patience), infeasibilityStall = new(Patience), meritStall = new(Patience);
        double lastMerit = double.PositiveInfinity;
        int extraSteps = 0;
        bool goesOn = _point.Start(_step.Direction);
        while (goesOn)
        {
            SolveStatus? status = _progress.Check(SolveMethod.Barrier);
            bool isDone = _progress.Residuals.AreAtRoundingLevel && ++extraSteps > MostExtraSteps;
            if (status == SolveStatus.Solved && _progress.IsObjectiveCoarse && !isDone && _progress.Budget.Limit is null)
                _progress.KeepIfBest();
            else if (status is not null)
                return status.Value;
            if (isDone || !FindStep())
                break;

            // Only a problem that resists can lack a solution, so the search for certificates waits for a poor step.
            double merit = Math.Max(Infeasibility, _point.Mu);
            if (merit > PoorProgress * lastMerit && _certificates.Find(_step.Direction) is { } certified)
                return certified;
            lastMerit = merit;

            // Progress by any measure will do, and each detector must see every step.
            goesOn = !(errorStall.IsStalledAt(_progress.Residuals.Error) & infeasibilityStall.IsStalledAt(Infeasibility) & meritStall.IsStalledAt(merit));

            AdaptWeights();
            _point.Advance(_step.Direction, _step.Lengths);
        }

        return _progress.Budget.Limit ?? SolveStatus.NumericalError;
    }

    /// <summary>Factors and solves, with heavier proximal weights after each failure. False if none helps, or out of time.</summary>
    private bool FindStep()
    {
        (_xSize, _ySize) = (_progress.Iterate.X.Norm(), _progress.Iterate.Y.Norm());
        _progress.Budget.BarrierSteps++;
        for (int attempt = 0; attempt < MostAttempts && _point.Factor(_rho, _delta); attempt++)
        {
            if (_system.BadPivots == 0)
            {
                _step.Compute();
                if (IsAccurate(isLenient: attempt >= StrictAttempts))
                    return true;
            }

            _unchecked = 0;
            _conditioning.Fail(_rho, _delta);
            (_rho, _delta) = _conditioning.Enforce(_rho, _delta);
        }

        return false;
    }

    /// <summary>Refines the direction. It is good if its error is below the residuals that it is to remove.</summary>
    private bool IsAccurate(bool isLenient)
    {
        if (_unchecked-- > 0)
            return true;

        double needed = Math.Max(Infeasibility, _point.Mu / Math.Max(1, Math.Max(_xSize, _ySize)));
        double error = _step.Refine(Accuracy * needed);
        _unchecked = (int)Math.Min(Math.Log(error / (Accuracy * needed), SafeMargin), MostUnchecked);
        return error <= needed || (isLenient && double.IsFinite(error));
    }

    private void AdaptWeights()
    {
        double dualLeft = _rho * _step.Direction.X.Norm(), primalLeft = _delta * _step.Direction.Y.Norm();
        double rho = dualLeft > Accuracy * _point.DualResidual ? Math.Max(_rho / 10, LeastWeight) : _rho;
        double delta = primalLeft > Accuracy * _point.PrimalResidual ? Math.Max(_delta / 10, LeastWeight) : _delta;
        _conditioning.Observe(primalLeft * delta / _delta, _xSize, dualLeft * rho / _rho, _ySize);
        (_rho, _delta) = _conditioning.Enforce(rho, delta);
    }
}
