using System.Buffers;

namespace Qpalm.Fast.Formats;

/// <summary>Copies of a few names, which outlive their lines.</summary>
internal sealed class NameBatch(int capacity)
{
    private readonly ArrayBufferWriter<char> _text = new();
    private readonly int[] _starts = new int[capacity + 1];

    public int Count { get; private set; }

    public ReadOnlySpan<char> this[int index] => _text.WrittenSpan[_starts[index].._starts[index + 1]];

    public void Add(ReadOnlySpan<char> name)
    {
        name.CopyTo(_text.GetSpan(name.Length));
        _text.Advance(name.Length);
        _starts[++Count] = _text.WrittenCount;
    }

    public void Clear()
    {
        _text.ResetWrittenCount();
        Count = 0;
    }
}
