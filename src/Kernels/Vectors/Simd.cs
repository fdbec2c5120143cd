using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Qpalm.Fast.Kernels;

/// <summary>Chooses the vector width.</summary>
internal static class Simd
{
    /// <summary>The doubles in the widest register that this process may use: 8, 4, 2 or 1. A constant to the compiler.</summary>
    public static int Lanes =>
        Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated && Fma.IsSupported ? 4
        : Vector128.IsHardwareAccelerated ? 2
        : 1;
}
