using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using Graunt.IO;

namespace Graunt.Tests.Input;

/// <summary>Eight invented members, and ways of writing and comparing files.</summary>
internal static class Sample
{
    public const string Members = """
        id,birth,entry,exit,status,sex,amount
        A1,1952-02-29,2015-01-01,,alive,F,1200.5
        A2,1952-02-29,2016-06-15,2019-02-28,dead,M,15300.25
        A3,1940-07-14,2014-03-20,2018-07-14,dead,M,8000
        A4,1938-11-30,2017-05-23,2017-05-23,dead,F,950.75
        A5,1945-01-01,2015-01-01,2020-12-31,dead,F,4100
        A6,1947-09-18,2016-02-29,2021-01-01,dead,M,22000
        A7,1931-12-31,2010-04-19,2014-12-31,dead,F,600
        A8,1950-03-25,2019-03-01,2020-02-29,alive,M,7250.4

        """;

    public static ReadOptions To2021 { get; } = new() { Selection = new Selection { To = new DateOnly(2021, 12, 31) } };

    /// <summary>The members as typed cells, with the header first.</summary>
    public static object?[][] Cells { get; } =
        [.. Members.TrimEnd().Split('\n').Select((line, row) => line.Split(',').Select((cell, column) =>
        row == 0 ? cell
        : cell.Length == 0 ? null
        : column is >= 1 and <= 3 ? DateOnly.Parse(cell, CultureInfo.InvariantCulture)
        : column == 6 ? double.Parse(cell, CultureInfo.InvariantCulture)
        : (object)cell).ToArray())];

    public static string Xls => Path.Combine(Workspace.Root, "tests", "Graunt.Tests", "Input", "Fixtures", "invented-members.xls");

    public static string Text(string separator, Func<DateOnly, string> date, Func<double, string> number) =>
        string.Concat(Cells.Select(row =>
        string.Join(separator, row.Select(cell => cell is DateOnly day ? date(day) : cell is double value ? number(value) : cell)) + "\n"));

    public static string Write(this Workspace space, string name, byte[] bytes)
    {
        File.WriteAllBytes(space.PathOf(name), bytes);
        return space.PathOf(name);
    }

    public static Lives Lives(this Workspace space, string text, ReadOptions? options = null) =>
        LivesFile.Read(space.Write("lives.csv", text), options);

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    public static string[] Codes(this IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.Code)];

    public static string?[] Texts(this Dataset data, string column) =>
        [.. Enumerable.Range(0, data.Count).Select(data.Column(column).Text)];

    /// <summary>Everything that was read, a line for each row.</summary>
    public static string[] Rows(this Lives lives) => [.. Enumerable.Range(0, lives.Count).Select(row =>
        FormattableString.Invariant($"{lives.Dates?.Birth[row]} {lives.Entry[row]} {lives.Exit[row]} {lives.Dead[row]} ")
        + string.Join(' ', lives.Covariates.OrderBy(c => c.Name, StringComparer.Ordinal).Select(c => $"{c.Name}={c.Text(row)}")))];

    public static byte[] Repeat(this byte[] bytes, int times) => [.. Enumerable.Repeat(bytes, times).SelectMany(copy => copy)];

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionLevel.Optimal)) writer.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>A minimal xlsx workbook. Text that starts with # is an error cell.</summary>
    public static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                + string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>"))
                + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + string.Concat(sheets.Select((_, i) =>
                    $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/s{i}.xml'/>"))
                + $"<Relationship Id='t' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
            Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' "
                + "applyNumberFormat='1'/></cellXfs></styleSheet>");
            foreach ((int i, (_, object?[][] rows)) in sheets.Index())
            {
                Add($"xl/worksheets/s{i}.xml", $"<worksheet {Main}><sheetData>"
                    + string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>")) + "</sheetData></worksheet>");
            }

            void Add(string name, string xml)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(xml));
            }
        }
        return bytes.ToArray();
    }

    public static int Serial(DateOnly date) => date.DayNumber - new DateOnly(1899, 12, 30).DayNumber;

    private static string Cell(object? value) => value switch
    {
        null => "<c/>",
        DateOnly date => $"<c s='1'><v>{Serial(date)}</v></c>",
        string text when text.StartsWith('#') => $"<c t='e'><v>{text}</v></c>",
        string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        _ => FormattableString.Invariant($"<c><v>{value}</v></c>"),
    };
}
