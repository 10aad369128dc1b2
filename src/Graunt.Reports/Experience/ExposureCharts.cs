using Graunt.Experience;

namespace Graunt.Reports;

/// <summary>The charts of an experience along one of its axes.</summary>
internal static class ExposureCharts
{
    private const int MostGroups = 4, MostLevels = 60;

    public static string Label(string axis) => Axes.IsTime(axis) ? char.ToUpperInvariant(axis[0]) + axis[1..] : axis;

    /// <summary><paramref name="margin"/> is the whole table summed by the axis alone.</summary>
    public static IEnumerable<Chart> Along(string axis, ExposureTable margin, ExposureTable whole)
    {
        Covariate key = margin.Columns.Key(axis);
        if (margin.Rows.Count < 2 || (key is Factor && margin.Rows.Count > MostLevels)) yield break;
        IReadOnlyList<string>? levels = (key as Factor)?.Levels;
        double[] x = key is NumericCovariate numbers ? numbers.Values : [.. margin.Rows.Select((_, row) => (double)row)];
        bool byAge = axis == Axes.AgeName, expects = whole.Expected is not null;

        if (byAge && margin.ByLives.Deaths > 0) yield return RatesByAge(margin, whole);
        yield return new Chart("Exposure", Label(axis), "Years") { HalfWidth = true, XCategories = levels }
            .Bars(null, x, margin.Rows.Select(row => row.ByLives.Exposure));
        if (byAge)
        {
            Chart deaths = new Chart("Deaths", "Age", "Deaths") { HalfWidth = true }
                .Bars(expects ? "Actual" : null, x, margin.Rows.Select(row => row.ByLives.Deaths));
            yield return expects ? deaths.Line("Expected", x, margin.Rows.Select(row => row.ByLives.Expected ?? 0)) : deaths;
        }
        else if (!expects)
        {
            yield return Tallies(new Chart("Crude rate, with 95% limits", Label(axis), "Force of mortality")
            { HalfWidth = true, XCategories = levels, Caption = "Not adjusted for differences in age." }, x, margin, tally => tally.Rate);
        }
        if (!expects) yield break;

        // The ratios of the thinnest cells are huge and say little, so they may leave the chart.
        double top = Math.Max(2, Math.Ceiling(2.5 * (margin.ByLives.ActualOverExpected?.Value ?? 0)));
        bool cut = margin.Rows.Any(row => row.ByLives.ActualOverExpected?.Upper > top || row.ByAmounts?.ActualOverExpected?.Upper > top);
        yield return Tallies(new Chart("Actual over expected, with 95% limits", Label(axis), "Actual / expected")
        {
            HalfWidth = !byAge,
            XCategories = levels,
            PercentY = true,
            YRange = cut ? (0, top) : default,
            Caption = cut ? $"The chart stops at {Words.Percent(top, 0)}; the table has every value." : null,
        }, x, margin, tally => tally.ActualOverExpected).HorizontalLine(1);
    }

    private static Chart RatesByAge(ExposureTable margin, ExposureTable whole)
    {
        var chart = new Chart("Crude rates by age, with 95% limits", "Age", "Force of mortality (log scale)")
        { LogY = true, Caption = "An age without deaths has no point." + (whole.Expected is null ? "" : " Lines are the expected rates.") };
        ExposureTable split = whole.SumBy([.. whole.By.Where(name => !Axes.IsTime(name)), Axes.AgeName]);
        bool apart = split.SumBy(split.By.SkipLast(1)).Columns.Count <= MostGroups;
        foreach (IGrouping<Profile, ExposureRow> group in (apart ? split : margin).Rows.GroupBy(row => row.Profile))
        {
            string name = group.Key.Values.Count == 0 ? "Crude rate" : group.Key.ToString();
            double[] ages = [.. group.Select(row => row.Age!.Value)];
            Points(chart, name, ages, group.Select(row => row.ByLives.Rate));
            if (whole.Expected is not null)
                chart.Line(group.Key.Values.Count == 0 ? "Expected" : name, ages,
                    group.Select(row => row.ByLives.Expected / row.ByLives.Exposure ?? 0));
        }
        return chart;
    }

    private static Chart Tallies(Chart chart, double[] x, ExposureTable margin, Func<Tally, Estimate?> value)
    {
        Points(chart, margin.HasAmounts ? "By lives" : null, x, margin.Rows.Select(row => value(row.ByLives)));
        if (margin.HasAmounts) Points(chart, "By amounts", x, margin.Rows.Select(row => value(row.ByAmounts!.Value)));
        return chart;
    }

    private static void Points(Chart chart, string? group, double[] x, IEnumerable<Estimate?> values)
    {
        Estimate?[] all = [.. values.Select(value => chart.LogY && value?.Value == 0 ? null : value)];
        chart.Points(group, x, all.Select(e => e?.Value ?? double.NaN), all.Select(e => e?.Lower ?? double.NaN),
            all.Select(e => e?.Upper ?? double.NaN));
    }
}
