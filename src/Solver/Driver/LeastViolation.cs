namespace Qpalm.Fast;

/// <summary>
/// Minimises the squared violation of the hard rows, within the hard variable bounds, on the same matrices: the objective is dropped
/// and each row is made soft. That problem always has a solution. Its violations are the shifts of the closest feasible problem
/// (Chiche and Gilbert, 2016), and its multipliers are a certificate of infeasibility unless they vanish.
/// </summary>
internal sealed class LeastViolation<V>(Arena arena, ScaledProblem<V> problem, NewtonSystem<V> system, Progress<V> progress, Strategy<V> strategy)
    where V : unmanaged, ISimd<V>
{
    /// <summary>Shifts and certificates are needed to nearly full precision, whatever the user's tolerance.</summary>
    private const double Tolerance = 1e-13;

    /// <summary>If that cannot be had, this relative accuracy still makes the shifts the least.</summary>
    private const double FallbackTolerance = 1e-7;

    /// <summary>Lifts small violations well above the proximal terms.</summary>
    private const double Weight = 1e4;

    private readonly int _firstRow = problem.Layout.FirstRow / V.Count;
    private readonly Point<V> _bestOfProblem = new(arena, problem.Layout);

    /// <summary>Cx − clamp(Cx, l, u) on the hard rows, in the user's units.</summary>
    public Vec<V> Shifts { get; } = new(arena, problem.Layout.Rows);

    /// <summary>The last resort for a problem on which every method has stalled.</summary>
    public SolveStatus Certify(SolveMethod method, InfeasibilityTest<V> test, double concavity)
    {
        SolveStatus status = Minimize(method, userUnit: null);
        return test.Proves(progress.Iterate.Y, concavity) ? SolveStatus.PrimalInfeasible : status == SolveStatus.Solved ? SolveStatus.NumericalError : status;
    }

    /// <summary>Moves the scaled bounds of the rows by the least shift, until the next solve. Leaves a measured, feasible iterate.</summary>
    public SolveStatus ShiftBounds(SolveMethod method, Vec<V> certificate)
    {
        // The rows in conflict set the scale of the violation, whatever units the others have.
        V unit = V.Zero;
        for (int k = _firstRow; k < certificate.Packs; k++)
            unit = V.Max(unit, problem.Scaling.InverseE[k] & (V.Abs(certificate[k]) > CertificateTolerances.GreatestNoise));
        SolveStatus status = Minimize(method, V.Greatest(unit));
        if (status != SolveStatus.Solved)
            return status;

        Point<V> point = progress.Iterate;
        for (int k = 0; k < point.X.Packs; k++)
            point.X[k] = V.Select(problem.IsHard(k), V.Min(V.Max(point.X[k], problem.Lower[k]), problem.Upper[k]), point.X[k]);
        point.Y.Clear();

        Residuals<V> residuals = progress.Residuals;
        residuals.Evaluate(point);
        problem.Data.Changes |= Changes.Bounds;
        for (int row = 0, k = _firstRow; row < Shifts.Packs; row++, k++)
        {
            V shift = (V.Max(-residuals.ToUpper[k], V.Zero) - V.Max(residuals.ToLower[k], V.Zero)) & problem.IsHard(k);
            problem.Lower[k] += shift;
            problem.Upper[k] += shift;
            Shifts[row] = shift * problem.Scaling.InverseE[k];
        }

        residuals.Reevaluate(point);
        return status;
    }

    /// <summary>Leaves the minimiser in the iterate, and all else as it was.</summary>
    private SolveStatus Minimize(SolveMethod method, double? userUnit)
    {
        (var tolerance, ISolveObserver? observer, double bestError) = (progress.Residuals.Tolerance, progress.Observer, progress.BestError);
        _bestOfProblem.CopyFrom(progress.Best);
        progress.Observer = null;
        Load(hasObjective: false);
        SoftenRows(userUnit);

        progress.Residuals.Tolerance = (Tolerance, Tolerance);
        SolveStatus status = strategy.Run(method == SolveMethod.Auto ? SolveMethod.Barrier : method, isWarm: false, concavity: 0);
        if (status == SolveStatus.NumericalError)
        {
            progress.Residuals.Tolerance = (FallbackTolerance, FallbackTolerance);
            status = progress.ReturnToBest() ?? status;
        }

        (progress.Residuals.Tolerance, progress.Observer) = (tolerance, observer);
        progress.Resume(_bestOfProblem, bestError);
        Load(hasObjective: true);
        return status is SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible ? SolveStatus.NumericalError : status;
    }

    private void Load(bool hasObjective)
    {
        problem.HasObjective = hasObjective;
        problem.Load(Changes.All);
        system.Backend.Read();
        system.Backend.Scale(problem);
        system.Invalidate();
    }

    /// <summary>A hard row costs ½·violation², in multiples of a user's unit or else as scaled, and what was soft already costs nothing.</summary>
    private void SoftenRows(double? userUnit)
    {
        for (int k = 0; k < problem.Lower.Packs; k++)
        {
            V hard = problem.IsHard(k), unit = userUnit is { } user ? problem.Scaling.InverseE[k] / user : 1;
            problem.LinearPenalty[k] &= k < _firstRow ? hard : V.Zero;
            problem.QuadraticPenalty[k] = (Weight * unit * unit) & hard;
        }

        problem.HasSoftConstraints = true;
    }
}
