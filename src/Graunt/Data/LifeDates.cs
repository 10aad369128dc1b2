namespace Graunt.Data;

/// <summary>
/// The day numbers of dated lives. <c>Onset</c> is where duration counts from: the entry array itself if the data has no onset.
/// </summary>
internal sealed record LifeDates(int[] Birth, int[] Entry, int[] Exit, int[] Onset)
{
    private const int LongestLife = (int)(Lives.OldestAge * 365.25);

    /// <summary>Why a dated spell is invalid, or null if it is valid.</summary>
    public static string? Fault(int birth, int entry, int exit, int onset) =>
        entry < birth ? $"entry {Words.Date(entry)} is before birth {Words.Date(birth)}"
        : exit < entry ? $"exit {Words.Date(exit)} is before entry {Words.Date(entry)}"
        : onset > entry ? $"onset {Words.Date(onset)} is after entry {Words.Date(entry)}"
        : onset < birth ? $"onset {Words.Date(onset)} is before birth {Words.Date(birth)}"
        : exit - birth > LongestLife ? $"exit {Words.Date(exit)} is more than {Lives.OldestAge} years after birth {Words.Date(birth)}"
        : null;

    public LifeDates Take(int[] rows) => new(Birth.Take(rows), Entry.Take(rows), Exit.Take(rows), Onset.Take(rows));

    public (double[] Entry, double[] Exit) Ages(bool[] died)
    {
        double[] entry = new double[died.Length], exit = new double[died.Length];
        for (int row = 0; row < died.Length; row++)
        {
            var birthdays = new Anniversaries(Birth[row]);
            entry[row] = birthdays.Elapsed(Entry[row]);
            exit[row] = birthdays.Elapsed(Exit[row], noon: died[row]);
        }
        return (entry, exit);
    }

    public double[] EntryDurations() => [.. Entry.Select((day, row) => new Anniversaries(Onset[row]).Elapsed(day))];
}
