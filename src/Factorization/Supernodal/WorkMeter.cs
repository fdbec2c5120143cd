using System.Runtime.CompilerServices;
using Qpalm.Fast.Kernels;

namespace Qpalm.Fast.Factorization;

/// <summary>Counts work, and looks at a deadline only as often as that costs nothing.</summary>
internal struct WorkMeter(Deadline deadline)
{
    /// <summary>A few tenths of a millisecond.</summary>
    private const long FlopsBetweenLooks = 10_000_000;

    private long _flops;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MustStopAfter(long flops)
    {
        if ((_flops += flops) < FlopsBetweenLooks)
            return false;
        _flops = 0;
        return deadline.HasPassed;
    }
}
