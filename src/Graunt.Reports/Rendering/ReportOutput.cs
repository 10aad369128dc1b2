using System.Text;
using Graunt.IO;
using Graunt.Reports.Rendering;

namespace Graunt.Reports;

/// <summary>Writes a report as text or to a file.</summary>
public static class ReportOutput
{
    internal static readonly string[] Extensions = [".html", ".xlsx", ".json", ".csv"];

    /// <summary>The statistics, tables and warnings as one JSON document. A missing or infinite value is null.</summary>
    public static string ToJson(this Report report) => Render(report, JsonRenderer.Write);

    /// <summary>One page that holds its own charts and styles and fetches nothing.</summary>
    public static string ToHtml(this Report report) => Render(report, HtmlRenderer.Write);

    /// <summary>
    /// Writes the file that the extension names: <c>.html</c>, <c>.xlsx</c>, <c>.json</c>, or <c>.csv</c> for the main table.
    /// The file is written whole or not at all, and never over one of the report's inputs.
    /// </summary>
    /// <exception cref="InputException">The extension is unknown, the folder does not exist, or the path is an input.</exception>
    public static void Save(this Report report, string path) => report.Save(path, CancellationToken.None);

    /// <summary>The path's extension in lower case; one that is not among the choices is refused.</summary>
    internal static string ExtensionOf(string path, string[] choices) =>
        Array.Find(choices, choice => path.EndsWith(choice, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"Cannot tell what to write to '{path}'. End its name in {Words.List(choices, "or")}.");

    internal static void Save(this Report report, string path, CancellationToken cancellation)
    {
        string extension = ExtensionOf(path, Extensions);
        OutputFile.Write(path, report.Inputs.Select(input => input.Path), file =>
        {
            using var stream = new CancellableStream(file, cancellation);
            if (extension == ".xlsx")
            {
                WorkbookRenderer.Write(report, stream);
                return;
            }
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16);
            if (extension == ".html") HtmlRenderer.Write(report, writer);
            else if (extension == ".json") JsonRenderer.Write(report, writer);
            else CsvRenderer.Write(report, writer);
        });
    }

    private static string Render(Report report, Action<Report, TextWriter> write)
    {
        using var writer = new StringWriter();
        write(report, writer);
        return writer.ToString();
    }
}
