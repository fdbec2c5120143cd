using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Kernels;

/// <summary>The dot products of neighbouring columns with one vector, which is read once for them all.</summary>
internal static unsafe class Dots<V>
    where V : unmanaged, ISimd<V>
{
    /// <summary>sums[j] = A[..rows, j]ᵀ·x for one to four columns, or eight. Two or three columns need room for four sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<TWidth>(Block a, double* x, int rows, double* sums)
        where TWidth : struct, ICount
    {
        V s0 = V.Zero, s1 = V.Zero, s2 = V.Zero, s3 = V.Zero, s4 = V.Zero, s5 = V.Zero, s6 = V.Zero, s7 = V.Zero;
        nint one = a.Stride, two = 2 * one, three = 3 * one;
        double* left = a.Start, right = left + (4 * one);
        for (double* end = x + (rows & -V.Count); x < end; x += V.Count, left += V.Count, right += V.Count)
        {
            V v = V.Load(x);
            s0 = V.MultiplyAdd(v, V.Load(left), s0);
            if (TWidth.Value > 1)
                s1 = V.MultiplyAdd(v, V.Load(left + one), s1);
            if (TWidth.Value > 2)
                s2 = V.MultiplyAdd(v, V.Load(left + two), s2);
            if (TWidth.Value > 3)
                s3 = V.MultiplyAdd(v, V.Load(left + three), s3);
            if (TWidth.Value > 4)
            {
                s4 = V.MultiplyAdd(v, V.Load(right), s4);
                s5 = V.MultiplyAdd(v, V.Load(right + one), s5);
                s6 = V.MultiplyAdd(v, V.Load(right + two), s6);
                s7 = V.MultiplyAdd(v, V.Load(right + three), s7);
            }
        }

        if ((rows & (V.Count - 1)) != 0)
        {
            V mask = V.FirstLanes(rows & (V.Count - 1)), v = V.Load(x, mask);
            s0 = V.MultiplyAdd(v, V.Load(left, mask), s0);
            if (TWidth.Value > 1)
                s1 = V.MultiplyAdd(v, V.Load(left + one, mask), s1);
            if (TWidth.Value > 2)
                s2 = V.MultiplyAdd(v, V.Load(left + two, mask), s2);
            if (TWidth.Value > 3)
                s3 = V.MultiplyAdd(v, V.Load(left + three, mask), s3);
            if (TWidth.Value > 4)
            {
                s4 = V.MultiplyAdd(v, V.Load(right, mask), s4);
                s5 = V.MultiplyAdd(v, V.Load(right + one, mask), s5);
                s6 = V.MultiplyAdd(v, V.Load(right + two, mask), s6);
                s7 = V.MultiplyAdd(v, V.Load(right + three, mask), s7);
            }
        }

        if (TWidth.Value == 1)
            *sums = V.Sum(s0);
        else
            V.StoreSums(sums, s0, s1, s2, s3);
        if (TWidth.Value > 4)
            V.StoreSums(sums + 4, s4, s5, s6, s7);
    }
}
