using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Kernels;

/// <summary>
/// The runtime keeps caches on the managed heap, which the JIT can create or grow on the thread that it compiles for.
/// Left alone, they would allocate in the middle of the first solve of a process.
/// </summary>
internal static class RuntimeCaches
{
    /// <summary>The cache of casts doubles until it has 4,096 entries. The pairs of so many types overflow the last size but one.</summary>
    private const int TypeCount = 56;

    /// <summary>Brings the caches to their final size. Code that was compiled ahead of time has no need of it.</summary>
    public static void Fill()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
            return;

        // Optimising a method that may throw with the name of a type creates the static fields of reflection's cache.
        GC.KeepAlive(typeof(Arena).FullName);

        // Compiling a generic method checks its constraints by casts.
        var types = new Type[TypeCount];
        for (int i = 0; i < types.Length; i++)
            types[i] = (i == 0 ? typeof(Arena) : types[i - 1]).MakeArrayType();
        foreach (Type source in types)
        {
            foreach (Type target in types)
                _ = source.IsAssignableTo(target);
        }
    }
}
