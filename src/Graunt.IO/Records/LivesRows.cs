using System.Runtime.CompilerServices;
using Graunt.IO.Reading;

namespace Graunt.IO.Records;

/// <summary>The layouts of lives, and the rules that turn their rows into spells.</summary>
internal static class LivesRows
{
    /// <summary>An exit from this day on, such as 9999-12-31, is a system's way of saying that there is none.</summary>
    public static readonly int NeverDay = Calendar.YearStart(2999);

    private static readonly Role[] Described = [UsualRoles.Id, UsualRoles.Amount];

    private static readonly Layout Dated = new("lives by dates",
    [
        UsualRoles.Birth, UsualRoles.Entry, UsualRoles.Exit, UsualRoles.Status with { Blanks = true }, UsualRoles.Onset, .. Described,
        // Beside a status, a column named just "death" is more often a flag than a date.
        UsualRoles.Death with { Name = "death_date", Optional = true },
    ]);

    private static readonly Layout DatedDeaths = new("lives by dates",
    [
        UsualRoles.Birth, UsualRoles.Entry, UsualRoles.Death with { Name = "death_date" }, UsualRoles.Exit with { Optional = true },
        UsualRoles.Status with { Optional = true, Blanks = true }, UsualRoles.Onset, .. Described,
    ]);

    private static readonly Layout Aged = new("lives by ages",
    [
        new("entry_age", RoleKind.Number,
            "age at entry,age entry,age in,start age,age start,age d'entree,age entree,age a l'entree,eintrittsalter")
        { Small = true },
        new("exit_age", RoleKind.Number,
            "age at exit,age exit,age out,end age,age end,age de sortie,age sortie,age a la sortie,austrittsalter")
        { Small = true },
        UsualRoles.Status,
        new("onset_age", RoleKind.Number, "age at onset,age at diagnosis") { Small = true, Optional = true, Blanks = true },
        new("entry_year", RoleKind.Number, "year of entry,annee d'entree,eintrittsjahr") { Optional = true },
        .. Described,
    ]);

    public static IReadOnlyList<Layout> Layouts { get; } = [Dated, DatedDeaths, Aged];

    /// <summary>
    /// The valid spells of a frame, before any selection. <paramref name="openExit"/> is the exit of those still in force.
    /// </summary>
    public static Lives Convert(Frame frame, int openExit)
    {
        bool[] died = frame.Has("status") ? frame.Died("status") : new bool[frame.Count];
        if (frame.Has("amount")) RejectNegativeAmounts(frame);
        if (frame.Has("entry_age")) return FromAges(frame, died);
        LifeDates dates = Dates(frame, died, openExit);
        Frame valid = frame.Valid();
        if (valid.Count == frame.Count) return new Lives(dates, died, valid.Covariates, valid.Provenance);
        int[] rows = Kept(frame);
        return new Lives(dates.Take(rows), died.Take(rows), valid.Covariates, valid.Provenance);
    }

    private static int[] Kept(Frame frame) => Rows.Where(frame.Count, row => !frame.IsRejected(row));

    private static void RejectNegativeAmounts(Frame frame)
    {
        double[] amounts = frame.Numbers("amount");
        for (int row = 0; row < amounts.Length; row++)
        {
            if (amounts[row] < 0) frame.Reject(row, $"amount {Words.Exact(amounts[row])} is negative");
        }
    }

    private static LifeDates Dates(Frame frame, bool[] died, int openExit)
    {
        int[] entry = frame.Dates("entry"), birth = frame.Dates("birth");
        int[] exit = frame.Has("exit") ? frame.Dates("exit") : [.. Enumerable.Repeat(Frame.NoDate, frame.Count)];
        int[] onset = frame.Has("onset") ? frame.Dates("onset") : entry;
        if (frame.Has("status")) RejectBlankStatuses(frame, exit);
        if (frame.Has("death_date")) ApplyDeathDates(frame, exit, died);
        var dates = new LifeDates(birth, entry, exit, onset);
        for (int row = NextDoubtful(dates, 0); row < frame.Count; row = NextDoubtful(dates, row + 1))
        {
            if (frame.IsRejected(row) || birth[row] == Frame.NoDate) continue;
            if (onset[row] == Frame.NoDate)
            {
                onset[row] = entry[row];
                frame.Note(row, "blank-onset", "onset is blank, so duration counts from entry.");
            }
            if (exit[row] == Frame.NoDate || exit[row] >= NeverDay)
                exit[row] = Math.Max(entry[row], Close(frame, row, exit[row], died[row], openExit));
            if (LifeDates.Fault(birth[row], entry[row], exit[row], onset[row]) is { } cause) frame.Reject(row, cause);
        }
        return dates;
    }

    // The next row that is not plainly valid.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NextDoubtful(LifeDates dates, int row)
    {
        const int PlainlyPossibleDays = 120 * 365;
        (int[] birth, int[] entry, int[] exit, int[] onset) = dates;
        while (row < birth.Length && birth[row] >= 0 && birth[row] <= onset[row] && onset[row] <= entry[row] && entry[row] <= exit[row]
            && exit[row] - birth[row] < PlainlyPossibleDays)
        {
            row++;
        }
        return row;
    }

