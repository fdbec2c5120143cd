using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Kernels;

/// <summary>
/// The runtime remembers type checks in a managed array, which starts small and doubles until it has 4,096 entries. Compiling a
/// generic method checks its constraints, so the JIT could make that array grow, and thus allocate, in the middle of a first solve.
/// </summary>
internal static class RuntimeCastCache
{
    /// <summary>The pairs of so many types overflow the last size but one, whatever their hashes.</summary>
    private const int TypeCount = 56;

    /// <summary>Brings the cache to its final size. Code that was compiled ahead of time has no need of it.</summary>
    public static void Grow()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
            return;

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
