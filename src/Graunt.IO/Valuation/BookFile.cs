using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Sources;
using Graunt.Valuation;

namespace Graunt.IO;

/// <summary>Reads a book to value: <c>amount</c> with <c>age</c> or <c>birth</c>, and perhaps <c>duration</c> or <c>onset</c>.</summary>
public static class BookFile
{
    private static readonly Role Amount = UsualRoles.Amount with { Optional = false, Blanks = false };
    private static readonly Role Duration = UsualRoles.Duration with { Blanks = true };
    private static readonly Layout ByAge = new("a book by ages", UsualRoles.Age, Amount, Duration, UsualRoles.Id);
    private static readonly Layout ByBirth =
        new("a book by birth dates", UsualRoles.Birth, Amount, Duration, UsualRoles.Onset, UsualRoles.Id);

    private static readonly Layout Members = new("a members file",
        UsualRoles.Birth, UsualRoles.Entry, UsualRoles.Exit, UsualRoles.Status, Amount, Duration, UsualRoles.Onset, UsualRoles.Id);

    /// <summary>
    /// The book in a file. Births need the valuation <paramref name="date"/>; ages are taken as exact. Of a members file, which also has
    /// <c>entry</c>, <c>exit</c> and <c>status</c>, only the lives in force at the start of that day are kept.
    /// </summary>
    public static Book Read(string path, DateOnly? date = null, ReadOptions? options = null, Execution? execution = null)
    {
        Frame frame = Frame.Read([path], date is null ? [ByAge, Members, ByBirth] : [Members, ByBirth, ByAge], options, execution);
        if (frame.Layout != ByAge && date is null)
            throw new InputException($"{frame.Provenance.Name} gives birth dates. Give the valuation date, as in --date 2026-01-01.");
        int day = date?.DayNumber ?? 0;
        Book all = Convert(frame, day);
        bool[] inForce = InForce(frame, day);
        for (int row = 0; row < frame.Count; row++)
        {
            if (inForce[row] && Book.Fault(all.Age[row], all.Amount[row], all.Duration?[row] ?? 0) is { } cause) frame.Reject(row, cause);
        }
        Frame valid = frame.Valid().Where();
        Book book = Convert(valid, day);
        inForce = InForce(valid, day);
        int[] rows = Rows.Where(valid.Count, row => inForce[row]);
        if (rows.Length == 0 && valid.Count > 0)
            throw new InputException(
                $"No life in {valid.Provenance.Name} is in force on {Words.Date(day)}. Give a --date inside the study.");
        Provenance provenance = valid.Provenance.Take(rows);
        foreach (Warning warning in Findings(valid, rows.Length, day)) provenance = provenance.With(warning);
        return new Book(book.Age.Take(rows), book.Amount.Take(rows), book.Duration?.Take(rows),
            [.. valid.Covariates.Select(column => column.Take(rows))], provenance)
        { Date = date };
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
        return new Book(frame.Has("age") ? frame.Numbers("age") : Elapsed("birth"), frame.Numbers("amount"), durations, [],
            frame.Provenance);

        double[] Elapsed(string role) => Array.ConvertAll(frame.Dates(role), from =>
            from == Frame.NoDate ? double.NaN : from > day ? (day - from) / 365.25 : new Anniversaries(from).Elapsed(day));
    }

    private static bool[] InForce(Frame frame, int day)
    {
        if (frame.Layout != Members) return [.. Enumerable.Repeat(true, frame.Count)];
        bool[] died = frame.Died("status");
        int[] entries = frame.Dates("entry");
        return [.. frame.Dates("exit").Select((exit, row) => entries[row] <= day && (exit == Frame.NoDate ? !died[row] : exit >= day))];
    }

    private static IEnumerable<Warning> Findings(Frame frame, int kept, int day)
    {
        if (kept < frame.Count)
        {
            yield return new Warning("not-in-force", $"{Words.Count(frame.Count - kept)} of {Words.Count(frame.Count, "life", "lives")} in "
                + $"{frame.Provenance.Name} had died, left or not yet entered on {Words.Date(day)}, and are not valued.");
        }
        if (frame.Find("status") is Factor status
            && status.Levels.FirstOrDefault(level => frame.Reader.Statuses.MeansDeath(level) == true) is { } dead)
        {
            yield return new Warning("dead-in-book",
                $"Lives whose status is '{dead}' in {frame.Provenance.Name} are valued as alive. Choose the living with --where.");
        }
    }
}
