using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>The report of <c>graunt table</c>.</summary>
internal static class LifeTableReport
{
    private const int MostLines = 8;

    public static Report Build(LifeTable table)
    {
        IGrouping<Profile, LifeTableRow>[] profiles = [.. table.Rows.GroupBy(row => row.Profile)];
        string who = profiles is [{ Key: { Values.Count: > 0 } only }] ? $", {only}" : "";
        Report report = new Report($"Life table: {table.Basis.Name}{who}").Warn(table.Warnings).Note(Terms(table));
        string? caption = Caption(table, profiles.Length);
        report.Chart(() =>
            Lines(table, profiles, new Chart("Force of mortality", "Age", "Rate") { LogY = true, Caption = caption }, row => row.Rate));
        report.Chart(() => Lines(table, profiles, new Chart("Survivors", "Age", "lx") { HalfWidth = true }, row => row.Lx));
        report.Chart(() =>
            Lines(table, profiles, new Chart("Life expectancy", "Age", "Years") { HalfWidth = true }, row => row.LifeExpectancy));
        ReportTable<LifeTableRow> rates = report.Table("rates", "Life table", table.Rows)
            .Keys(table.Rows[0].Profile.Values.Select(value => value.Name), row => row.Profile)
            .Number("age", "Age", row => row.Age, Format.Plain);
        if (profiles.Length <= MostLines) rates.Unfolded();
        Add("rate", "Rate", row => row.Rate, Format.Rate, "", shown: false);
        Add("qx", "qx", row => row.Qx, Format.Rate, "qx_", shown: true);
        Add("lx", "lx", row => row.Lx, Format.Fixed(1), "lx_", shown: false);
        Add("life_expectancy", "Life expectancy", row => row.LifeExpectancy, Format.Fixed(2), "life_expectancy_", shown: true);
        if (table.Basis.DataAges is not null) rates.Flag("extrapolated", "Extrapolated", row => row.Extrapolated);
        return report;

        void Add(string name, string label, Func<LifeTableRow, Estimate?> value, Format format, string prefix, bool shown)
        {
            rates.Number(name, label, row => value(row)!.Value.Value, format);
            if (table.Draws > 0) rates.Limits(value, format, prefix).FilesOnly(shown ? 0 : 2);
        }
    }

    private static string Terms(LifeTable table)
    {
        (Basis basis, Position start) = (table.Basis, table.Start);
        List<string> sentences = ["The rate is the constant force that gives qx."];
        if (basis.Axes.HasFlag(BasisAxes.Year))
            sentences.Add($"The table follows the cohort aged {Words.Number(start.Age)} in {Words.Number(start.Year!.Value)}.");
        if (basis.Axes.HasFlag(BasisAxes.Duration))
        {
            sentences.Add(start.Duration is null && basis is RateTable { SelectPeriod: > 0 }
                ? "These are the ultimate rates; --duration 0 gives those of a life selected at the first age."
                : $"The duration is {Words.Number(start.Duration ?? 0)} at age {Words.Number(start.Age)}, and grows with age.");
        }
        if (basis.Axes.HasFlag(BasisAxes.StartAge) || basis is MultiStateBasis)
            sentences.Add($"The mix of lives is set at age {Words.Number(start.Age)}.");
        if (table.Rows[^1].Qx.Value < 1) sentences.Add($"Read back as a basis, this table would end at age {table.Rows[^1].Age}.");
        return string.Join(' ', sentences.Append(ValuationReports.Limits(basis, table.Draws)));
    }

    private static string? Caption(LifeTable table, int profiles)
    {
        List<string> sentences = [];
        if (table.Draws > 0) sentences.Add("Bands are 95% limits.");
        if (profiles > MostLines) sentences.Add($"These are the first {MostLines} profiles.");
        if (table.Rows.Any(row => row.Extrapolated)) sentences.Add("Beyond the vertical line the rates are extrapolated.");
        return sentences.Count > 0 ? string.Join(' ', sentences) : null;
    }

    private static Chart Lines(LifeTable table, IGrouping<Profile, LifeTableRow>[] profiles, Chart chart,
        Func<LifeTableRow, Estimate> value)
    {
        foreach (IGrouping<Profile, LifeTableRow> profile in profiles.Take(MostLines))
            chart.WithLimits(profiles.Length > 1 ? profile.Key.ToString() : null, profile.Select(row => ((double)row.Age, value(row))));
        if (table.Basis.DataAges is not (double from, double to)) return chart;
        if (table.Rows[0].Age + 1 <= from) chart.VerticalLine(from, "Start of data");
        return table.Rows[^1].Age >= to ? chart.VerticalLine(to, "End of data") : chart;
    }
}
