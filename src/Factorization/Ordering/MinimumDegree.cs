using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// The approximate minimum degree ordering of Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996).
/// It plays the elimination on a <see cref="QuotientGraph"/>, always taking the variable that seems to have the fewest neighbours.
/// </summary>
internal unsafe ref struct MinimumDegree
{
    private readonly Span<int> _order;
    private QuotientGraph _graph;
    private Supervariables _supervariables;
    private DegreeQueue _queue;
    private int _variablesLeft;

    private MinimumDegree(Arena arena, UpperPattern pattern, Span<int> order)
    {
        _graph = new QuotientGraph(arena, pattern, order);
        _supervariables = new Supervariables(arena, pattern.Order);
        _queue = new DegreeQueue(arena, pattern.Order);
        _variablesLeft = _graph.Size;
        _order = order[.._variablesLeft];
        for (int variable = 0; variable < pattern.Order; variable++)
        {
            if (_graph.Nodes[variable].Weight != 0)
                _queue.Add(variable, _graph.Nodes[variable].Degree);
        }
    }

    /// <summary>Writes the columns to <paramref name="order"/> in the order of their elimination.</summary>
    /// <exception cref="InsufficientMemoryException">The factor would have more than the most entries. That shows long before the end.</exception>
    public static void Order(UpperPattern pattern, Span<int> order, long mostEntries = long.MaxValue)
    {
        using var scratch = new Arena();
        new MinimumDegree(scratch, pattern, order).EliminateAll(mostEntries);
    }

    private void EliminateAll(long mostEntries)
    {
        for (long entries = 0; _variablesLeft > 0;)
        {
            int pivot = TakeLeastDegree(), before = _variablesLeft;
            if (_graph.Nodes[pivot].ElementCount == 0)
                FormElementInPlace(pivot);
            else
                EliminateAmongElements(pivot);

            // The new columns are done, and the variables of their element are a clique, which will fill a triangle at least.
            long columns = before - _variablesLeft, rows = _graph.Nodes[pivot].Degree;
            entries += (columns * rows) + (columns * (columns + 1) / 2);
            long least = entries + (rows * (rows + 1) / 2);
            if (least > mostEntries)
                ThrowTooLarge(least, mostEntries);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EliminateAmongElements(int pivot)
    {
        FormElement(pivot);
        _graph.MeasureElements(pivot);
        UpdateVariables(pivot);
        if (_supervariables.HasCollision)
            _supervariables.Merge(ref _graph, pivot);
        RequeueVariables(pivot);
    }

    private static void ThrowTooLarge(long least, long most) => throw new InsufficientMemoryException(
        $"The factor has at least {least} entries, but the limit on the workspace and 32-bit indices allow only {most}.");

    /// <summary>A stale variable that comes up has its degree counted, and queues again.</summary>
    private int TakeLeastDegree()
    {
        while (true)
        {
            int variable = _queue.TakeLeast();
            Node* i = _graph.Nodes + variable;
            if (!i->IsStale)
                return variable;

            i->Degree = _graph.CountNeighbours(i);
            _queue.Add(variable, i->Degree);
        }
    }

    /// <summary>
    /// Eliminates a pivot that touches no element. Then Lₚ = Aₚ, and its neighbours' lists stay right but for p being an element now.
    /// So they are left <i>stale</i>, with a lower bound for a degree. This goes beyond the paper: a row of a KKT matrix is
    /// scanned a few times, instead of once for each of its variables.
    /// </summary>
    private void FormElementInPlace(int pivot)
    {
        Node* nodes = _graph.Nodes, p = nodes + pivot;
        int weight = p->Weight, size = 0;
        Eliminate(pivot);
        foreach (int variable in _graph.Variables(pivot))
            size += nodes[variable].Weight;

        p->Degree = size;
        foreach (int variable in _graph.Variables(pivot))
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
    private void FormElement(int pivot)
    {
        Node* p = _graph.Nodes + pivot;
        int* start = _graph.BeginElement(_variablesLeft), end = start, list = _graph.ListOf(p);
        Eliminate(pivot);

        int size = 0;
        for (int k = 0; k < p->ElementCount; k++)
        {
            Node* e = _graph.Nodes + list[k];
            size += AppendUnmarked(_graph.ListOf(e), e->Length, ref end);
            e->Stamp = Node.Absorbed;
        }

        p->Degree = size + AppendUnmarked(list + p->ElementCount, p->Length - p->ElementCount, ref end);
        _graph.EndElement(pivot, (int)(end - start));
    }

    /// <summary>
    /// Prunes the lists of each variable i of Lₚ, adds p to Eᵢ, and bounds its degree outside Lₚ by |Aᵢ \ Lₚ| + Σ |Lₑ \ Lₚ|.
    /// </summary>
    private void UpdateVariables(int pivot)
    {
        Node* nodes = _graph.Nodes, p = nodes + pivot;
        _supervariables.Expect(p->Length);
        foreach (int variable in _graph.Variables(pivot))
        {
            Node* i = nodes + variable;
            long outside = _graph.Prune(i, pivot);
            if (outside == 0)
            {
                // Mass elimination: i has no neighbour beyond Lₚ, so eliminating it with p causes no fill.
                p->Degree += i->Weight;
                Eliminate(variable);
                i->Stamp = Node.Absorbed;
                continue;
            }

            i->Degree = (int)Math.Min(i->Degree, outside);
            _supervariables.AddCandidate(nodes, variable);
        }

        _graph.ForgetMeasures();
    }

    /// <summary>Queues the variables left in Lₚ by their approximate external degrees (the paper's equation 4), and unmarks them.</summary>
    private void RequeueVariables(int pivot)
    {
        Node* p = _graph.Nodes + pivot;
        int* list = _graph.ListOf(p);
        int kept = 0;
        foreach (int variable in _graph.Variables(pivot))
        {
            Node* i = _graph.Nodes + variable;
            int weight = -i->Weight;
            if (weight == 0)
                continue;

            i->Weight = weight;
            i->Degree = Math.Min(i->Degree + p->Degree, _variablesLeft) - weight;
            _queue.Add(variable, i->Degree);
            list[kept++] = variable;
        }

        p->Length = kept;
    }

    /// <summary>Moves the live variables that are not yet in the new element from the queue to its list, and returns their weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int AppendUnmarked(int* variables, int count, ref int* end)
    {
        Node* nodes = _graph.Nodes;
        int total = 0;
        for (int k = 0; k < count; k++)
        {
            int variable = variables[k], weight = nodes[variable].Weight;
            if (weight <= 0)
                continue;

            total += weight;
            nodes[variable].Weight = -weight;
            *end++ = variable;
            _queue.Remove(variable);
        }

        return total;
    }

    /// <summary>Appends the members of a supervariable to the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Eliminate(int variable)
    {
        _graph.Nodes[variable].Weight = 0;
        int member = variable;
        do
        {
            member = _supervariables.NextMember(member);
            _order[^_variablesLeft--] = member;
        }
        while (member != variable);
    }
}
