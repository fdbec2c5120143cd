using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Qpalm.Fast.Kernels;

/// <summary>Four doubles: AVX2 with FMA.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Simd256(Vector256<double> lanes) : ISimd<Simd256>
{
    private readonly Vector256<double> _lanes = lanes;

    public static int Count => 4;
    public static Simd256 Zero { [MethodImpl(AggressiveInlining)] get => new(Vector256<double>.Zero); }

    [MethodImpl(AggressiveInlining)] public static implicit operator Simd256(double value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Simd256 operator +(Simd256 a, Simd256 b) => new(a._lanes + b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator -(Simd256 a, Simd256 b) => new(a._lanes - b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator *(Simd256 a, Simd256 b) => new(a._lanes * b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator /(Simd256 a, Simd256 b) => new(a._lanes / b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator &(Simd256 a, Simd256 b) => new(a._lanes & b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator |(Simd256 a, Simd256 b) => new(a._lanes | b._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator -(Simd256 a) => new(-a._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator ~(Simd256 a) => new(~a._lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256 operator <(Simd256 a, Simd256 b) => new(Vector256.LessThan(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 operator >(Simd256 a, Simd256 b) => new(Vector256.GreaterThan(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 operator <=(Simd256 a, Simd256 b) => new(Vector256.LessThanOrEqual(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 operator >=(Simd256 a, Simd256 b) => new(Vector256.GreaterThanOrEqual(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 Equal(Simd256 a, Simd256 b) => new(Vector256.Equals(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 Min(Simd256 a, Simd256 b) => new(Vector256.MinNative(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 Max(Simd256 a, Simd256 b) => new(Vector256.MaxNative(a._lanes, b._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 MultiplyAdd(Simd256 a, Simd256 b, Simd256 c) => new(Vector256.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 Abs(Simd256 a) => new(Vector256.Abs(a._lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256 Select(Simd256 mask, Simd256 whereSet, Simd256 whereClear) => new(Vector256.ConditionalSelect(mask._lanes, whereSet._lanes, whereClear._lanes));
    [MethodImpl(AggressiveInlining)] public static uint Bits(Simd256 mask) => mask._lanes.ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static double Sum(Simd256 a) => Vector256.Sum(a._lanes);
    [MethodImpl(AggressiveInlining)] public static double Greatest(Simd256 a) => Simd128.Greatest(new(Vector128.MaxNative(a._lanes.GetLower(), a._lanes.GetUpper())));
}
