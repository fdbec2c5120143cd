using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>x = Pᵀ·L⁻ᵀ·D⁻¹·L⁻¹·P·x.</summary>
internal readonly unsafe struct TriangularSolver(Arena arena, in FactorStorage storage)
{
    private readonly FactorStorage _storage = storage;
    private readonly double* _permuted = arena.Take<double>(storage.Symbolic.Order).Pointer;

    /// <summary>The entries of x in the rows of one panel, and a sum for each of its columns.</summary>
    private readonly double* _gathered = arena.Take<double>(storage.GreatestStride + storage.GreatestWidth).Pointer;

    public void Solve(Span<double> vector)
    {
        double* x = _permuted;
        ReadOnlySpan<int> columns = _storage.Symbolic.InversePermutation.AsSpan(0, vector.Length);
        for (int i = 0; i < vector.Length; i++)
            x[(uint)columns[i]] = vector[i];

        switch (Simd.Lanes)
        {
            case 8: Solve<Simd512>(x); break;
            case 4: Solve<Simd256>(x); break;
            case 2: Solve<Simd128>(x); break;
            default: Solve<Scalar>(x); break;
        }

        for (int i = 0; i < vector.Length; i++)
            vector[i] = x[(uint)columns[i]];
    }

    private void Solve<V>(double* x)
        where V : unmanaged, ISimd<V>
    {
        Supernode[] supernodes = _storage.Symbolic.Supernodes;
        fixed (int* rows = _storage.Symbolic.Rows)
        {
            ShortColumns.ForwardSolve(_storage, x);
            for (int s = 0; s < supernodes.Length; s++)
                SupernodeSolve<V>.Forward(_storage.Values, supernodes[s], rows + supernodes[s].RowStart, x, _gathered);

            double* pivots = _storage.Pivots;
            for (nint j = 0, count = _storage.Symbolic.Order; j < count; j += V.Count)
                V.Store(x + j, V.Load(x + j) / V.Load(pivots + j));

            for (int s = supernodes.Length - 1; s >= 0; s--)
                SupernodeSolve<V>.Backward(_storage.Values, supernodes[s], rows + supernodes[s].RowStart, x, _gathered);
            ShortColumns.BackwardSolve(_storage, x);
        }
    }
}
