namespace Qpalm.Fast;

/// <summary>
/// Ruiz equilibration of [Q Aᵀ; A 0], and a cost scale: x = D·x̄, Q̄ = c·DQD, q̄ = c·Dq, C̄ = E·C·D, l̄ = E·l and ȳ = c·E⁻¹y.
/// On the variable bounds E = D⁻¹, so that they stay bounds.
/// Every factor is a power of two. Scaling then rounds nothing, and a residual of the scaled problem is that of the user's, bit for bit.
/// </summary>
internal sealed class Scaling<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>No product of two factors exceeds this.</summary>
    public const double GreatestFactor = 1e61;

    private const int MostPasses = 10;

    /// <summary>A new scaling costs the factor, so the old one stays until a norm is off by this factor.</summary>
    private const double MatrixDrift = 64, CostDrift = 1024;

    /// <summary>The greatest exponent of a factor, far from overflow in any product.</summary>
    private const int Reach = 100;

    private readonly ProblemData _data;
    private readonly INorms<V> _matrices;
    private readonly Layout _layout;
    private readonly Vec<V> _norms;     // of the scaled columns, then of the scaled rows
    private double _quadraticNorm;      // the greatest entry of DQD

    public Scaling(Arena arena, ProblemData data, INorms<V> matrices)
    {
        (_data, _layout, _matrices) = (data, data.Layout, matrices);
        E = _layout.NewConstraints<V>(arena);
        InverseE = _layout.NewConstraints<V>(arena);
        _norms = _layout.NewConstraints<V>(arena);
    }

    public Vec<V> E { get; }

    public Vec<V> InverseE { get; }

    public Vec<V> D => _layout.BoundsOf(InverseE);

    public Vec<V> InverseD => _layout.BoundsOf(E);

    /// <summary>c</summary>
    public double Cost { get; private set; }

    /// <summary>A bound on the entries of Ā.</summary>
    public double GreatestEntry { get; private set; }

    public double GreatestQuadraticEntry => Cost * _quadraticNorm;

    /// <summary>max 1/Eᵢ over the rows.</summary>
    public double GreatestRowUnscale { get; private set; }

    /// <summary>max 1/Dⱼ</summary>
    public double GreatestColumnUnscale { get; private set; }

    /// <summary>True if the matrices, as they now stand, are still well scaled.</summary>
    public bool FitsMatrices() => Measure() <= MatrixDrift;

    public bool FitsCost() => IdealCost() / Cost is >= 1 / CostDrift and <= CostDrift;

    public void Equilibrate()
    {
        E.Fill(1);
        InverseE.Fill(1);
        Span<double> d = D, e = _layout.RowsOf(E), columnNorms = _layout.BoundsOf(_norms), rowNorms = _layout.RowsOf(_norms);
        for (int pass = 0; Measure() > 2 && pass < MostPasses; pass++)
        {
            for (int j = 0; j < d.Length; j++)
                d[j] = Shrunk(d[j], columnNorms[j]);
            for (int i = 0; i < e.Length; i++)
                e[i] = Shrunk(e[i], rowNorms[i]);
        }

        for (int k = 0; k < E.Packs; k++)
        {
            if (k * V.Count < _layout.FirstRow)
                E[k] = 1 / InverseE[k];
            else
                InverseE[k] = 1 / E[k];
        }

        GreatestRowUnscale = _layout.RowsOf(InverseE).Norm();
        GreatestColumnUnscale = InverseD.Norm();
        Cost = IdealCost();
    }

    /// <summary>scale / √norm, to a power of two.</summary>
    private static double Shrunk(double scale, double norm) =>
        norm == 0 ? scale : PowerOfTwo(Exponent(scale) - ((Exponent(norm) + 1) >> 1));

    private static int Exponent(double positive) => (int)(BitConverter.DoubleToInt64Bits(positive) >> 52) - 1023;

    private static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(Math.Clamp(exponent, -Reach, Reach) + 1023) << 52);

    /// <summary>The cost scale that brings the greatest coefficient of the objective to about one.</summary>
    private double IdealCost()
    {
        ReadOnlySpan<double> q = _data.LinearCost, d = D;
        double norm = _quadraticNorm;
        for (int j = 0; j < q.Length; j++)
            norm = double.MaxNative(norm, Math.Abs(q[j]) * d[j]);
        return norm == 0 ? 1 : PowerOfTwo(-Exponent(norm));
    }

    /// <summary>Takes the infinity norms of the scaled columns and rows. Returns the greatest factor by which one that is not zero is off 1.</summary>
    private double Measure()
    {
        _norms.Clear();
        _quadraticNorm = _matrices.MeasureNorms(D, _layout.RowsOf(E), _layout.BoundsOf(_norms), _layout.RowsOf(_norms));
        GreatestEntry = _layout.RowsOf(_norms).Norm();
        V worst = 1;
        for (int k = 0; k < _norms.Packs; k++)
            worst = V.Max(worst, V.Max(_norms[k], 1 / _norms[k]) & (_norms[k] > V.Zero));
        return V.Greatest(worst);
    }
}
