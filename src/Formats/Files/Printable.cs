using System.Globalization;
using System.Text;

namespace Qpalm.Fast.Formats;

/// <summary>Makes text from a file safe to show: a name could hold a terminal's escape sequences.</summary>
internal static class Printable
{
    private const int LongestQuote = 80;

    /// <summary>Spells out control characters, and the invisible ones that reorder or break a line, as \uXXXX.</summary>
    public static string Escape(ReadOnlySpan<char> text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator)
                escaped.Append(CultureInfo.InvariantCulture, $"\\u{rune.Value:X4}");
            else
                escaped.Append(rune.ToString());
        }

        return escaped.ToString();
    }

    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= LongestQuote ? $"'{Escape(text)}'" : $"'{Escape(text[..LongestQuote])}...'";
}
