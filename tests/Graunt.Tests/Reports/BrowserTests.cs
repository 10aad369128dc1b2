using Graunt.Experience;
using Graunt.Reports;

namespace Graunt.Tests.Reports;

public sealed class BrowserTests
{
    private const string Script = "<script>alert(1)</script>";

    [Fact]
    public async Task Reports_open_cleanly_with_every_chart_drawn_and_markup_shown_as_text()
    {
        using var folder = new Workspace();
        Lives lives = Lives.FromAges([60, 60, 61, 62], [63.5, 65, 64.25, 66], [true, false, true, true],
            new Factor("area", [Script, Script, "B", "B"]));
        await using Browser browser = await Browser.Start();
        foreach ((Report report, int charts) in new[]
        {
            (Gallery(), 8),
            (lives.Expose(new ExposureOptions { By = ["age", "area"] }).ToReport(), 5),
            (lives.Curves(new CurveOptions { By = ["area"] }).ToReport(), 3),
        })
        {
            string path = folder.PathOf($"{charts}.html");
            report.Save(path, TestContext.Current.CancellationToken);
            OpenedPage page = await browser.Open(path);
            Assert.Equal(charts, page.Charts);
            Assert.Contains(Script, page.Text, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("<img src=\"missing.png\">")]
    [InlineData("<figure><div>Blank</div><svg class=\"chart\" height=\"100\"></svg></figure>")]
    public async Task The_browser_check_notices_a_faulty_page(string body)
    {
        using var folder = new Workspace();
        await using Browser browser = await Browser.Start();
        await Assert.ThrowsAnyAsync<Xunit.Sdk.XunitException>(() => browser.Open(folder.Write("page.html", "<!DOCTYPE html>" + body)));
    }

    /// <summary>Every kind of mark and axis, with gaps and awkward names.</summary>
    private static Report Gallery()
    {
        double[] ages = [.. Enumerable.Range(60, 36).Select(age => (double)age)];
        double[] years = [.. Enumerable.Range(2020, 21).Select(year => (double)year)];
        double[] rates = Array.ConvertAll(ages, age => Math.Exp(-11 + (0.1 * age)));
        Report report = new Report(Script).Warn(new Warning("test", Script)).Statistic("aic", "AIC", 17207.899, Format.Fixed(1))
            .Statistic("law", Script, Script).Note(Script).Section(Script)
            .Chart(() => new Chart(Script, Script, "Rate") { LogY = true, Caption = Script }
                .Points(Script, ages, rates.Select((rate, i) => i == 3 ? 0 : rate * (1 + (0.2 * Math.Sin(i)))),
                    rates.Select((rate, i) => i == 5 ? 0 : 0.7 * rate), rates.Select(rate => 1.4 * rate))
                .Line("Fitted", ages, rates.Select((rate, i) => i == 20 ? double.NaN : rate))
                .Line("Standard", ages, rates.Select(rate => 2 * rate), dashed: true)
                .VerticalLine(85, "End of data"))
            .Chart(() => new Chart("Fan", "Year", "Index") { HalfWidth = true }.Line("Index", years, years.Select(year => 2020 - year))
                .Band("Index", years, years.Select(year => 1.5 * (2020 - year)), years.Select(year => 0.5 * (2020 - year)))
                .Band("Index", years, years.Select(year => 1.2 * (2020 - year)), years.Select(year => 0.8 * (2020 - year))))
            .Chart(() => new Chart("Histogram", "Value", "Share") { HalfWidth = true, PercentY = true }
                .Histogram(null, Enumerable.Range(1, 999).Select(i => 1e6 + (3e4 * Distributions.NormalQuantile(i / 1000.0))))
                .VerticalLine(1.07e6, "99.5%"))
            .Chart(() => new Chart("Bars", "", "Value") { HalfWidth = true, XCategories = [Script, "東京", "[60,65)"] }
                .Bars("One", [0, 1, 2], [1, -2, 3]).Bars("Two", [0, 1, 2], [2, 1, double.PositiveInfinity]).HorizontalLine(2.5, "Limit"))
            .Chart(() => new Chart("Tree", "Distance", "") { HalfWidth = true, YCategories = ["North", "South"] }
                .Segments(null, [(0, 0, 1, 0), (0, 1, 1, 1), (1, 0, 1, 1)]))
            .Chart(() => new Chart("Heat", "Year", "Age")
                .HeatMap("Residual", years, ages, (i, j) => i == j ? double.NaN : 3 * Math.Sin(i - (0.3 * j))))
            .Chart(() => new Chart("One point", "x", "y") { HalfWidth = true, LogY = true }.Points(null, [5], [0.01]))
            .Chart(() => new Chart("Steps", "Weight", "Error") { HalfWidth = true, LogX = true }
                .Step(null, [1e-2, 1, 1e4, 1e8], [4e-7, 3e-7, 1e-7, 0]));
        report.Table("levels", Script, [Script]).Key(Script, level => level).Number("rate", "Rate", _ => -0.1).Caption(Script);
        return report;
    }
}
