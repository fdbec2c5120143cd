using System.Globalization;

namespace Qpalm.Fast.Formats;

/// <summary>Parses numbers as C and Fortran print them, correctly rounded and under any culture. NaN is not a number.</summary>
internal static class MpsNumber
{
    private const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Any integer of this many digits is a double.</summary>
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        ReadOnlySpan<char> unsigned = text is ['+' or '-', .. var rest] ? rest : text;
        if (!TryParseShortDecimal(unsigned, out value) && !TryParseUnsigned(unsigned, out value))
            return false;
        if (text[0] == '-')
            value = -value;
        return true;
    }

    /// <summary>The quotient of two exact doubles is correctly rounded (Clinger, 1990). Most numbers in most files are that short.</summary>
    private static bool TryParseShortDecimal(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length is 0 or > ExactDigits || text is ".")
            return false;

        long digits = 0;
        int point = -1;
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
                digits = 10 * digits + (text[i] - '0');
            else if (text[i] == '.' && point < 0)
                point = i;
            else
                return false;
        }

        value = point < 0 ? digits : digits / PowersOfTen[text.Length - 1 - point];
        return true;
    }

    private static bool TryParseUnsigned(ReadOnlySpan<char> text, out double value)
    {
        if (text is not [(>= '0' and <= '9') or '.', ..] || text[^1] == '\0')
        {
            value = double.PositiveInfinity;
            return text.Equals("Inf", StringComparison.OrdinalIgnoreCase) || text.Equals("Infinity", StringComparison.OrdinalIgnoreCase);
        }

        int fortranExponent = text.IndexOfAny('D', 'd');
        if (fortranExponent >= 0)
            text = string.Concat(text[..fortranExponent], "E", text[(fortranExponent + 1)..]);
        return double.TryParse(text, Styles, NumberFormatInfo.InvariantInfo, out value);
    }
}
