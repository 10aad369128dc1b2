namespace Graunt.Simulation;

/// <summary>
/// The age until which each life would have been observed had it lived. A survivor's window ends at its exit, and a dead life's with the
/// study. Where only ages are known, a dead life's is drawn from the Kaplan-Meier estimate of the time to censoring, given that it is
/// no shorter than the time to the death.
/// </summary>
internal sealed class ObservationWindows
{
    private readonly Lives lives;
    private readonly double[] longest;

    // The times since entry at which lives were censored, and minus the log of the chance of being watched beyond each.
    private readonly double[] censoringTimes = [], censoringIntegrals = [];

    public ObservationWindows(Lives lives, double finalAge)
    {
        this.lives = lives;
        longest = [.. lives.Exit];
        if (lives.Count == 0) return;
        Func<int, double> studyEnd = StudyEnd(lives);
        double limit = Math.Min(lives.AgeLimit, finalAge);
        for (int row = 0; row < longest.Length; row++)
        {
            if (lives.Dead[row]) longest[row] = Math.Max(longest[row], Math.Min(studyEnd(row), limit));
        }
        if (!lives.HasYears) (censoringTimes, censoringIntegrals) = Censoring(lives);
    }

    /// <summary>The latest age at which a row's window can end.</summary>
    public double Longest(int row) => longest[row];

    /// <summary>The age at which a row's window ends in one sample.</summary>
    public double Draw(int row, RandomStream random)
    {
        if (!lives.Dead[row] || censoringTimes.Length == 0) return longest[row];
        int next = FirstNotBelow(censoringTimes, lives.Exit[row] - lives.Entry[row]);
        double target = (next == 0 ? 0 : censoringIntegrals[next - 1]) + random.NextExponential();
        int drawn = Math.Max(next, FirstNotBelow(censoringIntegrals, target));
        return drawn < censoringTimes.Length ? Math.Min(lives.Entry[row] + censoringTimes[drawn], longest[row]) : longest[row];
    }

    private static Func<int, double> StudyEnd(Lives lives)
    {
        if (lives.Dates is { } dates)
        {
            int lastDay = lives.StudyEnd ?? dates.Exit.Select((day, row) => lives.Dead[row] ? day + 1 : day).Max();
            return row => new Anniversaries(dates.Birth[row]).Elapsed(Math.Min(lastDay, DateOnly.MaxValue.DayNumber));
        }
        if (lives.EntryYears is { } years)
        {
            double lastYear = lives.StudyEnd is { } day
                ? Calendar.DecimalYear(day)
                : years.Select((year, row) => year + lives.Exit[row] - lives.Entry[row]).Max();
            return row => lives.Entry[row] + lastYear - years[row];
        }
        // A study in which nobody was censored followed its lives to the end.
        double longestTime = lives.Died.Contains(false) ? lives.Exit.Select((age, row) => age - lives.Entry[row]).Max() : Lives.OldestAge;
        return row => lives.Entry[row] + longestTime;
    }

    // A life cut off by the age limit says only that its window was at least so long, just as a death does.
    private static (double[] Times, double[] Integrals) Censoring(Lives lives)
    {
        (double Time, bool Censored)[] spells =
            [.. lives.Exit.Select((exit, row) => (exit - lives.Entry[row], !lives.Dead[row] && exit < lives.AgeLimit))];
        Array.Sort(spells);
        List<double> times = [], integrals = [];
        double integral = 0;
        for (int i = 0; i < spells.Length; i++)
        {
            if (!spells[i].Censored) continue;
            integral -= Math.Log(1 - (1.0 / (spells.Length - i)));
            if (times.Count > 0 && times[^1] == spells[i].Time)
            {
                integrals[^1] = integral;
                continue;
            }
            times.Add(spells[i].Time);
            integrals.Add(integral);
        }
        return ([.. times], [.. integrals]);
    }

    private static int FirstNotBelow(double[] rising, double value) =>
        Array.BinarySearch(rising, value) is var found && found < 0 ? ~found : found;
}
