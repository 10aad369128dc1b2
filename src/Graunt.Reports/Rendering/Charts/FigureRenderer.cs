using static Graunt.Reports.Rendering.Markup;

namespace Graunt.Reports.Rendering.Charts;

/// <summary>Writes a chart as an HTML figure. The legend is HTML too, so that it wraps instead of covering the data.</summary>
internal static class FigureRenderer
{
    public static void Write(Chart chart, int number, TextWriter writer)
    {
        var plot = new Plot(chart);
        writer.Write($"<figure{(chart.HalfWidth ? " class=\"half\"" : "")}><div class=\"title\">{Escape(chart.Title)}</div>");
        WriteLegend(chart, plot, writer);
        writer.Write($"<svg class=\"chart\" viewBox=\"0 0 {plot.Width} {plot.Height}\" role=\"img\" aria-label=\"{Escape(chart.Title)}\">");
        plot.Draw(new SvgCanvas(writer, $"chart{number}"));
        writer.Write("</svg>");
        if (chart.Caption is { } caption) writer.Write($"<figcaption>{Escape(caption)}</figcaption>");
        writer.Write("</figure>\n");
    }

    private static void WriteLegend(Chart chart, Plot plot, TextWriter writer)
    {
        writer.Write("<div class=\"legend\">");
        foreach (string group in plot.Palette.Groups)
        {
            IEnumerable<string> marks =
                chart.Series.Where(series => series.Group == group).OrderBy(series => series.Kind).Select(Mark).Distinct();
            writer.Write($"<span><svg viewBox=\"0 0 22 12\" style=\"color:{Palette.Hex(plot.Palette.Of(group))}\">");
            writer.Write($"{string.Concat(marks)}</svg>{Escape(group)}</span>");
        }
        if (chart.Heat is { } heat)
        {
            string limit = Words.Number(plot.HeatLimit, 2), colours = string.Join(',', Palette.Diverging.Select(Palette.Hex));
            writer.Write($"<span>{Escape(heat.Label)}: −{limit} ");
            writer.Write($"<i style=\"background:linear-gradient(90deg,{colours})\"></i> {limit}</span>");
        }
        writer.Write("</div>");
    }

    private static string Mark(ChartSeries series) => series.Kind switch
    {
        SeriesKind.Band => "<rect width=\"22\" height=\"12\" fill=\"currentColor\" opacity=\".2\"/>",
        SeriesKind.Bars => "<rect x=\"5\" width=\"12\" height=\"12\" fill=\"currentColor\" opacity=\".8\"/>",
        SeriesKind.Points => "<circle cx=\"11\" cy=\"6\" r=\"3\" fill=\"currentColor\"/>",
        _ => $"<path d=\"M0 6H22\" stroke=\"currentColor\" stroke-width=\"2\"{(series.Dashed ? " stroke-dasharray=\"5 3.5\"" : "")}/>",
    };
}
