namespace Qpalm.Fast;

/// <summary>Which entries of a symmetric matrix are stored.</summary>
public enum MatrixPart
{
    /// <summary>Both triangles, which must agree to rounding.</summary>
    Whole,

    /// <summary>The diagonal and the entries above it. An entry below it is an error.</summary>
    Upper,

    /// <summary>The diagonal and the entries below it. An entry above it is an error.</summary>
    Lower,
}
