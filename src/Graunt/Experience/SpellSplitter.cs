using System.Runtime.CompilerServices;

namespace Graunt.Experience;

/// <summary>
/// Cuts one spell at a time at its birthdays, and at new years and anniversaries of onset if the study is split by those.
/// Piece i has the key <c>Keys[i]</c> and runs from <c>Ages[i]</c> to <c>Ages[i + 1]</c>. A death belongs to the last piece.
/// </summary>
internal sealed class SpellSplitter(Lives lives, Axes axes)
{
    public const int MostPieces = 3 * ((int)Lives.OldestAge + 3);

    /// <summary>Ages closer than this differ only by rounding.</summary>
    public const double Near = 1e-9;

    private readonly long ageStep = axes.Age ? CellKey.AgeStep : 0;

    public long[] Keys { get; } = new long[MostPieces];

    public double[] Ages { get; } = new double[MostPieces + 1];

    /// <summary>Returns the number of pieces, which is zero for a spell without time at risk.</summary>
    public int Split(int row) => lives.Dates is { } dates ? SplitDates(dates, row) : SplitAges(row);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SplitDates(LifeDates dates, int row)
    {
        (long[] keys, double[] ages) = (Keys, Ages);
        Anniversaries birthdays = new(dates.Birth[row]), onsets = axes.Duration ? new(dates.Onset[row]) : default;
        bool died = lives.Dead[row];
        int day = dates.Entry[row], stop = dates.Exit[row] + (died ? 1 : 0);
        int age = birthdays.Completed(day), lastBirthday = birthdays.Day(age), nextBirthday = birthdays.Day(age + 1);
        int year = axes.Year ? Calendar.Year(day) : 0, nextYear = axes.Year ? Calendar.YearStart(year + 1) : int.MaxValue;
        int duration = axes.Duration ? onsets.Completed(day) : 0, nextOnset = axes.Duration ? onsets.Day(duration + 1) : int.MaxValue;
        ages[0] = age + ((double)(day - lastBirthday) / (nextBirthday - lastBirthday));
        int count = 0;
        while (day < stop)
        {
            day = Math.Min(Math.Min(nextBirthday, stop), Math.Min(nextYear, nextOnset));
            keys[count++] = (age * ageStep) + (year * CellKey.YearStep) + (duration * CellKey.DurationStep);
            ages[count] = age + ((day - lastBirthday - (died && day == stop ? 0.5 : 0)) / (nextBirthday - lastBirthday));
            if (day == nextBirthday) (lastBirthday, nextBirthday) = (nextBirthday, birthdays.Day(++age + 1));
            if (day == nextYear) nextYear = Calendar.YearStart(++year + 1);
            if (day == nextOnset) nextOnset = onsets.Day(++duration + 1);
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SplitAges(int row)
    {
        double from = Ages[0] = lives.Entry[row], exit = lives.Exit[row];
        double onset = lives.OnsetAges[row], birthYear = axes.Year ? lives.EntryYears![row] - from : 0;
        int count = 0;
        while (from < exit)
        {
            // Edges apart only by rounding are one edge, or a death could fall in a sliver beyond it.
            double inside = Math.Min(from + Near, (from + exit) / 2);
            int age = (int)inside, year = axes.Year ? (int)(birthYear + from + Near) : 0;
            int duration = axes.Duration ? (int)(from - onset + Near) : 0;
            double to = age + 1;
            if (axes.Year && year + 1 - birthYear < to - Near) to = year + 1 - birthYear;
            if (axes.Duration && onset + duration + 1 < to - Near) to = onset + duration + 1;
            Keys[count++] = (age * ageStep) + (year * CellKey.YearStep) + (duration * CellKey.DurationStep);
            Ages[count] = from = to > exit - Near ? exit : to;
        }
        return count;
    }
}
