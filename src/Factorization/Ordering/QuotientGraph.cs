using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;
using static Qpalm.Fast.Factorization.Node;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// The graph of a partly eliminated matrix, in no more space than the matrix took. A node starts as a <i>variable</i>.
/// Eliminating it would join all its neighbours to each other; instead it becomes an <i>element</i> that lists them.
/// In the paper's letters, variable i touches the elements Eᵢ and the variables Aᵢ, and element e holds the variables Lₑ.
/// Variables with the same neighbours merge into a supervariable, and all sizes of sets count each of its members.
/// </summary>
internal unsafe struct QuotientGraph
{
    public readonly Node* Nodes;

    // The variables' lists come first and only ever shrink. The lists of elements that absorb others are appended behind them.
    private readonly Buffer<int> _lists;
    private readonly int _elementListsStart;
    private int _listsEnd;

    // Those elements, in the order of their lists.
    private readonly int* _elements;
    private int _elementCount;

    // Greater than the stamps of all earlier scans, so that stamps never need clearing.
    private long _now = Unvisited + 1;

    /// <summary>Builds the graph of a matrix. Its dense rows stay out, and are written to the end of <paramref name="order"/>.</summary>
    public QuotientGraph(Arena arena, UpperPattern pattern, Span<int> order)
    {
        int n = pattern.Order;
        Nodes = arena.Take<Node>(n).Pointer;
        _elements = arena.Take<int>(n).Pointer;

        // Live elements never list more than the variables did at first. Half as much again makes compaction rare.
        long ends = 2L * pattern.OffDiagonalCount;
        _lists = arena.Take<int>(ends + ends + (ends / 2) + n);
        _elementListsStart = _listsEnd = (int)ends;

        Size = n - InitialGraph.SetAsideDenseRows(pattern, Nodes, order);
        InitialGraph.Connect(pattern, Nodes, _lists.Pointer);
    }

    /// <summary>The number of variables at the start, which no degree reaches.</summary>
    public int Size { get; }

    public readonly int* ListOf(Node* node) => _lists.Pointer + node->Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<int> Variables(int element) => new(ListOf(Nodes + element), Nodes[element].Length);

    /// <summary>Returns room behind the other lists for a new element of at most so many variables. Other elements' lists may move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int* BeginElement(int mostVariables)
    {
        if (_lists.Length - _listsEnd < mostVariables)
            CompactElements();
        return _lists.Pointer + _listsEnd;
    }

    /// <summary>Makes what has been written to that room the list of an element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndElement(int element, int length)
    {
        (Nodes[element].Start, Nodes[element].Length) = (_listsEnd, length);
        _elements[_elementCount++] = element;
        _listsEnd += length;
    }

    /// <summary>Leaves now + |Lₑ \ Lₚ| as the stamp of every element e that shares a variable with Lₚ (the paper's Algorithm 2).</summary>
    public readonly void MeasureElements(int pivot)
    {
        Node* nodes = Nodes;
        long now = _now;
        foreach (int variable in Variables(pivot))
        {
            Node* i = nodes + variable;
            if (i->IsStale)
                Refresh(i, pivot);

            int negatedWeight = i->Weight;
            for (int* next = ListOf(i), end = next + i->ElementCount; next < end; next++)
            {
                Node* e = nodes + *next;
                long stamp = e->Stamp;
                if (stamp != Absorbed)
                    e->Stamp = (stamp >= now ? stamp : now + e->Degree) + negatedWeight;
            }
        }
    }

