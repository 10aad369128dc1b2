using System.Runtime.CompilerServices;

namespace Graunt.IO.Text;

/// <summary>The bytes that end a cell and a line, and the rules of quoting: a quote matters only at the start of a cell.</summary>
internal readonly record struct Dialect(byte Delimiter, byte Newline)
{
    public const byte Quote = (byte)'"';

    /// <summary>A line feed, unless the text ends its lines with a carriage return alone, as old Macs do.</summary>
    public static byte NewlineOf(ReadOnlySpan<byte> start) =>
        start.Count((byte)'\r') > 3 * start.Count((byte)'\n') ? (byte)'\r' : (byte)'\n';

    /// <summary>Whether the quote at a position opens a quoted cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Opens(ReadOnlySpan<byte> text, int quote)
    {
        int before = quote - 1;
        while (before >= 0 && text[before] is (byte)' ' or (byte)'=') before--;
        return before < 0 || text[before] == Delimiter || text[before] == Newline;
    }

    /// <summary>The position of the quote that closes the one at a position, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Closing(ReadOnlySpan<byte> text, int quote)
    {
        for (int at = quote + 1; at < text.Length; at++)
        {
            if (text[at] != Quote) continue;
            if (at + 1 == text.Length || text[at + 1] != Quote) return at;
            at++;
        }
        return -1;
    }

    /// <summary>The length of the whole rows at the start of some text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int WholeRows(ReadOnlySpan<byte> text)
    {
        int end = 0;
        for (int from = 0; ;)
        {
            int quote = text[from..].IndexOf(Quote);
            int newline = (quote < 0 ? text[from..] : text.Slice(from, quote)).LastIndexOf(Newline);
            if (newline >= 0) end = from + newline + 1;
            if (quote < 0) return end;
            from = (Opens(text, from + quote) ? Closing(text, from + quote) : from + quote) + 1;
            if (from == 0) return end;
        }
    }
}
