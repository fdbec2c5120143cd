namespace Qpalm.Fast;

/// <summary>
/// The step t = y⁺ − y that the multipliers would take, as a piecewise affine function of the move v = C·(x − xₖ):
/// <code>t = clamp(−y, σ·(v − (u − Cxₖ)), σ·(v − (l − Cxₖ))).</code>
/// This is the paper's σ·(Cx − z). Written in the move, its rounding error is σ·ε·|v| rather than σ·ε·|Cx|, and vanishes near a solution.
/// On a soft constraint, |y⁺| grows past the linear penalty only at the share κ = p₂ / (σ + p₂) of that rate.
/// </summary>
internal sealed class MultiplierUpdate<V>(Arena arena, ScaledProblem<V> problem, Vec<V> y, Vec<V> sigma)
    where V : unmanaged, ISimd<V>
{
    // The two arguments of the clamp: t where the upper bound is active, and t where the lower one is.
    private readonly Vec<V> _atUpper = problem.Layout.NewConstraints<V>(arena), _atLower = problem.Layout.NewConstraints<V>(arena);

    /// <summary>t</summary>
    public Vec<V> Step { get; } = problem.Layout.NewConstraints<V>(arena);

    /// <summary>Starts at v = 0.</summary>
    public void Center(Residuals<V> residuals)
    {
        for (int k = 0; k < sigma.Packs; k++)
        {
            _atUpper[k] = -sigma[k] * residuals.ToUpper[k];
            _atLower[k] = -sigma[k] * residuals.ToLower[k];
        }
    }

    /// <summary>v += τ·Cd</summary>
    public void Move(double tau, Vec<V> cd)
    {
        Vec<V> atUpper = _atUpper, atLower = _atLower, penalty = sigma;
        for (int k = 0; k < cd.Packs; k++)
        {
            V change = tau * penalty[k] * cd[k];
            atUpper[k] += change;
            atLower[k] += change;
        }
    }

    /// <summary>Computes t, and its slope in v: σ on the active set and zero off it.</summary>
    public void Evaluate(Vec<V> slopes)
    {
        Vec<V> atUpper = _atUpper, atLower = _atLower, penalty = sigma, step = Step, multipliers = y;
        for (int k = 0; k < step.Packs; k++)
        {
            V released = -multipliers[k];
            step[k] = V.Min(V.Max(released, atUpper[k]), atLower[k]);
            slopes[k] = penalty[k] & ((atUpper[k] >= released) | (atLower[k] <= released));
        }

        if (problem.HasSoftConstraints)
            Soften(slopes);
    }

    /// <summary>Gives the line search the places where a constraint changes its piece along Cd.</summary>
    public void CollectHinges(Vec<V> cd, double horizon, ExactLineSearch<V> search)
    {
        Vec<V> atUpper = _atUpper, atLower = _atLower, penalty = sigma, multipliers = y;
        search.Clear();
        for (int k = 0; k < cd.Packs; k++)
        {
            V rate = penalty[k] * cd[k], curvature = rate * cd[k], isInequality = atUpper[k] < atLower[k];
            search.AddHinges(multipliers[k] + atUpper[k], rate, curvature, horizon, isInequality);
            search.AddHinges(-(multipliers[k] + atLower[k]), -rate, curvature, horizon, isInequality);
        }

        for (int k = 0; problem.HasSoftConstraints && k < cd.Packs; k++)
        {
            V rate = penalty[k] * cd[k], curvature = (1 - SoftShare(k)) * rate * cd[k], price = problem.LinearPenalty[k];
            search.AddHinges(price - (multipliers[k] + atUpper[k]), -rate, curvature, horizon, ~V.Zero);
            search.AddHinges(price + (multipliers[k] + atLower[k]), rate, curvature, horizon, ~V.Zero);
        }
    }

    private V SoftShare(int k) => problem.QuadraticPenalty[k] / (sigma[k] + problem.QuadraticPenalty[k]);

    private void Soften(Vec<V> slopes)
    {
        for (int k = 0; k < slopes.Packs; k++)
        {
            V hard = y[k] + Step[k], price = problem.LinearPenalty[k], yields = V.Abs(hard) > price;
            V capped = V.Min(V.Max(hard, -price), price), share = SoftShare(k);
            Step[k] = V.Select(yields, V.MultiplyAdd(share, hard - capped, capped - y[k]), Step[k]);
            slopes[k] = V.Select(yields, share * sigma[k], slopes[k]);
        }
    }
}
