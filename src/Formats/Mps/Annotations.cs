namespace Qpalm.Fast.Formats;

/// <summary>
/// Something for each name of a table. Memory is taken on first use, when the table is usually complete:
/// growing along with it would touch three times as many pages.
/// </summary>
internal sealed class Annotations<T>(NameTable names)
    where T : new()
{
    private T[] _items = [];

    public ref T this[int index]
    {
        get
        {
            if (index >= _items.Length)
                Grow();
            return ref _items[index];
        }
    }

    private void Grow()
    {
        int length = _items.Length;
        Array.Resize(ref _items, Math.Max(names.Count, 2 * length));
        _items.AsSpan(length).Fill(new T());
    }
}