    // Skipping the lives in force would leave mostly deaths, so without an end to the study they are refused outright.
    private static int Close(Frame frame, int row, int exit, bool died, int openExit)
    {
        if (died) frame.Reject(row, $"the life died but exit is {(exit == Frame.NoDate ? "blank" : Words.Date(exit))}");
        else if (exit != Frame.NoDate)
            frame.Note(row, "open-exit", "exit is in the year 2999 or later, and is taken to mean still in force.");
        if (died) return 0;
        return openExit <= DateOnly.MaxValue.DayNumber ? openExit : throw new InputException(
            $"{frame.Provenance.Describe(row)}: there is no exit date, so the life is still in force. "
                + "Give the last day of the study, as in --to 2024-12-31.");
    }

    private static void RejectBlankStatuses(Frame frame, int[] exit)
    {
        int[] codes = frame.Text("status").Codes;
        int[]? deaths = frame.Has("death_date") ? frame.Dates("death_date") : null;
        for (int row = Array.IndexOf(codes, Factor.Blank); row >= 0; row = Array.IndexOf(codes, Factor.Blank, row + 1))
        {
            bool saidByDate = deaths is not null && frame.Reader.Tables[frame.Provenance.Locate(row).Input].Map.Column("death_date") >= 0;
            if (!saidByDate && exit[row] != Frame.NoDate && exit[row] < NeverDay) frame.Reject(row, "status is blank");
        }
    }

    // A date of death ends the spell, unless the life had left before it.
    private static void ApplyDeathDates(Frame frame, int[] exit, bool[] died)
    {
        int[] deaths = frame.Dates("death_date");
        int[]? statuses = frame.Has("status") ? frame.Text("status").Codes : null;
        for (int row = 0; row < deaths.Length; row++)
        {
            int death = deaths[row];
            if (death == Frame.NoDate || death >= NeverDay) continue;
            bool leftBefore = exit[row] != Frame.NoDate && exit[row] < death;
            bool saidAlive = !died[row] && statuses?[row] is not (null or Factor.Blank);
            if (leftBefore && died[row])
                frame.Reject(row, $"the life died on {Words.Date(death)}, after its exit by death on {Words.Date(exit[row])}");
            else if (!leftBefore && saidAlive) frame.Reject(row, $"the status says alive but the life died on {Words.Date(death)}");
            else if (!leftBefore) (exit[row], died[row]) = (death, true);
        }
    }

    private static Lives FromAges(Frame frame, bool[] died)
    {
        double[] entry = frame.Numbers("entry_age"), exit = frame.Numbers("exit_age");
        double[]? onset = frame.Has("onset_age") ? frame.Numbers("onset_age") : null;
        double[]? years = frame.Has("entry_year") ? frame.Numbers("entry_year") : null;
        if (frame.Has("birth"))
            (onset, years) = MixedLives.FillAges(frame, Dates(frame, died, frame.Reader.Options.Selection.Days().End), died, onset, years);
        for (int row = 0; row < died.Length; row++)
        {
            if (!(entry[row] >= 0 && exit[row] > entry[row] && exit[row] <= Lives.OldestAge))
                CheckSpell(frame, row, entry, exit, died[row]);
            if (onset is not null) CheckOnset(frame, row, onset, entry[row]);
            if (years?[row] is < 1000 or > 9000) frame.Reject(row, $"entry_year {Words.Exact(years[row])} is not a calendar year");
        }
        // Calendar time is known only if every file gives it.
        if (years is not null && Enumerable.Range(0, frame.Count).Any(row => double.IsNaN(years[row]) && !frame.IsRejected(row)))
            years = null;
        Frame valid = frame.Valid();
        if (valid.Count == frame.Count) return new Lives(entry, exit, died, valid.Covariates, valid.Provenance, onset, years);
        int[] rows = Kept(frame);
        return new Lives(entry.Take(rows), exit.Take(rows), died.Take(rows), valid.Covariates, valid.Provenance, onset?.Take(rows),
            years?.Take(rows));
    }

    // The half day is given here, not by the lives themselves, so that a streamed file gets one warning and not one a batch.
    private static void CheckSpell(Frame frame, int row, double[] entry, double[] exit, bool died)
    {
        if (Lives.Fault(entry[row], exit[row]) is { } cause) frame.Reject(row, cause);
        if (!died || frame.IsRejected(row)) return;
        exit[row] += Calendar.HalfDay;
        frame.Note(row, "death-at-entry", "death at the moment of entry. Half a day at risk is counted.");
    }

    private static void CheckOnset(Frame frame, int row, double[] onset, double entry)
    {
        if (onset[row] < 0 || onset[row] > entry)
            frame.Reject(row, $"onset age {Words.Exact(onset[row])} is not between 0 and entry age {Words.Exact(entry)}");
        if (!double.IsNaN(onset[row])) return;
        onset[row] = entry;
        frame.Note(row, "blank-onset", "onset is blank, so duration counts from entry.");
    }
}
