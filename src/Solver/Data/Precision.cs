namespace Qpalm.Fast;

internal static class Precision
{
    /// <summary>The unit roundoff of a double, 2⁻⁵³.</summary>
    public const double Epsilon = 1.0 / (1L << 53);
}
