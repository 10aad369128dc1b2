using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>Charts that set the methods for segments side by side.</summary>
internal static class SegmentsCharts
{
    private const int DensityPoints = 120;

    public static Chart Rates(SegmentsFit fit, int level)
    {
        SegmentCounts counts = fit.Counts;
        double[] ages = SegmentSections.Middles(counts.FirstAge, counts.FirstAge + counts.Ages);
        var profile = new Profile((counts.Segment.Name, counts.Segment.Levels[level]));
        var chart = new Chart($"Rates for {counts.Name(level)}", "Age", "Force of mortality")
        {
            LogY = true,
            HalfWidth = true,
            Caption = "The chosen method is the solid line. Ages without deaths have no point.",
        };
        foreach (BrassBasis basis in fit.Compared)
            chart.Line(SegmentTables.NameOf(basis.Method), ages, ages.Select(age => basis.Rate(age, profile)), dashed: basis != fit.Basis);
        return chart.Points("crude", ages, ages.Select((_, i) => counts.Deaths[level, i] / counts.Exposure[level, i]));
    }

    public static Chart Dispersions(SegmentsFit fit)
    {
        string[] levels = [.. fit.Counts.Segment.Levels.Take(SegmentSections.MostPanels)];
        var chart = new Chart("Estimation risk in the rates", fit.Counts.Segment.Name, "c(ψ)")
        {
            XCategories = levels,
            PercentY = true,
            Caption = "Lower is steadier. The pooled table is steadiest, but the back-test shows whether it fits.",
        };
        foreach (BrassBasis basis in fit.Compared)
        {
            chart.Bars(SegmentTables.NameOf(basis.Method), levels.Select((_, i) => (double)i),
                levels.Select(level => fit.Result(level, basis.Method).RateDispersion ?? double.NaN));
        }
        return chart;
    }

    public static Chart Densities(SegmentsFit fit, IGrouping<string, SegmentResult> level, string label)
    {
        var chart = new Chart($"Spread of life expectancy for {fit.Counts.Segment.Name}={level.Key}", label, "Density")
        {
            HalfWidth = true,
            Caption = "Kernel estimates over the refits. A narrower curve has less estimation risk.",
        };
        foreach (SegmentResult result in level)
        {
            // A normal kernel, as wide as Silverman's rule for the interquartile range makes it.
            ResampledValue value = result.LifeExpectancy;
            double width = 0.9 * (value.Quantile(0.75) - value.Quantile(0.25)) / 1.34 * Math.Pow(value.Sorted.Length, -0.2);
            if (!(width > 0)) continue;
            double low = value.Quantile(0.002) - (2 * width), high = value.Quantile(0.998) + (2 * width);
            double[] grid = [.. Enumerable.Range(0, DensityPoints + 1).Select(i => low + ((high - low) * i / DensityPoints))];
            chart.Line(SegmentTables.NameOf(result.Method), grid,
                grid.Select(x =>
                    value.Sorted.Average(draw => Math.Exp(-0.5 * Math.Pow((x - draw) / width, 2))) / (width * Math.Sqrt(Math.Tau))),
                dashed: result.Method != fit.Model.Basis.Method);
        }
        return chart;
    }
}
