namespace Qpalm.Fast;

/// <summary>A view of a matrix in compressed columns, rows ascending.</summary>
internal readonly ref struct Columns(ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values)
{
    public ReadOnlySpan<int> Starts { get; } = starts;

    public ReadOnlySpan<int> Rows { get; } = rows;

    public ReadOnlySpan<double> Values { get; } = values;

    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> RowsOf(int column) => Rows[Starts[column]..Starts[column + 1]];

    public ReadOnlySpan<double> ValuesOf(int column) => Values[Starts[column]..Starts[column + 1]];
}
