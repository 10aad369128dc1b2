using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Graunt.IO.Text;

/// <summary>Some whole rows of delimited text, and where their cells lie. One block is filled and split again and again.</summary>
internal sealed class Block
{
    /// <summary>Bytes that the splitter looks at in one step; the buffer has that many to spare.</summary>
    public const int Stride = 32;

    // Cell k lies between edges k and k + 1. A row's cells run from its first to the next row's first, less those of blank rows.
    private int[] edges = new int[1024];
    private Row[] rows = new Row[256];

    public byte[] Bytes { get; set; } = [];

    public int Length { get; set; }

    /// <summary>Whether the block is the start of a row that is longer than the limit.</summary>
    public bool Overlong { get; set; }

    /// <summary>The number of rows that are not blank.</summary>
    public int Count { get; private set; }

    /// <summary>The number of lines, with blank ones and those inside quotes.</summary>
    public int Lines { get; private set; }

    /// <summary>The line, counted from 0, past which the text cannot be split, and why.</summary>
    public (int Line, string Cause)? Damage { get; private set; }

    /// <summary>The quoted cells that run over several lines: the first line, and the delimiters inside.</summary>
    public List<(int Line, int Delimiters)> LongQuotes { get; } = [];

    /// <summary>A cell as written; empty if the row is too short to have it.</summary>
    public ReadOnlySpan<byte> this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int start, int length) = Locate(row, column);
            return new ReadOnlySpan<byte>(Bytes, start, length);
        }
    }

    /// <summary>Where a cell lies in <see cref="Bytes"/>, without a carriage return that ends it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int Length) Locate(int row, int column)
    {
        ref Row cells = ref rows[row];
        if (column >= cells.Width) return default;
        int start = edges[cells.First + column] + 1, length = edges[cells.First + column + 1] - start;
        return (start, length > 0 && Bytes[start + length - 1] == '\r' ? length - 1 : length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasOnlyWidth(int width)
    {
        foreach (Row row in rows.AsSpan(0, Count))
        {
            if (row.Width != width) return false;
        }
        return true;
    }

    public int Width(int row) => rows[row].Width;

    /// <summary>The line on which a row starts, counted from 0.</summary>
    public int Line(int row) => rows[row].Line;

    /// <summary>The position just after a row.</summary>
    public int End(int row) => edges[rows[row].First + rows[row].Width] + 1;

    public string[] Texts(int row)
    {
        var texts = new string[Width(row)];
        for (int column = 0; column < texts.Length; column++) texts[column] = Cell.Text(this[row, column]);
        return texts;
    }

    /// <summary>Finds the cells. The text must end with a newline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(Dialect dialect)
    {
        (Count, Lines, Damage, edges[0]) = (0, 0, null, -1);
        LongQuotes.Clear();
        byte[] bytes = Bytes;
        int[] found = edges;
        int length = Length, cells = 0, first = 0, line = 0;
        for (int at = 0; at < length;)
        {
            if (cells + Stride >= found.Length) found = GrowEdges();
            uint marks = Marks(bytes, at, dialect) | (Marks(bytes, at + 16, dialect) << 16);
            if (length - at < Stride) marks &= (1u << (length - at)) - 1;
            int next = at + Stride;
            for (; marks != 0; marks &= marks - 1)
            {
                int mark = at + BitOperations.TrailingZeroCount(marks);
                if (bytes[mark] == Dialect.Quote)
                {
                    if (!dialect.Opens(bytes, mark)) continue;
                    next = SkipQuoted(mark, dialect);
                    break;
                }
                found[++cells] = mark;
                if (bytes[mark] != dialect.Newline) continue;
                byte lead = bytes[found[first] + 1];
                if ((lead > '"' && lead != dialect.Delimiter) || !IsBlank(found[first] + 1, mark, dialect))
                    Add(new Row(first, cells - first, line));
                (first, line) = (cells, ++Lines);
            }
            at = next;
        }
        if (Overlong)
        {
            Damage ??= (0, $"the line is longer than the limit of {Words.Count(Limits.LineBytes)} bytes. "
                + "Check that this is a text file of rows");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Marks(byte[] bytes, int at, Dialect dialect)
    {
        var text = Vector128.Create(bytes, at);
        return (Vector128.Equals(text, Vector128.Create(dialect.Delimiter)) | Vector128.Equals(text, Vector128.Create(dialect.Newline))
            | Vector128.Equals(text, Vector128.Create(Dialect.Quote))).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Row row)
    {
        if (Count == rows.Length) Array.Resize(ref rows, 4 * Count);
        rows[Count++] = row;
    }

    private int[] GrowEdges()
    {
        Array.Resize(ref edges, 4 * edges.Length);
        return edges;
    }

    // 0x1A is the mark with which old Windows programs end a file.
    private bool IsBlank(int start, int end, Dialect dialect)
    {
        for (int at = start; at < end; at++)
        {
            if (Bytes[at] != dialect.Delimiter && Bytes[at] is not ((byte)' ' or (byte)'\t' or (byte)'\r' or Dialect.Quote or 0x1A))
                return false;
        }
        return true;
    }

    private int SkipQuoted(int quote, Dialect dialect)
    {
        ReadOnlySpan<byte> text = Bytes.AsSpan(0, Length);
        int closing = Dialect.Closing(text, quote);
        int lines = closing < 0 ? 0 : text[quote..closing].Count(dialect.Newline);
        if (closing >= 0 && lines == 0) return closing + 1;
        // A quote that is closed only by one in the middle of a later cell would swallow the rows between.
        if (closing < 0 || (text[(closing + 1)..].TrimStart(" \r"u8) is [byte after, ..] && after != dialect.Delimiter
            && after != dialect.Newline
            && text[closing + 1] != dialect.Newline))
        {
            Damage = (Lines, "a quotation mark opens a cell and is never closed. Close it or remove it");
            return Length;
        }
        LongQuotes.Add((Lines, text[quote..closing].Count(dialect.Delimiter)));
        Lines += lines;
        return closing + 1;
    }

    private readonly record struct Row(int First, int Width, int Line);
}
