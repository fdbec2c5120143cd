namespace Qpalm.Fast;

/// <summary>A matrix in compressed columns, rows ascending, whose values may change.</summary>
internal readonly record struct Columns(Buffer<int> Starts, Buffer<int> Rows, Buffer<double> Values)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> RowsOf(int column) => Rows.Span[Starts[column]..Starts[column + 1]];

    public ReadOnlySpan<double> ValuesOf(int column) => Values.Span[Starts[column]..Starts[column + 1]];
}
