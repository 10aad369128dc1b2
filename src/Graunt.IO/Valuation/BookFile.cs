using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Sources;
using Graunt.IO.Text;
using Graunt.Valuation;

namespace Graunt.IO;

/// <summary>Reads a book to value: <c>amount</c> with <c>age</c> or <c>birth</c>, and perhaps <c>duration</c> or <c>onset</c>.</summary>
public static class BookFile
{
    private static readonly Role Amount = UsualRoles.Amount with { Optional = false, Blanks = false };
    private static readonly Role Duration = UsualRoles.Duration with { Blanks = true };
    private static readonly Role Death = UsualRoles.Death with { Name = "death_date", Optional = true };
    private static readonly Layout ByAge = new("a book by ages", UsualRoles.Age, Amount, Duration, Death, UsualRoles.Id);
    private static readonly Layout ByBirth =
        new("a book by birth dates", UsualRoles.Birth, Amount, Duration, UsualRoles.Onset, Death, UsualRoles.Id);

    // Those who have gone often have no amount any more, and those who remain no status yet.
    private static readonly Role[] OfMembers =
        [UsualRoles.Birth, UsualRoles.Entry, Amount with { Blanks = true }, Duration, UsualRoles.Onset, UsualRoles.Id];

    private static readonly Layout Members =
        new("a members file", [.. OfMembers, UsualRoles.Exit, UsualRoles.Status with { Blanks = true }, Death]);

    private static readonly Layout MembersByDeath =
        new("a members file", [.. OfMembers, Death with { Optional = false }, UsualRoles.Exit with { Optional = true }]);

    /// <summary>
    /// The book in a file. Births need the valuation <paramref name="date"/>; ages are taken as exact. Of a members file, which also has
    /// <c>entry</c>, <c>exit</c> and <c>status</c>, only the lives in force at the start of that day are kept. In any book, a
    /// <c>death_date</c> before that day leaves the life out.
    /// </summary>
    public static Book Read(string path, DateOnly? date = null, ReadOptions? options = null, Execution? execution = null)
    {
        Layout[] dated = [Members, MembersByDeath, ByBirth];
        Frame frame = Frame.Read([path], date is null ? [ByAge, .. dated] : [.. dated, ByAge], options, execution);
        if (frame.Layout != ByAge && date is null)
            throw new InputException($"{frame.Provenance.Name} gives birth dates. Give the valuation date, as in --date 2026-01-01.");
        int day = (date ?? DateOnly.MaxValue).DayNumber;
        Book all = Convert(frame, day);
        bool[] inForce = InForce(frame, day);
        for (int row = 0; row < frame.Count; row++)
        {
            if (!inForce[row]) continue;
            if (double.IsNaN(all.Amount[row])) frame.Reject(row, "amount is blank");
            else if (Book.Fault(all.Age[row], all.Amount[row], all.Duration?[row] ?? 0) is { } cause) frame.Reject(row, cause);
        }
        Frame valid = frame.Valid().Where();
        Book book = Convert(valid, day);
        inForce = InForce(valid, day);
        int[] rows = Rows.Where(valid.Count, row => inForce[row]);
        if (rows.Length == 0 && valid.Count > 0)
            throw new InputException($"No life in {valid.Provenance.Name} is in force{On(date)}. Give a --date inside the study.");
        Provenance provenance = valid.Provenance.Take(rows);
        foreach (Warning warning in Findings(valid, rows, date)) provenance = provenance.With(warning);
        return new Book(book.Age.Take(rows), book.Amount.Take(rows), book.Duration?.Take(rows),
            [.. valid.Covariates.Select(column => column.Take(rows))], provenance)
        { Date = date, DurationsAreSinceEntry = valid.Has("entry") && !valid.Has("duration") && !valid.Has("onset") };
    }

    /// <summary>Whether a file's header is that of a book, and not of lives or cells.</summary>
    internal static bool Recognises(string path, ReadOptions options)
    {
        IReadOnlyList<Document> documents = Source.At(path).Documents(options, Execution.Default);
        return !RecordReader.Layouts.Contains(
            Inputs.Candidates(documents, [.. RecordReader.Layouts, ByAge, ByBirth], options)[0].Map.Layout);
    }

    private static Book Convert(Frame frame, int day)
    {
        double[]? durations = frame.Has("duration") ? frame.Numbers("duration") : frame.Has("onset") ? Elapsed("onset") : null;
        if (frame.Has("entry") && !frame.Has("duration"))
            durations = [.. Elapsed("entry").Select((sinceEntry, row) => durations?[row] is { } own and not double.NaN ? own : sinceEntry)];
        return new Book(frame.Has("age") ? frame.Numbers("age") : Elapsed("birth"), frame.Numbers("amount"), durations, [],
            frame.Provenance);

        double[] Elapsed(string role) => Array.ConvertAll(frame.Dates(role), from =>
            from == Frame.NoDate ? double.NaN : from > day ? (day - from) / 365.25 : new Anniversaries(from).Elapsed(day));
    }

    private static bool[] InForce(Frame frame, int day)
    {
        bool[] died = frame.Has("status") ? frame.Died("status") : new bool[frame.Count];
        int[] entries = Days("entry"), exits = Days("exit"), deaths = Days("death_date");
        return [.. died.Select((dead, row) => entries[row] <= day && Ends(row) switch { [] => !dead, int[] ends => ends.Min() >= day })];

        int[] Days(string role) => frame.Has(role) ? frame.Dates(role) : [.. Enumerable.Repeat(Frame.NoDate, frame.Count)];

        int[] Ends(int row) => Array.FindAll([exits[row], deaths[row]], end => end != Frame.NoDate && end < LivesRows.NeverDay);
    }

    private static string On(DateOnly? date) => date is { } day ? $" on {Words.Date(day.DayNumber)}" : "";

    private static IEnumerable<Warning> Findings(Frame frame, int[] kept, DateOnly? date)
    {
        if (kept.Length < frame.Count)
        {
            yield return new Warning("not-in-force",
                $"{Words.Count(frame.Count - kept.Length)} of {Words.Count(frame.Count, "life", "lives")} in "
                + $"{frame.Provenance.Name} had died, left or not yet entered{On(date)}, and are not valued.");
        }
        string[] statusHeaders = Names.Keys("status," + UsualRoles.Status.Synonyms);
        if (frame.Covariates.FirstOrDefault(column => statusHeaders.Contains(Names.Key(column.Name)))?.Take(kept).AsFactor() is { } status
            && status.Levels.FirstOrDefault(level => frame.Reader.Statuses.MeansDeath(level) == true) is { } dead)
        {
            yield return new Warning("dead-in-book",
                $"Lives whose {status.Name} is '{dead}' in {frame.Provenance.Name} are valued as alive. Choose the living with --where.");
        }
    }
}
