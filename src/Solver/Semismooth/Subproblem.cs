namespace Qpalm.Fast;

/// <summary>
/// Minimises the proximal augmented Lagrangian φ, as a correction to the iterate. φ is piecewise quadratic, so a semismooth
/// Newton step aims at the minimiser of the present piece. That target is always computed from the iterate itself,
/// and no rounding error passes from one step to the next.
/// </summary>
internal sealed class Subproblem<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Penalties<V> penalties)
    where V : unmanaged, ISimd<V>
{
    /// <summary>Shares of the right-hand side: refinement aims at the first, an updated factor is renewed above the second, and a fresh one has failed above the third.</summary>
    private const double GoodError = 1e-8, StaleError = 1e-6, FailedError = 1e-4;

    /// <summary>A gradient within this factor of the error of the last solve cannot be made smaller.</summary>
    private const double NoiseFactor = 10;

    /// <summary>The line search looks this far past the Newton step.</summary>
    private const double LongestStep = 1e3;

    /// <summary>Full steps end after this many that did not bring the number of changes to a new low.</summary>
    private const int MostIdleFullSteps = 3;

    private readonly Layout _layout = problem.Layout;
    private readonly ActiveSet<V> _activeSet = new(arena, problem, progress, penalties.Sigma, system.Weights);
    private readonly ExactLineSearch<V> _lineSearch = new(arena, 4L * problem.Layout.Constraints);
    private readonly Direction<V> _target = new(arena, problem.Layout);
    private readonly Vec<V> _descent = problem.Layout.NewVariables<V>(arena);       // −(Qxₖ + q + Cᵀyₖ)
    private readonly Vec<V> _cd = problem.Layout.NewConstraints<V>(arena);          // C·d, where d leads from the step to the target
    private readonly Vec<V> _curve = problem.Layout.NewVariables<V>(arena), _pull = problem.Layout.NewVariables<V>(arena);

    /// <summary>The step from the iterate to the point reached, and to its multipliers.</summary>
    public Direction<V> Step { get; } = new(arena, problem.Layout);

    /// <summary>Semismooth Newton with the exact line search, until ‖∇φ‖∞ is within the tolerance or a step stays on its piece.</summary>
    public Minimization Minimize(double tolerance, int mostSteps)
    {
        Center();
        _activeSet.Select(Step.Cx);
        for (int step = 0; step < mostSteps && progress.Budget.Limit is null; step++)
        {
            if (FindRefinedTarget(out double error) is { } failure)
                return Stop(failure);
            if (SearchLine() is not { } tau)
                return ReachTarget();
            if (!(tau > 0))
                return Minimization.IllConditioned;

            Step.Cx.Add(tau, _cd);
            _activeSet.Select(Step.Cx);
            if (tolerance > 0 && GradientNorm() <= Math.Max(tolerance, NoiseFactor * error))
                return Stop(Minimization.CloseEnough);
        }

        return Stop(Minimization.Unfinished);
    }

    /// <summary>
    /// Full Newton steps with no line search: the primal-dual active set method. It may cycle, but from a good guess it
    /// settles many constraints in each step, where a line search under stiff penalties stops at the first.
    /// </summary>
    public bool TryFullSteps()
    {
        Center();
        _activeSet.Guess(_target.Cx);
        _activeSet.Select(_target.Cx);
        for (int idle = 0, fewest = int.MaxValue; idle < MostIdleFullSteps && progress.Budget.Limit is null && FindTarget() is null;)
        {
            int changes = _activeSet.Select(_target.Cx, isReluctant: true);
            if (changes == 0)
                return ReachTarget() == Minimization.Exact;
            (fewest, idle) = changes < fewest ? (changes, 0) : (fewest, idle + 1);
        }

        return false;
    }

    /// <summary>Takes the step: the paper's update of x and y.</summary>
    public void Accept()
    {
        progress.Iterate.X.Add(1, Step.X);
        progress.Iterate.Y.Add(1, Step.Y);
        problem.MakeAdmissible(progress.Iterate.Y);
        progress.Budget.OuterIterations++;
    }

    private void Center()
    {
        Step.Cx.Clear();
        _descent.SetMultiple(-1, progress.Residuals.Gradient);
    }

    /// <summary>Solves the Newton system of the present active set. Returns what went wrong, if anything.</summary>
    private Minimization? FindTarget()
    {
        if (!system.Factor(penalties.Rho))
            return Minimization.Unfinished;
        progress.Budget.NewtonSteps++;
        if (system.BadPivots > 0)
            return Minimization.IllConditioned;
        system.Solve(_descent, _activeSet.Offsets, _target);
        return null;
    }

    private Minimization? FindRefinedTarget(out double error)
    {
        error = double.PositiveInfinity;
        if (FindTarget() is { } failure)
            return failure;

        double size = system.SizeOf(_descent, _activeSet.Offsets);
        error = system.Refine(_descent, _activeSet.Offsets, _target, GoodError * size);
        if (error <= StaleError * size || !system.IsUpdated)
            return error <= FailedError * size ? null : Minimization.IllConditioned;

        system.Invalidate();
        progress.Budget.NewtonSteps--;
        return FindRefinedTarget(out error);
    }

    /// <summary>The minimiser of φ along d, or null if the way to the target crosses no breakpoint.</summary>
    private double? SearchLine()
    {
        for (int k = 0; k < _cd.Packs; k++)
            _cd[k] = _target.Cx[k] - Step.Cx[k];
        double penaltySlope = _activeSet.CollectHinges(Step.Cx, _cd, 1, _lineSearch);
        if (_lineSearch.BreakpointCount == 0)
            return null;

        Vec<V> d = _layout.BoundsOf(_cd);
        system.Backend.MultiplyQ(d, _curve);
        double proximal = penalties.Rho * d.Dot(d), smoothSlope = d.Dot(_curve) + proximal;
        double slope = Math.Max(smoothSlope + penaltySlope, Precision.Epsilon * proximal), leastSlope = Math.Max(smoothSlope, Precision.Epsilon * proximal);
        double tau = _lineSearch.FindRoot(slope, leastSlope);
        if (!(tau > 1))
            return tau;
        _activeSet.CollectHinges(Step.Cx, _cd, LongestStep, _lineSearch);
        return Math.Min(_lineSearch.FindRoot(slope, leastSlope), LongestStep);
    }

    private Minimization ReachTarget()
    {
        Step.Cx.CopyFrom(_target.Cx);
        Step.Y.CopyFrom(_target.Y);
        return Minimization.Exact;
    }

    private Minimization Stop(Minimization outcome)
    {
        _activeSet.Evaluate(Step.Cx, Step.Y);
        return outcome;
    }

    private double GradientNorm()
    {
        _activeSet.Evaluate(Step.Cx, Step.Y);
        Vec<V> dx = Step.X, dy = Step.Y;
        system.Backend.MultiplyQ(dx, _curve);
        system.Backend.MultiplyTransposedA(_layout.RowsOf(dy), _pull);
        V norm = V.Zero;
        for (int k = 0; k < dx.Packs; k++)
            norm = V.Max(norm, V.Abs(_curve[k] + (penalties.Rho * dx[k]) + _pull[k] + dy[k] - _descent[k]));
        return V.Greatest(norm);
    }
}
