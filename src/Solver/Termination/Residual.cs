namespace Qpalm.Fast;

/// <summary>One of the three measures of a point, in the user's units.</summary>
/// <param name="Value">Its computed size.</param>
/// <param name="Size">The greatest of the terms that it sums.</param>
/// <param name="Tolerance">The value that counts as solved.</param>
/// <param name="Rounding">A bound on the rounding error in <paramref name="Value"/>.</param>
internal readonly record struct Residual(double Value, double Size, double Tolerance, double Rounding)
{
    public bool Passes => Value + Rounding <= Tolerance && Size < double.PositiveInfinity;

    public bool MayPass => Value - Rounding <= Tolerance;

    /// <summary>True if it passes, or is so small beside its terms that no method would do much better.</summary>
    public bool IsAtRoundingLevel => Value <= Math.Max(Tolerance, 1e3 * Precision.Epsilon * Size);

    public double Ratio => Value == 0 ? 0 : Value / Tolerance;
}
