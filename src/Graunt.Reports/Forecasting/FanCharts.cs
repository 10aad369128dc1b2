using Graunt.Forecasting;
using Graunt.Forecasting.Projection;

namespace Graunt.Reports.Forecasting;

/// <summary>The past of the indices and of some rates, with the spread of their simulated futures.</summary>
internal sealed class FanCharts(ForecastSample sample)
{
    private const string Reading = "The dashed line is the central path, and the bands hold 50%, 80% and 95% of the simulated ones.";
    private static readonly double[] Probabilities = [0.025, 0.975, 0.1, 0.9, 0.25, 0.75];

    private readonly Layout layout = sample.Basis.Layout;

    public IEnumerable<Chart> Indices()
    {
        IndexSeries[] all = [.. sample.Basis.Scenario.Processes.SelectMany(process => process.Series)];
        return EffectTables.Spread(all.Length, 8).Select(i => all[i]).Select(series => Fan(
            new Chart($"Index {series.Name}", layout.Effects[series.Effect].Has(Axis.Year) ? "Year" : "Year less age", series.Name)
            {
                HalfWidth = all.Length > 1,
                Caption = Reading,
            },
            null, layout.Shape(series.Effect),
            t => sample.Central[series.Effect][series.Level(t)],
            t => sample.EffectQuantiles(series.Effect, series.Level(t), Probabilities)));
    }

    public IEnumerable<Chart> Rates()
    {
        Grid grid = layout.Grid;
        string atLongest = grid.Durations > 1 ? $" at duration {grid.LastDuration}" : "";
        yield return EffectTables.Spread(grid.Ages, grid.Ages > 25 ? 4 : 2).Aggregate(RateChart($"by age{atLongest}"),
            (chart, x) => RateFan(chart, grid.Ages > 1 ? $"Age {grid.FirstAge + x}" : null, x, grid.Durations - 1));
        if (grid.Durations == 1) yield break;
        yield return new[] { 0, 1, grid.Durations - 1 }.Distinct().Aggregate(
            RateChart("by duration" + (grid.Ages > 1 ? $" at age {grid.FirstAge + (grid.Ages / 2)}" : "")),
            (chart, d) => RateFan(chart, $"Duration {grid.FirstDuration + d}", grid.Ages / 2, d));
    }

    private Chart RateChart(string what) => sample.Basis.Surface.Offset is null
        ? new Chart($"Rates {what}", "Year", "Force of mortality") { LogY = true, Caption = Reading }
        : new Chart($"Ratio to the offset {what}", "Year", "Multiple of the offset's rate") { LogY = true, Caption = Reading };

    private Chart RateFan(Chart chart, string? group, int x, int d) =>
        Fan(chart, group, layout.Grid, t => sample.Ratio(x, d, t), t => sample.RatioQuantiles(x, d, t, Probabilities));

    private Chart Fan(Chart chart, string? group, Grid past, Func<int, double> central, Func<int, double[]> quantiles)
    {
        int[] before = [.. Enumerable.Range(0, past.Years)], after = [.. Enumerable.Range(past.Years - 1, sample.Horizon + 1)];
        double[] years = [.. after.Select(t => past.FirstYear + t)];
        double[][] limits = Array.ConvertAll(after, t => quantiles(t));
        for (int band = 0; band < Probabilities.Length && sample.Draws > 0; band += 2)
            chart.Band(group, years, limits.Select(limit => limit[band]), limits.Select(limit => limit[band + 1]));
        return chart.Line(group, before.Select(t => (double)past.FirstYear + t), before.Select(central))
            .Line(group, years, after.Select(central), dashed: true);
    }
}
