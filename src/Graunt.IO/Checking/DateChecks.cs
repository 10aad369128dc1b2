using System.Globalization;

namespace Graunt.IO.Checking;

/// <summary>
/// Looks for dates that stand in for unknown ones. Entries and withdrawals gather on certain days anyway; births and deaths should not.
/// </summary>
internal static class DateChecks
{
    // The first days of spreadsheets, databases and mainframes, which an empty field turns into.
    private static readonly int[] Zeros = Array.ConvertAll<DateOnly, int>(
        [new(1, 1, 1), new(1753, 1, 1), new(1800, 1, 1), new(1899, 12, 30), new(1899, 12, 31), new(1900, 1, 1), new(1901, 1, 1)],
        date => date.DayNumber);

    public static void Run(Lives lives, LifeDates dates, int today, Doubts doubts)
    {
        HashSet<int> placeholders = [.. Zeros, .. Spikes(dates.Birth)];
        doubts.Add("placeholder-date",
            "a date is a system's zero, or a birth is shared by far too many lives. It probably stands for an unknown date.",
            Rows.Where(lives.Count, row => placeholders.Contains(dates.Birth[row]) || Zeros.Contains(dates.Entry[row])).Select(row =>
                placeholders.Contains(dates.Birth[row])
                    ? (row, $"birth {Words.Date(dates.Birth[row])} looks like a placeholder")
                    : (row, $"entry {Words.Date(dates.Entry[row])} looks like a placeholder")));
        doubts.Add("future-death", "the death is dated in the future.",
            Rows.Where(lives.Count, row => lives.Dead[row] && dates.Exit[row] > today)
                .Select(row => (row, $"death on {Words.Date(dates.Exit[row])} is in the future")));
        doubts.Warnings.AddRange(Heaps("births", [.. dates.Birth.Where(day => !placeholders.Contains(day))]));
        doubts.Warnings.AddRange(Heaps("deaths", [.. dates.Exit.Where((_, row) => lives.Dead[row])]));
    }

    // Far enough above a Poisson count that none of the 40,000 days of a century passes by chance.
    private static bool IsExcess(int count, double expected) => count > 2 * expected && Math.Sqrt(count) - Math.Sqrt(expected) > 2.8;

    // Single days with far more births than the same day of the neighbouring years, and than the average day around them.
    private static IEnumerable<int> Spikes(int[] births)
    {
        Dictionary<int, int> counts = births.CountBy(day => day).ToDictionary();
        foreach ((int day, int count) in counts.Where(pair => pair.Value >= 8))
        {
            var anniversaries = new Anniversaries(day);
            double around = Enumerable.Range(day - 182, 365).Where(other => other != day).Average(other => counts.GetValueOrDefault(other));
            int neighbours = Math.Max(counts.GetValueOrDefault(anniversaries.Day(-1)), counts.GetValueOrDefault(anniversaries.Day(1)));
            if (IsExcess(count, 2 * Math.Max(around, neighbours))) yield return day;
        }
    }

    private static IEnumerable<Warning> Heaps(string what, int[] days)
    {
        DateOnly[] dates = Array.ConvertAll(days, DateOnly.FromDayNumber);
        var heaps = new List<string>();
        Dictionary<int, int> byDay = dates.CountBy(date => date.Day).ToDictionary();
        ILookup<int, KeyValuePair<DateOnly, int>> byDate = dates.CountBy(date => new DateOnly(2000, date.Month, date.Day))
            .ToLookup(pair => pair.Key.Day);
        foreach ((int day, int count) in byDay.OrderByDescending(pair => pair.Value).ThenBy(pair => pair.Key))
        {
            int months = day == 31 ? 7 : day == 30 ? 11 : 12;
            double daily = dates.Length / 365.25;
            KeyValuePair<DateOnly, int>[] peaks = [.. byDate[day].Where(pair => IsExcess(pair.Value, daily)).OrderBy(pair => pair.Key)];
            if (peaks.Length is > 0 and <= 4 && !IsExcess(count - peaks.Sum(peak => peak.Value), daily * (months - peaks.Length)))
            {
                heaps.AddRange(peaks.Select(peak =>
                    $"{Share(peak.Value, daily)} on {peak.Key.ToString("d MMMM", CultureInfo.InvariantCulture)}"));
            }
            else if (IsExcess(count, daily * months)) heaps.Add($"{Share(count, daily * months)} on day {day} of a month");
        }
        if (heaps.Count == 0) yield break;
        yield return new Warning("heaped-dates", $"Of the {Words.Count(dates.Length)} {what}, there are {Words.List(heaps, most: 4)}. "
            + "Such dates were probably rounded or filled in, which shifts ages and exposure.");

        static string Share(int count, double expected) => $"{Words.Count(count)} (against {Words.Number(expected, 2)} by chance)";
    }
}
