namespace Qpalm.Fast;

/// <summary>
/// Minimises the proximal augmented Lagrangian φ by semismooth Newton steps, as a correction to the iterate.
/// The gradient is kept as ∇φ = Cᵀp − r. A step τ shrinks it by 1 − τ and adds to p only where a constraint changed its piece,
/// so a Newton step needs no product with Q or Aᵀ.
/// </summary>
internal sealed class Subproblem<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Penalties<V> penalties)
    where V : unmanaged, ISimd<V>
{
    private const double FarHorizon = 1e30;
    private static readonly double SolveAccuracy = Tune.Get("SACC", 1e-8);
    private static readonly int FullSteps = (int)Tune.Get("FULL", 10);

    private readonly Layout _layout = problem.Layout;
    private readonly MultiplierUpdate<V> _multipliers = new(arena, problem, progress.Iterate.Y, penalties.Sigma);
    private readonly ExactLineSearch<V> _lineSearch = new(arena, 4L * problem.Layout.Constraints);
    private readonly Direction<V> _direction = new(arena, problem.Layout);
    private readonly Vec<V> _r = problem.Layout.NewVariables<V>(arena), _p = problem.Layout.NewConstraints<V>(arena);
    private readonly Vec<V> _pull = problem.Layout.NewVariables<V>(arena);

    /// <summary>x − xₖ</summary>
    public Vec<V> StepX { get; } = problem.Layout.NewVariables<V>(arena);

    /// <summary>y⁺ − yₖ</summary>
    public Vec<V> StepY => _multipliers.Step;

    /// <summary>True if the last minimisation ended on the minimiser itself.</summary>
    public bool IsExact { get; private set; }

    /// <summary>True if the last minimisation met a Newton system that it could not solve well.</summary>
    public bool IsTroubled { get; private set; }

    /// <summary>Takes Newton steps until ‖∇φ‖∞ is within the tolerance, or a step crosses no breakpoint and so is exact.</summary>
    /// <param name="tolerance">Zero asks for the exact minimiser.</param>
    /// <param name="mostSteps">The most Newton steps to take.</param>
    /// <param name="isWarm">Trusts the factor without refinement, and tries full steps first.</param>
    public void Minimize(double tolerance, int mostSteps, bool isWarm)
    {
        Center();
        for (int step = 0; step < mostSteps && progress.Budget.Limit is null; step++)
        {
            if (!FindDirection(refine: !isWarm))
                return;

            _multipliers.CollectHinges(_direction.Cx, 1, _lineSearch);
            if (_lineSearch.BreakpointCount == 0)
            {
                Finish();
                return;
            }

            double tau = isWarm && step < FullSteps ? 1 : SearchLine();
            if (!(tau > 0 && double.IsFinite(tau)))
            {
                IsTroubled = true;
                return;
            }

            Advance(tau);
            if (tolerance > 0 && GradientNorm() <= tolerance)
                return;
        }
    }

    /// <summary>Moves the iterate to the point reached, with its multipliers.</summary>
    public void Accept()
    {
        progress.Iterate.X.Add(1, StepX);
        progress.Iterate.Y.Add(1, StepY);
        problem.MakeAdmissible(progress.Iterate.Y);
    }

    private void Center()
    {
        IsExact = IsTroubled = false;
        StepX.Clear();
        _r.Clear();
        _r.Add(-1, progress.Residuals.Gradient);
        _multipliers.Center(progress.Residuals);
        _multipliers.Evaluate(system.Weights);
        _p.CopyFrom(StepY);
    }

    private bool FindDirection(bool refine)
    {
        if (!system.Factor(penalties.Rho))
            return false;
        progress.Budget.NewtonSteps++;
        system.Solve(_r, _p, _direction);
        if (refine)
        {
            double size = system.SizeOf(_r, _p);
            double error = system.Refine(_r, _p, _direction, SolveAccuracy * size);
            if (!(error <= 1e-3 * size) && system.IsUpdated)
            {
                system.Invalidate();
                return FindDirection(refine);
            }

            IsTroubled = !(error <= 1e-1 * size);
        }

        IsTroubled |= system.BadPivots > 0;
        return !IsTroubled;
    }

    private double SearchLine()
    {
        Vec<V> d = _direction.X;
        double leastSlope = penalties.Rho * d.Dot(d) * Precision.Epsilon;
        double slope = _r.Dot(d) - _p.Dot(_direction.Cx);
        if (!(slope > 0))
            return 0;
        double tau = _lineSearch.FindRoot(slope, leastSlope);
        if (tau <= 1)
            return tau;
        _multipliers.CollectHinges(_direction.Cx, FarHorizon, _lineSearch);
        return Math.Min(_lineSearch.FindRoot(slope, leastSlope), 1e3);
    }

    private void Advance(double tau)
    {
        Vec<V> p = _p, t = StepY, dy = _direction.Y, r = _r;
        StepX.Add(tau, _direction.X);
        for (int k = 0; k < r.Packs; k++)
            r[k] *= 1 - tau;

        // p ← (1 − τ)·p + t_new − (t + τ·W·Cd), where W·Cd = dy − p.
        for (int k = 0; k < p.Packs; k++)
            p[k] = ((1 - tau) * p[k]) - V.MultiplyAdd(tau, dy[k] - p[k], t[k]);
        _multipliers.Move(tau, _direction.Cx);
        _multipliers.Evaluate(system.Weights);
        p.Add(1, t);
    }

    private void Finish()
    {
        Vec<V> p = _p, t = StepY, dy = _direction.Y, weights = system.Weights;
        StepX.Add(1, _direction.X);
        for (int k = 0; k < t.Packs; k++)
            t[k] = V.Select(weights[k] > V.Zero, t[k] - p[k] + dy[k], t[k]);
        IsExact = true;
    }

    private double GradientNorm()
    {
        system.Backend.MultiplyTransposedA(_layout.RowsOf(_p), _pull);
        V norm = V.Zero;
        for (int k = 0; k < _pull.Packs; k++)
            norm = V.Max(norm, V.Abs(_pull[k] + _p[k] - _r[k]));
        return V.Greatest(norm);
    }
}
