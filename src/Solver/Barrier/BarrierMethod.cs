namespace Qpalm.Fast;

/// <summary>
/// The barrier start: Mehrotra's predictor-corrector inside the proximal method of multipliers (Pougkakiotis and Gondzio, 2021),
/// with the proximal centre on the iterate. It solves with the same matrix as the semismooth method, under other weights.
/// </summary>
internal sealed class BarrierMethod<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Certificates<V> certificates)
    where V : unmanaged, ISimd<V>
{
    private static readonly double Rho0 = Tune.Get("BRHO", 1e-10), Delta0 = Tune.Get("BDELTA", 1e-10), Accuracy = Tune.Get("BACC", 1e-2), Boundary = Tune.Get("BSTEP", 0.995);
    private static readonly double StartW = Tune.Get("BW", 1), ShiftS = Tune.Get("BSS", 1.5), ShiftL = Tune.Get("BSL", 1), Split = Tune.Get("BSPLIT", 1), Floor = Tune.Get("BFLOOR", 1);
    private static readonly double RegMin = Tune.Get("BREGMIN", 1e-15), GondzioRatio = Tune.Get("BGOND", 3);
    private static readonly double Drop = Tune.Get("BDROP", 0), Raise = Tune.Get("BRAISE", 100), Decay = Tune.Get("BDECAY", 1.5), FloorL = Tune.Get("BFLOORL", 100);
    private static readonly double MeanShare = Tune.Get("BMEAN", 0.5), LfromS = Tune.Get("BLS", 0);
    private static readonly int Patience = (int)Tune.Get("BPAT", 20);
    private static readonly bool Trace = Tune.Get("TRACE", 0) > 0;

    private readonly BarrierSide<V> _lower = new(arena, problem, progress.Residuals.ToLower, -1), _upper = new(arena, problem, progress.Residuals.ToUpper, 1);
    private readonly Vec<V> _r = problem.Layout.NewVariables<V>(arena), _t = problem.Layout.NewConstraints<V>(arena);
    private readonly Vec<V> _isEquality = problem.Layout.NewConstraints<V>(arena);
    private Direction<V> _direction = new(arena, problem.Layout), _spare = new(arena, problem.Layout);
    private double _rho, _delta, _productFloor, _dx, _dy, _error;

    public SolveStatus Run()
    {
        (_rho, _delta, _productFloor, _dx, _dy) = (Rho0, Delta0, 0, 1, 1);
        if (!Start())
            return progress.Budget.Limit ?? SolveStatus.NumericalError;

        var stall = new StallDetector(Patience);
        var muStall = new StallDetector(Patience);
        var rStall = new StallDetector(Patience);
        double lastSize = double.PositiveInfinity;
        int pairs = Math.Max(_lower.Count + _upper.Count, 1);
        Point<V> point = progress.Iterate;
        while (true)
        {
            if (progress.Check(SolveMethod.Barrier) is { } status)
                return status;

            double mu, primalResidual, dualResidual = progress.Residuals.Gradient.Norm(), target;
            (double Primal, double Dual) step;
            double center;
            for (int attempt = 0; ; attempt++)
            {
                (mu, primalResidual) = Linearize();
                mu /= pairs;
                system.Invalidate();
                if (!system.Factor(_rho))
                    return progress.Budget.Limit ?? SolveStatus.NumericalError;
                double size = Math.Max(1, Math.Max(point.X.Norm(), point.Y.Norm()));
                target = Accuracy * Math.Max(Math.Max(primalResidual, dualResidual), mu / size);
                center = 0;
                step = default;
                if (system.BadPivots == 0 || Drop > 0)
                {
                    step = FindDirection(_lower.Count + _upper.Count == 0 ? target : double.PositiveInfinity, 1);
                    if (mu > 0)
                    {
                        double predicted = (_lower.Complementarity(step.Primal, step.Dual) + _upper.Complementarity(step.Primal, step.Dual)) / pairs;
                        double ratio = Math.Clamp(predicted / mu, 0, 1);
                        center = mu * Math.Max(ratio * ratio * ratio, 1e-6);
                        double share = Math.Min(step.Primal, step.Dual) < 0.1 ? Math.Min(step.Primal, step.Dual) * 10 : 1;
                        _lower.AimAtCenter(center, share);
                        _upper.AimAtCenter(center, share);
                        step = FindDirection(target, Boundary);
                    }

                    if (_error <= target / Accuracy || (attempt >= 2 && double.IsFinite(_error)))
                        break;
                }

                if (Trace) Console.WriteLine($"   retry bad {system.BadPivots} err {_error:e1} target {target:e1}");
                if (attempt >= 6)
                    return SolveStatus.NumericalError;
                double xs = Math.Max(point.X.Norm(), 1e-3), ys = Math.Max(point.Y.Norm(), 1e-3);
                double balance = Math.Sqrt(_rho * _dx / ys / (_delta * _dy / xs));
                double toDelta = Math.Clamp(balance * Math.Sqrt(Raise), 1, Raise);
                _delta *= toDelta;
                _rho *= Raise / toDelta;
                _productFloor = _rho * _delta / 10;
            }

            int correctors = mu > 0 ? (int)Math.Min(system.Backend.SolvesPerFactor / GondzioRatio, 3) : 0;
            for (int c = 0; c < correctors && Math.Min(step.Primal, step.Dual) < 0.9; c++)
            {
                double p = Math.Min(1, (step.Primal * 1.2) + 0.2), d = Math.Min(1, (step.Dual * 1.2) + 0.2);
                _lower.AimAtOutliers(center, p, d);
                _upper.AimAtOutliers(center, p, d);
                (_direction, _spare) = (_spare, _direction);
                var better = FindDirection(target, Boundary);
                if (better.Primal + better.Dual < (step.Primal + step.Dual) * 1.01)
                {
                    (_direction, _spare) = (_spare, _direction);
                    _lower.UndoAim();
                    _upper.UndoAim();
                    Recover(Boundary);
                    break;
                }

                step = better;
            }

            progress.Budget.BarrierSteps++;
            if (Trace) Console.WriteLine($"   mu {mu:e1} rp {primalResidual:e1} rd {dualResidual:e1} step {step.Primal:f3} {step.Dual:f3} rho {_rho:e0} delta {_delta:e0} err {_error:e1} x {point.X.Norm():e1} y {point.Y.Norm():e1} dx {_direction.X.Norm():e1} dy {_direction.Y.Norm():e1}");
            double merit = Math.Max(Math.Max(primalResidual, dualResidual), mu);
            if (merit > 0.7 * lastSize && certificates.Find(_direction.X, _direction.Y) is { } certified)
                return certified;
            lastSize = merit;
            if (stall.IsStalledAt(progress.Residuals.Error) & muStall.IsStalledAt(merit) & rStall.IsStalledAt(Math.Max(primalResidual, dualResidual)))
                return SolveStatus.NumericalError;

            // A proximal term that leaves much of the residual in place is too heavy.
            _dx = Math.Max(_direction.X.Norm(), 1e-100);
            _dy = Math.Max(_direction.Y.Norm(), 1e-100);
            double x0 = Math.Max(point.X.Norm(), 1e-3), y0 = Math.Max(point.Y.Norm(), 1e-3);
            if (_rho * _dx > 0.01 * dualResidual)
                _rho = Math.Max(_rho / 10, RegMin);
            if (_delta * _dy > 0.01 * primalResidual)
                _delta = Math.Max(_delta / 10, RegMin);
            if (_rho * _delta < _productFloor)
            {
                if (_rho * _dx / y0 > _delta * _dy / x0)
                    _delta = _productFloor / _rho;
                else
                    _rho = _productFloor / _delta;
                _productFloor /= Decay;
            }

            Advance(step.Primal, step.Dual);
        }
    }

    private bool Start()
    {
        Point<V> point = progress.Iterate;
        for (int k = 0; k < _t.Packs; k++)
        {
            V lower = problem.Lower[k], upper = problem.Upper[k], equality = _isEquality[k] = V.Equal(lower, upper);
            V weight = system.Weights[k] = V.Select(equality, 1e6, StartW) & (V.Min(upper, -lower) < double.PositiveInfinity);
            _t[k] = -weight * V.Min(V.Max(V.Zero, lower), upper);
        }

        _r.Clear();
        _r.Add(-1, problem.LinearCost);
        if (!system.Factor(1e-6))
            return false;
        system.Solve(_r, _t, _direction);
        point.X.CopyFrom(_direction.X);
        point.Y.CopyFrom(_direction.Y);
        for (int k = 0; k < _t.Packs; k++)
        {
            progress.Residuals.ToLower[k] = problem.Lower[k] - _direction.Cx[k];
            progress.Residuals.ToUpper[k] = problem.Upper[k] - _direction.Cx[k];
        }

        var lowerSide = _lower.Estimate(point.Y);
        var upperSide = _upper.Estimate(point.Y);
        V dual = V.Zero;
        for (int k = 0; k < _t.Packs; k++)
            dual = V.Max(dual, V.Abs(point.Y[k]) & ~_isEquality[k]);
        double slack = Math.Max(ShiftS * Math.Max(lowerSide.Slack, upperSide.Slack), Floor), multiplier = Math.Max(ShiftL * V.Greatest(dual), FloorL);
        slack = Math.Max(slack, MeanShare * (_lower.Total + _upper.Total) / Math.Max(1, _lower.Count + _upper.Count));
        multiplier = Math.Max(multiplier, slack * LfromS);
        _lower.Shift(slack, multiplier);
        _upper.Shift(slack, multiplier);
        GatherMultipliers(0);
        return true;
    }

    private (double Complementarity, double Residual) Linearize()
    {
        V norm = V.Zero;
        for (int k = 0; k < _t.Packs; k++)
        {
            system.Weights[k] = (1 / _delta) & _isEquality[k];
            norm = V.Max(norm, V.Abs(progress.Residuals.ToLower[k]) & _isEquality[k]);
        }

        _r.Clear();
        _r.Add(-1, progress.Residuals.Gradient);
        var lower = _lower.Linearize(_delta, system.Weights);
        var upper = _upper.Linearize(_delta, system.Weights);
        return (lower.Complementarity + upper.Complementarity, Math.Max(V.Greatest(norm), Math.Max(lower.Residual, upper.Residual)));
    }

    private (double Primal, double Dual) FindDirection(double target, double share)
    {
        Vec<V> t = _t, toLower = progress.Residuals.ToLower, isEquality = _isEquality;
        V weight = -1 / _delta;
        for (int k = 0; k < t.Packs; k++)
            t[k] = (weight * toLower[k]) & isEquality[k];
        _lower.AddOffsets(t);
        _upper.AddOffsets(t);
        system.Solve(_r, t, _direction);
        if (double.IsFinite(target))
            _error = system.Refine(_r, t, _direction, target);
        return Recover(share);
    }

    private (double Primal, double Dual) Recover(double share)
    {
        var lower = _lower.Recover(_direction.Cx);
        var upper = _upper.Recover(_direction.Cx);
        double primal = share / Math.Max(share, Math.Max(lower.Primal, upper.Primal)), dual = share / Math.Max(share, Math.Max(lower.Dual, upper.Dual));
        if (Split == 2 && problem.Scaling.GreatestQuadraticEntry > 0)
            primal = Math.Min(primal, dual);
        return Split > 0 || problem.Scaling.GreatestQuadraticEntry == 0 ? (primal, dual) : (Math.Min(primal, dual), Math.Min(primal, dual));
    }

    private void Advance(double primal, double dual)
    {
        progress.Iterate.X.Add(primal, _direction.X);
        _lower.Advance(primal, dual);
        _upper.Advance(primal, dual);
        GatherMultipliers(dual);
    }

    private void GatherMultipliers(double dual)
    {
        Vec<V> y = progress.Iterate.Y;
        for (int k = 0; k < y.Packs; k++)
            y[k] = V.MultiplyAdd(dual, _direction.Y[k], y[k]) & _isEquality[k];
        _lower.AddMultipliers(y);
        _upper.AddMultipliers(y);
    }
}
