using System.Globalization;

namespace Graunt.Reports.Rendering;

/// <summary>Writes JSON as it goes, a table's row to a line.</summary>
internal static class JsonRenderer
{
    public static void Write(Report report, TextWriter writer)
    {
        WriteReport(report, writer, "");
        writer.Write('\n');
    }

    /// <summary>The shortest digits that read back as the same number.</summary>
    public static void WriteNumber(double number, TextWriter writer)
    {
        Span<char> digits = stackalloc char[32];
        number.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        writer.Write(digits[..length]);
    }

    private static void WriteReport(Report report, TextWriter writer, string indent)
    {
        string inner = indent + "  ";
        writer.Write($"{{\n{inner}\"title\": {Quote(report.Title)},\n{inner}\"statistics\": ");
        WriteItems(writer, inner, "{}", report.Blocks.OfType<Statistic>(), statistic =>
        {
            writer.Write(Quote(statistic.Name) + ": ");
            WriteValue(statistic.Value, writer);
        });
        writer.Write($",\n{inner}\"tables\": ");
        WriteItems(writer, inner, "{}", report.Blocks.OfType<ReportTable>(), table => WriteTable(table, writer, inner + "  "));
        if (report.Blocks.OfType<Part>().Any())
        {
            writer.Write($",\n{inner}\"steps\": ");
            WriteItems(writer, inner, "{}", report.Blocks.OfType<Part>(), part =>
            {
                writer.Write(Quote(part.Name) + ": ");
                WriteReport(part.Report, writer, inner + "  ");
            });
        }
        writer.Write($",\n{inner}\"warnings\": ");
        WriteItems(writer, inner, "[]", report.Warnings,
            w => writer.Write($"{{\"code\": {Quote(w.Code)}, \"message\": {Quote(w.Message)}}}"));
        writer.Write($"\n{indent}}}");
    }

    private static void WriteTable(ReportTable table, TextWriter writer, string indent)
    {
        ReportColumn[] columns = table.Columns;
        string[] names = [.. columns.Select((column, i) => (i == 0 ? "" : ", ") + Quote(column.Name) + ": ")];
        writer.Write(Quote(table.Name) + ": ");
        WriteItems(writer, indent, "[]", Enumerable.Range(0, table.RowCount), row =>
        {
            writer.Write('{');
            for (int i = 0; i < columns.Length; i++)
            {
                writer.Write(names[i]);
                WriteValue(columns[i].Value(row), writer);
            }
            writer.Write('}');
        });
    }

    private static void WriteItems<T>(TextWriter writer, string indent, string brackets, IEnumerable<T> items, Action<T> write)
    {
        string newLine = $"\n{indent}  ";
        bool any = false;
        writer.Write(brackets[0]);
        foreach (T item in items)
        {
            if (any) writer.Write(',');
            writer.Write(newLine);
            write(item);
            any = true;
        }
        if (any) writer.Write("\n" + indent);
        writer.Write(brackets[1]);
    }

    private static void WriteValue(Datum value, TextWriter writer)
    {
        if (value.Number is { } number) WriteNumber(number, writer);
        else writer.Write(value.Text is { } text ? Quote(text) : value.Flag is { } flag ? flag ? "true" : "false" : "null");
    }

    // Only ASCII is written, so the document survives any console's code page.
    private static string Quote(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~') || text.AsSpan().ContainsAny('"', '\\')
            ? $"\"{string.Concat(text.Select(Escape))}\""
            : $"\"{text}\"";

    private static string Escape(char letter) => letter switch
    {
        '"' or '\\' => "\\" + letter,
        '\n' => "\\n",
        >= ' ' and <= '~' => letter.ToString(),
        _ => "\\u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture),
    };
}
