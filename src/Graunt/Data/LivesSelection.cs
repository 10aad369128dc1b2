namespace Graunt.Data;

/// <summary>
/// Cuts spells at the edges of a selection. A death beyond an edge becomes a censoring at it, and duration keeps its origin.
/// </summary>
internal static class LivesSelection
{
    public static Lives Apply(Lives lives, Selection selection)
    {
        if (selection.LimitsTime && !lives.HasYears)
        {
            throw new InputException($"--from, --to and --years need calendar time, but {lives.Provenance.Name} gives only ages. "
                + "Add birth, entry and exit dates or an entry_year column, or select by --ages.");
        }
        return lives.Dates is { } dates ? CutDates(lives, dates, selection) : CutAges(lives, selection);
    }

    private static Lives CutDates(Lives lives, LifeDates dates, Selection selection)
    {
        bool[] keep = selection.Matches(lives), died = new bool[lives.Count];
        int[] entry = new int[lives.Count], exit = new int[lives.Count];
        (int studyStart, int studyEnd) = selection.Days();
        for (int row = 0; row < lives.Count; row++)
        {
            (int start, int end) = (studyStart, studyEnd);
            if (selection.Ages is { } ages)
            {
                var birthdays = new Anniversaries(dates.Birth[row]);
                (start, end) = (Math.Max(start, birthdays.Day(ages.First)), Math.Min(end, birthdays.Day(ages.Last + 1)));
            }
            (entry[row], exit[row]) = (Math.Max(dates.Entry[row], start), Math.Min(dates.Exit[row], end));
            died[row] = lives.Dead[row] && dates.Exit[row] < end;
            keep[row] &= exit[row] > entry[row] || (exit[row] == entry[row] && died[row]);
        }
        int[] rows = Rows.Where(lives.Count, row => keep[row]);
        return new Lives((dates with { Entry = entry, Exit = exit }).Take(rows), died.Take(rows), Take(lives, rows),
            selection.Apply(lives.Provenance, rows))
        { AgeLimit = AgeLimit(lives, selection), StudyEnd = StudyEnd(lives, studyEnd) };
    }

    private static Lives CutAges(Lives lives, Selection selection)
    {
        bool[] keep = selection.Matches(lives), died = new bool[lives.Count];
        double[] entry = [.. lives.Entry], exit = [.. lives.Exit];
        double[]? years = lives.EntryYears?.ToArray();
        (int studyStart, int studyEnd) = selection.Days();
        double firstYear = Calendar.DecimalYear(studyStart);
        double endYear = studyEnd > DateOnly.MaxValue.DayNumber ? double.PositiveInfinity : Calendar.DecimalYear(studyEnd);
        for (int row = 0; row < lives.Count; row++)
        {
            double start = Math.Max(entry[row], selection.Ages?.First ?? 0), end = selection.Ages?.Last + 1 ?? double.PositiveInfinity;
            if (years is not null)
            {
                (start, end) = (Math.Max(start, entry[row] + (firstYear - years[row])), Math.Min(end, entry[row] + (endYear - years[row])));
                years[row] = Math.Max(firstYear, years[row] + (start - entry[row]));
            }
            died[row] = lives.Dead[row] && exit[row] <= end;
            (entry[row], exit[row]) = (start, Math.Min(exit[row], end));
            keep[row] &= exit[row] > entry[row];
        }
        int[] rows = Rows.Where(lives.Count, row => keep[row]);
        return new Lives(entry.Take(rows), exit.Take(rows), died.Take(rows), Take(lives, rows), selection.Apply(lives.Provenance, rows),
            lives.OnsetAges.Take(rows), years?.Take(rows))
        { AgeLimit = AgeLimit(lives, selection), StudyEnd = StudyEnd(lives, studyEnd) };
    }

    private static Covariate[] Take(Lives lives, int[] rows) => [.. lives.Covariates.Select(c => c.Take(rows))];

    private static double AgeLimit(Lives lives, Selection selection) =>
        Math.Min(lives.AgeLimit, selection.Ages?.Last + 1 ?? double.PositiveInfinity);

    private static int? StudyEnd(Lives lives, int end) => end == int.MaxValue ? lives.StudyEnd : Math.Min(end, lives.StudyEnd ?? end);
}
