using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qpalm.Fast.Kernels;
using static Qpalm.Fast.Factorization.Node;

namespace Qpalm.Fast.Factorization;

/// <summary>Finds the variables of the newest element that have the same neighbours, by hashing their lists, and joins them.</summary>
internal unsafe struct Supervariables
{
    // The members of a supervariable form a ring that ends with the node itself. Joining two rings keeps each in one piece,
    // so that rows that occur together in L are neighbours there.
    private readonly int* _nextMember;

    // Chains of the variables of the newest element, by the hash of their lists.
    private readonly int* _hashHeads;
    private readonly int* _nextInChain;
    private int _hashMask;

    public Supervariables(Arena arena, int variables)
    {
        _nextMember = arena.Take<int>(variables).Pointer;
        _nextInChain = arena.Take<int>(variables).Pointer;
        _hashHeads = arena.Take<int>(4L * variables).Pointer;
        for (int variable = 0; variable < variables; variable++)
            _nextMember[variable] = variable;
    }

    /// <summary>Whether two of the candidates have the same hash. If not, there is nothing to merge.</summary>
    public bool HasCollision { get; private set; }

    public readonly int NextMember(int member) => _nextMember[member];

    /// <summary>Empties the chains, and makes them two to four times as many as the candidates to come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int candidates)
    {
        int mask = (int)BitOperations.RoundUpToPowerOf2(2 * (uint)candidates) - 1;
        for (int slot = 0; slot <= mask; slot += Vector128<int>.Count)
            Vector128.Create(None).Store(_hashHeads + slot);
        (_hashMask, HasCollision) = (mask, false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCandidate(Node* nodes, int variable)
    {
        int hash = nodes[variable].Hash;
        int* head = _hashHeads + (hash & _hashMask);
        for (int other = *head; other != None && !HasCollision; other = _nextInChain[other])
            HasCollision = nodes[other].Hash == hash;
        _nextInChain[variable] = *head;
        *head = variable;
    }

    /// <summary>Merges the variables of Lₚ that have equal lists.</summary>
    public readonly void Merge(ref QuotientGraph graph, int pivot)
    {
        foreach (int variable in graph.Variables(pivot))
        {
            Node* i = graph.Nodes + variable;
            if (i->Weight == 0)
                continue;

            bool stamped = false;
            for (int* link = _nextInChain + variable; *link != None;)
            {
                int other = *link;
                Node* j = graph.Nodes + other;
                if (j->Weight != 0 && j->Hash == i->Hash && j->Length == i->Length)
                {
                    if (!stamped)
                        graph.StampNeighbours(i);
                    stamped = true;
                    if (graph.AreNeighboursStamped(j))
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
        }
    }
}
