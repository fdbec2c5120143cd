using static Qpalm.Fast.Formats.Printable;

namespace Qpalm.Fast.Formats;

/// <summary>What a file says of its rows, and the bounds that follow from it.</summary>
internal sealed class RowTable(LineReader lines)
{
    /// <summary>Stands for the index of the objective row.</summary>
    public const int Objective = -1;

    /// <summary>Stands for the index of any other N row.</summary>
    public const int Dropped = -2;

    /// <summary>A few units in the last place.</summary>
    private const double Rounding = 1e-15;

    private readonly NameTable<Row> _rows = new();
    private readonly List<string> _constraintNames = [];
    private string? _objectiveName;
    private int _objective = -1;

    public int ConstraintCount => _constraintNames.Count;

    public IReadOnlyList<string> ConstraintNames => _constraintNames;

    /// <summary>The right-hand side of the objective row is the negated constant.</summary>
    public double Constant => _objective >= 0 && _rows[_objective].Side is var side && !double.IsNaN(side) ? -side : 0;

    public bool Contains(ReadOnlySpan<char> name) => _rows.Find(name) >= 0;

    /// <summary>The row's index among the constraints, or <see cref="Objective"/> or <see cref="Dropped"/>.</summary>
    public int IndexOf(ReadOnlySpan<char> name) => Find(name).Index;

    public void ChooseObjective(ReadOnlySpan<char> name)
    {
        if (_rows.Count > 0 || _objectiveName is not null)
            throw lines.Error("OBJNAME must name one row, and come before ROWS.");
        _objectiveName = name.ToString();
    }

    public void RequireChosenObjective()
    {
        if (_objectiveName is not null && _objective < 0)
            throw lines.Error($"OBJNAME names {Quote(_objectiveName)}, but ROWS has no such N row.");
    }

    public void Add(ReadOnlySpan<char> type, ReadOnlySpan<char> name)
    {
        char kind = type.Length == 1 ? char.ToUpperInvariant(type[0]) : default;
        if (kind is not ('N' or 'E' or 'L' or 'G'))
            throw lines.Error($"unknown row type {Quote(type)}: expected N, E, L or G.");
        if (Contains(name))
            throw lines.Error($"row {Quote(name)} is declared twice.");

        int index = kind != 'N' ? ConstraintCount
            : _objective < 0 && (_objectiveName is null || name.SequenceEqual(_objectiveName)) ? Objective
            : Dropped;
        int position = _rows.Add(name, new Row { Kind = kind, Index = index });
        if (index == Objective)
            _objective = position;
        else if (index >= 0)
            _constraintNames.Add(_rows.Names[position]);
    }

    public void SetSide(ReadOnlySpan<char> name, double value)
    {
        ref Row row = ref Find(name);
        if (row.Index == Objective && !double.IsFinite(value))
            throw lines.Error("the objective's constant is infinite.");
        SetOnce(ref row.Side, value, name, "right-hand side");
        row.ExactUpper = double.NaN;
        row.Line = lines.Number;
    }

    public void SetRange(ReadOnlySpan<char> name, double value)
    {
        ref Row row = ref Find(name);
        if (row.Kind == 'N')
            lines.Warn("range of N row", lines.Number, $"the range of N row {Quote(name)} is ignored, as is any other such.");
        SetOnce(ref row.Range, value, name, "range");
        row.Line = lines.Number;
    }

    /// <summary>Mends the last bits of l + range. A value further off is stale, since the file has been edited.</summary>
    public void SetExactUpper(ReadOnlySpan<char> name, double value)
    {
        if (_rows.Find(name) is >= 0 and int position && _rows[position] is { Kind: 'G' } row && double.IsFinite(row.Range)
            && Math.Abs(value - row.Bounds.Upper) <= Rounding * (Math.Abs(row.Bounds.Lower) + Math.Abs(row.Range)))
        {
            _rows[position].ExactUpper = value;
        }
        else
        {
            lines.Warn("stale exact bound", lines.Number, $"{Keywords.ExactUpper} for {Quote(name)} does not agree with RHS and RANGES, and is ignored, as is any other such.");
        }
    }

    public (double[] Lower, double[] Upper) ToBounds()
    {
        double[] lower = new double[ConstraintCount], upper = new double[ConstraintCount];
        for (int position = 0; position < _rows.Count; position++)
        {
            ref Row row = ref _rows[position];
            if (row.Index < 0)
                continue;

            (double l, double u) = row.Bounds;
            if (!(l < Require.Infinity && u > -Require.Infinity && l <= u))
                throw lines.Error(row.Line, $"row {Quote(_rows.Names[position])} has an infinite right-hand side that no finite value can meet.");
            (lower[row.Index], upper[row.Index]) = (l, u);
        }

        return (lower, upper);
    }

    private ref Row Find(ReadOnlySpan<char> name)
    {
        int position = _rows.Find(name);
        if (position < 0)
            throw lines.Error($"unknown row {Quote(name)}: ROWS does not declare it.");
        return ref _rows[position];
    }

    private void SetOnce(ref double field, double value, ReadOnlySpan<char> name, string what)
    {
        if (!double.IsNaN(field))
            throw lines.Error($"row {Quote(name)} has a second {what}.");
        field = value;
    }

    /// <summary>NaN marks a number that the file has not given.</summary>
    private struct Row()
    {
        public char Kind;
        public int Index;
        public long Line;
        public double Side = double.NaN, Range = double.NaN, ExactUpper = double.NaN;

        public readonly (double Lower, double Upper) Bounds
        {
            get
            {
                var form = new RowForm(Kind, double.IsNaN(Side) ? 0 : Side, double.IsNaN(Range) ? null : Range);
                return double.IsNaN(ExactUpper) ? form.Bounds : (form.Side, ExactUpper);
            }
        }
    }
}
