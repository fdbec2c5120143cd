using System.Numerics;
using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Factorization;

/// <summary>Short passes over padded arrays, which may be worked on up to the end of their last cache line.</summary>
internal static unsafe class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, double* x, int length)
    {
        for (double* end = x + length; x < end; x += Vector<double>.Count)
            (Vector.Load(x) * factor).Store(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Divide(double* x, double* divisors, int length)
    {
        for (nint i = 0; i < length; i += Vector<double>.Count)
            (Vector.Load(x + i) / Vector.Load(divisors + i)).Store(x + i);
    }
}
