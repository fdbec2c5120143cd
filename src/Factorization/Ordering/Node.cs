namespace Qpalm.Fast.Factorization;

/// <summary>A variable or an element of a <see cref="QuotientGraph"/>.</summary>
internal struct Node
{
    /// <summary>The index of no node.</summary>
    public const int None = -1;

    /// <summary>The stamp of an element that another has absorbed, and of a variable that has merged into another node.</summary>
    public const long Absorbed = 0;

    /// <summary>The stamp of any other node at the start.</summary>
    public const long Unvisited = 1;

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

    /// <summary>When a scan last met the node, by the graph's clock. An element adds its size outside the newest element.</summary>
    public long Stamp;
}
