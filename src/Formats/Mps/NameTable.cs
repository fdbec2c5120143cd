using System.Runtime.InteropServices;

namespace Qpalm.Fast.Formats;

/// <summary>Numbers names in order of appearance, and keeps something for each. A look-up allocates nothing.</summary>
internal sealed class NameTable<T>
    where T : struct
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _indices = new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly List<string> _names = [];
    private readonly List<T> _items = [];
    private int _recent;

    public int Count => _names.Count;

    public ReadOnlySpan<string> Names => CollectionsMarshal.AsSpan(_names);

    public ref T this[int index] => ref CollectionsMarshal.AsSpan(_items)[index];

    /// <summary>The number of a name, or −1.</summary>
    public int Find(ReadOnlySpan<char> name)
    {
        // Files mostly repeat a name or go on to the next, and a comparison is cheaper than a probe of a large table.
        ReadOnlySpan<string> names = Names;
        if (_recent < names.Length && name.SequenceEqual(names[_recent]))
            return _recent;
        if (_recent + 1 < names.Length && name.SequenceEqual(names[_recent + 1]))
            return ++_recent;
        return _indices.TryGetValue(name, out int index) ? _recent = index : -1;
    }

    /// <summary>Adds a name that is not yet there.</summary>
    public int Add(ReadOnlySpan<char> name, T item)
    {
        string text = name.ToString();
        _indices.Dictionary.Add(text, Count);
        _names.Add(text);
        _items.Add(item);
        return _recent = Count - 1;
    }
}
