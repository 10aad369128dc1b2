using Graunt.Forecasting;

namespace Graunt.Reports.Forecasting;

/// <summary>Lays out the Lexis correction.</summary>
internal static class LexisReport
{
    public static Report Of(LexisTable table)
    {
        (Cells cells, IReadOnlyList<LexisDuration> durations) = (table.Cells, table.Durations);
        Report report = new Report("Cells from stocks").Data(cells.Provenance).Totals(cells)
            .Statistic("deaths_left_out", "Deaths left out", table.DeathsLeftOut, Format.Count)
            .Statistic("split", "Split", table.Options.Split == LexisSplit.Even ? "even" : "profile")
            .Section("Rates by duration").Note(Edges(table));
        report.Table("durations", "Over all ages and years", durations)
            .Number("duration", "Duration", d => d.Duration, Format.Plain)
            .Number("exposure", "Exposure", d => d.Exposure, Format.Fixed(1))
            .Number("profile_rate", "Split by profile", d => d.ProfileRate, Format.Rate)
            .Number("even_rate", "Split evenly", d => d.EvenRate, Format.Rate)
            .Number("naive_rate", "Deaths over stocks", d => d.NaiveRate, Format.Rate);
        double[] positions = [.. durations.Select(d => d.Duration)];
        report.Chart(() => new Chart("What the correction changes", "Duration", "Force of mortality")
        {
            YRange = (0, null),
            Caption = "Deaths in the year of onset cover only half a year, so dividing them by the stock understates the first duration.",
        }
            .Line("Split by profile", positions, durations.Select(d => d.ProfileRate))
            .Line("Split evenly", positions, durations.Select(d => d.EvenRate), dashed: true)
            .Line("Deaths over stocks", positions, durations.Select(d => d.NaiveRate ?? double.NaN), dashed: true));

        ReportTable<int> rows = report.Section("Cells")
            .Note("Write them with --out cells.csv, for 'graunt fit lee-carter' or 'graunt expose'.")
            .Table("cells", "Cells", cells.Count);
        foreach (Covariate covariate in cells.Covariates) rows.Key(covariate.Name, covariate.Text);
        rows.Number("age", "Age", row => cells.Ages[row], Format.Plain)
            .Number("duration", "Duration", row => cells.Durations[row], Format.Plain)
            .Number("year", "Year", row => cells.Years[row], Format.Plain)
            .Number("exposure", "Exposure", row => cells.Exposure[row], Format.Fixed(1))
            .Number("deaths", "Deaths", row => cells.Deaths[row], Format.Fixed(2))
            .Main().NotInTerminal().Folded();
        return report;
    }

    private static string Edges(LexisTable table) =>
        "The youngest age is left out, as half of its exposure comes from lives a year younger. "
        + $"Duration {table.Durations[^1].Duration} has only the part of its exposure and deaths that the tabulation reaches."
        + (table.YearsWithoutClosingStock is [_, ..] years
            ? $" The stock at the end of {Words.List(years.Select(year => Words.Exact(year)))} is estimated from the one at the start."
            : "")
        + (table.Options.DeathFraction < 1 ? " Exposure is scaled to the sample of deaths." : "");
}
