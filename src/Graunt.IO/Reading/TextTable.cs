using Graunt.IO.Sources;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>A document whose delimiter and header row have been found. Its rows can be read any number of times.</summary>
internal sealed class TextTable
{
    /// <summary>The header lies within this many bytes of the start, or is the first row.</summary>
    private const int HeadBytes = 64 << 10;

    private readonly int dataStart;

    private TextTable(Document document, Dialect dialect, ColumnMap map, Block head, int headerRow)
    {
        (Document, Dialect, Map, dataStart) = (document, dialect, map, head.End(headerRow));
        FirstLine = 1 + head.Bytes.AsSpan(0, dataStart).Count(dialect.Newline);
        if (map.Missing.Count == 0) map.ReleaseAmount(column => HasNoNumbers(head, headerRow + 1, column));
        // Some programs end every row but the header with a delimiter.
        int narrowest = int.MaxValue;
        for (int row = headerRow + 1; row < head.Count; row++) narrowest = Math.Min(narrowest, head.Width(row));
        MostCells = document.IsTyped ? int.MaxValue : narrowest == int.MaxValue ? Width : Math.Max(Width, narrowest);
    }

    public Document Document { get; }

    public string Name => Document.Name;

    public Dialect Dialect { get; }

    public ColumnMap Map { get; }

    /// <summary>The number of headers.</summary>
    public int Width => Map.Headers.Length;

    /// <summary>The most cells that a row may have, those past the headers being empty.</summary>
    public int MostCells { get; }

    /// <summary>The line after the header.</summary>
    public long FirstLine { get; }

    /// <summary>The first row that completes a layout, under any delimiter; failing that, the row that comes nearest.</summary>
    public static TextTable Find(Document document, IReadOnlyList<Layout> layouts, ReadOptions options)
    {
        ReadOnlySpan<byte> start = document.Start;
        byte newline = Dialect.NewlineOf(start);
        TextTable? nearest = null;
        InputException? damage = null;
        foreach (byte delimiter in document.IsTyped ? [(byte)','] : Delimiters(start))
        {
            var dialect = new Dialect(delimiter, newline);
            Block head = Head(document, dialect);
            for (int row = 0; row < Math.Min(head.Count, Limits.TitleRows + 1); row++)
            {
                if (head.Width(row) > Limits.Columns)
                {
                    damage ??= new InputException(
                        $"{document.Name}, line {head.Line(row) + 1}: there are {Words.Count(head.Width(row))} columns, "
                        + $"and the limit is {Words.Count(Limits.Columns)}. Keep only the columns needed.");
                    break;
                }
                var map = ColumnMap.Best(head.Texts(row), layouts, options);
                bool complete = map.Missing.Count == 0 && (map.Headers.Length > 1 || !HasDelimiters(head, row + 1));
                if (complete) return new TextTable(document, dialect, map, head, row);
                if (map.Missing.Count > 0
                    && (nearest is null || (map.Score, map.Headers.Length).CompareTo((nearest.Map.Score, nearest.Width)) > 0))
                    nearest = new TextTable(document, dialect, map, head, row);
            }
            if (head.Damage is var (line, cause)) damage ??= new InputException($"{document.Name}, line {line + 1}: {cause}.");
        }
        return nearest is not null && (damage is null || nearest.Map.Score > 0)
            ? nearest
            : throw damage ?? new InputException($"{document.Name} is empty.");
    }

    /// <summary>A reader of the rows below the header.</summary>
    public BlockReader Open()
    {
        Stream stream = Document.Open();
        stream.ReadAtLeast(new byte[dataStart], dataStart, throwOnEndOfStream: false);
        return new BlockReader(stream, Dialect, Document.Length < HeadBytes ? HeadBytes : BlockReader.BlockBytes);
    }

    /// <summary>
    /// The number of lines below the header, where they are cheap to count; else 0. In a tidy file it is the number of rows.
    /// </summary>
    public long LikelyRows()
    {
        using Stream stream = Document.Open();
        if (!stream.CanSeek) return 0;
        stream.Seek(dataStart, SeekOrigin.Current);
        var buffer = new byte[1 << 16];
        long lines = 0;
        bool open = false;
        for (int read; (read = stream.Read(buffer)) > 0; open = buffer[read - 1] != Dialect.Newline)
            lines += buffer.AsSpan(0, read).Count(Dialect.Newline);
        return Math.Min(lines + (open ? 1 : 0), Document.Length / Width);
    }

    /// <summary>The rows below the header, each block split and given with the number of its first line. The block is reused.</summary>
    public IEnumerable<(Block Block, long FirstLine)> Blocks()
    {
        using BlockReader reader = Open();
        var block = new Block();
        for (long line = FirstLine; reader.Fill(block); line += block.Lines)
        {
            block.Split(Dialect);
            yield return (block, line);
        }
    }

    private static Block Head(Document document, Dialect dialect)
    {
        using var reader = new BlockReader(document.Open(), dialect, HeadBytes);
        var head = new Block();
        reader.Fill(head);
        head.Split(dialect);
        return head;
    }

    private static bool HasNoNumbers(Block head, int firstRow, int column)
    {
        NumberForm forms = NumberForm.None;
        for (int row = firstRow; row < head.Count && (forms & ~NumberForm.Blank) == 0; row++)
            forms |= NumberText.Read(Cell.Trim(head[row, column]), out _, out _);
        return (forms & ~NumberForm.Blank) == 0;
    }

    private static bool HasDelimiters(Block head, int row) =>
        row < head.Count && (head.Width(row) > 1 || head[row, 0].ContainsAny(";\t|"u8));

    // The delimiter that a sep= line names, else the usual ones from the most frequent down.
    private static byte[] Delimiters(ReadOnlySpan<byte> start)
    {
        if (start.TrimStart(Dialect.Quote) is [(byte)'s' or (byte)'S', (byte)'e' or (byte)'E', (byte)'p' or (byte)'P', (byte)'=',
            byte named, ..]
            && named is not (Dialect.Quote or (byte)'\r' or (byte)'\n'))
        {
            return [named];
        }
        byte[] usual = [.. ",;\t|"u8];
        int most = 0;
        for (int i = 1; i < usual.Length; i++) most = start.Count(usual[i]) > start.Count(usual[most]) ? i : most;
        (usual[0], usual[most]) = (usual[most], usual[0]);
        return usual;
    }
}
