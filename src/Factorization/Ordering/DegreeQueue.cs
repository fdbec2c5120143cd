using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>
/// Variables in one bucket for each degree. Among equals the last one in is the first out, which keeps the elimination
/// working in one neighbourhood.
/// </summary>
internal unsafe struct DegreeQueue
{
    // Each bucket is a ring through a sentinel, so that adding and removing need no branch.
    private readonly Link* _links;
    private readonly int _firstSentinel;
    private int _least;

    public DegreeQueue(Arena arena, int variables)
    {
        _links = arena.Take<Link>(2L * variables).Pointer;
        _firstSentinel = variables;
        for (int sentinel = variables; sentinel < 2 * variables; sentinel++)
            _links[sentinel] = new Link { Next = sentinel, Previous = sentinel };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int variable, int degree)
    {
        Link* links = _links;
        int sentinel = _firstSentinel + degree, first = links[sentinel].Next;
        links[variable].Next = first;
        links[variable].Previous = sentinel;
        links[first].Previous = variable;
        links[sentinel].Next = variable;
        _least = Math.Min(_least, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Remove(int variable)
    {
        Link* links = _links;
        int next = links[variable].Next, previous = links[variable].Previous;
        links[previous].Next = next;
        links[next].Previous = previous;
    }

    /// <summary>Removes a variable of least degree. The queue must not be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLeast()
    {
        int sentinel = _firstSentinel + _least;
        while (_links[sentinel].Next == sentinel)
            sentinel++;
        _least = sentinel - _firstSentinel;

        int variable = _links[sentinel].Next;
        Remove(variable);
        return variable;
    }

    private struct Link
    {
        public int Next;
        public int Previous;
    }
}
