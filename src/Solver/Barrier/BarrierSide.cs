namespace Qpalm.Fast;

/// <summary>
/// The slacks s and multipliers λ of all finite upper bounds (sign +1) or all finite lower bounds (sign −1), equalities apart.
/// With the dual proximal weight δ, a step obeys
/// <code>ds = r − sign·Cd + δ·dλ,    λ·ds + s·dλ = target − s·λ,</code>
/// where r is the distance to the bound less s. So dλ = a + sign·w·Cd with w = λ / (s + δλ), which is the form of <see cref="NewtonSystem{V}"/>.
/// An absent bound keeps s = 1 and λ = 0.
/// </summary>
internal sealed class BarrierSide<V>(Arena arena, ScaledProblem<V> problem, Vec<V> toBound, double sign)
    where V : unmanaged, ISimd<V>
{
    private readonly Vec<V> _present = New(arena, problem), _s = New(arena, problem), _lambda = New(arena, problem);
    private readonly Vec<V> _ds = New(arena, problem), _dLambda = New(arena, problem);
    private readonly Vec<V> _r = New(arena, problem), _inverse = New(arena, problem), _a = New(arena, problem), _previousA = New(arena, problem);
    private int _packs;     // zero if no bound is present, which skips every pass
    private double _delta;

    public double Total { get; private set; }

    public int Count { get; private set; }

    /// <summary>Takes slacks and multipliers, of either sign, from a point. Returns the most negative of each.</summary>
    public (double Slack, double Multiplier) Estimate(Vec<V> y)
    {
        V total = V.Zero, count = V.Zero, slack = V.Zero, multiplier = V.Zero;
        for (int k = 0; k < y.Packs; k++)
        {
            V present = _present[k] = (V.Abs(toBound[k]) < double.PositiveInfinity) & (problem.Lower[k] < problem.Upper[k]);
            _s[k] = V.Select(present, sign * toBound[k], 1);
            _lambda[k] = V.Max(sign * y[k], V.Zero) & present;
            total += V.Min(V.Abs(_s[k]), 1e7) & present;
            count += 1 & present;
            slack = V.Max(slack, -_s[k]);
            multiplier = V.Max(multiplier, _lambda[k]);
        }

        Total = V.Sum(total);
        Count = (int)V.Sum(count);
        _packs = Count > 0 ? y.Packs : 0;
        return (V.Greatest(slack), V.Greatest(multiplier));
    }

    /// <summary>Moves into the interior: slacks up to the shift, and multipliers too, though a far bound gets a small one.</summary>
    public void Shift(double slack, double multiplier)
    {
        for (int k = 0; k < _packs; k++)
        {
            V s = V.Max(_s[k], V.Zero) + slack;
            _s[k] = V.Select(_present[k], s, 1);
            _lambda[k] = (_lambda[k] + (multiplier * V.Min(Far * slack / s, 1))) & _present[k];
        }
    }

    private static readonly double Far = Tune.Get("FAR", 10);

    /// <summary>Σ (s + primal·ds)·(λ + dual·dλ)</summary>
    public double Complementarity(double primal, double dual)
    {
        Vec<V> s = _s, lambda = _lambda, ds = _ds, dLambda = _dLambda;
        V sum = V.Zero;
        for (int k = 0; k < _packs; k++)
            sum = V.MultiplyAdd(V.MultiplyAdd(primal, ds[k], s[k]), V.MultiplyAdd(dual, dLambda[k], lambda[k]), sum);
        return V.Sum(sum);
    }

    public void AddMultipliers(Vec<V> y)
    {
        if (_packs > 0)
            y.Add(sign, _lambda);
    }

    /// <summary>Adds w to the weights and aims at zero complementarity. Returns Σ s·λ, and the greatest |r|.</summary>
    public (double Complementarity, double Residual) Linearize(double delta, Vec<V> weights)
    {
        Vec<V> s = _s, lambda = _lambda, r = _r, inverse = _inverse, a = _a, present = _present, to = toBound;
        V sum = V.Zero, norm = V.Zero;
        _delta = delta;
        for (int k = 0; k < _packs; k++)
        {
            V distance = (sign * to[k]) & present[k], scale = (1 / V.MultiplyAdd(delta, lambda[k], s[k])) & present[k], w = lambda[k] * scale;
            r[k] = (distance - s[k]) & present[k];
            inverse[k] = scale;
            a[k] = -w * distance;
            weights[k] += w;
            sum = V.MultiplyAdd(s[k], lambda[k], sum);
            norm = V.Max(norm, V.Abs(r[k]) - (1e-14 * s[k]));
        }

        return (V.Sum(sum), V.Greatest(norm));
    }

    /// <summary>Mehrotra's corrector: aims at μ, less the share of the predictor's second-order term.</summary>
    public void AimAtCenter(double mu, double share)
    {
        Vec<V> ds = _ds, dLambda = _dLambda, inverse = _inverse, a = _a;
        for (int k = 0; k < _packs; k++)
            a[k] = V.MultiplyAdd(mu - (share * ds[k] * dLambda[k]), inverse[k], a[k]);
    }

    /// <summary>Gondzio's corrector: pulls the products that a trial step would leave far from μ back towards it.</summary>
    public void AimAtOutliers(double mu, double primal, double dual)
    {
        Vec<V> s = _s, lambda = _lambda, ds = _ds, dLambda = _dLambda, inverse = _inverse, a = _a;
        _previousA.CopyFrom(a);
        for (int k = 0; k < _packs; k++)
        {
            V product = V.MultiplyAdd(primal, ds[k], s[k]) * V.MultiplyAdd(dual, dLambda[k], lambda[k]);
            V pull = V.Max(V.Min(V.Max(product, 0.1 * mu), 10 * mu) - product, -10 * mu);
            a[k] = V.MultiplyAdd(pull, inverse[k], a[k]);
        }
    }

    public void UndoAim() => _a.CopyFrom(_previousA);

    public void AddOffsets(Vec<V> t)
    {
        if (_packs > 0)
            t.Add(sign, _a);
    }

    /// <summary>Recovers ds and dλ. Returns the inverses of the longest steps that keep s and λ positive.</summary>
    public (double Primal, double Dual) Recover(Vec<V> cd)
    {
        Vec<V> s = _s, lambda = _lambda, ds = _ds, dLambda = _dLambda, r = _r, inverse = _inverse, a = _a, present = _present;
        V primal = V.Zero, dual = V.Zero, delta = _delta;
        for (int k = 0; k < _packs; k++)
        {
            V move = (sign * cd[k]) & present[k];
            V multiplierStep = dLambda[k] = V.MultiplyAdd(lambda[k] * inverse[k], move, a[k]);
            V slackStep = ds[k] = V.MultiplyAdd(delta, multiplierStep, r[k] - move);
            primal = V.Max(primal, -slackStep / s[k]);
            dual = V.Max(dual, -multiplierStep / (lambda[k] + 1e-300));
        }

        return (V.Greatest(primal), V.Greatest(dual));
    }

    public void Advance(double primal, double dual)
    {
        if (_packs == 0)
            return;
        _s.Add(primal, _ds);
        _lambda.Add(dual, _dLambda);
    }

    private static Vec<V> New(Arena arena, ScaledProblem<V> problem) => problem.Layout.NewConstraints<V>(arena);
}
