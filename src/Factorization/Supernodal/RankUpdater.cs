using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// Adds terms α·w·wᵀ to L·D·Lᵀ in place. A term touches only the columns on the path from its first entry to the root of the
/// elimination tree (Davis and Hager, 2001). Several terms, the <i>ranks</i>, climb together, and pass through each block on
/// their paths at once.
/// </summary>
/// <remarks>
/// A new diagonal entry Kₖₖ is the term (new − old)·eₖ·eₖᵀ, but adding that to the pivot would cancel all its digits when the old
/// entry is huge. So the pivot comes afresh from row k, as d' = new − Σ Lₖⱼ²·dⱼ. The column u = d·l keeps its value, and what is left
/// for the later columns is the term (1/d − 1/d')·u·uᵀ.
/// </remarks>
internal sealed unsafe class RankUpdater
{
    private const int MaxRank = 8;

    /// <summary>A pivot this much smaller than all that has been added to it and taken from it has about five digits left.</summary>
    private const double MostCancellation = 1e11;

    private readonly FactorStorage _storage;
    private readonly int _order;
    private readonly Rank* _ranks;

    /// <summary>One vector w for each rank. All are zero between passes.</summary>
    private readonly Buffer<double> _vectors;

    /// <summary>The sum of the sizes of each pivot's changes since the factorisation. Its rounding error is in proportion.</summary>
    private readonly Buffer<double> _turnover;

    // The ranks that are passing through a supernode, with their vectors gathered into the rows of its panel.
    private readonly Rank** _passing;
    private readonly Buffer<double> _gathered;
    private readonly Buffer<double> _weights;
    private readonly Buffer<double> _oldPivots;

    private int _count;
    private bool _hasTurnover;

    public RankUpdater(Arena arena, in FactorStorage storage)
    {
        _storage = storage;
        _order = storage.Symbolic.Order;
        _ranks = arena.Take<Rank>(MaxRank).Pointer;
        _vectors = arena.Take<double>((long)MaxRank * _order);
        _turnover = arena.Take<double>(_order);
        _passing = (Rank**)arena.Take<nint>(MaxRank).Pointer;
        _gathered = arena.Take<double>((long)MaxRank * storage.GreatestStride);
        _weights = arena.Take<double>(MaxRank);
        _oldPivots = arena.Take<double>(storage.GreatestWidth);
    }

    /// <summary>Forgets the rounding errors of earlier updates, for a fresh factor.</summary>
    public void Reset()
    {
        if (_hasTurnover)
            _turnover.Span.Clear();
        _hasTurnover = false;
    }

    /// <summary>Queues a term, given in the caller's numbering, and applies the queue if it is full.</summary>
    public bool AddVector(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, double weight)
    {
        double* vector = NextVector();
        for (int k = 0; k < indices.Length; k++)
            vector[_storage.Symbolic.InversePermutation[indices[k]]] += values[k];
        _ranks[_count++] = new Rank { Column = _storage.Symbolic.FirstColumn(indices), Vector = vector, Weight = weight };
        return _count < MaxRank || Flush();
    }

    /// <summary>Queues a new diagonal entry, and applies the queue if it is full.</summary>
    public bool SetDiagonal(int index, double value)
    {
        // In the order of their columns, so that row k is up to date when its turn comes.
        int column = _storage.Symbolic.InversePermutation[index], place = _count;
        for (; place > 0 && _ranks[place - 1].Column > column; place--)
            _ranks[place] = _ranks[place - 1];
        _ranks[place] = new Rank { Column = column, Vector = NextVector(), IsNewDiagonal = true, Weight = value };
        return ++_count < MaxRank || Flush();
    }

    /// <summary>Applies the queued ranks. False if a pivot lost its sign or nearly all its digits.</summary>
    public bool Flush()
    {
        _hasTurnover |= _count > 0;
        bool isSound = Climb();
        if (!isSound)
            _vectors.Span[..(_count * _order)].Clear();
        _count = 0;
        return isSound;
    }

    private double* NextVector() => _vectors.Pointer + ((nint)_count * _order);

