namespace Graunt.IO.Checking;

/// <summary>Compares the deaths of the last months with the years before, since an extract lacks the deaths not yet reported.</summary>
internal static class LateReporting
{
    private const int MonthsShown = 120, BaseMonths = 36, FewestBaseMonths = 6, LongestTail = 12;

    /// <summary>
    /// The yearly rise in adult mortality by which exposure is weighted, so that a changing mix of ages is not taken for a fall.
    /// </summary>
    private const double AgeSlope = 0.09;

    /// <summary>The months up to <paramref name="end"/>, the first day after the study, and a warning if deaths tail off.</summary>
    public static (List<MonthlyDeaths> Months, Warning? Warning) Run(Lives lives, LifeDates dates, int end)
    {
        int start = Math.Max(dates.Entry.Min(), end - ((MonthsShown + BaseMonths) * 31));
        if (end <= start) return ([], null);
        List<Month> months = Months(lives, dates, start, end);
        IEnumerable<MonthlyDeaths> all = months.Select((month, i) => new MonthlyDeaths(month.First, month.Deaths, Expected(months, i)));
        return ([.. all.TakeLast(MonthsShown)], Tail(months));
    }

    private static double? Expected(List<Month> months, int month) =>
        month >= FewestBaseMonths && Total(months, month - BaseMonths, month) is { Weight: > 0 } past
            ? months[month].Weight * past.Deaths / past.Weight
            : null;

    private static List<Month> Months(Lives lives, LifeDates dates, int start, int end)
    {
        // A life's weight on a day is e^(slope × age): a factor for the life times a factor for the day.
        double[] change = new double[end - start + 1];
        int[] deaths = new int[end - start], entering = new int[end - start + 1];
        for (int row = 0; row < lives.Count; row++)
        {
            int from = Math.Max(dates.Entry[row], start), to = Math.Min(dates.Exit[row] + (lives.Dead[row] ? 1 : 0), end);
            if (from >= to) continue;
            double weight = Math.Exp(AgeSlope * Math.Min(start - dates.Birth[row], 100 * 365) / 365.25);
            (change[from - start], change[to - start]) = (change[from - start] + weight, change[to - start] - weight);
            (entering[from - start], entering[to - start]) = (entering[from - start] + 1, entering[to - start] - 1);
            if (lives.Dead[row] && dates.Exit[row] < end) deaths[dates.Exit[row] - start]++;
        }
        var months = new List<Month>();
        double atRisk = 0;
        for (int day = 0, present = 0; day < deaths.Length; day++)
        {
            var date = DateOnly.FromDayNumber(start + day);
            if (day == 0 || date.Day == 1) months.Add(new Month(date.AddDays(1 - date.Day), 0, 0));
            present += entering[day];
            atRisk = present == 0 ? 0 : atRisk + change[day];
            Month month = months[^1];
            months[^1] = new Month(month.First, month.Deaths + deaths[day], month.Weight + (atRisk * Math.Exp(AgeSlope * day / 365.25)));
        }
        return months;
    }

    // The run of last months that falls furthest below the same months of earlier years, or below all earlier months in a short study.
    private static Warning? Tail(List<Month> months)
    {
        const double LargestRatio = 0.8, LeastDeviate = 3;
        (double Deviate, int Length, int Deaths, double Expected) worst = default;
        for (int length = 1; length <= Math.Min(LongestTail, months.Count / 2); length++)
        {
            int from = months.Count - length;
            (int deaths, double weight) = Total(months, from, months.Count);
            (int Deaths, double Weight)[] past = from < 24 ? [Total(months, 0, from)]
                : [.. Enumerable.Range(1, 3).Select(years => Total(months, from - (12 * years), months.Count - (12 * years)))];
            double ratio = weight / past.Sum(p => p.Weight), expected = ratio * past.Sum(p => p.Deaths);
            // The root of a Poisson count has variance 1/4, and the estimate of the earlier level adds its own.
            double deviate = 2 * (Math.Sqrt(expected) - Math.Sqrt(deaths + 0.5)) / Math.Sqrt(1 + ratio);
            if (deaths < LargestRatio * expected && deviate > worst.Deviate) worst = (deviate, length, deaths, expected);
        }
        if (worst.Deviate < LeastDeviate) return null;
        string last = worst.Length == 1 ? "month has" : $"{worst.Length} months have";
        return new Warning("late-reporting", $"The last {last} {Words.Count(worst.Deaths, "death")}, where earlier experience suggests "
            + $"{Words.Count((long)Math.Round(worst.Expected))}. Deaths may not all be reported yet, which understates mortality. "
            + $"Consider --to {Words.Date(months[^worst.Length].First.DayNumber - 1)} or earlier.");
    }

    private static (int Deaths, double Weight) Total(List<Month> months, int from, int to)
    {
        List<Month> part = months[Math.Max(from, 0)..Math.Max(to, 0)];
        return (part.Sum(month => month.Deaths), part.Sum(month => month.Weight));
    }

    private readonly record struct Month(DateOnly First, int Deaths, double Weight);
}
