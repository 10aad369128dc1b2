using Graunt.IO.Reading;

namespace Graunt.IO;

/// <summary>
/// Reads visits from CSV or TSV (also gzipped), a workbook or Parquet. The columns are <c>id</c>, <c>state</c> and either <c>age</c> or
/// <c>date</c> and <c>birth</c>. A life's birth need be on only one of its rows.
/// </summary>
public static class VisitsFile
{
    private static readonly Role Id = UsualRoles.Id with { Optional = false, Blanks = false };
    private static readonly Role State = new("state", RoleKind.Text, "etat,zustand") { Blanks = true };

    internal static IReadOnlyList<Layout> Layouts { get; } =
    [
        new("visits by ages", Id, UsualRoles.Age with { Small = false }, State),
        new("visits by dates", Id, new Role("date", RoleKind.Date, "visit date,datum"), UsualRoles.Birth with { Blanks = true }, State),
    ];

    /// <summary>The visits in a file. What cannot be read beyond doubt is refused with an <see cref="InputException"/>.</summary>
    public static Visits Read(string path, ReadOptions? options = null, Execution? execution = null) => Read([path], options, execution);

    /// <summary>The visits in several files. Rows with the same id are one life, whichever file they are in.</summary>
    public static Visits Read(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null)
    {
        options ??= ReadOptions.Default;
        if (options.DeadValues.Count + options.AliveValues.Count > 0)
            throw new InputException("--dead and --alive apply to lives. In visits, a state that no move leaves is death. Leave them out.");
        return Convert(Frame.Read(paths, Layouts, options, execution)).Select(options.Selection);
    }

    /// <summary>The valid visits of a frame, before any selection.</summary>
    internal static Visits Convert(Frame frame)
    {
        (double[] ages, double[]? noon) = frame.Has("age") ? (frame.Numbers("age"), null) : FromDates(frame);
        for (int row = 0; row < ages.Length; row++)
        {
            if (Visits.Fault(ages[row]) is { } cause) frame.Reject(row, cause);
        }
        Frame valid = frame.Valid();
        if (valid.Count < frame.Count)
        {
            int[] kept = Rows.Where(frame.Count, row => !frame.IsRejected(row));
            (ages, noon) = (ages.Take(kept), noon?.Take(kept));
        }
        return Visits.Sorted(valid.Text("id"), ages, noon, valid.Text("state"), valid.Covariates, valid.Provenance);
    }

    private static (double[] Ages, double[]? Noon) FromDates(Frame frame)
    {
        Factor id = frame.Text("id");
        int[] dates = frame.Dates("date"), given = frame.Dates("birth"), births = new int[id.Levels.Count];
        Array.Fill(births, Frame.NoDate);
        for (int row = frame.Count - 1; row >= 0; row--)
        {
            if (given[row] != Frame.NoDate) births[id.Codes[row]] = given[row];
        }
        double[] ages = new double[frame.Count], noon = new double[frame.Count];
        for (int row = 0; row < frame.Count; row++)
        {
            int birth = births[id.Codes[row]];
            string? cause = birth == Frame.NoDate ? $"no row of id {id.Text(row)} gives its birth"
                : given[row] != Frame.NoDate && given[row] != birth
                    ? $"birth {Words.Date(given[row])} differs from {Words.Date(birth)} on an earlier row of id {id.Text(row)}"
                : dates[row] < birth ? $"date {Words.Date(dates[row])} is before birth {Words.Date(birth)}"
                : dates[row] - birth > Lives.OldestAge * 365 ? $"date {Words.Date(dates[row])} is over {Lives.OldestAge} years after birth"
                : null;
            if (cause is not null)
            {
                frame.Reject(row, cause);
                continue;
            }
            var birthdays = new Anniversaries(birth);
            (ages[row], noon[row]) = (birthdays.Elapsed(dates[row]), birthdays.Elapsed(dates[row], noon: true));
        }
        return (ages, noon);
    }
}