    private bool Climb()
    {
        SymbolicFactor symbolic = _storage.Symbolic;
        int* starts = symbolic.ShortStarts.Pointer, rows = symbolic.Rows.Pointer;
        for (int j = LowestColumn(); j < _order; j = LowestColumn())
        {
            bool isSound;
            if (j < symbolic.ShortCount)
            {
                isSound = PassColumn(j, _storage.Values + starts[j], rows + starts[j], starts[j + 1] - starts[j]);
            }
            else
            {
                ref readonly Supernode node = ref symbolic.Supernodes[symbolic.Blocks[j] - symbolic.ShortCount];
                isSound = node.IsLeafGroup
                    ? PassColumn(j, _storage.Below(node) + ((j - node.First) * node.Stride), rows + node.RowStart, node.RowsBelow)
                    : PassSupernode(node, j - node.First, rows + node.RowStart);
            }

            if (!isSound)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LowestColumn()
    {
        int lowest = _order;
        for (Rank* rank = _ranks, end = rank + _count; rank < end; rank++)
            lowest = Math.Min(lowest, rank->Column);
        return lowest;
    }

    /// <summary>With p = wⱼ: d' = d + α·p², l' = (d·l + α·p·w)/d', w' = w − p·l and α' = α·d/d'. This form bears any growth of d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassColumn(int j, double* l, int* rows, int count)
    {
        for (Rank* rank = _ranks, end = rank + _count; rank < end; rank++)
        {
            if (rank->Column != j)
                continue;

            rank->Column = count > 0 ? rows[0] : _order;
            double* w = rank->Vector;
            double d = _storage.Pivots[j];
            if (rank->IsNewDiagonal)
            {
                double scale = 1 / ReplacePivot(rank, j);
                for (int i = 0; i < count; i++)
                    l[i] = (w[rows[i]] = d * l[i]) * scale;
            }
            else
            {
                double p = w[j], change = rank->Weight * p * p, inverse = 1 / (_storage.Pivots[j] = d + change);
                double keep = d * inverse, take = rank->Weight * p * inverse;
                for (nint i = 0; i < count; i++)
                {
                    double entry = l[i], old = w[(uint)rows[i]];
                    l[i] = double.MultiplyAddEstimate(take, old, keep * entry);
                    w[(uint)rows[i]] = double.MultiplyAddEstimate(-p, entry, old);
                }

                w[j] = 0;
                rank->Weight *= keep;
                _turnover.Pointer[j] += Math.Abs(change);
            }

            if (!IsSound(j))
                return false;
        }

        return true;
    }

    /// <summary>Passes the ranks through a panel from one of its columns on. A new diagonal entry joins them after its own column.</summary>
    private bool PassSupernode(in Supernode node, int first, int* rows)
    {
        int count = 0, next = first;
        for (Rank* rank = _ranks, end = rank + _count; rank < end; rank++)
        {
            if (rank->Column >= node.End)
                continue;

            double* gathered = _gathered.Pointer + (count * node.Stride);
            if (rank->IsNewDiagonal)
            {
                int k = rank->Column - node.First;
                if (!PassPanel(node, next, k + 1, count) || !StartInPanel(rank, node, k, gathered))
                    return false;
                next = k + 1;
            }
            else
            {
                Gather(rank->Vector, node, first, rows, gathered);
            }

            _weights[count] = rank->Weight;
            _passing[count++] = rank;
        }

        if (!PassPanel(node, next, node.Width, count))
            return false;

        for (int r = 0; r < count; r++)
        {
            Rank* rank = _passing[r];
            double* below = _gathered.Pointer + (r * node.Stride) + node.Width, w = rank->Vector;
            for (nint i = 0, rowCount = node.RowsBelow; i < rowCount; i++)
                w[(uint)rows[i]] = below[i];
            rank->Weight = _weights[r];
            rank->Column = node.RowsBelow > 0 ? rows[0] : _order;
        }

        return true;
    }

    private static void Gather(double* w, in Supernode node, int first, int* rows, double* gathered)
    {
        double* own = w + node.First, below = gathered + node.Width;
        for (nint i = first, width = node.Width; i < width; i++)
            (gathered[i], own[i]) = (own[i], 0);
        for (nint i = 0, rowCount = node.RowsBelow; i < rowCount; i++)
            below[i] = w[(uint)rows[i]];
    }

    private bool StartInPanel(Rank* rank, in Supernode node, int k, double* gathered)
    {
        double* l = _storage.Values + node.Offset + (k * node.Stride);
        double d = _storage.Pivots[node.First + k], scale = 1 / ReplacePivot(rank, node.First + k);
        for (int i = k + 1; i < node.Height; i++)
            l[i] = (gathered[i] = d * l[i]) * scale;
        return IsSound(node.First + k);
    }

    /// <summary>Passes the gathered ranks through the columns first..end of a panel.</summary>
    private bool PassPanel(in Supernode node, int first, int end, int ranks)
    {
        int rows = node.Height - first, columns = end - first;
        if (ranks == 0 || columns == 0)
            return true;

        var pivots = new Span<double>(_storage.Pivots + node.First + first, columns);
        var vectors = new MatrixView(_gathered.Span[first..], rows, ranks, node.Stride);
        pivots.CopyTo(_oldPivots);
        bool isSound = Panel.Update(_storage.PanelOf(node).Slice(first, first, rows, columns), pivots, vectors, _weights.Span[..ranks]);
        for (int c = 0, j = node.First + first; c < columns; c++, j++)
        {
            _turnover.Pointer[j] += Math.Abs(pivots[c] - _oldPivots.Pointer[c]);
            isSound &= IsSound(j);
        }

        return isSound;
    }

    /// <summary>Sets and returns the pivot of a new diagonal entry, and gives the rank the weight that it goes on with.</summary>
    private double ReplacePivot(Rank* rank, int k)
    {
        double pivot = rank->Weight - _storage.EliminatedFrom(k);
        rank->Weight = (1 / _storage.Pivots[k]) - (1 / pivot);
        rank->IsNewDiagonal = false;
        return _storage.Pivots[k] = pivot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSound(int j) => _storage.Signs[j] * _storage.Pivots[j] * MostCancellation > _turnover.Pointer[j];

    private struct Rank
    {
        /// <summary>The next column that it changes, or the order of the matrix once it has left its root.</summary>
        public int Column;

        /// <summary>Whether it is yet to start, and <see cref="Weight"/> holds the new diagonal entry of its column.</summary>
        public bool IsNewDiagonal;

        public double Weight;
        public double* Vector;
    }
}
