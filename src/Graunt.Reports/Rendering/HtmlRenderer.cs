using Graunt.Reports.Rendering.Charts;
using static Graunt.Reports.Rendering.Markup;

namespace Graunt.Reports.Rendering;

/// <summary>Writes one page that has no script and fetches nothing. It holds no date, so the same study gives the same bytes.</summary>
internal sealed class HtmlRenderer(TextWriter writer)
{
    private const int MostHeadlines = 8, LeastContents = 4;
    private const int MostOpenRows = 40, MostPrintedRows = 130, MostRows = 2000, MostNarrowColumns = 9;

    private readonly Dictionary<Block, int> anchors = [];
    private int charts;

    public static void Write(Report report, TextWriter writer) => new HtmlRenderer(writer).WritePage(report);

    private static string Styles()
    {
        using var reader = new StreamReader(typeof(HtmlRenderer).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private static string Describe(InputFile input) => input.Rows > 0 ? $"{input.Name} ({Words.Count(input.Rows, "row")})" : input.Name;

    private static string Show(Datum value, Format format) =>
        Escape(value.Number is null ? value.Show(format) : value.Show(format).Replace('-', '−'));

    private static string TitleOf(Block block) => block is Part part ? $"{part.Name}: {part.Report.Title}" : ((Heading)block).Text;

    private void WritePage(Report report)
    {
        writer.Write($"""
            <!DOCTYPE html>
            <html lang="en-GB">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Escape(report.Title)}</title>
            <style>
            {Styles()}</style>
            </head>
            <body>
            <header><h1>{Escape(report.Title)}</h1>
            """);
        string[] selections = [.. report.Details.Where(detail => detail.Label == Report.SelectionLabel).Select(detail => detail.Text)];
        if (report.Inputs.Count > 0)
            writer.Write($"<p>{Escape(string.Join("; ", selections.Prepend(Words.List(report.Inputs.Select(Describe)))))}</p>");
        writer.Write("</header>\n<main>\n");
        WriteWarnings(report.Warnings);
        int opening = report.Blocks.TakeWhile(block => block is Statistic or Note).Count();
        WriteBlocks(report.Blocks[..opening], level: 2, opens: true);
        WriteContents(report);
        WriteBlocks(report.Blocks[opening..], level: 2, opens: false);
        WriteRecord(report);
        writer.Write($"</main>\n<footer>Made by {Product.NameAndVersion}.</footer>\n</body>\n</html>\n");
    }

    private void WriteWarnings(IReadOnlyList<Warning> warnings)
    {
        if (warnings.Count == 0) return;
        writer.Write($"<aside class=\"warnings\"><div class=\"title\">{Words.Count(warnings.Count, "warning")}</div><ul>");
        foreach (Warning warning in warnings) writer.Write($"<li>{Escape(warning.Message)} <code>{Escape(warning.Code)}</code></li>");
        writer.Write("</ul></aside>\n");
    }

    private void WriteContents(Report report)
    {
        Block[] entries = [.. report.Blocks.Where(block => block is Heading or Part)];
        if (entries.Length < LeastContents && !entries.Any(block => block is Part)) return;
        writer.Write("<nav><div class=\"title\">Contents</div><ol>");
        foreach (Block entry in entries) writer.Write($"<li><a href=\"#{Anchor(entry)}\">{Escape(TitleOf(entry))}</a></li>");
        if (report.Inputs.Count + report.Details.Count > 0) writer.Write("<li><a href=\"#record\">Data used</a></li>");
        writer.Write("</ol></nav>\n");
    }

    private string Anchor(Block block)
    {
        anchors.TryAdd(block, anchors.Count + 1);
        return $"section{anchors[block]}";
    }

    private void WriteBlocks(List<Block> blocks, int level, bool opens)
    {
        for (int i = 0; i < blocks.Count; i++)
        {
            Block block = blocks[i];
            if (block is Heading or Part) writer.Write($"<h{level} id=\"{Anchor(block)}\">{Escape(TitleOf(block))}</h{level}>\n");
            switch (block)
            {
                case Note note:
                    writer.Write($"<p>{Escape(note.Text)}</p>\n");
                    break;
                case Statistic:
                    WriteStatistics([.. Run<Statistic>(ref i).Where(statistic => statistic.IsShown)], opens);
                    break;
                case Figures:
                    writer.Write("<div class=\"figures\">\n");
                    foreach (Chart chart in Run<Figures>(ref i).SelectMany(figures => figures.Build()))
                        FigureRenderer.Write(chart, ++charts, writer);
                    writer.Write("</div>\n");
                    break;
                case ReportTable table:
                    WriteTable(table, titled: !(i > 0 && blocks[i - 1] is Heading heading && heading.Text == table.Title));
                    break;
                case Part part:
                    WriteBlocks(part.Report.Blocks, Math.Min(level + 1, 4), opens: true);
                    WriteDetails(part.Report.Details);
                    break;
            }
            opens &= block is Note;
        }

        // Neighbours of one kind are laid out together; the index moves to the last of them.
        T[] Run<T>(ref int index) where T : Block
        {
            T[] run = [.. blocks.Skip(index).TakeWhile(block => block is T).Cast<T>()];
            index += run.Length - 1;
            return run;
        }
    }

    private void WriteStatistics(Statistic[] statistics, bool headline)
    {
        int cards = !headline ? 0 : statistics.Length <= MostHeadlines ? statistics.Length : MostHeadlines / 2;
        WriteList("headlines", statistics[..cards]);
        WriteList("statistics", statistics[cards..]);

        void WriteList(string style, Statistic[] items)
        {
            if (items.Length == 0) return;
            int across = items.Length <= 5 ? Math.Max(items.Length, 3) : (items.Length + 1) / 2;
            writer.Write($"<dl class=\"{style}\" style=\"--across:{across}\">");
            foreach (Statistic item in items)
            {
                string kind = item.Value.Text?.Length > 12 ? " class=\"words\"" : "";
                writer.Write($"<div><dt>{Escape(item.Label)}</dt><dd{kind}>{Show(item.Value, item.Format)}</dd></div>");
            }
            writer.Write("</dl>\n");
        }
    }

    private void WriteTable(ReportTable table, bool titled)
    {
        int rows = Math.Min(table.RowCount, MostRows);
        bool folded = table.IsFolded ?? rows > MostOpenRows;
        ReportColumn[] columns = table.ShownColumns;
        writer.Write(folded
            ? $"<details class=\"table {(rows <= MostPrintedRows ? "printed" : "unprinted")}\">"
                + $"<summary class=\"title\">{Escape(table.Title)} <span>{Words.Count(table.RowCount, "row")}</span></summary>"
            : $"<div class=\"table{(rows > MostOpenRows ? "" : " short")}\">"
                + $"{(titled ? $"<div class=\"title\">{Escape(table.Title)}</div>" : "")}");
        if (rows == 0) writer.Write("<p>None.</p>");
        else WriteRows(columns, rows);
        if (rows < table.RowCount)
            writer.Write($"<p class=\"caption\">These are the first {Words.Count(rows)} rows; the workbook and JSON hold all.</p>");
        if (table.CaptionText is { } caption) writer.Write($"<p class=\"caption\">{Escape(caption)}</p>");
        writer.Write(folded ? "</details>\n" : "</div>\n");
    }

    private void WriteRows(ReportColumn[] columns, int rows)
    {
        string[] styles = Array.ConvertAll(columns, column => column.IsNumber ? "" : " class=\"t\"");
        writer.Write($"<div class=\"scroll\"><table{(columns.Length > MostNarrowColumns ? " class=\"wide\"" : "")}><thead><tr>");
        for (int i = 0; i < columns.Length; i++) writer.Write($"<th scope=\"col\"{styles[i]}>{Escape(columns[i].Label)}</th>");
        writer.Write("</tr></thead><tbody>\n");
        for (int row = 0; row < rows; row++)
        {
            writer.Write("<tr>");
            for (int i = 0; i < columns.Length; i++) writer.Write($"<td{styles[i]}>{Show(columns[i].Value(row), columns[i].Format)}</td>");
            writer.Write("</tr>\n");
        }
        writer.Write("</tbody></table></div>");
    }

    private void WriteRecord(Report report)
    {
        if (report.Inputs.Count + report.Details.Count == 0) return;
        writer.Write("<h2 id=\"record\">Data used</h2>\n");
        foreach (InputFile input in report.Inputs)
        {
            string columns = string.Join(", ", input.Columns.Select(c => c.Key == c.Value ? c.Key : $"{c.Key} from '{c.Value}'"));
            WriteDetails([("Input", Describe(input)), ("Columns", columns), ("SHA-256", input.Sha256)]);
        }
        WriteDetails(report.Details);
    }

    private void WriteDetails(IEnumerable<(string Label, string Text)> details)
    {
        writer.Write("<dl class=\"record\">");
        foreach ((string label, string text) in details.Where(detail => detail.Text.Length > 0))
            writer.Write($"<dt>{Escape(label)}</dt><dd>{Escape(text)}</dd>");
        writer.Write("</dl>\n");
    }
}
