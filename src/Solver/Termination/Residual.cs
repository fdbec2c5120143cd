namespace Qpalm.Fast;

/// <summary>One of the three measures of a point, in the user's units.</summary>
/// <param name="Value">Its computed size.</param>
/// <param name="Tolerance">The size that counts as solved.</param>
/// <param name="Rounding">A bound on the rounding error in <paramref name="Value"/>.</param>
internal readonly record struct Residual(double Value, double Tolerance, double Rounding)
{
    public bool Passes => Value + Rounding <= Tolerance;

    public bool MayPass => Value - Rounding <= Tolerance;

    public double Ratio => Value == 0 ? 0 : Value / Tolerance;
}
