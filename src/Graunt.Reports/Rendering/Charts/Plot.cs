using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Graunt.Reports.Rendering.Charts;

/// <summary>Lays a chart out with OxyPlot.</summary>
internal sealed class Plot
{
    /// <summary>Points closer than this many pixels are merged, which keeps a curve of a million steps small.</summary>
    private const double FinestDetail = 0.7;

    private readonly Chart chart;
    private readonly Scale x, y;
    private readonly PlotModel model = new()
    {
        DefaultFontSize = 12,
        PlotAreaBorderThickness = new OxyThickness(0),
        Padding = new OxyThickness(2, 8, 16, 2),
    };

    public Plot(Chart chart)
    {
        (this.chart, Palette) = (chart, new Palette(chart));
        Width = chart.HalfWidth ? 430 : 880;
        Height = chart.YCategories is { } rows ? Math.Clamp(70 + (22 * rows.Count), 160, 800) : chart.HalfWidth ? 270 : 380;
        (x, y) = (new Scale(AxisPosition.Bottom, chart.XLabel, chart.LogX), new Scale(AxisPosition.Left, chart.YLabel, chart.LogY));
        Boxes = [.. chart.Series.Where(series => series.Kind == SeriesKind.Bars).SelectMany(Bars), .. HeatCells()];
        SetScales();
        if (x.Angle != 0) Height += 4 * Math.Min(chart.XCategories!.Max(name => name.Length), 28);
        AddBoxes();
        foreach (ChartSeries series in chart.Series.OrderBy(series => series.Kind)) Add(series, Palette.Of(series.Group));
        foreach (ReferenceLine line in chart.References) Add(line);
    }

    public int Width { get; }

    public int Height { get; }

    public Palette Palette { get; }

    /// <summary>The size of value at which a heat map's colours are strongest.</summary>
    public double HeatLimit { get; private set; }

    private Box[] Boxes { get; }

    public void Draw(SvgCanvas canvas)
    {
        IPlotModel plot = model;
        plot.Update(updateData: true);
        plot.Render(canvas, new OxyRect(0, 0, Width, Height));
        if (model.GetLastPlotException() is { } error)
            throw new InvalidOperationException($"The chart '{chart.Title}' could not be drawn.", error);
    }

