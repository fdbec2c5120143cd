namespace Qpalm.Fast;

/// <summary>The pattern of a matrix's transpose, and for each of its entries the place of that entry in the original.</summary>
internal readonly record struct Transpose(Buffer<int> Starts, Buffer<int> Rows, Buffer<int> Sources)
{
    public static Transpose Of(Arena arena, SparseMatrix matrix)
    {
        var transpose = new Transpose(arena.Take<int>(matrix.RowCount + 1), arena.Take<int>(matrix.EntryCount), arena.Take<int>(matrix.EntryCount));
        ReadOnlySpan<int> starts = matrix.ColumnStarts, rows = matrix.RowIndices;
        Span<int> next = transpose.Starts, newRows = transpose.Rows, sources = transpose.Sources;

        // A counting sort that fills each column from its end, which leaves `next` at the starts.
        foreach (int row in rows)
            next[row]++;
        for (int i = 1; i < next.Length; i++)
            next[i] += next[i - 1];
        for (int j = matrix.ColumnCount - 1; j >= 0; j--)
        {
            for (int p = starts[j], end = starts[j + 1]; p < end; p++)
            {
                int place = --next[rows[p]];
                newRows[place] = j;
                sources[place] = p;
            }
        }

        return transpose;
    }
}
