using System.Globalization;

namespace Graunt;

/// <summary>The pieces that messages share. Numbers are written the same way under every culture.</summary>
internal static class Words
{
    /// <summary>A number to at most <paramref name="digits"/> significant digits.</summary>
    public static string Number(double value, int digits = 6) =>
        double.Parse(value.ToString("G" + digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture);

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 row", "18,741 rows".</summary>
    public static string Count(long count, string singular, string? plural = null) =>
        $"{Count(count)} {(count == 1 ? singular : plural ?? singular + "s")}";

    public static string Percent(double share, int decimals = 1) =>
        (100 * share).ToString("F" + decimals, CultureInfo.InvariantCulture) + "%";

    public static string Date(int dayNumber) => DateOnly.FromDayNumber(dayNumber).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>"a, b and c", or "a, b and 7 more" past <paramref name="most"/> items.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 12)
    {
        string[] all = [.. items];
        if (all.Length > most) return $"{string.Join(", ", all[..most])} {conjunction} {Count(all.Length - most)} more";
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>" Did you mean 'x'?" for the nearest candidate, or nothing if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> candidates) =>
        Nearest(typed, candidates) is { } nearest
            && Distance(typed, nearest) <= Math.Max(1, (Math.Max(typed.Length, nearest.Length) + 1) / 3)
            ? $" Did you mean '{nearest}'?"
            : "";

    public static string? Nearest(string typed, IEnumerable<string> candidates) => candidates.Take(10_000).MinBy(c => Distance(typed, c));

    // Edits, with a swap of neighbours counted as one and case ignored.
    private static int Distance(string first, string second)
    {
        string a = first[..Math.Min(first.Length, 64)].ToUpperInvariant(), b = second[..Math.Min(second.Length, 64)].ToUpperInvariant();
        var edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }
        return edits[a.Length, b.Length];
    }
}
