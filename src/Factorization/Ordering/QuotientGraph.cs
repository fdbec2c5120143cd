using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// The graph of a partly eliminated matrix, in no more space than the matrix took. A node starts as a <i>variable</i>.
/// Eliminating it would join all its neighbours to each other; instead it becomes an <i>element</i> that lists them.
/// In the paper's letters, variable i touches the elements Eᵢ and the variables Aᵢ, and element e holds the variables Lₑ.
/// Variables with the same neighbours merge into a supervariable, and all sizes of sets count each of its members.
/// </summary>
internal unsafe ref struct QuotientGraph
{
    /// <summary>
    /// A row with more than this many times √n entries stays out of the graph and is ordered last.
    /// It would be scanned at nearly every step, which takes quadratic time.
    /// </summary>
    private const double DenseRowFactor = 10;

    private const int None = -1;

    /// <summary>The stamp of an element that another has absorbed, and of a variable that has merged into another node.</summary>
    private const long Absorbed = 0;

    private readonly Node* _nodes;

    // The variables' lists come first and only ever shrink. The lists of elements that absorb others are appended behind them.
    private readonly Buffer<int> _lists;
    private readonly int _elementListsStart;
    private int _listsEnd;

    // Those elements, in the order of their lists.
    private readonly int* _elements;
    private int _elementCount;

    // The members of a supervariable form a ring that ends with the node itself. Joining two rings keeps each in one piece,
    // so that rows that occur together in L are neighbours there.
    private readonly int* _nextMember;

    // Chains of the variables of the newest element, by the hash of their lists.
    private readonly int* _hashHeads;
    private readonly int* _nextInChain;

    private readonly Span<int> _order;
    private DegreeQueue _queue;
    private int _variablesLeft;

    // Greater than the stamps of all earlier steps, so that stamps never need clearing.
    private long _now = Absorbed + 2;

    /// <summary>Starts an elimination that writes each column to <paramref name="order"/> in its turn.</summary>
    public QuotientGraph(Arena arena, UpperPattern pattern, Span<int> order)
    {
        int n = pattern.Order;
        _nodes = arena.Take<Node>(n).Pointer;
        _elements = arena.Take<int>(n).Pointer;
        _nextMember = arena.Take<int>(n).Pointer;
        _nextInChain = arena.Take<int>(n).Pointer;
        _hashHeads = arena.Take<int>(4L * n).Pointer;
        _queue = new DegreeQueue(arena, n);

        // Live elements never list more than the variables did at first. Half as much again makes compaction rare.
        long ends = 2L * pattern.OffDiagonalCount;
        _lists = arena.Take<int>(ends + ends + (ends / 2) + n);
        _elementListsStart = _listsEnd = (int)ends;

        _variablesLeft = n - SetAsideDenseRows(pattern, order);
        _order = order[.._variablesLeft];
        Connect(pattern);
    }

    public readonly bool HasVariables => _variablesLeft > 0;

    /// <summary>A stale variable that comes up has its degree counted, and queues again.</summary>
    public int TakeLeastDegree()
    {
        while (true)
        {
            int variable = _queue.TakeLeast();
            Node* i = _nodes + variable;
            if (!i->IsStale)
                return variable;

            Refresh(i, None);
            i->Degree = CountNeighbours(i);
            _queue.Add(variable, i->Degree);
        }
    }

    public readonly bool TouchesElements(int variable) => _nodes[variable].ElementCount > 0;

    /// <summary>
    /// Eliminates a pivot that touches no element. Then Lₚ = Aₚ, and its neighbours' lists stay right but for p being an element now.
    /// So they are left <i>stale</i>, with a lower bound for a degree. This goes beyond the paper: a row of a KKT matrix is
    /// scanned a few times, instead of once for each of its variables.
    /// </summary>
    public void FormElementInPlace(int pivot)
    {
        Node* nodes = _nodes, p = nodes + pivot;
        int weight = p->Weight, size = 0;
        Eliminate(pivot);
        foreach (int variable in Variables(pivot))
            size += nodes[variable].Weight;

        p->Degree = size;
        foreach (int variable in Variables(pivot))
        {
            Node* i = nodes + variable;
            if (i->Weight == 0)
                continue;

            i->IsStale = true;
            i->Degree = Math.Max(i->Degree - weight, size - i->Weight);
            _queue.Remove(variable);
            _queue.Add(variable, i->Degree);
        }
    }

    /// <summary>
    /// Turns the pivot p into the element Lₚ = (Aₚ ∪ ⋃ Lₑ) \ p, over e in Eₚ, and absorbs those elements.
    /// Until <see cref="RequeueVariables"/>, a negated weight marks the variables of Lₚ.
    /// </summary>
    public void FormElement(int pivot)
    {
        Node* p = _nodes + pivot;
        if (_lists.Length - _listsEnd < _variablesLeft)
            CompactElements();

        Eliminate(pivot);
        p->Degree = 0;

        int start = _listsEnd;
        int* list = ListOf(p);
        for (int k = 0; k < p->ElementCount; k++)
        {
            Node* e = _nodes + list[k];
            p->Degree += AppendUnmarked(ListOf(e), e->Length);
            e->Stamp = Absorbed;
        }

        p->Degree += AppendUnmarked(list + p->ElementCount, p->Length - p->ElementCount);
        p->Start = start;
        p->Length = _listsEnd - start;
        _elements[_elementCount++] = pivot;
    }

    /// <summary>Leaves now + |Lₑ \ Lₚ| as the stamp of every element e that shares a variable with Lₚ (the paper's Algorithm 2).</summary>
    public readonly void MeasureElements(int pivot)
    {
        Node* nodes = _nodes;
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

    /// <summary>
    /// Prunes the lists of each variable i of Lₚ, adds p to Eᵢ, and bounds its degree outside Lₚ by |Aᵢ \ Lₚ| + Σ |Lₑ \ Lₚ|.
    /// </summary>
    /// <returns>Whether two of the lists have the same hash.</returns>
    public bool UpdateVariables(int pivot)
    {
        Node* p = _nodes + pivot;
        int hashMask = (int)BitOperations.RoundUpToPowerOf2(2 * (uint)p->Length) - 1;
        for (int slot = 0; slot <= hashMask; slot += Vector128<int>.Count)
            Vector128.Create(None).Store(_hashHeads + slot);

        bool collided = false;
        foreach (int variable in Variables(pivot))
        {
            Node* i = _nodes + variable;
            long outside = Prune(i, pivot);
            if (outside == 0)
            {
                // Mass elimination: i has no neighbour beyond Lₚ, so eliminating it with p causes no fill.
                p->Degree += i->Weight;
                Eliminate(variable);
                i->Stamp = Absorbed;
                continue;
            }

            i->Degree = (int)Math.Min(i->Degree, outside);
            int* head = _hashHeads + (i->Hash & hashMask);
            for (int other = *head; other != None && !collided; other = _nextInChain[other])
                collided = _nodes[other].Hash == i->Hash;
            _nextInChain[variable] = *head;
            *head = variable;
        }

        // No |Lₑ \ Lₚ| reaches this.
        _now += _lists.Length;
        return collided;
    }

    /// <summary>Merges the variables of Lₚ that have equal lists into supervariables.</summary>
    public void MergeIndistinguishable(int pivot)
    {
        foreach (int variable in Variables(pivot))
        {
            Node* i = _nodes + variable;
            if (i->Weight == 0)
                continue;

            bool stamped = false;
            for (int* link = _nextInChain + variable; *link != None;)
            {
                int other = *link;
                Node* j = _nodes + other;
                if (j->Weight != 0 && j->Hash == i->Hash && j->Length == i->Length)
                {
                    if (!stamped)
                        StampNeighbours(i);
                    stamped = true;
                    if (AreNeighboursStamped(j))
                    {
                        i->Weight += j->Weight;
                        (j->Weight, j->Stamp) = (0, Absorbed);
                        (_nextMember[variable], _nextMember[other]) = (_nextMember[other], _nextMember[variable]);
                        *link = _nextInChain[other];
                        continue;
                    }
                }

                link = _nextInChain + other;
            }

            _now++;
        }
    }

    /// <summary>Queues the variables left in Lₚ by their approximate external degrees (the paper's equation 4), and unmarks them.</summary>
    public void RequeueVariables(int pivot)
    {
        Node* p = _nodes + pivot;
        int* list = ListOf(p);
        int kept = 0;
        foreach (int variable in Variables(pivot))
        {
            Node* i = _nodes + variable;
            int weight = -i->Weight;
            if (weight == 0)
                continue;

            i->Weight = weight;
            i->Degree = Math.Min(i->Degree + p->Degree, _variablesLeft) - weight;
            _queue.Add(variable, i->Degree);
            list[kept++] = variable;
        }

        p->Length = kept;
        _listsEnd = p->Start + kept;
    }

    /// <summary>Puts the dense rows at the end of the order and returns their number. All other nodes get a weight and room for a list.</summary>
    private readonly int SetAsideDenseRows(UpperPattern pattern, Span<int> order)
    {
        Node* nodes = _nodes;
        for (int column = 0; column < pattern.Order; column++)
        {
            ReadOnlySpan<int> rows = pattern.RowsAboveDiagonal(column);
            nodes[column].Degree = rows.Length;
            foreach (int row in rows)
                nodes[row].Degree++;
        }

        int limit = (int)(DenseRowFactor * Math.Sqrt(pattern.Order)), start = 0, count = 0;
        for (int node = 0; node < pattern.Order; node++)
        {
            if (nodes[node].Degree > limit)
            {
                order[^++count] = node;
                continue;
            }

            nodes[node].Weight = 1;
            nodes[node].Start = start;
            start += nodes[node].Degree;
        }

        return count;
    }

    private void Connect(UpperPattern pattern)
    {
        int* lists = _lists.Pointer;
        for (int column = 0; column < pattern.Order; column++)
        {
            Node* j = _nodes + column;
            if (j->Weight == 0)
                continue;

            int* list = lists + j->Start;
            int length = 0;
            foreach (int row in pattern.RowsAboveDiagonal(column))
            {
                Node* i = _nodes + row;
                if (i->Weight == 0)
                    continue;
                lists[i->Start + i->Length++] = column;
                list[length++] = row;
            }

            j->Length = length;
        }

        for (int variable = 0; variable < pattern.Order; variable++)
        {
            Node* i = _nodes + variable;
            i->Degree = i->Length;
            i->Stamp = Absorbed + 1;
            _nextMember[variable] = variable;
            if (i->Weight != 0)
                _queue.Add(variable, i->Degree);
        }
    }

    /// <summary>Moves the live variables that are not yet in the new element from the queue to its list, and returns their weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AppendUnmarked(int* variables, int count)
    {
        Node* nodes = _nodes;
        int* list = _lists.Pointer;
        int total = 0, end = _listsEnd;
        for (int k = 0; k < count; k++)
        {
            int variable = variables[k], weight = nodes[variable].Weight;
            if (weight <= 0)
                continue;

            total += weight;
            nodes[variable].Weight = -weight;
            list[end++] = variable;
            _queue.Remove(variable);
        }

        _listsEnd = end;
        return total;
    }

    /// <summary>Drops from a variable's list all that the new element covers, puts that element first, and returns the weight outside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly long Prune(Node* i, int pivot)
    {
        Node* nodes = _nodes;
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

    /// <summary>Moves the nodes of a stale Aᵢ that have become elements to Eᵢ, but for the pivot, and forgets the degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Refresh(Node* i, int pivot)
    {
        Node* nodes = _nodes;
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

        (i->ElementCount, i->Degree, i->IsStale) = ((int)(firstVariable - list), _order.Length, false);
    }

    /// <summary>The exact external degree.</summary>
    private int CountNeighbours(Node* i)
    {
        int* list = ListOf(i);
        i->Stamp = _now;
        int degree = StampVariables(list + i->ElementCount, i->Length - i->ElementCount);
        for (int k = 0; k < i->ElementCount; k++)
            degree += StampVariables(ListOf(_nodes + list[k]), _nodes[list[k]].Length);
        _now++;
        return degree;
    }

    /// <summary>Stamps the live variables of a list, and returns the weight of those that had no stamp yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int StampVariables(int* variables, int count)
    {
        Node* nodes = _nodes;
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

    private readonly void StampNeighbours(Node* i)
    {
        foreach (int neighbour in new ReadOnlySpan<int>(ListOf(i), i->Length))
            _nodes[neighbour].Stamp = _now;
    }

    private readonly bool AreNeighboursStamped(Node* i)
    {
        foreach (int neighbour in new ReadOnlySpan<int>(ListOf(i), i->Length))
        {
            if (_nodes[neighbour].Stamp != _now)
                return false;
        }

        return true;
    }

    /// <summary>Appends the members of a supervariable to the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Eliminate(int variable)
    {
        _nodes[variable].Weight = 0;
        int member = variable;
        do
        {
            member = _nextMember[member];
            _order[^_variablesLeft--] = member;
        }
        while (member != variable);
    }

    /// <summary>Closes the gaps that absorbed elements and merged variables have left in the elements' lists.</summary>
    private void CompactElements()
    {
        int live = 0, end = _elementListsStart;
        foreach (int element in new ReadOnlySpan<int>(_elements, _elementCount))
        {
            Node* e = _nodes + element;
            if (e->Stamp == Absorbed)
                continue;

            int start = end;
            foreach (int variable in Variables(element))
            {
                if (_nodes[variable].Weight != 0)
                    _lists[end++] = variable;
            }

            (e->Start, e->Length) = (start, end - start);
            _elements[live++] = element;
        }

        (_elementCount, _listsEnd) = (live, end);
    }

    private readonly int* ListOf(Node* node) => _lists.Pointer + node->Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ReadOnlySpan<int> Variables(int element) => new(ListOf(_nodes + element), _nodes[element].Length);

    private struct Node
    {
        /// <summary>Where the list starts: Eᵢ and then Aᵢ for a variable, Lₑ for an element.</summary>
        public int Start;
        public int Length;

        /// <summary>The length of Eᵢ.</summary>
        public int ElementCount;

        /// <summary>The members of a supervariable. Zero for any other node.</summary>
        public int Weight;

        /// <summary>A variable's approximate external degree, or an element's |Lₑ|.</summary>
        public int Degree;

        /// <summary>The low bits of the sum of a variable's list.</summary>
        public ushort Hash;

        /// <summary>Whether Aᵢ may hold elements, and the degree is only a lower bound.</summary>
        public bool IsStale;

        public long Stamp;
    }
}
