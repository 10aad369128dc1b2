namespace Graunt.Reports;

internal enum SeriesKind
{
    Band,
    Bars,
    Line,
    Step,
    Segments,
    Points,
}

/// <summary>Marks of one kind. Segments take their points in pairs; a band has only limits.</summary>
internal sealed record ChartSeries(SeriesKind Kind, string? Group, double[] X, double[] Y)
{
    public double[]? Lower { get; init; }

    public double[]? Upper { get; init; }

    public bool Dashed { get; init; }

    public double? Width { get; init; }
}

internal sealed record ReferenceLine(bool Vertical, double At, string? Label);

internal sealed record HeatGrid(string Label, double[] X, double[] Y, Func<int, int, double> Value);

/// <summary>
/// What a chart shows, apart from how it is drawn. Series of one group share a colour and a legend entry; a null group has no entry.
/// NaN, infinity and, on a log axis, anything not above zero leave a gap.
/// </summary>
internal sealed class Chart(string title, string xLabel, string yLabel)
{
    public string Title => title;

    public string XLabel => xLabel;

    public string YLabel => yLabel;

    /// <summary>A sentence or two on how to read the chart.</summary>
    public string? Caption { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Labels shares on the vertical axis as percentages.</summary>
    public bool PercentY { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on along the horizontal axis.</summary>
    public IReadOnlyList<string>? XCategories { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on, from the top of the vertical axis.</summary>
    public IReadOnlyList<string>? YCategories { get; init; }

    /// <summary>Fixed ends of the horizontal axis; either may be left to the data.</summary>
    public (double? Min, double? Max) XRange { get; init; }

    /// <summary>Fixed ends of the vertical axis; either may be left to the data.</summary>
    public (double? Min, double? Max) YRange { get; init; }

    /// <summary>Half the page's width, so that neighbours stand side by side.</summary>
    public bool HalfWidth { get; init; }

    public List<ChartSeries> Series { get; } = [];

    public List<ReferenceLine> References { get; } = [];

    public HeatGrid? Heat { get; private set; }

    public Chart Line(string? group, IEnumerable<double> x, IEnumerable<double> y, bool dashed = false) =>
        Add(new(SeriesKind.Line, group, [.. x], [.. y]) { Dashed = dashed });

    /// <summary>Each value holds from its own x until the next.</summary>
    public Chart Step(string? group, IEnumerable<double> x, IEnumerable<double> y, bool dashed = false) =>
        Add(new(SeriesKind.Step, group, [.. x], [.. y]) { Dashed = dashed });

    /// <summary>Points, with vertical error bars if limits are given.</summary>
    public Chart Points(string? group, IEnumerable<double> x, IEnumerable<double> y,
        IEnumerable<double>? lower = null, IEnumerable<double>? upper = null) =>
        Add(new(SeriesKind.Points, group, [.. x], [.. y]) { Lower = lower?.ToArray(), Upper = upper?.ToArray() });

    /// <summary>A translucent band. Several in one group darken where they overlap, which makes a fan chart.</summary>
    public Chart Band(string? group, IEnumerable<double> x, IEnumerable<double> lower, IEnumerable<double> upper) =>
        Add(new(SeriesKind.Band, group, [.. x], []) { Lower = [.. lower], Upper = [.. upper] });

    /// <summary>Bars from zero, centred on x. Without a width, the bars of several series stand side by side.</summary>
    public Chart Bars(string? group, IEnumerable<double> x, IEnumerable<double> heights, double? width = null) =>
        Add(new(SeriesKind.Bars, group, [.. x], [.. heights]) { Width = width });

    /// <summary>Bars that stand on those stacked before them at the same x.</summary>
    public Chart Stack(string group, IEnumerable<(double X, double Height)> bars, double width)
    {
        (double X, double Height)[] all = [.. bars];
        double[] bottoms = Array.ConvertAll(all, bar => Series.Where(series => series.Kind == SeriesKind.Bars)
            .SelectMany(series => series.Y.Where((_, i) => series.X[i] == bar.X)).Append(0).Max());
        double[] tops = [.. all.Select((bar, i) => bottoms[i] + bar.Height)];
        return Add(new(SeriesKind.Bars, group, [.. all.Select(bar => bar.X)], tops) { Lower = bottoms, Width = width });
    }

    /// <summary>The share of the values in each of so many equal bins.</summary>
    public Chart Histogram(string? group, IEnumerable<double> values, int bins = 40)
    {
        double[] finite = [.. values.Where(double.IsFinite)], shares = new double[bins];
        if (finite.Length == 0) return this;
        double low = finite.Min(), high = finite.Max(), width = high > low ? (high - low) / bins : 1;
        foreach (double value in finite) shares[Math.Min((int)((value - low) / width), bins - 1)] += 1.0 / finite.Length;
        return Bars(group, shares.Select((_, bin) => low + ((bin + 0.5) * width)), shares, width);
    }

    /// <summary>Unconnected straight lines, as in a dendrogram.</summary>
    public Chart Segments(string? group, IEnumerable<(double X1, double Y1, double X2, double Y2)> segments, bool dashed = false)
    {
        (double X1, double Y1, double X2, double Y2)[] all = [.. segments];
        double[] x = [.. all.SelectMany(s => new[] { s.X1, s.X2 })], y = [.. all.SelectMany(s => new[] { s.Y1, s.Y2 })];
        return Add(new(SeriesKind.Segments, group, x, y) { Dashed = dashed });
    }

    /// <summary>
    /// Cells centred on rising x and y: blue below zero, red above, grey for NaN. The value is asked for by the two indices.
    /// </summary>
    public Chart HeatMap(string label, IEnumerable<double> x, IEnumerable<double> y, Func<int, int, double> value)
    {
        Heat = new HeatGrid(label, [.. x], [.. y], value);
        return this;
    }

    public Chart HorizontalLine(double y, string? label = null)
    {
        References.Add(new ReferenceLine(Vertical: false, y, label));
        return this;
    }

    public Chart VerticalLine(double x, string? label = null)
    {
        References.Add(new ReferenceLine(Vertical: true, x, label));
        return this;
    }

    private Chart Add(ChartSeries series)
    {
        double[]?[] columns = [series.Kind == SeriesKind.Band ? null : series.Y, series.Lower, series.Upper];
        if (columns.Any(column => column is not null && column.Length != series.X.Length))
            throw new ArgumentException($"A series of the chart '{Title}' has columns of different lengths.");
        Series.Add(series);
        return this;
    }
}
