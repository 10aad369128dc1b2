using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>Lays out values, life tables and capital.</summary>
public static class ValuationReports
{
    /// <summary>The values with their limits and the split of their variance. One profile at one age also gives statistics.</summary>
    public static Report ToReport(this ValueResult result) => ValueReport.Build(result);

    /// <summary>The table in a form that Graunt reads back, with charts of its rates, survivors and life expectancy.</summary>
    public static Report ToReport(this LifeTable table) => LifeTableReport.Build(table);

    /// <summary>The capital with the distribution of the book's value, its segments and the concentration of its amounts.</summary>
    public static Report ToReport(this CapitalResult result) => CapitalReport.Build(result);

    /// <summary>"1,000 bootstrap draws".</summary>
    internal static string Draws(Basis basis, int count) => Words.Count(count) + basis.DrawKind switch
    {
        DrawKind.Normal => " draws from the normal approximation",
        DrawKind.Bootstrap => " bootstrap draws",
        DrawKind.Posterior => " posterior draws",
        DrawKind.Forecast => " simulated futures",
        _ => " draws",
    };

    /// <summary>A sentence on where limits come from, or on why there are none.</summary>
    internal static string Limits(Basis basis, int draws) => draws > 0 ? $"Limits are from {Draws(basis, draws)}."
        : basis.DrawKind == DrawKind.None ? "The basis is taken as known, so there are no limits."
        : "No draws were made, so there are no limits.";

    /// <summary>A value and its limits, with its standard error for programs. Its columns are named after it.</summary>
    internal static ReportTable<T> Valued<T>(this ReportTable<T> table, string name, string label, Func<T, Estimate?> value,
        Format format) =>
        table.Number(name, label, row => value(row)?.Value, format)
            .Number(name + "_se", "Std error", row => value(row)?.StandardError, format).FilesOnly()
            .Limits(value, format, name + "_");

    /// <summary>A line through estimates, in a band between their limits if they have any.</summary>
    internal static Chart WithLimits(this Chart chart, string? group, IEnumerable<(double X, Estimate Y)> estimates, bool dashed = false)
    {
        (double X, Estimate Y)[] points = [.. estimates.OrderBy(point => point.X)];
        double[] x = [.. points.Select(point => point.X)];
        if (points.Any(point => point.Y.Lower is not null))
            chart.Band(group, x, points.Select(point => point.Y.Lower ?? double.NaN), points.Select(point => point.Y.Upper ?? double.NaN));
        return chart.Line(group, x, points.Select(point => point.Y.Value), dashed);
    }
}
