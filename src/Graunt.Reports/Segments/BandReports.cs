using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The report on a banding.</summary>
public static class BandReports
{
    private const int MostBandsCompared = 10, MostLevelsNamed = 60;

    /// <summary>
    /// The term to use, each band's and each level's mortality, the dendrogram, and what other numbers of bands would leave unexplained.
    /// </summary>
    public static Report ToReport(this MortalityBands bands)
    {
        Report report = new Report($"Mortality bands of {bands.Column}").Data(bands.Provenance).Warn(bands.Warnings)
            .Statistic("term", "Term", bands.Term)
            .Statistic("bands", "Bands", bands.Bands.Count, Format.Count)
            .Statistic("levels", "Levels", bands.Levels.Count, Format.Count)
            .Statistic("slope", "Common slope in age", bands.Slope);
        report.Section("Bands")
            .Note($"To fit them, pass --terms \"{bands.Term}\". They were chosen from this data, so a test of them on it "
            + "overstates their significance.");
        report.Table("bands", "Bands", bands.Bands).Number("band", "Band", b => b.Band, Format.Plain)
            .Text("name", bands.Column, b => b.Name)
            .Experience(b => b.Experience, b => b.Effect)
            .Caption("An effect is the logarithm of actual over expected deaths, on one Gompertz law for all the data.");

        report.Section("Levels").Chart(() => Dendrogram(bands)).Chart(() => Effects(bands));
        report.Table("levels", "Levels", bands.Levels).Text("level", bands.Column, l => l.Level)
            .Number("band", "Band", l => l.Band, Format.Plain)
            .Experience(l => l.Experience, l => l.Effect)
            .Number("standardised", "Standardised", l => l.Standardised, Format.Fixed(3)).Main();

        report.Section("Number of bands").Table("band_counts", "What each number of bands leaves",
            Enumerable.Range(1, Math.Min(MostBandsCompared, bands.Levels.Count - 1)))
            .Number("bands", "Bands", count => count, Format.Count)
            .Number("height", "Height of the next split", count => bands.Merges[^count].Height, Format.Fixed(3))
            .Number("deviance", "Deviance left", count => bands.Deviance(count), Format.Fixed(2))
            .Number("degrees_of_freedom", "Degrees", count => bands.Levels.Count - count, Format.Count)
            .Caption("Once the deviance left is near its degrees of freedom, the levels within each band differ by no more than chance.");
        return report;
    }

    private static ReportTable<T> Experience<T>(this ReportTable<T> table, Func<T, Residual> experience, Func<T, Estimate?> effect) => table
        .Number("exposure", "Exposure", row => experience(row).Exposure, Format.Fixed(1))
        .Number("deaths", "Deaths", row => experience(row).Deaths, Format.Count)
        .Number("expected", "Expected", row => experience(row).Expected, Format.Fixed(1))
        .Number("effect", "Effect", row => effect(row)?.Value, Format.Fixed(4))
        .Number("se", "Std error", row => effect(row)?.StandardError, Format.Fixed(4));

    private static string[]? Names(MortalityBands bands) =>
        bands.Levels.Count <= MostLevelsNamed ? [.. bands.Levels.Select(level => level.Level)] : null;

    // The levels run down the page and the joins out to the right. A run is known by its first level.
    private static Chart Dendrogram(MortalityBands bands)
    {
        (double Height, double Place)[] tips = [.. bands.Levels.Select((_, i) => (0.0, (double)i))];
        var lines = new List<(int Band, (double, double, double, double) Line)>();
        foreach (Merge merge in bands.Merges)
        {
            ((double upperHeight, double upper), (double lowerHeight, double lower)) = (tips[merge.First], tips[merge.Split]);
            int band = bands.Levels[merge.First].Band == bands.Levels[merge.End - 1].Band ? bands.Levels[merge.First].Band : 0;
            lines.AddRange([(band, (upperHeight, upper, merge.Height, upper)), (band, (merge.Height, upper, merge.Height, lower)),
                (band, (lowerHeight, lower, merge.Height, lower))]);
            tips[merge.First] = (merge.Height, (upper + lower) / 2);
        }
        var chart = new Chart("Dendrogram", "Ward's distance", bands.Column)
        {
            YCategories = Names(bands),
            Caption = "Levels that join further left are more alike. Long lines before a join mark a natural place to cut.",
        };
        foreach (MortalityBand band in bands.Bands)
        {
            double[] places = [.. bands.Levels.Index().Where(level => level.Item.Band == band.Band).Select(level => (double)level.Index)];
            chart.Segments($"Band {band.Band}", lines.Where(line => line.Band == band.Band).Select(line => line.Line))
                .Points($"Band {band.Band}", new double[places.Length], places);
        }
        return chart.Segments("Between bands", lines.Where(line => line.Band == 0).Select(line => line.Line), dashed: true);
    }

    private static Chart Effects(MortalityBands bands)
    {
        var chart = new Chart("Effect of each level", "Log of actual over expected deaths", bands.Column)
        {
            YCategories = Names(bands),
            Caption = "Each line spans the 95% limits. A level without deaths has none.",
        };
        IEnumerable<(int Index, BandedLevel Item)> estimated = bands.Levels.Index().Where(level => level.Item.Effect is not null);
        foreach (IGrouping<int, (int Index, BandedLevel Item)> band in estimated.GroupBy(level => level.Item.Band))
        {
            (double Place, Estimate Effect)[] levels = [.. band.Select(level => ((double)level.Index, level.Item.Effect!.Value))];
            chart.Segments($"Band {band.Key}",
                levels.Select(level => (level.Effect.Lower!.Value, level.Place, level.Effect.Upper!.Value, level.Place)))
                .Points($"Band {band.Key}", levels.Select(level => level.Effect.Value), levels.Select(level => level.Place));
        }
        return chart.VerticalLine(0);
    }
}
