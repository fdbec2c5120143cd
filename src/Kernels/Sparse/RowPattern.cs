namespace Qpalm.Fast.Kernels;

/// <summary>The pattern of a sparse matrix in compressed rows.</summary>
internal readonly ref struct RowPattern(int columns, ReadOnlySpan<int> starts, ReadOnlySpan<int> indices)
{
    public readonly int Columns = columns;
    public readonly ReadOnlySpan<int> Starts = starts;
    public readonly ReadOnlySpan<int> Indices = indices;

    public int Rows => Starts.Length - 1;

    public int Length(int row) => Starts[row + 1] - Starts[row];

    /// <summary>The column indices of the rows from first up to end.</summary>
    public ReadOnlySpan<int> Entries(int first, int end) => Indices[Starts[first]..Starts[end]];
}
