using static System.FormattableString;
using static Qpalm.Fast.Formats.Printable;

namespace Qpalm.Fast.Formats;

/// <summary>What a file says of its columns: their costs and bounds.</summary>
internal sealed class ColumnTable(LineReader lines)
{
    private readonly NameTable<Column> _columns = new();

    public int Count => _columns.Count;

    public ReadOnlySpan<string> Names => _columns.Names;

    public bool Contains(ReadOnlySpan<char> name) => _columns.Find(name) >= 0;

    /// <summary>The index of a column that this line may introduce: one of COLUMNS, or of the quadratic section.</summary>
    public int Declare(ReadOnlySpan<char> name)
    {
        int index = Mention(name);
        _columns[index].IsDeclared = true;
        return index;
    }

    /// <summary>The index of a column that must have been declared.</summary>
    public int IndexOf(ReadOnlySpan<char> name) =>
        _columns.Find(name) is >= 0 and int index ? index : throw Unknown(lines.Number, name);

    public void SetCost(int index, double value)
    {
        ref Column column = ref _columns[index];
        if (!double.IsNaN(column.Cost))
            throw lines.Error($"column {Quote(Names[index])} has a second entry in the objective row. Some solvers sum such entries and some keep one: merge them.");
        column.Cost = value;
    }

    /// <summary>The column may still be undeclared, since BOUNDS comes before the quadratic section.</summary>
    public void SetBound(BoundType type, ReadOnlySpan<char> name, double value)
    {
        ref Column column = ref _columns[Mention(name)];
        column.BoundLine = lines.Number;
        if (type is not (BoundType.Upper or BoundType.NoUpper))
            Replace(ref column.Lower, type.TakesValue() ? value : double.NegativeInfinity, name);
        if (type is not (BoundType.Lower or BoundType.NoLower))
            Replace(ref column.Upper, type.TakesValue() ? value : double.PositiveInfinity, name);
    }

    public (double[] Cost, double[] Lower, double[] Upper) ToVectors()
    {
        double[] cost = new double[Count], lower = new double[Count], upper = new double[Count];
        bool warned = false;
        for (int j = 0; j < Count; j++)
        {
            Column column = _columns[j];
            if (!column.IsDeclared)
                throw Unknown(column.BoundLine, Names[j]);

            bool freed = double.IsNaN(column.Lower) && column.Upper < 0;
            if (freed && !warned)
                lines.Warn("negative upper bound", column.BoundLine, $"column {Quote(Names[j])} has a negative upper bound and no lower bound, so its lower bound is -infinity, not 0. The same holds for any other such column.");
            warned |= freed;

            cost[j] = double.IsNaN(column.Cost) ? 0 : column.Cost;
            lower[j] = freed ? double.NegativeInfinity : double.IsNaN(column.Lower) ? 0 : column.Lower;
            upper[j] = double.IsNaN(column.Upper) ? double.PositiveInfinity : column.Upper;
            if (!(lower[j] <= upper[j] && lower[j] < Require.Infinity && upper[j] > -Require.Infinity))
                throw lines.Error(column.BoundLine, Invariant($"column {Quote(Names[j])} has the lower bound {lower[j]} and the upper bound {upper[j]}, which no finite value can meet."));
        }

        return (cost, lower, upper);
    }

    private int Mention(ReadOnlySpan<char> name) => _columns.Find(name) is >= 0 and int index ? index : _columns.Add(name, new Column());

    private void Replace(ref double bound, double value, ReadOnlySpan<char> name)
    {
        if (!double.IsNaN(bound) && bound != value)
            lines.Warn("second bound", lines.Number, $"column {Quote(name)} has a second bound on the same side. The last one counts, here and in any other such case.");
        bound = value;
    }

    private InvalidFileException Unknown(long line, ReadOnlySpan<char> name) =>
        lines.Error(line, $"unknown column {Quote(name)}: it is neither in COLUMNS nor in the quadratic section.");

    /// <summary>NaN marks a number that the file has not given.</summary>
    private struct Column()
    {
        public double Cost = double.NaN, Lower = double.NaN, Upper = double.NaN;
        public long BoundLine;
        public bool IsDeclared;
    }
}
