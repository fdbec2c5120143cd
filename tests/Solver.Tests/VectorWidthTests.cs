using System.Globalization;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Tests;

public sealed class VectorWidthTests
{
    /// <summary>The runtime ignores a switch that it does not know, which would test the widest path four times.</summary>
    [Fact]
    public void The_width_in_use_is_the_one_that_the_run_asked_for()
    {
        int[] allowed = Environment.GetEnvironmentVariable("QPALM_TEST_LANES") is { } asked ? [int.Parse(asked, CultureInfo.InvariantCulture)] : [1, 2, 4, 8];
        Assert.Contains(Simd.Lanes, allowed);
    }
}
