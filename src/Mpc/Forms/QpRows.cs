namespace Qpalm.Fast.Mpc;

/// <summary>The bounds and penalties of a QP's rows, in which every stage has the same number.</summary>
internal sealed class QpRows(int horizon, int perStage)
{
    /// <summary>Data must stay well below the magnitude at which the solver takes a bound for infinite.</summary>
    private const double LargestValue = Require.Infinity / 100;

    public int PerStage => perStage;

    public int Count => horizon * perStage;

    public double[] Lower { get; } = new double[horizon * perStage];

    public double[] Upper { get; } = new double[horizon * perStage];

    /// <summary>Whether the solver can take these values as data. NaN is not in range.</summary>
    public static bool InRange(ReadOnlySpan<double> values)
    {
        bool inRange = true;
        foreach (double value in values)
            inRange &= Math.Abs(value) < LargestValue;
        return inRange;
    }

    /// <summary>Gives each bounded element of a stage, from the stage's row <paramref name="first"/> on, its bounds less its known part.</summary>
    public void SetShifted(int stage, int first, StageBounds bounds, ReadOnlySpan<double> known)
    {
        int row = (stage * perStage) + first, start = stage * bounds.Width;
        foreach (int i in bounds.Bounded)
        {
            Lower[row] = bounds.Lower[start + i] - known[i];
            Upper[row++] = bounds.Upper[start + i] - known[i];
        }
    }

    /// <summary>Attaches the penalties, if any, of a stage whose last rows are the bounded elements of these groups. Earlier rows are hard.</summary>
    public QuadraticProgram Soften(QuadraticProgram problem, params ReadOnlySpan<StageBounds> groups)
    {
        List<double> linear = [], quadratic = [];
        foreach (StageBounds group in groups)
        {
            linear.AddRange(group.Bounded.Select(i => group.Initial.LinearPenalty[i]));
            quadratic.AddRange(group.Bounded.Select(i => group.Initial.QuadraticPenalty[i]));
        }

        if (!linear.Exists(double.IsFinite))
            return problem;
        linear.InsertRange(0, Enumerable.Repeat(double.PositiveInfinity, perStage - linear.Count));
        quadratic.InsertRange(0, new double[perStage - quadratic.Count]);
        return problem.WithSoftConstraints(Tile([.. linear]), Tile([.. quadratic]));
    }

    /// <summary>One stage's values, repeated over the horizon.</summary>
    public double[] Tile(ReadOnlySpan<double> stage)
    {
        double[] tiled = new double[horizon * stage.Length];
        for (int k = 0; k < horizon; k++)
            stage.CopyTo(tiled.AsSpan(k * stage.Length));
        return tiled;
    }
}
