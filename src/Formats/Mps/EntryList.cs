using System.Runtime.InteropServices;

namespace Qpalm.Fast.Formats;

/// <summary>The entries of a matrix in file order, each with its line.</summary>
internal sealed class EntryList
{
    private readonly List<int> _rows = [], _columns = [];
    private readonly List<double> _values = [];
    private readonly List<long> _lines = [];

    public int Count => _values.Count;

    public Span<int> Rows => CollectionsMarshal.AsSpan(_rows);

    public Span<int> Columns => CollectionsMarshal.AsSpan(_columns);

    public void Add(int row, int column, double value, long line)
    {
        _rows.Add(row);
        _columns.Add(column);
        _values.Add(value);
        _lines.Add(line);
    }

    /// <summary>The matrix, or null if a position is given twice.</summary>
    public SparseMatrix? ToMatrix(int rows, int columns)
    {
        try
        {
            var matrix = SparseMatrix.FromTriplets(rows, columns, Rows, Columns, CollectionsMarshal.AsSpan(_values));
            return matrix.EntryCount == Count ? matrix : null;
        }
        catch (ArgumentException)
        {
            // Indices and values have been checked one by one, so a repeated position has overflowed its sum.
            return null;
        }
    }

    /// <summary>The first entry whose position came before, which must exist.</summary>
    public (int Row, int Column, long Line, long EarlierLine) FirstRepeat()
    {
        var seen = new Dictionary<(int, int), long>();
        int k = 0;
        while (seen.TryAdd((_rows[k], _columns[k]), _lines[k]))
            k++;
        return (_rows[k], _columns[k], _lines[k], seen[(_rows[k], _columns[k])]);
    }

    /// <summary>The line of an entry, which must exist.</summary>
    public long LineOf(int row, int column)
    {
        int k = 0;
        while (_rows[k] != row || _columns[k] != column)
            k++;
        return _lines[k];
    }
}
