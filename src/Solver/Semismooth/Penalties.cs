namespace Qpalm.Fast;

/// <summary>The penalty σᵢ of each constraint and the proximal weight ρ = 1/γ, all on the scaled problem.</summary>
internal sealed class Penalties<V>(Arena arena, ScaledProblem<V> problem)
    where V : unmanaged, ISimd<V>
{
    private static readonly double GreatestSigma = Tune.Get("SMAX", 1e9), WarmSigma = Tune.Get("SWARM", 1e8), Growth = Tune.Get("SGROW", 100);
    private static readonly double FirstRho = Tune.Get("RHO0", 1e-7), LeastRho = Tune.Get("RHOMIN", 1e-12), WarmRho = Tune.Get("RHOWARM", 1e-9);
    private static readonly double EqualityBoost = Tune.Get("EQB", 1), Sigma0 = Tune.Get("S0", 20);

    /// <summary>The paper's ϑ: a violation that has not shrunk to this share raises its penalty.</summary>
    private const double SufficientDecrease = 0.25;

    private readonly Vec<V> _violation = problem.Layout.NewConstraints<V>(arena);
    private double _sigmaCap, _rho, _rhoFloor;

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

    /// <summary>Raises the penalty of each constraint that fell short, by its share of the worst violation, and lightens the proximal term.</summary>
    public void Adapt(Vec<V> stepY)
    {
        V worst = V.Zero;
        for (int k = 0; k < Sigma.Packs; k++)
            worst = V.Max(worst, V.Abs(stepY[k]) / Sigma[k]);
        double rate = Growth / Math.Max(V.Greatest(worst), 1e-300);

        for (int k = 0; k < Sigma.Packs; k++)
        {
            V violation = V.Abs(stepY[k]) / Sigma[k];
            V raised = V.Min(Sigma[k] * V.Max(rate * violation, 1), _sigmaCap);
            Sigma[k] = V.Select(violation > SufficientDecrease * _violation[k], raised, Sigma[k]);
            _violation[k] = violation;
        }

        _rho = Math.Max(_rho / 10, _rhoFloor);
    }

    /// <summary>Makes the Newton system better conditioned, after one that could not be solved.</summary>
    public void Relax()
    {
        _rhoFloor = Math.Max(_rhoFloor * 10, _rho * 10);
        _rho = _rhoFloor;
        _sigmaCap = Math.Max(Math.Min(_sigmaCap, Sigma.Norm()) / 4, 1);
        for (int k = 0; k < Sigma.Packs; k++)
            Sigma[k] = V.Min(Sigma[k], _sigmaCap);
    }

    private void Start(double sigma, double rho)
    {
        Sigma.Fill(sigma);
        _violation.Fill(double.PositiveInfinity);
        (_sigmaCap, _rho, _rhoFloor) = (GreatestSigma, rho, LeastRho);
    }
}
