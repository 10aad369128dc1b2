using System.Text;
using Graunt.IO.Text;

namespace Graunt.IO.Sources;

/// <summary>
/// The layout of the Human Mortality Database: a title, a blank line, and columns lined up with spaces from Year and Age on.
/// </summary>
internal static class HmdText
{
    /// <summary>The document with commas for the spaces, line for line, if it has that layout; else the document itself.</summary>
    public static Document Recognise(Document text)
    {
        if (text.Start.AsSpan().IndexOf("Year  "u8) < 0) return text;
        string[] start = Cell.Decode(text.Start).Split('\n');
        int header = Array.FindIndex(start, line => Cells(line) is ["Year", "Age", _, ..]);
        if (header is < 0 or > 5) return text;
        string title = start[0].Trim();
        if (title.Contains("cohort", StringComparison.OrdinalIgnoreCase) || Cells(start[header]).Contains("Cohort"))
        {
            throw new InputException(
                $"{text.Name} is by year of birth. Use the Human Mortality Database's period files, such as Deaths_1x1.txt.");
        }
        if (((string[])["5x1", "1x5", "5x5", "1x10"]).Any(title.Contains))
            throw new InputException($"{text.Name} groups ages or years. Use the Human Mortality Database's 1x1 files.");
        var converted = new StringBuilder().Append('\n', header);
        foreach (string line in text.ReadAll(Limits.TableBytes).Split('\n').Skip(header))
            converted.AppendJoin(',', Cells(line)).Append('\n');
        byte[] bytes = Encoding.UTF8.GetBytes(converted.ToString());
        return new Document(text.Source, () => new MemoryStream(bytes, writable: false), bytes.Length)
        {
            HmdTitle = header == 0 ? text.Name : title,
        };
    }

    public static bool HoldsDeaths(Document document) => Says(document, "Deaths");

    public static bool HoldsExposures(Document document) => Says(document, "Exposure");

    public static bool HoldsRates(Document document) => Says(document, "Death rates") || Says(document, "Mx_");

    private static bool Says(Document document, string words) =>
        document.HmdTitle?.Contains(words, StringComparison.OrdinalIgnoreCase) == true;

    private static string[] Cells(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
