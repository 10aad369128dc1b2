using System.Runtime.CompilerServices;

namespace Graunt.Experience;

/// <summary>
/// Exposure of dated lives by age and year, in a fixed number of steps a life however long its spell.
/// </summary>
/// <remarks>
/// A spell is the whole calendar years from that of its entry up to that of its exit, less the part of the entry year before entry,
/// plus the part of the exit year before exit. Among lives born in one year and on one side of 1 March, all birthdays move alike in
/// leap years, so the days before birthdays in a whole year follow from the number of lives and the sum of their birthdays' offsets.
/// Every sum is a whole number of half days. It is therefore exact, and the same however the lives are shared among threads.
/// </remarks>
internal sealed class CohortSums(Axes axes, Execution execution)
{
    // A key holds the group, the year of birth, 1 if born from March on, and the age reached in the calendar year.
    private const long FromMarch = CellKey.DurationStep;
    private const int Joined = 0, Offsets = 1, DaysBefore = 2, DaysAfter = 3, DeathsBefore = 4, DeathsAfter = 5, Width = 6;
    private const int RowsPerLane = 8192, MarchToDecember = 306;

    private readonly List<CellSums> lanes = [];
    private readonly CellSums changes = new(Width);

    public int Count => changes.Count;

    public void Add(Lives lives, int[] groups, int start, int end)
    {
        int count = Math.Min(execution.Threads, 1 + ((end - start) / RowsPerLane)), share = (end - start + count - 1) / count;
        while (lanes.Count < count - 1) lanes.Add(new CellSums(Width));
        execution.For(count, lane => AddRows(lives, groups, start + (lane * share), Math.Min(end, start + ((lane + 1) * share)),
            lane == 0 ? changes : lanes[lane - 1]));
        foreach (CellSums lane in lanes) lane.MoveTo(changes);
    }

    /// <summary>Adds the deaths and exposure to cells, and starts afresh.</summary>
    public void MoveTo(CellSums cells)
    {
        long[] keys = changes.Keys.ToArray();
        Array.Sort(keys);
        double lives = 0, offsets = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            ReadOnlySpan<double> change = changes[keys[i]];
            lives += change[Joined];
            offsets += change[Offsets];
            AddYear(cells, keys[i], lives, offsets, change);
            for (long key = keys[i] + 1; lives > 0 && key < keys[i + 1]; key++) AddYear(cells, key, lives, offsets, [0, 0, 0, 0, 0, 0]);
        }
        changes.Clear();
    }

    /// <summary>The days from the start of a year to 1 March, or to 1 January.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Anchor(int year, int fromMarch) =>
        fromMarch * (Calendar.YearStart(year + 1) - MarchToDecember - Calendar.YearStart(year));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(Lives lives, int[] groups, int start, int end, CellSums sums)
    {
        (int[] births, int[] entries, int[] exits, _) = lives.Dates!;
        bool[] dead = lives.Dead;
        for (int row = start; row < end; row++)
        {
            int born = Calendar.Year(births[row]), dayOfYear = births[row] - Calendar.YearStart(born), march = Anchor(born, 1);
            int fromMarch = dayOfYear >= march ? 1 : 0, offset = dayOfYear - (fromMarch * march);
            long cohort = (groups[row] * CellKey.GroupStep) + (born * CellKey.YearStep) + (fromMarch * FromMarch) - born;
            AddEnd(sums, cohort, fromMarch, offset, entries[row], sign: 1, deaths: 0);
            AddEnd(sums, cohort, fromMarch, offset, exits[row], sign: -1, deaths: dead[row] ? 1 : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddEnd(CellSums sums, long cohort, int fromMarch, int offset, int day, int sign, int deaths)
    {
        int year = Calendar.Year(day), dayOfYear = day - Calendar.YearStart(year), birthday = Anchor(year, fromMarch) + offset;
        int after = dayOfYear >= birthday ? 1 : 0;
        double elapsed = dayOfYear + (0.5 * deaths), daysAfter = after * (elapsed - birthday);
        Span<double> change = sums[cohort + year];
        change[Joined] += sign;
        change[Offsets] += sign * offset;
        change[DaysBefore] -= sign * (elapsed - daysAfter);
        change[DaysAfter] -= sign * daysAfter;
        change[DeathsBefore + after] += deaths;
    }

    private void AddYear(CellSums cells, long key, double lives, double offsets, ReadOnlySpan<double> change)
    {
        int age = CellKey.Age(key), year = CellKey.Year(key) + age, fromMarch = CellKey.Duration(key);
        double before = (lives * Anchor(year, fromMarch)) + offsets, after = (lives * (Calendar.IsLeap(year) ? 366 : 365)) - before;
        AddCell(age - 1, year - 1, before + change[DaysBefore], change[DeathsBefore]);
        AddCell(age, year, after + change[DaysAfter], change[DeathsAfter]);

        void AddCell(int cellAge, int birthdayYear, double days, double deaths)
        {
            if (days == 0) return;
            long group = CellKey.Group(key) * CellKey.GroupStep;
            Span<double> sums = cells[group + (axes.Age ? cellAge : 0) + (axes.Year ? year * CellKey.YearStep : 0)];
            sums[Measures.Deaths] += deaths;
            // A year of age is long if it spans a 29 February.
            sums[Measures.Exposure] += days / (Calendar.IsLeap(birthdayYear + fromMarch) ? 366 : 365);
        }
    }
}
