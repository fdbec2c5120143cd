using System.Numerics;

namespace Qpalm.Fast.Kernels;

/// <summary>Keeps the pinned slabs of disposed arenas, so that the next set-up pays for no page faults.</summary>
internal static class SlabPool
{
    /// <summary>Beyond this, the pool leaves its slabs to the garbage collector and starts afresh, lest sizes that nobody asks for again fill it for good.</summary>
    private const long MostBytesKept = 256 << 20;

    private static readonly Dictionary<int, Stack<long[]>> FreeByLength = [];
    private static readonly Lock Gate = new();
    private static long _bytesKept;

    // Every set-up rents a slab, so this runs before the first solve of a process.
    static SlabPool() => RuntimeCastCache.Grow();

    /// <summary>A pinned array of at least the given size, with arbitrary contents.</summary>
    public static long[] Rent(long bytes)
    {
        int length = SizeClass((bytes + sizeof(long) - 1) / sizeof(long));
        lock (Gate)
        {
            if (FreeByLength.TryGetValue(length, out Stack<long[]>? free) && free.TryPop(out long[]? slab))
            {
                _bytesKept -= (long)length * sizeof(long);
                return slab;
            }
        }

        return GC.AllocateUninitializedArray<long>(length, pinned: true);
    }

    public static void Return(long[] slab)
    {
        long bytes = slab.LongLength * sizeof(long);
        if (bytes > MostBytesKept)
            return;

        lock (Gate)
        {
            if (_bytesKept + bytes > MostBytesKept)
            {
                FreeByLength.Clear();
                _bytesKept = 0;
            }

            if (!FreeByLength.TryGetValue(slab.Length, out Stack<long[]>? free))
                FreeByLength[slab.Length] = free = [];
            free.Push(slab);
            _bytesKept += bytes;
        }
    }

    /// <summary>Rounds up to one of eight sizes in each octave, which wastes at most an eighth.</summary>
    private static int SizeClass(long length)
    {
        long step = 1L << Math.Max(0, BitOperations.Log2((ulong)length) - 3);
        return (int)Math.Min((length + step - 1) & -step, Array.MaxLength);
    }
}
