using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>x = Pᵀ·L⁻ᵀ·D⁻¹·L⁻¹·P·x.</summary>
internal readonly unsafe struct TriangularSolver(Arena arena, in FactorStorage storage)
{
    private readonly FactorStorage _storage = storage;
    private readonly double* _permuted = arena.Take<double>(storage.Symbolic.Order).Pointer;

    /// <summary>The entries of x in the rows of one panel.</summary>
    private readonly double* _gathered = arena.Take<double>(storage.GreatestStride + storage.GreatestWidth).Pointer;

    public void Solve(Span<double> vector)
    {
        SymbolicFactor symbolic = _storage.Symbolic;
        Supernode[] supernodes = symbolic.Supernodes;
        double* x = _permuted;
        ReadOnlySpan<int> columns = symbolic.InversePermutation.AsSpan(0, vector.Length);
        for (int i = 0; i < vector.Length; i++)
            x[(uint)columns[i]] = vector[i];

        ShortColumns.ForwardSolve(_storage, x);
        for (int s = 0; s < supernodes.Length; s++)
            Forward(supernodes[s], x);

        Vectors.Divide(x, _storage.Pivots, vector.Length);

        for (int s = supernodes.Length - 1; s >= 0; s--)
            Backward(supernodes[s], x);
        ShortColumns.BackwardSolve(_storage, x);

        for (int i = 0; i < vector.Length; i++)
            vector[i] = x[(uint)columns[i]];
    }

    private void Forward(in Supernode node, double* x)
    {
        ReadOnlySpan<int> rows = _storage.Symbolic.RowsBelow(node);
        Span<double> own = new(x + node.First, node.Width), gathered = new(_gathered, node.Height);
        gathered.Clear();
        if (node.IsLeafGroup)
        {
            Gemv.AddProduct(_storage.PanelOf(node), own, gathered);
            for (int i = 0; i < rows.Length; i++)
                x[rows[i]] -= _gathered[i];
            return;
        }

        own.CopyTo(gathered);
        Panel.ForwardSolve(_storage.PanelOf(node), gathered);
        gathered[..node.Width].CopyTo(own);
        double* below = _gathered + node.Width;
        for (int i = 0; i < rows.Length; i++)
            x[rows[i]] += below[i];
    }

    private void Backward(in Supernode node, double* x)
    {
        ReadOnlySpan<int> rows = _storage.Symbolic.RowsBelow(node);
        Span<double> own = new(x + node.First, node.Width), gathered = new(_gathered, node.Height);
        double* below = _gathered + node.TriangleRows;
        for (int i = 0; i < rows.Length; i++)
            below[i] = x[rows[i]];

        if (node.IsLeafGroup)
        {
            double* products = _gathered + node.Height;
            Gemv.TransposeProduct(_storage.PanelOf(node), gathered, new Span<double>(products, node.Width));
            for (int j = 0; j < own.Length; j++)
                own[j] -= products[j];
            return;
        }

        own.CopyTo(gathered);
        Panel.BackwardSolve(_storage.PanelOf(node), gathered);
        gathered[..node.Width].CopyTo(own);
    }
}
