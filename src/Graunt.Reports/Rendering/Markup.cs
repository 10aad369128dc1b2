using System.Globalization;
using System.Net;

namespace Graunt.Reports.Rendering;

/// <summary>Text and numbers as they stand in HTML and SVG.</summary>
internal static class Markup
{
    /// <summary>Safe between tags and inside quoted attributes.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(TerminalRenderer.Clean(text));

    public static string Pixels(double value) => Math.Round(value, 1).ToString(CultureInfo.InvariantCulture);
}
