using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Graunt.Reports.Rendering.Charts;

/// <summary>An axis with round ticks. A log scale is a linear axis of logarithms, so that its ticks can fall at 1, 2 and 5.</summary>
internal sealed class Scale : LinearAxis
{
    private const int LongestCategory = 28;

    private readonly bool log;
    private double[] ticks = [];

    public Scale(AxisPosition position, string title, bool log)
    {
        (Position, Title, this.log) = (position, title.Length == 0 ? null : title, log);
        (TickStyle, AxisTitleDistance) = IsVertical() ? (TickStyle.None, 14) : (TickStyle.Outside, 6);
        (MajorTickSize, MinorTickSize) = (4, 0);
        (AxislineStyle, AxislineColor, TicklineColor) = (IsVertical() ? LineStyle.None : LineStyle.Solid, Palette.Ink, Palette.Ink);
        (MajorGridlineStyle, MajorGridlineColor) = (IsVertical() ? LineStyle.Solid : LineStyle.None, Palette.Grid);
        ClipTitle = false;
    }

    /// <summary>A value's coordinate on the axis, or NaN if it has none.</summary>
    public double Place(double value) => !double.IsFinite(value) ? double.NaN : !log ? value : value > 0 ? Math.Log10(value) : double.NaN;

    /// <summary>As <see cref="Place"/>, but a limit that has no coordinate runs to the edge.</summary>
    public double PlaceLimit(double value) =>
        Math.Clamp(log ? Math.Log10(Math.Max(value, 0)) : value, Minimum, Maximum);

    /// <summary>Spans the values, and as much of their limits as leaves the values room.</summary>
    public void Span(IEnumerable<double> values, IEnumerable<double> limits, (double? Min, double? Max) ends, double padding)
    {
        (double low, double high) = Extent(values);
        (double lowest, double highest) = Extent(limits);
        double reach = log && low <= high ? Math.Max(0.5, 0.2 * (high - low)) : double.PositiveInfinity;
        (low, high) = low <= high ? (Math.Clamp(lowest, low - reach, low), Math.Clamp(highest, high, high + reach)) : (lowest, highest);
        if (low > high) (low, high) = (0, 1);
        double aroundOneValue = log ? 0.3 : high == 0 ? 1 : Math.Max(Math.Min(1, 0.1 * Math.Abs(high)), 1e-3 * Math.Abs(high));
        double margin = high - low > 1e-9 * Math.Abs(high) ? padding * (high - low) : aroundOneValue;
        bool standsOnZero = low == 0 && high > 0 && !log && IsVertical();
        Minimum = ends.Min is { } min && !double.IsNaN(Place(min)) ? Place(min) : standsOnZero ? 0 : low - margin;
        Maximum = ends.Max is { } max && !double.IsNaN(Place(max)) ? Place(max) : high + margin;
        if (!(Maximum > Minimum)) Maximum = Minimum + Math.Max(1, Math.Abs(Minimum));
    }

    /// <summary>Labels about so many round numbers; only whole ones if the values are whole.</summary>
    public void Number(int count, bool percent, bool whole)
    {
        double[] values = log ? LogTicks(count) : RoundTicks(Minimum, Maximum, count, whole);
        ticks = Array.ConvertAll(values, Place);
        bool years = values.All(value => value is >= 1000 and <= 2500);
        LabelFormatter = tick =>
        {
            double value = (log ? Math.Pow(10, tick) : tick) * (percent ? 100 : 1);
            bool extreme = Math.Abs(value) is > 0 and < 1e-6 || Math.Abs(value) >= (log ? 1e5 : 1e12);
            string pattern = extreme ? "0.###e0" : years ? "0.####" : "#,0.#########";
            return (value + 0.0).ToString(pattern, CultureInfo.InvariantCulture) + (percent ? "%" : "");
        };
        // Long labels would run into each other along the foot of a chart.
        const int LettersPerTick = 11;
        if (!IsVertical() && ticks.Sum(tick => LabelFormatter(tick).Length + 2) > LettersPerTick * count)
            ticks = [.. ticks.Where((_, i) => i % 2 == 0)];
    }

    /// <summary>Labels the positions 0, 1, 2 and so on, as many as fit along so many pixels.</summary>
    public void Name(IReadOnlyList<string> names, double pixels)
    {
        string[] labels = [.. names.Select(name => name.Length <= LongestCategory ? name : name[..(LongestCategory - 1)] + "…")];
        (Minimum, Maximum) = (-0.6, Math.Max(names.Count, 1) - 0.4);
        int stride = 1 + (int)(names.Count * 14 / pixels);
        ticks = [.. Enumerable.Range(0, names.Count).Where(i => i % stride == 0).Select(i => (double)i)];
        LabelFormatter = tick => labels[(int)Math.Round(tick)];
        if (IsVertical()) (StartPosition, EndPosition) = (1, 0);
        else if (labels.Any(label => (label.Length + 1) * 7 * names.Count > pixels)) Angle = -45;
    }

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues,
        out IList<double> minorTickValues) =>
        (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);

    private static double[] RoundTicks(double low, double high, int count, bool whole)
    {
        double rough = Math.Max((high - low) / count, whole ? 1 : 0), power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * (rough / power) switch { <= 1.1 => 1, <= 2.4 => 2, <= 6 => 5, _ => 10 };
        double first = Math.Ceiling((low / step) - 1e-9), last = Math.Floor((high / step) + 1e-9);
        return [.. Enumerable.Range(0, (int)(last - first) + 1).Select(i => (first + i) * step)];
    }

    private double[] LogTicks(int count)
    {
        double decades = Maximum - Minimum;
        if (decades < 1) return RoundTicks(Math.Pow(10, Minimum), Math.Pow(10, Maximum), count - 1, whole: false);
        double[] multiples = 3 * decades <= count + 3 ? [1, 2, 5] : 2 * decades <= count + 2 ? [1, 3] : [1];
        return [.. RoundTicks(Math.Floor(Minimum), Maximum, multiples.Length > 1 ? int.MaxValue : count + 2, whole: true)
            .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
            .Where(value => Place(value) >= Minimum && Place(value) <= Maximum)];
    }

    private (double Low, double High) Extent(IEnumerable<double> values) => values.Select(Place).Where(double.IsFinite)
        .Aggregate((Low: double.PositiveInfinity, High: double.NegativeInfinity),
            (span, value) => (Math.Min(span.Low, value), Math.Max(span.High, value)));
}
