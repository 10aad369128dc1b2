using OxyPlot;

namespace Graunt.Reports.Rendering.Charts;

/// <summary>A chart's colours, which readers with any common colour blindness can tell apart.</summary>
internal sealed class Palette(Chart chart)
{
    public static readonly OxyColor Ink = OxyColor.Parse("#4A5563"), Grid = OxyColor.Parse("#E6E9ED");

    // Okabe and Ito's set, without its faint yellow; past eight groups, steps along viridis.
    private static readonly OxyColor[] Distinct = Parse("#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #222222 #8C8C8C");
    private static readonly OxyColor[] Ordered = Parse("#440154 #3B528B #21918C #5EC962 #D8C81A");

    public static OxyColor[] Diverging { get; } = Parse("#2166AC #92C5DE #FAFAFA #F4A582 #B2182B");

    /// <summary>The named groups, in order of appearance.</summary>
    public string[] Groups { get; } = [.. chart.Series.Select(series => series.Group).OfType<string>().Distinct()];

    public static string Hex(OxyColor colour) => "#" + Convert.ToHexStringLower([colour.R, colour.G, colour.B]);

    /// <summary>The colour of a value on a scale from -limit to limit.</summary>
    public static OxyColor Heat(double value, double limit) =>
        double.IsFinite(value) ? Along(Diverging, Math.Clamp(0.5 + (value / limit / 2), 0, 1)) : OxyColor.Parse("#D5D8DC");

    public OxyColor Of(string? group) =>
        group is null ? Groups.Length == 0 ? Distinct[0] : Ink
        : Groups.Length <= Distinct.Length ? Distinct[Array.IndexOf(Groups, group)]
        : Along(Ordered, Array.IndexOf(Groups, group) / (Groups.Length - 1.0));

    private static OxyColor Along(OxyColor[] stops, double share)
    {
        double position = share * (stops.Length - 1);
        int below = Math.Min((int)position, stops.Length - 2);
        return OxyColor.Interpolate(stops[below], stops[below + 1], position - below);
    }

    private static OxyColor[] Parse(string colours) => Array.ConvertAll(colours.Split(' '), OxyColor.Parse);
}
