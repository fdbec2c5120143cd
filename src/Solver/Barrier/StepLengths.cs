namespace Qpalm.Fast;

/// <summary>How far to go along a direction: one length for x and the slacks, and one for the multipliers.</summary>
internal readonly record struct StepLengths(double Primal, double Dual)
{
    public double Shorter => Math.Min(Primal, Dual);
}
