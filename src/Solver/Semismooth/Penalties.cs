namespace Qpalm.Fast;

/// <summary>The penalty σᵢ of each constraint and the proximal weight ρ = 1/γ, all on the scaled problem.</summary>
internal sealed class Penalties<V>(Arena arena, ScaledProblem<V> problem)
    where V : unmanaged, ISimd<V>
{
    private static readonly double GreatestSigma = Tune.Get("SMAX", 1e13), WarmSigma = Tune.Get("SWARM", 1e8), Growth = Tune.Get("SGROW", 10);
    private static readonly double FirstRho = Tune.Get("RHO0", 1e-7), LeastRho = Tune.Get("RHOMIN", 1e-12), WarmRho = Tune.Get("RHOWARM", 1e-9);
    private static readonly double EqualityBoost = Tune.Get("EQB", 1), Sigma0 = Tune.Get("S0", 20);

    /// <summary>The paper's ϑ: a violation that has not shrunk to this share raises its penalty.</summary>
    private const double SufficientDecrease = 0.25;

    private readonly Vec<V> _violation = problem.Layout.NewConstraints<V>(arena);
    private double _rho;

    public Vec<V> Sigma { get; } = problem.Layout.NewConstraints<V>(arena);

    /// <summary>What ρ must exceed for Q + ρI to be positive definite.</summary>
    public double Concavity { get; set; }

    public double Rho => Concavity + _rho;

    /// <summary>The paper's start, from the objective and the violation of the starting point.</summary>
    public void StartCold(Residuals<V> residuals)
    {
        V squares = V.Zero;
        for (int k = 0; k < Sigma.Packs; k++)
        {
            V violation = V.Max(V.Max(residuals.ToLower[k], -residuals.ToUpper[k]), V.Zero);
            squares = V.MultiplyAdd(violation, violation, squares);
        }

        double objective = Math.Abs(residuals.Objective * problem.Scaling.Cost);
        Start(Math.Clamp(Sigma0 * Math.Max(1, objective) / Math.Max(1, V.Sum(squares) / 2), 1e-4, 1e4), FirstRho);
        for (int k = 0; k < Sigma.Packs; k++)
            Sigma[k] = V.Select(V.Equal(problem.Lower[k], problem.Upper[k]), Sigma[k] * EqualityBoost, Sigma[k]);
    }

    /// <summary>Near a solution, penalties this stiff finish in one outer iteration. They are the same each time, so the factor carries over.</summary>
    public void StartWarm() => Start(WarmSigma, WarmRho);

    private static readonly double All = Tune.Get("SALL", 5), Raise = Tune.Get("SRAISE", 100), P0 = Tune.Get("SP0", 1e-17), Decay = Tune.Get("SDECAY", 1.5);
    private double _worst, _product, _lag;

    /// <summary>Raises the penalty of each constraint that fell short, by its share of the worst violation, and lightens the proximal term.</summary>
    public void Adapt(Point<V> point, Vec<V> stepX, Vec<V> stepY)
    {
        V worstLanes = V.Zero;
        for (int k = 0; k < Sigma.Packs; k++)
            worstLanes = V.Max(worstLanes, V.Abs(stepY[k]) / Sigma[k]);
        double worst = Math.Max(V.Greatest(worstLanes), 1e-300), rate = Growth / worst, common = worst > SufficientDecrease * _worst ? All : 1;
        _worst = worst;
        _lag = _rho * Math.Max(stepX.Norm(), 1e-100) / Math.Max(point.Y.Norm(), 1e-3) / (worst / Math.Max(point.X.Norm(), 1e-3));

        for (int k = 0; k < Sigma.Packs; k++)
        {
            V violation = V.Abs(stepY[k]) / Sigma[k];
            Sigma[k] = V.Min(Sigma[k] * V.Max((rate * violation) & (violation > SufficientDecrease * _violation[k]), common), GreatestSigma);
            _violation[k] = violation;
        }

        _rho = Math.Max(_rho / 10, LeastRho);
        Enforce();
        _product /= Decay;
    }

    /// <summary>Makes the Newton system better conditioned, after one that could not be solved.</summary>
    public void Relax()
    {
        _product = Raise * _rho / Sigma.Norm();
        Enforce();
    }

    private void Enforce()
    {
        double greatest = Sigma.Norm(), lack = _product * greatest / _rho;
        if (lack <= 1)
            return;
        double toSigma = Math.Clamp(Math.Sqrt(_lag * lack), 1, lack);
        _rho *= lack / toSigma;
        for (int k = 0; k < Sigma.Packs; k++)
            Sigma[k] = V.Min(Sigma[k], greatest / toSigma);
    }

    private void Start(double sigma, double rho)
    {
        Sigma.Fill(sigma);
        _violation.Fill(double.PositiveInfinity);
        (_rho, _worst, _product, _lag) = (rho, double.PositiveInfinity, P0, 1);
    }
}