    /// <summary>Drops from a variable's list all that the new element covers, puts that element first, and returns the weight outside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long Prune(Node* i, int pivot)
    {
        Node* nodes = Nodes;
        int* list = ListOf(i), next = list, kept = list;
        long outside = 0, now = _now;
        int hash = 0;
        for (int* end = list + i->ElementCount; next < end; next++)
        {
            int element = *next;
            long beyond = nodes[element].Stamp - now;
            if (beyond > 0)
            {
                outside += beyond;
                hash += element;
                *kept++ = element;
            }
            else
            {
                // Aggressive absorption: Lₑ ⊆ Lₚ, though e need not have touched p.
                nodes[element].Stamp = Absorbed;
            }
        }

        int* firstVariable = kept;
        for (int* end = list + i->Length; next < end; next++)
        {
            int variable = *next, weight = nodes[variable].Weight;
            if (weight > 0)
            {
                outside += weight;
                hash += variable;
                *kept++ = variable;
            }
        }

        // There is room for one more, since the list has lost either p or an element of Eₚ.
        *kept = *firstVariable;
        *firstVariable = *list;
        *list = pivot;
        i->ElementCount = (int)(firstVariable - list) + 1;
        i->Length = (int)(kept - list) + 1;
        i->Hash = (ushort)hash;
        return outside;
    }

    /// <summary>Outdates the stamps of <see cref="MeasureElements"/>. No |Lₑ \ Lₚ| reaches the length of all the lists.</summary>
    public void ForgetMeasures() => _now += _lists.Length;

    /// <summary>The exact external degree of a stale variable, whose list is brought up to date.</summary>
    public int CountNeighbours(Node* i)
    {
        Refresh(i, None);
        int* list = ListOf(i);
        i->Stamp = _now;
        int degree = StampVariables(list + i->ElementCount, i->Length - i->ElementCount);
        for (int k = 0; k < i->ElementCount; k++)
            degree += StampVariables(ListOf(Nodes + list[k]), Nodes[list[k]].Length);
        _now++;
        return degree;
    }

    /// <summary>Stamps the nodes of a variable's list, for <see cref="AreNeighboursStamped"/>.</summary>
    public void StampNeighbours(Node* i)
    {
        long stamp = _now++;
        foreach (int neighbour in new ReadOnlySpan<int>(ListOf(i), i->Length))
            Nodes[neighbour].Stamp = stamp;
    }

    public readonly bool AreNeighboursStamped(Node* i)
    {
        foreach (int neighbour in new ReadOnlySpan<int>(ListOf(i), i->Length))
        {
            if (Nodes[neighbour].Stamp != _now - 1)
                return false;
        }

        return true;
    }

    /// <summary>Moves the nodes of a stale Aᵢ that have become elements to Eᵢ, but for the pivot, and forgets the degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Refresh(Node* i, int pivot)
    {
        Node* nodes = Nodes;
        int* list = ListOf(i), firstVariable = list + i->ElementCount;
        for (int* next = firstVariable, end = list + i->Length; next < end; next++)
        {
            int node = *next;
            if (nodes[node].Weight == 0 && nodes[node].Stamp != Absorbed && node != pivot)
            {
                *next = *firstVariable;
                *firstVariable++ = node;
            }
        }

        (i->ElementCount, i->Degree, i->IsStale) = ((int)(firstVariable - list), Size, false);
    }

    /// <summary>Stamps the live variables of a list, and returns the weight of those that had no stamp yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int StampVariables(int* variables, int count)
    {
        Node* nodes = Nodes;
        long now = _now;
        int total = 0;
        for (int* end = variables + count; variables < end; variables++)
        {
            Node* j = nodes + *variables;
            if (j->Weight == 0)
                continue;
            total += j->Weight & (int)((j->Stamp - now) >> 63);
            j->Stamp = now;
        }

        return total;
    }

    /// <summary>Closes the gaps that absorbed elements and merged variables have left in the elements' lists.</summary>
    private void CompactElements()
    {
        int live = 0, end = _elementListsStart;
        foreach (int element in new ReadOnlySpan<int>(_elements, _elementCount))
        {
            Node* e = Nodes + element;
            if (e->Stamp == Absorbed)
                continue;

            int start = end;
            foreach (int variable in Variables(element))
            {
                if (Nodes[variable].Weight != 0)
                    _lists[end++] = variable;
            }

            (e->Start, e->Length) = (start, end - start);
            _elements[live++] = element;
        }

        (_elementCount, _listsEnd) = (live, end);
    }
}
