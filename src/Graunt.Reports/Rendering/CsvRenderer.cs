using System.Buffers;

namespace Graunt.Reports.Rendering;

/// <summary>Writes a report's main table, or its statistics if it has no table.</summary>
internal static class CsvRenderer
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static void Write(Report report, TextWriter writer)
    {
        ReportTable table = MainTable(report);
        ReportColumn[] columns = table.Columns;
        writer.Write(string.Join(',', columns.Select(column => Field(column.Name))));
        writer.Write('\n');
        for (int row = 0; row < table.RowCount; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (i > 0) writer.Write(',');
                Datum value = columns[i].Value(row);
                if (value.Number is { } number) JsonRenderer.WriteNumber(number, writer);
                else if (value.Text is { } text) writer.Write(Field(text));
                else if (value.Flag is { } flag) writer.Write(flag ? "true" : "false");
            }
            writer.Write('\n');
        }
    }

    /// <summary>Text as a field. What a spreadsheet would run as a formula gets an apostrophe first; a signed number needs none.</summary>
    public static string Field(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && !NumericCovariate.TryParse(text, out _)) text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static ReportTable MainTable(Report report)
    {
        ReportTable[] tables = [.. report.Blocks.OfType<ReportTable>()];
        if (tables.Length > 0) return Array.Find(tables, table => table.IsMain) ?? tables[0];
        if (report.Blocks.OfType<Part>().LastOrDefault() is { } last) return MainTable(last.Report);
        return new Report(report.Title).Table("statistics", "Statistics", report.Blocks.OfType<Statistic>())
            .Text("statistic", "Statistic", s => s.Name)
            .Text("value", "Value", s =>
                s.Value.Number is { } number ? Words.Exact(number) : s.Value.IsMissing ? null : s.Value.Show(s.Format));
    }
}
