using System.Runtime.CompilerServices;

namespace Qpalm.Fast.Formats;

/// <summary>A line and the places of its first words, which blanks and tabs separate.</summary>
internal readonly ref struct Words
{
    /// <summary>More than any data line has: three names of eight columns hold four words each at most.</summary>
    public const int Capacity = 16;

    private readonly ReadOnlySpan<(int Start, int End)> _places;

    public Words(ReadOnlySpan<char> line, Span<(int Start, int End)> places)
    {
        int count = 0;
        for (int i = 0; i < line.Length && count < places.Length; i++)
        {
            if (IsBlank(line[i]))
                continue;

            int start = i;
            do
                i++;
            while (i < line.Length && !IsBlank(line[i]));
            places[count++] = (start, i);
        }

        Line = line;
        _places = places[..count];
    }

    private Words(ReadOnlySpan<char> line, ReadOnlySpan<(int Start, int End)> places)
    {
        Line = line;
        _places = places;
    }

    public ReadOnlySpan<char> Line { get; }

    public int Count => _places.Length;

    public ReadOnlySpan<(int Start, int End)> Places => _places;

    /// <summary>A word, or nothing past the last one.</summary>
    public ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => index < Count ? Line[_places[index].Start.._places[index].End] : default;
    }

    /// <summary>The rest of the line from a word on, with its inner blanks.</summary>
    public ReadOnlySpan<char> From(int index) => index < Count ? Line[_places[index].Start..].TrimEnd(" \t") : default;

    public Words Take(int count) => new(Line, _places[..count]);

    private static bool IsBlank(char c) => c <= ' ' && c is (' ' or '\t');
}
