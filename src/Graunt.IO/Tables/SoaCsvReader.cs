using Graunt.IO.Reading;
using Graunt.IO.Sources;
using Graunt.IO.Text;

namespace Graunt.IO.Tables;

/// <summary>Reads the Society of Actuaries' CSV: lines of labelled metadata, then a grid, for each table in turn.</summary>
internal static class SoaCsvReader
{
    public static bool Recognises(Document document) =>
        document.Start.AsSpan().IndexOf("Table Name:"u8) >= 0 && document.Start.AsSpan().IndexOf("Table Identity:"u8) >= 0;

    public static SoaFile Read(Document document)
    {
        var labelled = new Dictionary<string, string[]>();
        var parts = new List<SoaPart>();
        int[]? columns = null;
        foreach ((string[] cells, string place) in Lines(document))
        {
            string label = Names.Key(cells[0].Split("->")[^1]);
            if (label == "table") columns = null;
            if (label == "rowcolumn")
            {
                parts.Add(Part(labelled, place));
                columns = [.. cells.Skip(1).TakeWhile(cell => cell.Length > 0).Select(cell => SoaFile.Whole(cell, "the column", place))];
            }
            else if (columns is null) labelled[label] = cells[1..];
            else AddRow(parts[^1], cells, columns, place);
        }
        return new SoaFile(document.Name, First(labelled, "tablename") ?? document.Name, First(labelled, "contenttype") ?? "", parts);
    }

    private static string? First(Dictionary<string, string[]> labelled, string label) =>
        labelled.GetValueOrDefault(label) is [{ Length: > 0 } value, ..] ? value : null;

    private static SoaPart Part(Dictionary<string, string[]> labelled, string place)
    {
        IEnumerable<string> names = (labelled.GetValueOrDefault("axisname") ?? []).TakeWhile(name => name.Length > 0);
        List<SoaAxis> axes =
            [.. names.Select((name, i) => new SoaAxis(name, Whole("minscalevalue", i), Whole("maxscalevalue", i), Whole("increment", i)))];
        return new SoaPart(SoaFile.Whole(First(labelled, "scalingfactor") ?? "0", "the scaling factor", place), axes, []);

        int Whole(string label, int axis) =>
            SoaFile.Whole(labelled.GetValueOrDefault(label)?.ElementAtOrDefault(axis), "the axis's " + label, place);
    }

    private static void AddRow(SoaPart part, string[] cells, int[] columns, string place)
    {
        int first = SoaFile.Whole(cells[0], "the row", place);
        for (int i = 1; i < cells.Length; i++)
        {
            if (cells[i].Length == 0) continue;
            if (i > columns.Length) throw new InputException($"{place}: the row has more values than the table has columns. Correct it.");
            // Where the second axis has a single value, the only column is headed 1 whatever that value is.
            int second = part.Axes is [_, { } axis] && axis.First == axis.Last ? axis.First : columns[i - 1];
            part.Values.Add((first, second, SoaFile.Number(cells[i], place)));
        }
    }

    private static IEnumerable<(string[] Cells, string Place)> Lines(Document document)
    {
        int after = document.Start.AsSpan().IndexOf("Table Name:"u8) + "Table Name:".Length;
        byte delimiter = document.Start.AsSpan(after).TrimStart("\" "u8) is [((byte)';' or (byte)'\t' or (byte)'|') and byte other, ..]
            ? other
            : (byte)',';
        var dialect = new Dialect(delimiter, Dialect.NewlineOf(document.Start));
        using var reader = new BlockReader(document.Open(), dialect);
        var block = new Block();
        for (long line = 1; reader.Fill(block); line += block.Lines)
        {
            if (reader.Position > Limits.TableBytes) throw document.TooLong(Limits.TableBytes);
            block.Split(dialect);
            if (block.Damage is var (at, cause)) throw new InputException($"{document.Name}, line {line + at}: {cause}.");
            for (int row = 0; row < block.Count; row++) yield return (block.Texts(row), $"{document.Name}, line {line + block.Line(row)}");
        }
    }
}
