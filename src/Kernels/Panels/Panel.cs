namespace Qpalm.Fast.Kernels;

/// <summary>
/// The dense pieces of an LDLᵀ factor. A panel has r rows and k ≤ r columns: a unit lower-triangular L₁₁ over L₂₁.
/// Its pivots live apart, in d. What stands on and above its diagonal is never relied on, and may be overwritten.
/// </summary>
internal static unsafe class Panel
{
    /// <summary>The most vectors that one pass of <see cref="Update"/> takes.</summary>
    public const int MaxRank = 16;

    /// <summary>The size of the pivot that replaces a bad one. It is so large that its unknown drops out.</summary>
    public const double DroppedPivot = 1e40;

    /// <summary>The space that <see cref="Factor"/> needs. It never falls as a size grows.</summary>
    public static int ScratchLength(int rows, int columns) => Gemm.ScratchLength(rows, columns, columns);

    /// <summary>Overwrites the lower trapezoid with L. Pivot j must have the sign of signs[j] = ±1, or it is dropped.</summary>
    /// <returns>The number of dropped pivots, or −1 if the deadline passed.</returns>
    public static int Factor(in MatrixView panel, ReadOnlySpan<double> signs, Span<double> d, Span<double> scratch, in Deadline deadline) => Simd.Lanes switch
    {
        8 => Factor<Simd512>(panel, signs, d, scratch, deadline),
        4 => Factor<Simd256>(panel, signs, d, scratch, deadline),
        2 => Factor<Simd128>(panel, signs, d, scratch, deadline),
        _ => Factor<Scalar>(panel, signs, d, scratch, deadline),
    };

    /// <summary>x₁ = L₁₁⁻¹·x₁, then x₂ −= L₂₁·x₁.</summary>
    public static void ForwardSolve(in MatrixView panel, Span<double> x)
    {
        switch (Simd.Lanes)
        {
            case 8: ForwardSolve<Simd512>(panel, x); break;
            case 4: ForwardSolve<Simd256>(panel, x); break;
            case 2: ForwardSolve<Simd128>(panel, x); break;
            default: ForwardSolve<Scalar>(panel, x); break;
        }
    }

    /// <summary>x = D⁻¹·x. TensorPrimitives.Divide would load its assembly, and so allocate, in the first solve of a process.</summary>
    public static void DiagonalSolve(ReadOnlySpan<double> d, Span<double> x)
    {
        switch (Simd.Lanes)
        {
            case 8: DiagonalSolve<Simd512>(d, x); break;
            case 4: DiagonalSolve<Simd256>(d, x); break;
            case 2: DiagonalSolve<Simd128>(d, x); break;
            default: DiagonalSolve<Scalar>(d, x); break;
        }
    }

    /// <summary>x₁ = L₁₁⁻ᵀ·(x₁ − L₂₁ᵀ·x₂).</summary>
    public static void BackwardSolve(in MatrixView panel, Span<double> x)
    {
        switch (Simd.Lanes)
        {
            case 8: BackwardSolve<Simd512>(panel, x); break;
            case 4: BackwardSolve<Simd256>(panel, x); break;
            case 2: BackwardSolve<Simd128>(panel, x); break;
            default: BackwardSolve<Scalar>(panel, x); break;
        }
    }

    /// <summary>
    /// Adds Σ weights[i]·vᵢ·vᵢᵀ to L·D·Lᵀ, in the given order, where vᵢ is column i of the vectors.
    /// The weights, and the vectors from row k on, become the change that is left for later panels.
    /// </summary>
    /// <returns>False if a pivot lost its sign or nearly all its digits. The panel is then spoilt.</returns>
    public static bool Update(in MatrixView panel, Span<double> d, in MatrixView vectors, Span<double> weights) => Simd.Lanes switch
    {
        8 => Update<Simd512>(panel, d, vectors, weights),
        4 => Update<Simd256>(panel, d, vectors, weights),
        2 => Update<Simd128>(panel, d, vectors, weights),
        _ => Update<Scalar>(panel, d, vectors, weights),
    };

    public static int Factor<V>(in MatrixView panel, ReadOnlySpan<double> signs, Span<double> d, Span<double> scratch, in Deadline deadline)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(panel.Rows >= panel.Columns && signs.Length == panel.Columns && d.Length == panel.Columns
            && scratch.Length >= ScratchLength(panel.Rows, panel.Columns));
        fixed (double* l = panel.Data, ps = signs, pd = d, space = scratch)
            return PanelFactor<V>.Factor(new(l, panel.Stride), panel.Rows, panel.Columns, ps, pd, space, deadline);
    }

    public static void ForwardSolve<V>(in MatrixView panel, Span<double> x)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(panel.Rows >= panel.Columns && x.Length == panel.Rows);
        fixed (double* l = panel.Data, px = x)
            PanelSolve<V>.Forward(new(l, panel.Stride), panel.Rows, panel.Columns, px);
    }

    public static void DiagonalSolve<V>(ReadOnlySpan<double> d, Span<double> x)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(d.Length == x.Length);
        fixed (double* pd = d, px = x)
            PanelSolve<V>.Diagonal(pd, x.Length, px);
    }

    public static void BackwardSolve<V>(in MatrixView panel, Span<double> x)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(panel.Rows >= panel.Columns && x.Length == panel.Rows);
        fixed (double* l = panel.Data, px = x)
            PanelSolve<V>.Backward(new(l, panel.Stride), panel.Rows, panel.Columns, px);
    }

    public static bool Update<V>(in MatrixView panel, Span<double> d, in MatrixView vectors, Span<double> weights)
        where V : unmanaged, ISimd<V>
    {
        Check.Sizes(panel.Rows >= panel.Columns && d.Length == panel.Columns && vectors.Rows == panel.Rows
            && vectors.Columns == weights.Length && weights.Length <= MaxRank);
        fixed (double* l = panel.Data, pd = d, w = vectors.Data, alpha = weights)
            return PanelUpdate<V>.Update(new(l, panel.Stride), panel.Rows, panel.Columns, pd, new(w, vectors.Stride), alpha, weights.Length);
    }
}
