namespace Qpalm.Fast.Kernels;

/// <summary>The height of a <see cref="Strip{V, TShape}"/>, known to the compiler.</summary>
internal interface IStripShape
{
    static abstract int Vectors { get; }

    /// <summary>Whether the last vector is read and written through a mask.</summary>
    static abstract bool IsRagged { get; }
}

/// <summary>Three whole vectors.</summary>
internal readonly struct Whole : IStripShape
{
    public static int Vectors => 3;

    public static bool IsRagged => false;
}

/// <summary>The rows that are left below the whole strips.</summary>
internal readonly struct Ragged<TVectors> : IStripShape
    where TVectors : struct, ICount
{
    public static int Vectors => TVectors.Value;

    public static bool IsRagged => true;
}
