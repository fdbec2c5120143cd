using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Kernels;

/// <summary>Adds multiples of a few columns to a vector, which is read and written once for them all.</summary>
internal static unsafe class Axpys<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>y += x0·c0 + x1·c1 + x2·c2 + x3·c3, cut off after the given number of terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<TWidth>(V x0, double* c0, V x1, double* c1, V x2, double* c2, V x3, double* c3, nint start, nint end, double* y)
        where TWidth : struct, ICount
    {
        nint i = start;
        for (; i + V.Count <= end; i += V.Count)
        {
            V sum = x0 * V.Load(c0 + i);
            if (TWidth.Value > 1)
                sum = V.MultiplyAdd(x1, V.Load(c1 + i), sum);
            if (TWidth.Value > 2)
                sum = V.MultiplyAdd(x2, V.Load(c2 + i), sum);
            if (TWidth.Value > 3)
                sum = V.MultiplyAdd(x3, V.Load(c3 + i), sum);
            V.Store(y + i, sum + V.Load(y + i));
        }

        if (i < end)
        {
            V mask = V.FirstLanes((int)(end - i)), sum = x0 * V.Load(c0 + i, mask);
            if (TWidth.Value > 1)
                sum = V.MultiplyAdd(x1, V.Load(c1 + i, mask), sum);
            if (TWidth.Value > 2)
                sum = V.MultiplyAdd(x2, V.Load(c2 + i, mask), sum);
            if (TWidth.Value > 3)
                sum = V.MultiplyAdd(x3, V.Load(c3 + i, mask), sum);
            V.Store(y + i, mask, sum + V.Load(y + i, mask));
        }
    }
}
