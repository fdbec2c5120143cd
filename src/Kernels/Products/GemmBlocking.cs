namespace Qpalm.Fast.Kernels;

/// <summary>How a matrix product is cut up to fit the caches.</summary>
internal static class GemmBlocking
{
    /// <summary>The columns of A and B in one pass: deep enough to hide the reading and writing of C.</summary>
    public const int Depth = 192;

    /// <summary>The columns of C in one pass: the packed B then fills about half of a 1 MB second-level cache.</summary>
    public const int Columns = 384;

    /// <summary>A strip of A is packed if more columns than this use it. Otherwise the copy costs more than it saves.</summary>
    public const int MostColumnsInPlace = 32;

    /// <summary>The doubles in a cache line, which is also the widest tile.</summary>
    public const int Line = 8;

    /// <summary>One strip of A, the panels of B with a line between them, and room to align.</summary>
    public static int ScratchLength(int columns, int depth) =>
        ((Math.Min(depth, Depth) + 2) * (Math.Min(columns, Columns) + (4 * Line))) + Line;
}
