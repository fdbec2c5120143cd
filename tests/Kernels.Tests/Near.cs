namespace Qpalm.Fast.Kernels.Tests;

internal static class Near
{
    /// <summary>Fails on NaN too. It is cheap enough to call millions of times.</summary>
    public static void Equal(double expected, double actual, double tolerance = 1e-12)
    {
        if (!(Math.Abs(expected - actual) <= tolerance * (1 + Math.Abs(expected))))
            Assert.Fail($"Expected {expected:R}, but found {actual:R}.");
    }
}
