using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Graunt.Reports.Rendering;

/// <summary>Writes a workbook: a summary, then a sheet for each table. Cells hold numbers or text, never formulas.</summary>
internal sealed class WorkbookRenderer
{
    private const int MostRows = 1_048_575, LongestName = 31, LongestText = 32_767;

    private readonly Spreadsheet book;
    private readonly StyleId header;
    private readonly Dictionary<string, StyleId> styles = [];
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase) { "History" };

    private WorkbookRenderer(Spreadsheet book) => (this.book, header) = (book, book.AddStyle(new Style { Font = { Bold = true } }));

    // The library is asynchronous only; on the thread pool it cannot deadlock a caller's synchronisation context.
    public static void Write(Report report, Stream stream) => Task.Run(async () =>
    {
        await using Spreadsheet book = await Spreadsheet.CreateNewAsync(stream, new SpreadCheetahOptions { DocumentProperties = null });
        var renderer = new WorkbookRenderer(book);
        await renderer.WriteSummary(report);
        await renderer.WriteTables(report, "");
        await book.FinishAsync();
    }).GetAwaiter().GetResult();

    private async Task WriteSummary(Report report)
    {
        var options = new WorksheetOptions();
        (options.Column(1).Width, options.Column(2).Width, options.Column(3).Width) = (44, 22, 30);
        await book.StartWorksheetAsync(SheetName("summary"), options);
        await WriteHeader(report.Title);
        if (report.Warnings.Count > 0) await WriteHeader("Warnings");
        foreach (Warning warning in report.Warnings) await book.AddRowAsync([Text(warning.Code), Text(warning.Message)]);
        await WriteStatistics(report);
        await book.AddRowAsync(Array.Empty<Cell>());
        await WriteHeader("Data used", "Rows", "SHA-256");
        foreach (InputFile input in report.Inputs) await book.AddRowAsync([Text(input.Name), new Cell(input.Rows), Text(input.Sha256)]);
        foreach ((string label, string text) in report.Details.Append(("Made by", Product.NameAndVersion)))
            await book.AddRowAsync([Text(label), Text(text)]);
    }

    private async Task WriteStatistics(Report report)
    {
        foreach (Statistic statistic in report.Blocks.OfType<Statistic>())
            await book.AddRowAsync([Text(statistic.Label), ToCell(statistic.Value, statistic.Format), Text(statistic.Name)]);
        foreach (Part part in report.Blocks.OfType<Part>())
        {
            await book.AddRowAsync(Array.Empty<Cell>());
            await WriteHeader($"{part.Name}: {part.Report.Title}");
            await WriteStatistics(part.Report);
            foreach ((string label, string text) in part.Report.Details) await book.AddRowAsync([Text(label), Text(text)]);
        }
    }

    private async Task WriteTables(Report report, string prefix)
    {
        foreach (ReportTable table in report.Blocks.OfType<ReportTable>())
        {
            // A table too long for one sheet carries on in the next.
            for (int first = 0; first == 0 || first < table.RowCount; first += MostRows)
                await WriteSheet(table, prefix + table.Name, first);
        }
        foreach (Part part in report.Blocks.OfType<Part>()) await WriteTables(part.Report, $"{prefix}{part.Name} ");
    }

    private async Task WriteSheet(ReportTable table, string name, int firstRow)
    {
        ReportColumn[] columns = table.Columns;
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach ((int i, ReportColumn column) in columns.Index())
        {
            IEnumerable<int> lengths =
                Enumerable.Range(0, Math.Min(table.RowCount, 200)).Select(row => column.Value(row).Show(column.Format).Length);
            options.Column(i + 1).Width = Math.Clamp(lengths.Append(column.Name.Length).Max() + 5, 10, 80);
        }
        await book.StartWorksheetAsync(SheetName(name), options);
        await WriteHeader([.. columns.Select(column => column.Name)]);
        var cells = new Cell[columns.Length];
        for (int row = firstRow; row < table.RowCount && row - firstRow < MostRows; row++)
        {
            for (int i = 0; i < cells.Length; i++) cells[i] = ToCell(columns[i].Value(row), columns[i].Format);
            await book.AddRowAsync(cells);
        }
    }

    private ValueTask WriteHeader(params string[] texts) => book.AddRowAsync(Array.ConvertAll(texts, text => Text(text, header)));

    private Cell ToCell(Datum value, Format format) =>
        value.Number is { } number ? new Cell(number, StyleOf(format)) : value.Text is { } text ? Text(text) : new Cell(value.Flag);

    private static Cell Text(string text, StyleId? style = null) => new(text[..Math.Min(text.Length, LongestText)], style);

    private StyleId? StyleOf(Format format) =>
        format.Spreadsheet is not { } pattern ? null
        : styles.TryGetValue(pattern, out StyleId? style) ? style
        : styles[pattern] = book.AddStyle(new Style { Format = NumberFormat.Custom(pattern) });

    private string SheetName(string wanted)
    {
        string clean = string.Concat(wanted.Select(c => char.IsControl(c) || char.IsSurrogate(c) || "/\\*?[]:'".Contains(c) ? '_' : c));
        for (int copy = 1; ; copy++)
        {
            string suffix = copy == 1 ? "" : $" {copy}", name = clean[..Math.Min(clean.Length, LongestName - suffix.Length)] + suffix;
            if (names.Add(name)) return name;
        }
    }
}
