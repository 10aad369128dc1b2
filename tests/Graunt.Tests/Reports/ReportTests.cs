using System.IO.Compression;
using System.Xml.Linq;
using Graunt.IO;
using Graunt.Reports;
using Graunt.Reports.Rendering;

namespace Graunt.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private readonly Workspace folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void JSON_keeps_every_digit_and_letter_and_has_null_for_what_is_not_finite()
    {
        const string Awkward = "\"é\\\n\t\u0001😀";
        var json = new JsonResult(Levels((Awkward, 0.1 + 0.2), ("b", double.NaN)).Statistic("limit", "Limit", double.PositiveInfinity)
            .ToJson());
        Assert.Equal(0.1 + 0.2, json.Cell("levels", "rate", ("area", Awkward)));
        Assert.Equal("null", json.Rows("levels")[1].GetProperty("rate").GetRawText());
        Assert.Equal("null", json.Root.GetProperty("statistics").GetProperty("limit").GetRawText());
    }

    [Fact]
    public void A_factor_gives_way_to_a_column_of_the_same_name()
    {
        var report = new Report("Clash");
        report.Table("t", "T", 1).Key("Rate", _ => "high").Number("rate", "Rate", _ => 2);
        Assert.Equal(2, new JsonResult(report.ToJson()).Cell("t", "rate", ("Rate_level", "high")));
    }

    [Fact]
    public void CSV_quotes_text_and_holds_no_formula()
    {
        Levels(("=1+1", -1), ("@a", 2), ("-2", 3), ("+a,\"b\"", double.NaN))
            .Save(folder.PathOf("r.csv"), TestContext.Current.CancellationToken);
        Assert.Equal("area,rate\n'=1+1,-1\n'@a,2\n-2,3\n\"'+a,\"\"b\"\"\",\n", File.ReadAllText(folder.PathOf("r.csv")));
    }

    [Fact]
    public void A_workbook_has_a_sheet_for_each_table_with_numbers_and_no_formula()
    {
        Report study = new Report("Study").Include("a/very [long] name for one step", Levels(("=1+1\u0001", 0.1 + 0.2)))
            .Include("a/very [long] name for one step too", Levels());
        study.Save(folder.PathOf("r.xlsx"), TestContext.Current.CancellationToken);
        using ZipArchive book = ZipFile.OpenRead(folder.PathOf("r.xlsx"));
        Assert.Equal(["summary", "a_very _long_ name for one step", "a_very _long_ name for one st 2"],
            Elements("xl/workbook.xml", "sheet").Select(sheet => sheet.Attribute("name")!.Value));
        XElement[] cells = Elements("xl/worksheets/sheet2.xml", "c");
        Assert.Equal(("inlineStr", "=1+1"), (cells[2].Attribute("t")?.Value, cells[2].Value));
        Assert.Equal((null, 0.1 + 0.2), (cells[3].Attribute("t"), (double)cells[3]));
        Assert.Empty(Elements("xl/worksheets/sheet2.xml", "f"));

        XElement[] Elements(string part, string name) =>
            [.. XDocument.Load(book.GetEntry(part)!.Open()).Descendants().Where(e => e.Name.LocalName == name)];
    }

    [Fact]
    public void The_terminal_cuts_a_long_table_and_passes_on_no_control_character()
    {
        using var text = new StringWriter();
        new TerminalRenderer(text).Write(Levels([.. Enumerable.Range(0, 1000).Select(i => ("\e[2J[60,65)", (double)i))]));
        Assert.Contains("25 of 1,000 rows are shown. For all, add --out", text.ToString(), StringComparison.Ordinal);
        Assert.Contains("999.00", text.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain('\e', text.ToString());
    }

    [Fact]
    public void JSON_builds_no_chart_and_hashes_no_input()
    {
        Report report = Levels(("a", 1)).Chart(() => throw new InvalidOperationException())
            .Data([new InputFile("m.csv", 1, () => throw new InvalidOperationException())]);
        Assert.Single(new JsonResult(report.ToJson()).Rows("levels"));
    }

    [Fact]
    public void A_statistic_for_programs_is_in_the_JSON_but_not_on_the_page()
    {
        Report report = new Report("Values").Statistic("annuity_se", "Hidden", 2).FilesOnly();
        Assert.Equal(2, new JsonResult(report.ToJson()).Statistic("annuity_se"));
        Assert.DoesNotContain("Hidden", report.ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_page_puts_warnings_first_and_records_its_inputs()
    {
        string page = Levels(("a", 1)).Statistic("n", "Headline", 1).Warn(new Warning("w", "Beware"))
            .Data([new InputFile("m.csv", 1, () => "abc123")]).ToHtml();
        Assert.Matches("(?s)Beware.*Headline.*abc123", page);
    }

    [Theory]
    [InlineData("r.html")]
    [InlineData("r.xlsx")]
    [InlineData("r.csv")]
    public void A_cancelled_save_leaves_the_old_file_and_no_other(string name)
    {
        string path = folder.Write(name, "old");
        Assert.ThrowsAny<OperationCanceledException>(() => Levels(("a", 1)).Save(path, new CancellationToken(canceled: true)));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Folder))));
    }

    [Fact]
    public void A_report_is_never_saved_over_its_input()
    {
        string path = folder.Write("cells.csv", "age,deaths,exposure\n60,1,10\n");
        Assert.Throws<InputException>(() =>
            Levels().Data(DataFile.Read(path).Provenance).Save(path, TestContext.Current.CancellationToken));
    }

    [Fact]
    public void Numbers_are_shown_as_an_actuary_writes_them() => Assert.Equal(
        ["18,741", "2026", "0.00", "76.9%", "<0.0001", "1,234,568", "-0.012346", "1.235e-7", Format.Missing],
        [
            Format.Count.Show(18741), Format.Plain.Show(2026), Format.Fixed(2).Show(-0.001), Format.Percent.Show(0.7694),
                Format.PValue.Show(1e-9),
            Format.Money.Show(1234567.8), Format.General.Show(-0.0123456), Format.General.Show(1.2346e-7), Format.Rate.Show(double.NaN),
        ]);

    private static Report Levels(params (string Area, double Rate)[] rows)
    {
        var report = new Report("Levels");
        report.Table("levels", "Levels", rows).Key("area", row => row.Area).Number("rate", "Rate", row => row.Rate);
        return report;
    }
}