    /// <summary>The least distance between distinct values; 1 if there are no two.</summary>
    private static double Spacing(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Distinct().Order()];
        return sorted.Zip(sorted.Skip(1), (below, above) => above - below).DefaultIfEmpty(1).Min();
    }

    /// <summary>The edges of cells that meet halfway between their centres.</summary>
    private static double[] Edges(double[] centres) => centres.Length < 2
        ? [centres.FirstOrDefault() - 0.5, centres.FirstOrDefault() + 0.5]
        : [(1.5 * centres[0]) - (centres[1] / 2), .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2),
            (1.5 * centres[^1]) - (centres[^2] / 2)];

    private IEnumerable<Box> Bars(ChartSeries series)
    {
        List<ChartSeries> abreast = chart.Series.FindAll(other => other is { Kind: SeriesKind.Bars, Width: null });
        double width = series.Width ?? 0.8 * Spacing(abreast.SelectMany(other => other.X)) / abreast.Count;
        double left = width * (series.Width is null ? abreast.IndexOf(series) - (abreast.Count / 2.0) : -0.5);
        bool overlaps = series.Lower is null && chart.Series.Count > (series.Width is null ? abreast.Count : 1);
        OxyColor colour = OxyColor.FromAColor(overlaps ? (byte)130 : (byte)215, Palette.Of(series.Group));
        return series.X.Select((at, i) => new Box(at + left, at + left + width, series.Lower?[i] ?? 0, series.Y[i], colour))
            .Where(box => double.IsFinite(box.Left) && double.IsFinite(box.Top));
    }

    private IEnumerable<Box> HeatCells()
    {
        if (chart.Heat is not { } heat) return [];
        (int I, int J, double Value)[] cells = [.. heat.X.SelectMany((_, i) => heat.Y.Select((_, j) => (i, j, heat.Value(i, j))))];
        // A few extreme cells would wash out the rest.
        double[] sizes = [.. cells.Select(cell => Math.Abs(cell.Value)).Where(size => size > 0 && double.IsFinite(size)).Order()];
        HeatLimit = sizes.Length == 0 ? 1 : sizes[(int)(0.98 * sizes.Length)];
        (double[] across, double[] up) = (Edges(heat.X), Edges(heat.Y));
        return cells.Select(cell =>
            new Box(across[cell.I], across[cell.I + 1], up[cell.J], up[cell.J + 1], Palette.Heat(cell.Value, HeatLimit)));
    }

    private void SetScales()
    {
        double[] xs = [.. chart.Series.SelectMany(series => series.X), .. chart.Heat?.X ?? []];
        double[] ys = [.. chart.Series.SelectMany(series => series.Y), .. chart.Heat?.Y ?? []];
        double[] limits = [.. chart.Series.SelectMany(series => (series.Lower ?? []).Concat(series.Upper ?? []))];
        bool fills = chart.Heat is not null;
        x.Span([.. xs, .. Boxes.SelectMany(box => new[] { box.Left, box.Right }), .. References(vertical: true)], [], chart.XRange,
            fills ? 0 : xs.Distinct().Count() < 12 ? 0.06 : 0.015);
        y.Span([.. ys, .. Boxes.SelectMany(box => new[] { box.Bottom, box.Top }), .. References(vertical: false)], limits, chart.YRange,
            fills ? 0 : 0.04);
        if (chart.XCategories is { } columns) x.Name(columns, Width - 80);
        else x.Number(Width / 85, percent: false, whole: xs.All(double.IsInteger));
        if (chart.YCategories is { } rows) y.Name(rows, Height - 50);
        else y.Number(Height / 48, chart.PercentY, whole: limits.Length == 0 && ys.All(double.IsInteger) && y.Maximum - y.Minimum > 2);
        model.Axes.Add(x);
        model.Axes.Add(y);

        IEnumerable<double> References(bool vertical) => chart.References.Where(line => line.Vertical == vertical).Select(line => line.At);
    }

    private void AddBoxes()
    {
        var boxes = new RectangleBarSeries { StrokeThickness = 0 };
        foreach (Box box in Boxes)
        {
            boxes.Items.Add(new RectangleBarItem(x.PlaceLimit(box.Left), y.PlaceLimit(box.Bottom), x.PlaceLimit(box.Right),
                y.PlaceLimit(box.Top))
            { Color = box.Colour });
        }
        if (Boxes.Length > 0) model.Series.Add(boxes);
    }

    private void Add(ChartSeries series, OxyColor colour)
    {
        DataPoint[] points = [.. series.X.Zip(series.Y, (across, up) => new DataPoint(x.Place(across), y.Place(up)))];
        switch (series.Kind)
        {
            case SeriesKind.Line:
                AddLine(points, colour, points.Length > 400 ? 1 : 1.8, series.Dashed);
                break;
            case SeriesKind.Step:
                AddLine(points.SelectMany((point, i) => new[] { new DataPoint(point.X, points[Math.Max(i - 1, 0)].Y), point }), colour, 1.8,
                    series.Dashed);
                break;
            case SeriesKind.Segments:
                AddLine(points.Chunk(2).SelectMany(ends => ends.Append(DataPoint.Undefined)), colour, 1.4, series.Dashed);
                break;
            case SeriesKind.Band:
                AddBand(series, colour);
                break;
            case SeriesKind.Points:
                AddPoints(series, points, colour);
                break;
        }
    }

    private void AddLine(IEnumerable<DataPoint> points, OxyColor colour, double thickness, bool dashed)
    {
        var line = new LineSeries { Color = colour, StrokeThickness = thickness, MinimumSegmentLength = FinestDetail };
        if (dashed) line.Dashes = [3.5, 2.5];
        line.Points.AddRange(points);
        model.Series.Add(line);
    }

    // A band is one polygon for each unbroken run of limits.
    private void AddBand(ChartSeries series, OxyColor colour)
    {
        AreaSeries? run = null;
        for (int i = 0; i < series.X.Length; i++)
        {
            (double at, double lower, double upper) =
                (x.Place(series.X[i]), y.PlaceLimit(series.Lower![i]), y.PlaceLimit(series.Upper![i]));
            if (double.IsNaN(at + lower + upper))
            {
                run = null;
                continue;
            }
            if (run is null)
            {
                run = new AreaSeries { Fill = OxyColor.FromAColor(46, colour), StrokeThickness = 0, MinimumSegmentLength = FinestDetail };
                model.Series.Add(run);
            }
            run.Points.Add(new DataPoint(at, lower));
            run.Points2.Add(new DataPoint(at, upper));
        }
    }

    private void AddPoints(ChartSeries series, DataPoint[] points, OxyColor colour)
    {
        // Groups step aside a little, or their error bars would hide each other.
        List<ChartSeries> barred = chart.Series.FindAll(other => other is { Kind: SeriesKind.Points, Lower: not null, Upper: not null });
        if (series is { Lower: { } lower, Upper: { } upper })
        {
            double room = 0.5 * Spacing(barred.SelectMany(other => other.X).Select(x.Place)), pixel = (x.Maximum - x.Minimum) / Width;
            double shift = Math.Min(room / barred.Count, 10 * pixel) * (barred.IndexOf(series) - ((barred.Count - 1) / 2.0));
            points = Array.ConvertAll(points, point => new DataPoint(point.X + shift, point.Y));
            AddLine(points.SelectMany((point, i) => point.IsDefined()
                ? new DataPoint[] { new(point.X, y.PlaceLimit(lower[i])), new(point.X, y.PlaceLimit(upper[i])), DataPoint.Undefined }
                : []), OxyColor.FromAColor(130, colour), 1.2, dashed: false);
        }
        double radius = points.Length switch { < 20 => 3.5, < 200 => 2.6, _ => 1.7 };
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = radius };
        dots.Points.AddRange(points.Where(point => point.IsDefined()).Select(point => new ScatterPoint(point.X, point.Y)));
        model.Series.Add(dots);
    }

    private void Add(ReferenceLine line)
    {
        Scale scale = line.Vertical ? x : y;
        double at = scale.Place(line.At);
        if (!(at >= scale.Minimum && at <= scale.Maximum)) return;
        AddLine(line.Vertical ? [new(at, y.Minimum), new(at, y.Maximum)] : [new(x.Minimum, at), new(x.Maximum, at)], Palette.Ink, 1,
            dashed: true);
        if (line.Label is null) return;
        // A label stands on the side of its line that has more room, and below the labels of earlier vertical lines.
        bool high = at > (scale.Minimum + scale.Maximum) / 2;
        model.Annotations.Add(new TextAnnotation
        {
            Text = line.Label,
            TextPosition = line.Vertical
                ? new DataPoint(at, chart.YCategories is null ? y.Maximum : y.Minimum)
                : new DataPoint(x.Maximum, at),
            Offset = line.Vertical ? new ScreenVector(high ? -5 : 5, 16 * model.Annotations.Count) : new ScreenVector(-3, high ? 2 : -2),
            TextHorizontalAlignment = line.Vertical && !high ? HorizontalAlignment.Left : HorizontalAlignment.Right,
            TextVerticalAlignment = line.Vertical || high ? VerticalAlignment.Top : VerticalAlignment.Bottom,
            Padding = new OxyThickness(0),
            StrokeThickness = 0,
        });
    }

    private readonly record struct Box(double Left, double Right, double Bottom, double Top, OxyColor Colour);
}
