using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Native;

/// <summary>Checks what C passes by pointer. The managed API then checks lengths and numbers.</summary>
internal static unsafe class Arguments
{
    /// <summary>No struct will grow to this. A larger size comes from a struct that was not initialised.</summary>
    private const int MostStructBytes = 1024;

    /// <summary>An array that may be null only if it is empty.</summary>
    public static Span<T> Array<T>(T* start, int length, string name)
        where T : unmanaged
    {
        if (length < 0)
            throw new ArgumentException($"The length of {name} is {length}, but cannot be negative.");
        if (length > 0)
            NotNull(start, name);
        return new Span<T>(start, length);
    }

    /// <summary>An array for which null stands for the empty span.</summary>
    public static ReadOnlySpan<double> OptionalArray(double* start, int length) => start is null ? default : new(start, length);

    public static void NotNull(void* pointer, string name)
    {
        if (pointer is null)
            throw new ArgumentException($"{name} is null.");
    }

    /// <summary>Copies a struct of any version. Fields that the caller lacks are zero, and those that we lack must be.</summary>
    public static T Read<T>(T* source, string name)
        where T : unmanaged, IGrowable
    {
        var given = new ReadOnlySpan<byte>(source, SizeOf(source, name));
        int shared = Math.Min(given.Length, sizeof(T));
        if (given[shared..].ContainsAnyExcept((byte)0))
            throw new ArgumentException($"{name} sets a field that this version of the library does not have.");

        T copy = default;
        given[..shared].CopyTo(new Span<byte>(&copy, shared));
        return copy;
    }

    /// <summary>Fills the fields that both sides know, and leaves the size and the others alone.</summary>
    public static void Write<T>(T value, T* destination, string name)
        where T : unmanaged, IGrowable
    {
        int shared = Math.Min(SizeOf(destination, name), sizeof(T));
        Unsafe.CopyBlockUnaligned((nuint*)destination + 1, (nuint*)&value + 1, (uint)(shared - sizeof(nuint)));
    }

    /// <summary>The size that a struct gives for itself.</summary>
    public static int SizeOf<T>(T* pointer, string name)
        where T : unmanaged, IGrowable
    {
        NotNull(pointer, name);
        nuint size = *(nuint*)pointer;
        if (size < (nuint)T.FirstSize || size > MostStructBytes)
            throw new ArgumentException($"{name}.size is {size}, but must be set to the size of the struct.");
        return (int)size;
    }
}
