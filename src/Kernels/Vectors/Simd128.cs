using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Qpalm.Fast.Kernels;

/// <summary>Two doubles: SSE or NEON.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Simd128(Vector128<double> lanes) : ISimd<Simd128>
{
    private readonly Vector128<double> _lanes = lanes;

    public static int Count => 2;
    public static Simd128 Zero { [MethodImpl(AggressiveInlining)] get => new(Vector128<double>.Zero); }

    [MethodImpl(AggressiveInlining)] public static implicit operator Simd128(double value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Simd128 operator +(Simd128 a, Simd128 b) => new(a._lanes + b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator -(Simd128 a, Simd128 b) => new(a._lanes - b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator *(Simd128 a, Simd128 b) => new(a._lanes * b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator /(Simd128 a, Simd128 b) => new(a._lanes / b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator &(Simd128 a, Simd128 b) => new(a._lanes & b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator |(Simd128 a, Simd128 b) => new(a._lanes | b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator -(Simd128 a) => new(-a._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator ~(Simd128 a) => new(~a._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128 operator <(Simd128 a, Simd128 b) => new(Vector128.LessThan(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 operator >(Simd128 a, Simd128 b) => new(Vector128.GreaterThan(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 operator <=(Simd128 a, Simd128 b) => new(Vector128.LessThanOrEqual(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 operator >=(Simd128 a, Simd128 b) => new(Vector128.GreaterThanOrEqual(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 Equal(Simd128 a, Simd128 b) => new(Vector128.Equals(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 Min(Simd128 a, Simd128 b) => new(Vector128.MinNative(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 Max(Simd128 a, Simd128 b) => new(Vector128.MaxNative(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 MultiplyAdd(Simd128 a, Simd128 b, Simd128 c) => new(Vector128.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 Abs(Simd128 a) => new(Vector128.Abs(a._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128 Select(Simd128 mask, Simd128 whereSet, Simd128 whereClear) => new(Vector128.ConditionalSelect(mask._lanes, whereSet._lanes, whereClear._lanes));
    [MethodImpl(AggressiveInlining)] public static uint Bits(Simd128 mask) => mask._lanes.ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static double Sum(Simd128 a) => Vector128.Sum(a._lanes);
    [MethodImpl(AggressiveInlining)] public static double Greatest(Simd128 a) => double.MaxNative(a._lanes[0], a._lanes[1]);
}
