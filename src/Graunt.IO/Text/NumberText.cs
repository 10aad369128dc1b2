using System.Globalization;
using System.Runtime.CompilerServices;

namespace Graunt.IO.Text;

/// <summary>What a cell says about the decimal mark. The values combine, to describe a column.</summary>
[Flags]
internal enum NumberForm
{
    /// <summary>Not a number.</summary>
    None = 0,

    /// <summary>The same under either mark.</summary>
    Whole = 1,

    /// <summary>A number only if the mark is a point.</summary>
    Point = 2,

    /// <summary>A number only if the mark is a comma.</summary>
    Comma = 4,

    /// <summary>A different number under each mark, as 1,234 is.</summary>
    Either = 8,

    Blank = 16,
}

/// <summary>Reads numbers as people and spreadsheets write them.</summary>
internal static class NumberText
{
    private static readonly string[] Currencies =
        ["US$", "CA$", "A$", "C$", "EUR", "GBP", "USD", "CHF", "CAD", "AUD", "Fr.", "€", "£", "$", "¥", "₹"];

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a trimmed cell under each decimal mark, giving NaN where it is no number under that mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NumberForm Read(ReadOnlySpan<byte> cell, out double withPoint, out double withComma)
    {
        // Up to 15 digits and their power of ten are both exact, so one division rounds correctly.
        int start = !cell.IsEmpty && cell[0] == '-' ? 1 : 0, mark = -1;
        long digits = 0;
        for (int at = start; at < cell.Length; at++)
        {
            uint digit = (uint)(cell[at] - '0');
            if (digit <= 9) digits = (digits * 10) + digit;
            else if (mark < 0 && cell[at] is (byte)'.' or (byte)',') mark = at;
            else return ReadAny(cell, out withPoint, out withComma);
        }
        if (cell.Length - start is 0 or > 15 || mark == cell.Length - 1) return ReadAny(cell, out withPoint, out withComma);
        double whole = withPoint = withComma = start == 0 ? digits : -digits;
        if (mark < 0) return NumberForm.Whole;
        int decimals = cell.Length - mark - 1;
        bool either = decimals == 3 && mark - start is >= 1 and <= 3 && cell[start] != '0', point = cell[mark] == '.';
        double fraction = whole / PowersOfTen[decimals], grouped = either ? whole : double.NaN;
        (withPoint, withComma) = point ? (fraction, grouped) : (grouped, fraction);
        return either ? NumberForm.Either : point ? NumberForm.Point : NumberForm.Comma;
    }

    /// <summary>Whether digits are a code, which would lose a leading zero or its last digits as a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsCode(ReadOnlySpan<byte> cell) =>
        cell.Length > 1 && (cell.Length > 15 || (cell[0] == '0' && cell[1] >= '0')) && !cell.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    /// <summary>Whether a cell is the dash, perhaps with a currency, that an accounting format shows for zero.</summary>
    public static bool IsDash(ReadOnlySpan<byte> cell) => WithoutCurrency(Cell.Text(cell)) is "-" or "–";

    private static NumberForm ReadAny(ReadOnlySpan<byte> cell, out double withPoint, out double withComma)
    {
        withPoint = withComma = double.NaN;
        if (cell.IsEmpty) return NumberForm.Blank;
        // With more than five characters after the point, a number as programs write it cannot be taken for anything else.
        if (cell.IndexOf((byte)'.') is >= 0 and int point && cell.Length - point > 5
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain) && double.IsFinite(plain))
        {
            withPoint = plain;
            return NumberForm.Point;
        }
        string text = Cell.Text(cell);
        if (Cell.IsBlank(text)) return NumberForm.Blank;
        if (text.Length > 400) return NumberForm.None;
        ReadOnlySpan<char> bare = Undress(text.Replace('−', '-'), out double divisor);
        (withPoint, withComma) = (Parse(bare, '.', ',') / divisor, Parse(bare, ',', '.') / divisor);
        return double.IsNaN(withPoint) ? double.IsNaN(withComma) ? NumberForm.None : NumberForm.Comma
            : double.IsNaN(withComma) ? NumberForm.Point
            : withPoint == withComma ? NumberForm.Whole : NumberForm.Either;
    }

    // Takes off a sign, accountants' brackets, a currency and a per cent or per mille sign.
    private static ReadOnlySpan<char> Undress(ReadOnlySpan<char> text, out double divisor)
    {
        divisor = 1;
        text = WithoutCurrency(text.TrimStart('\''));
        if (text is ['(', .., ')'] or ['-', ..]) divisor = -1;
        text = WithoutCurrency(text is ['(', .., ')'] ? text[1..^1] : text is ['-' or '+', ..] ? text[1..] : text);
        if (text is not [.., '%' or '‰']) return text;
        divisor *= text[^1] == '%' ? 100 : 1000;
        return text[..^1].TrimEnd();
    }

    private static ReadOnlySpan<char> WithoutCurrency(ReadOnlySpan<char> text)
    {
        foreach (string currency in Currencies)
        {
            if (text.StartsWith(currency, StringComparison.Ordinal)) return text[currency.Length..].Trim();
            if (text.EndsWith(currency, StringComparison.Ordinal)) return text[..^currency.Length].Trim();
        }
        return text.Trim();
    }

    // Groups have three digits, or two before the last as in India, and the first does not start with 0.
    private static double Parse(ReadOnlySpan<char> text, char mark, char separator)
    {
        Span<char> plain = stackalloc char[text.Length];
        int length = 0, at = 0, run = 0, groups = 0;
        for (; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at])) (plain[length++], run) = (text[at], run + 1);
            else if (text[at] != separator && text[at] is not (' ' or '\'' or '’')) break;
            else if (run is < 1 or > 3 || (groups > 0 && run != 3 && (run != 2 || text[at] != ',')) || text[0] == '0') return double.NaN;
            else (run, groups) = (0, groups + 1);
        }
        if (groups > 0 && run != 3) return double.NaN;
        for (; at < text.Length; at++)
        {
            if (text[at] == separator) return double.NaN;
            plain[length++] = text[at] == mark ? '.' : text[at];
        }
        const NumberStyles Unsigned = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Unsigned, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : double.NaN;
    }
}
