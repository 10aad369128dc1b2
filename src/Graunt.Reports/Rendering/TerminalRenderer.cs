namespace Graunt.Reports.Rendering;

/// <summary>The view for a terminal: aligned text, with long tables cut. Warnings are left to the caller, for standard error.</summary>
internal sealed class TerminalRenderer(TextWriter writer, int width = 100, bool bold = false)
{
    private const int MostRows = 60, FirstRows = 20, LastRows = 5;

    /// <summary>Text without the control characters by which a data file could drive the terminal.</summary>
    public static string Clean(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    /// <summary>Breaks text at spaces into lines no longer than the width, where its words allow.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        foreach (string paragraph in text.Split('\n'))
        {
            string rest = Clean(paragraph);
            while (rest.Length > width && Math.Max(rest.LastIndexOf(' ', width), rest.IndexOf(' ')) is > 0 and int space)
            {
                yield return rest[..space];
                rest = rest[(space + 1)..];
            }
            yield return rest;
        }
    }

    public void Write(Report report)
    {
        WriteHeading(report.Title, '=');
        foreach (InputFile input in report.Inputs) WriteText(Describe(input));
        foreach ((string label, string text) in report.Details.Where(detail => detail.Label == Report.SelectionLabel))
            WriteText($"{label}: {text}");
        WriteBlocks(report.Blocks);
    }

    private static string Describe(InputFile input)
    {
        string[] renamed = [.. input.Columns.Where(c => !c.Key.Equals(c.Value, StringComparison.OrdinalIgnoreCase))
            .Select(c => $"{c.Key} from '{c.Value}'")];
        return input.Name + (input.Rows > 0 ? ", " + Words.Count(input.Rows, "row") : "")
            + (renamed.Length > 0 ? $" ({string.Join(", ", renamed)})" : "");
    }

    private void WriteBlocks(List<Block> blocks)
    {
        // A heading waits for something to stand under it, since a section may hold only charts.
        string? heading = null;
        for (int i = 0; i < blocks.Count; i++)
        {
            if (blocks[i] is Heading next) heading = next.Text;
            if (blocks[i] is Heading or Figures or ReportTable { InTerminal: false } or Statistic { IsShown: false }) continue;
            writer.WriteLine();
            if (heading is not null) WriteHeading(heading, '-');
            switch (blocks[i])
            {
                case Note note:
                    WriteText(note.Text);
                    break;
                case Statistic:
                    Statistic[] run = [.. blocks.Skip(i).TakeWhile(block => block is Statistic).Cast<Statistic>()];
                    WriteStatistics([.. run.Where(statistic => statistic.IsShown)]);
                    i += run.Length - 1;
                    break;
                case ReportTable table:
                    if (table.Title != heading) writer.WriteLine(Strong(Clean(table.Title)));
                    WriteTable(table);
                    break;
                case Part part:
                    WriteHeading($"{part.Name}: {part.Report.Title}", '=');
                    WriteBlocks(part.Report.Blocks);
                    break;
            }
            heading = null;
        }
    }

    private void WriteStatistics(Statistic[] statistics)
    {
        int labels = statistics.Max(s => s.Label.Length);
        int numbers = statistics.Max(s => s.Value.Number is null ? 0 : s.Value.Show(s.Format).Length);
        foreach (Statistic statistic in statistics)
            writer.WriteLine(Clean($"  {statistic.Label.PadRight(labels)}  {statistic.Value.Show(statistic.Format).PadLeft(numbers)}"));
    }

    private void WriteTable(ReportTable table)
    {
        if (table.RowCount == 0)
        {
            writer.WriteLine("  None.");
            return;
        }
        bool cut = table.RowCount > MostRows;
        int[] rows = cut
            ? [.. Enumerable.Range(0, FirstRows), .. Enumerable.Range(table.RowCount - LastRows, LastRows)]
            : [.. Enumerable.Range(0, table.RowCount)];
        ReportColumn[] columns = table.ShownColumns;
        string[][] cells = [.. columns.Select(column => rows.Select(row => Clean(column.Value(row).Show(column.Format))).ToArray())];

        // Labels break onto further lines only if the table would otherwise be too wide.
        int[] widths = [.. cells.Select(column => column.Max(text => text.Length))];
        bool narrow = columns.Select((column, i) => Math.Max(column.Label.Length, widths[i]) + 2).Sum() > width;
        string[][] labels = [.. columns.Select((column, i) => Wrap(column.Label, narrow ? Math.Max(widths[i], 8) : int.MaxValue)
            .ToArray())];
        for (int i = 0; i < widths.Length; i++) widths[i] = Math.Max(widths[i], labels[i].Max(line => line.Length));

        for (int line = labels.Select(label => label.Length).DefaultIfEmpty().Max(); line > 0; line--)
            WriteRow(i => line <= labels[i].Length ? labels[i][^line] : "");
        WriteRow(i => new string('-', widths[i]));
        for (int row = 0; row < rows.Length; row++)
        {
            if (cut && row == FirstRows) WriteRow(_ => ":");
            WriteRow(i => cells[i][row]);
        }
        string file = table.IsMain ? "FILE.csv" : "FILE.xlsx";
        if (cut) WriteText($"{rows.Length} of {Words.Count(table.RowCount)} rows are shown. For all, add --out {file}.");
        if (table.CaptionText is { } caption) WriteText(caption);

        void WriteRow(Func<int, string> text) => writer.WriteLine(string.Concat(columns.Select((column, i) =>
            "  " + (column.IsNumber ? text(i).PadLeft(widths[i]) : text(i).PadRight(widths[i])))).TrimEnd());
    }

    private void WriteHeading(string text, char rule)
    {
        writer.WriteLine(Strong(Clean(text)));
        writer.WriteLine(new string(rule, Math.Min(text.Length, width)));
    }

    private void WriteText(string text)
    {
        foreach (string line in Wrap(text, Math.Min(width, 100))) writer.WriteLine(line);
    }

    private string Strong(string text) => bold ? $"\e[1m{text}\e[0m" : text;
}
