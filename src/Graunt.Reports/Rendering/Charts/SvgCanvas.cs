using OxyPlot;
using static Graunt.Reports.Rendering.Markup;

namespace Graunt.Reports.Rendering.Charts;

/// <summary>
/// Writes what OxyPlot draws as SVG for a page that holds many charts: clip paths have the chart's own ids, text takes the page's
/// font, and coordinates are kept to a tenth of a pixel.
/// </summary>
internal sealed class SvgCanvas(TextWriter writer, string id) : ClippingRenderContext
{
    private readonly HashSet<(int X, int Y, OxyColor Fill)> dots = [];
    private int clips;

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count < 2 || stroke.IsInvisible() || thickness <= 0) return;
        string dashes = dashArray is { Length: > 0 }
            ? $" stroke-dasharray=\"{string.Join(' ', dashArray.Select(d => Pixels(d * thickness)))}\""
            : "";
        writer.Write($"<polyline points=\"{Points(points)}\"{Paint("stroke", stroke)} stroke-width=\"{Pixels(thickness)}\"{dashes}/>");
    }

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        if (fill.IsVisible()) writer.Write($"<polygon points=\"{Points(points)}\"{Paint("fill", fill)}/>");
    }

    public override void DrawRectangle(OxyRect rectangle, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode)
    {
        if (fill.IsVisible()) writer.Write($"<rect {Box(rectangle)}{Paint("fill", fill)}/>");
    }

    // A dot on top of another adds nothing to see, and leaving it out bounds the size of the page.
    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        (double x, double y) = (rect.Center.X, rect.Center.Y);
        if (dots.Add(((int)(x / 2), (int)(y / 2), fill)))
            writer.Write($"<circle cx=\"{Pixels(x)}\" cy=\"{Pixels(y)}\" r=\"{Pixels(rect.Width / 2)}\"{Paint("fill", fill)}/>");
    }

    public override void DrawText(ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight,
        double rotation, HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text)) return;
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Right => "end",
            _ => "middle",
        };
        double drop = verticalAlignment switch { VerticalAlignment.Top => 0.95, VerticalAlignment.Bottom => -0.25, _ => 0.35 };
        double baseline = p.Y + (fontSize * drop);
        string turn = rotation == 0 ? "" : $" transform=\"rotate({Pixels(rotation)} {Pixels(p.X)} {Pixels(p.Y)})\"";
        writer.Write($"<text x=\"{Pixels(p.X)}\" y=\"{Pixels(baseline)}\" text-anchor=\"{anchor}\"{turn}>{Escape(text)}</text>");
    }

    // The reader's font is unknown, so widths are generous; East Asian letters are a full em wide.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(fontSize * text.Sum(letter => letter < 0x2E80 ? 0.6 : 1), 1.2 * fontSize);

    protected override void SetClip(OxyRect clippingRectangle) =>
        writer.Write($"<clipPath id=\"{id}-{++clips}\"><rect {Box(clippingRectangle)}/></clipPath><g clip-path=\"url(#{id}-{clips})\">");

    protected override void ResetClip() => writer.Write("</g>");

    // The edges are rounded, not the sizes, so that neighbours meet without a seam.
    private static string Box(OxyRect box) =>
        $"x=\"{Pixels(box.Left)}\" y=\"{Pixels(box.Top)}\" width=\"{Pixels(Math.Round(box.Right, 1) - Math.Round(box.Left, 1))}\" "
        + $"height=\"{Pixels(Math.Round(box.Bottom, 1) - Math.Round(box.Top, 1))}\"";

    private static string Points(IList<ScreenPoint> points) =>
        string.Join(' ', points.Select(point => $"{Pixels(point.X)},{Pixels(point.Y)}"));

    private static string Paint(string property, OxyColor colour) =>
        $" {property}=\"{Palette.Hex(colour)}\"" + (colour.A == 255 ? "" : $" {property}-opacity=\"{Words.Number(colour.A / 255.0, 2)}\"");
}
