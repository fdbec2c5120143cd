using static Qpalm.Fast.Formats.Printable;

namespace Qpalm.Fast.Formats;

/// <summary>
/// Makes Q of the entries of a quadratic section. QUADOBJ and QSECTION give each pair of columns once and QMATRIX twice, so to
/// mistake one for another halves or doubles the off-diagonal terms. Entries that do not fit their keyword are never accepted in silence.
/// </summary>
internal static class QuadraticSection
{
    public static (SparseMatrix Matrix, MatrixPart Part) Build(Section section, EntryList entries, ReadOnlySpan<string> names, LineReader lines)
    {
        int n = names.Length;
        SparseMatrix? matrix = entries.ToMatrix(n, n);
        if (matrix is null)
        {
            (int row, int column, long line, long earlier) = entries.FirstRepeat();
            throw lines.Error(line, $"the quadratic entry {Pair(names, row, column)} repeats line {earlier}. Some solvers sum such entries and some keep one: merge them.");
        }

        (int below, int above) = (CountBefore(entries.Columns, entries.Rows), CountBefore(entries.Rows, entries.Columns));
        if (below + above == 0)
            return (matrix, MatrixPart.Whole);
        if (section != Section.QMatrix && (below == 0 || above == 0))
            return (matrix, above == 0 ? MatrixPart.Lower : MatrixPart.Upper);

        var asymmetry = Symmetry.FindViolation(matrix, matrix.Values, new int[n]);
        if (section == Section.QMatrix)
        {
            if (asymmetry is var (row, column))
                throw lines.Error(entries.LineOf(row, column), $"QMATRIX must list the whole symmetric matrix, but the entry {Pair(names, row, column)} has no equal mirror image. One triangle belongs under QUADOBJ.");
            return (matrix, MatrixPart.Whole);
        }

        MoveBelowDiagonal(entries);
        if (entries.ToMatrix(n, n) is { } triangle)
            return (triangle, MatrixPart.Lower);

        var repeat = entries.FirstRepeat();
        string cause = $"the quadratic entry {Pair(names, repeat.Row, repeat.Column)} is given in both triangles, here and on line {repeat.EarlierLine}.";
        if (section == Section.QuadObj || asymmetry is not null)
            throw lines.Error(repeat.Line, $"{cause} Give each pair once, or list the whole symmetric matrix under QMATRIX.");

        lines.Warn("whole QSECTION", repeat.Line, $"{cause} QSECTION is read as the whole matrix, like QMATRIX.");
        return (matrix, MatrixPart.Whole);
    }

    private static int CountBefore(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        int count = 0;
        for (int k = 0; k < first.Length; k++)
            count += first[k] < second[k] ? 1 : 0;
        return count;
    }

    private static void MoveBelowDiagonal(EntryList entries)
    {
        Span<int> rows = entries.Rows, columns = entries.Columns;
        for (int k = 0; k < rows.Length; k++)
            (rows[k], columns[k]) = (Math.Max(rows[k], columns[k]), Math.Min(rows[k], columns[k]));
    }

    private static string Pair(ReadOnlySpan<string> names, int row, int column) => $"({Quote(names[column])}, {Quote(names[row])})";
}
