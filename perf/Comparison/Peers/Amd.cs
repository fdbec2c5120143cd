namespace Qpalm.Fast.Comparison;

/// <summary>SuiteSparse's AMD 2.4, with 32-bit indices and default settings.</summary>
internal sealed unsafe class Amd(PeerLibrary library)
{
    private readonly delegate* unmanaged<int, int*, int*, int*, double*, double*, int> _order =
        (delegate* unmanaged<int, int*, int*, int*, double*, double*, int>)library["amd_order"];

    public void Order(SparseMatrix matrix, int[] order)
    {
        fixed (int* starts = matrix.ColumnStarts, rows = matrix.RowIndices, result = order)
        {
            if (_order(matrix.ColumnCount, starts, rows, result, null, null) < 0)
                throw new InvalidOperationException("A call to AMD failed.");
        }
    }
}
