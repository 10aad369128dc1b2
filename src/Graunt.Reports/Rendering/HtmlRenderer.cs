using System.Net;

namespace Graunt.Reports.Rendering;

internal static class HtmlRenderer
{
    public static void Write(Report report, TextWriter writer)
    {
        using var text = new StringWriter();
        new TerminalRenderer(text).Write(report);
        writer.Write($"<!DOCTYPE html><meta charset=\"utf-8\"><pre>{WebUtility.HtmlEncode(text.ToString())}</pre>");
    }
}
