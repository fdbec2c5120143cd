namespace Qpalm.Fast.Formats;

/// <summary>The first field of a BOUNDS line.</summary>
internal enum BoundType
{
    Unknown,
    Lower,
    Upper,
    Fixed,
    Free,
    NoLower,
    NoUpper,
    Discrete,
}
