using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Qpalm.Fast.Kernels;

/// <summary>One double, for processors without SIMD.</summary>
internal readonly unsafe struct Scalar(double value) : ISimd<Scalar>
{
    private readonly double _value = value;

    public static int Count => 1;
    public static Scalar Zero => default;

    private long Raw => BitConverter.DoubleToInt64Bits(_value);

    [MethodImpl(AggressiveInlining)] public static implicit operator Scalar(double value) => new(value);
    [MethodImpl(AggressiveInlining)] public static Scalar operator +(Scalar a, Scalar b) => a._value + b._value;
    [MethodImpl(AggressiveInlining)] public static Scalar operator -(Scalar a, Scalar b) => a._value - b._value;
    [MethodImpl(AggressiveInlining)] public static Scalar operator *(Scalar a, Scalar b) => a._value * b._value;
    [MethodImpl(AggressiveInlining)] public static Scalar operator /(Scalar a, Scalar b) => a._value / b._value;
    [MethodImpl(AggressiveInlining)] public static Scalar operator &(Scalar a, Scalar b) => BitConverter.Int64BitsToDouble(a.Raw & b.Raw);
    [MethodImpl(AggressiveInlining)] public static Scalar operator |(Scalar a, Scalar b) => BitConverter.Int64BitsToDouble(a.Raw | b.Raw);
    [MethodImpl(AggressiveInlining)] public static Scalar operator <(Scalar a, Scalar b) => Mask(a._value < b._value);
    [MethodImpl(AggressiveInlining)] public static Scalar operator >(Scalar a, Scalar b) => Mask(a._value > b._value);
    [MethodImpl(AggressiveInlining)] public static Scalar operator <=(Scalar a, Scalar b) => Mask(a._value <= b._value);
    [MethodImpl(AggressiveInlining)] public static Scalar operator >=(Scalar a, Scalar b) => Mask(a._value >= b._value);
    [MethodImpl(AggressiveInlining)] public static Scalar operator -(Scalar a) => -a._value;
    [MethodImpl(AggressiveInlining)] public static Scalar operator ~(Scalar a) => BitConverter.Int64BitsToDouble(~a.Raw);
    [MethodImpl(AggressiveInlining)] public static Scalar Equal(Scalar a, Scalar b) => Mask(a._value == b._value);
    [MethodImpl(AggressiveInlining)] public static Scalar Min(Scalar a, Scalar b) => a._value < b._value ? a : b;
    [MethodImpl(AggressiveInlining)] public static Scalar Max(Scalar a, Scalar b) => a._value > b._value ? a : b;
    [MethodImpl(AggressiveInlining)] public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) => double.MultiplyAddEstimate(a._value, b._value, c._value);
    [MethodImpl(AggressiveInlining)] public static void Accumulate(ref Scalar sum, Scalar a, Scalar b) => sum = MultiplyAdd(a, b, sum);
    [MethodImpl(AggressiveInlining)] public static Scalar Abs(Scalar a) => Math.Abs(a._value);
    [MethodImpl(AggressiveInlining)] public static Scalar Select(Scalar mask, Scalar whereSet, Scalar whereClear) => mask.Raw != 0 ? whereSet : whereClear;
    [MethodImpl(AggressiveInlining)] public static Scalar Shuffle(Scalar a, Scalar indices) => indices.Raw == 0 ? a : default;
    [MethodImpl(AggressiveInlining)] public static uint Bits(Scalar mask) => mask.Raw < 0 ? 1u : 0u;
    [MethodImpl(AggressiveInlining)] public static double Sum(Scalar a) => a._value;
    [MethodImpl(AggressiveInlining)] public static double Greatest(Scalar a) => a._value;
    [MethodImpl(AggressiveInlining)] public static Scalar FirstLanes(int count) => Mask(count > 0);
    [MethodImpl(AggressiveInlining)] public static Scalar Load(double* source) => *source;
    [MethodImpl(AggressiveInlining)] public static Scalar Load(double* source, Scalar mask) => mask.Raw != 0 ? *source : 0;
    [MethodImpl(AggressiveInlining)] public static void Store(double* destination, Scalar a) => *destination = a._value;

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* destination, Scalar mask, Scalar a)
    {
        if (mask.Raw != 0)
            *destination = a._value;
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreSums(double* destination, Scalar a, Scalar b, Scalar c, Scalar d) =>
        (destination[0], destination[1], destination[2], destination[3]) = (a._value, b._value, c._value, d._value);

    [MethodImpl(AggressiveInlining)] private static Scalar Mask(bool holds) => BitConverter.Int64BitsToDouble(holds ? -1L : 0L);
}
