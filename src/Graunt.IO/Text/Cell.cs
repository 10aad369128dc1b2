using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Graunt.IO.Text;

/// <summary>The bytes of one cell: its quotes, its padding, its encoding and the ways of leaving it blank.</summary>
internal static class Cell
{
    private static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The cell without padding or enclosing quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty || (cell[0] > '"' && cell[^1] > '"') ? cell : TrimSpaces(Unquote(cell));

    /// <summary>The cell as written, without its quotes but with any padding.</summary>
    public static string Spelling(ReadOnlySpan<byte> cell)
    {
        ReadOnlySpan<byte> inner = Unquote(cell);
        return inner.Length == cell.Length ? Decode(cell) : Decode(inner).Replace("\"\"", "\"", StringComparison.Ordinal);
    }

    /// <summary>A spelling without padding, and without the apostrophe that keeps a spreadsheet from seeing a formula.</summary>
    public static string Tidy(string spelling)
    {
        if (!spelling.AsSpan().ContainsAnyExceptInRange('(', '~')) return spelling;
        string text = string.Join(' ',
            spelling.Replace("\uFEFF", "").Replace("\u200B", "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;
    }

    public static string Text(ReadOnlySpan<byte> cell) => Tidy(Spelling(cell));

    /// <summary>UTF-8 where the bytes are valid as that, which accented Windows-1252 text almost never is.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    /// <summary>Whether tidy text stands for a missing value.</summary>
    public static bool IsBlank(string text) => text.Length <= 6
        && text.ToUpperInvariant() is "" or "." or "NA" or "N/A" or "#N/A" or "#NV" or "<NA>" or "NULL" or "NAN" or "NAT" or "\\N";

    /// <summary>Text that is safe and short enough to show in a message.</summary>
    public static string Shorten(string text) =>
        string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter)) + (text.Length > 40 ? "..." : "");

    private static ReadOnlySpan<byte> Unquote(ReadOnlySpan<byte> cell) => TrimSpaces(cell) switch
    {
        [(byte)'"', .. var inner, (byte)'"'] => inner,
        [(byte)'=', (byte)'"', .. var inner, (byte)'"'] => inner,
        _ => cell,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> TrimSpaces(ReadOnlySpan<byte> cell)
    {
        while (!cell.IsEmpty && cell[0] is (byte)' ' or (byte)'\t' or (byte)'\r') cell = cell[1..];
        while (!cell.IsEmpty && cell[^1] is (byte)' ' or (byte)'\t' or (byte)'\r') cell = cell[..^1];
        return cell;
    }
}
