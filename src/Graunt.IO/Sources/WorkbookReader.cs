using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Graunt.IO.Sources;

/// <summary>Reads the sheets of an xlsx or xls workbook.</summary>
internal static class WorkbookReader
{
    /// <summary>The chosen sheet, or each visible sheet that is not empty.</summary>
    public static List<Document> Read(Source source, Stream stream, bool zipped, string? sheet, Execution execution)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (zipped) CheckArchive(source.Name, stream);
            return Sheets(source, stream, sheet, execution);
        }
        // The library reports a damaged workbook with whatever exception its parsing happened to meet.
        catch (Exception error) when (error is not (GrauntException or OperationCanceledException))
        {
            throw new InputException(error is ExcelDataReader.Exceptions.InvalidPasswordException
                ? $"{source.Name} is protected by a password. Save a copy without one."
                : $"{source.Name} is damaged, or is not an Excel workbook. Open it in a spreadsheet and save it again as xlsx or CSV.",
                    error);
        }
    }

    private static void CheckArchive(string name, Stream stream)
    {
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
                throw new InputException($"{name} is a zip archive but not an Excel workbook. Unpack it, or save it as xlsx or CSV.");
            if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.Unpacked(stream.Length))
                throw Source.TooLarge(name, Limits.Unpacked(stream.Length));
        }
        stream.Position = 0;
    }

    private static List<Document> Sheets(Source source, Stream stream, string? sheet, Execution execution)
    {
        long length = stream.Length;
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
        int chosen = sheet is null ? -1 : Choose(source.Name, reader, sheet);
        var documents = new List<Document>();
        for (int index = 0; index < reader.ResultsCount; index++, reader.NextResult())
        {
            if (chosen >= 0 ? index != chosen : reader.VisibleState is "hidden" or "veryhidden") continue;
            var writer = new RowWriter(source, length);
            for (long row = 0; reader.Read(); row++)
            {
                if (row % 4096 == 0) execution.Report("Reading " + reader.Name, row, reader.RowCount);
                if (row > 1 << 20) throw new InvalidDataException("The sheet has more rows than a workbook can hold.");
                WriteRow(reader, writer);
            }
            if (writer.HasCells) documents.Add(writer.Finish(reader.Name ?? ""));
        }
        return documents.Count > 0
            ? documents
            : throw new InputException($"{source.Name}{(sheet is null ? "" : $", sheet '{sheet}',")} is empty.");
    }

    private static int Choose(string file, IExcelDataReader reader, string sheet)
    {
        var names = new List<string>();
        do names.Add(reader.Name);
        while (reader.NextResult());
        reader.Reset();
        int index = names.FindIndex(name => name.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index
            : int.TryParse(sheet, out int number) && number >= 1 && number <= names.Count ? number - 1
            : throw new InputException($"{file} has no sheet '{sheet}'.{Words.Suggest(sheet, names)} Its sheets are {Words.List(names)}.");
    }

    private static void WriteRow(IExcelDataReader reader, RowWriter writer)
    {
        for (int column = 0; column < reader.FieldCount; column++)
        {
            switch (reader.GetValue(column))
            {
                case double number: writer.Number(number); break;
                case int number: writer.Number(number); break;
                // Excel shows a zero in a date cell as day 0 of January 1900, and it stands for no date.
                case DateTime date when date.Year < 1900: writer.Number(0); break;
                case DateTime date: writer.Date(date); break;
                case bool flag: writer.Flag(flag); break;
                case null when reader.GetCellError(column) is { } error and not CellError.NA: writer.Text($"#{error}!"); break;
                case { } other: writer.Text(other.ToString()); break;
            }
            writer.EndCell();
        }
        writer.EndRow();
    }
}
