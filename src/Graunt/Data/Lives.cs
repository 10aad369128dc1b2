using System.Runtime.CompilerServices;

namespace Graunt.Data;

/// <summary>
/// Spells of observation, one a row, each left-truncated at entry and ending in death or censoring. They are given by ages, as
/// (entry, exit], or by dates: a life enters at the start of its entry day, and dies at noon on its exit day or leaves at its start.
/// </summary>
public sealed class Lives : MortalityData
{
    /// <summary>No life is observed past this age; a higher one is a mistake in the data.</summary>
    internal const double OldestAge = 150;

    private readonly double[]? onsetAges;
    private readonly Lazy<(double[] Entry, double[] Exit)> ages;
    private readonly Lazy<double[]?> entryYears;

    /// <summary>Takes over valid arrays. <paramref name="onsetAges"/> is where duration counts from, if not from entry.</summary>
    internal Lives(double[] entry, double[] exit, bool[] died, IReadOnlyList<Covariate> covariates, Provenance provenance,
        double[]? onsetAges = null, double[]? entryYears = null)
        : base(died.Length, covariates, GiveHalfDays(entry, exit, died, provenance))
    {
        (Dead, this.onsetAges) = (died, onsetAges);
        ages = new((entry, exit));
        this.entryYears = new(entryYears);
    }

    /// <summary>Takes over valid arrays. Ages are worked out only if a method asks for them.</summary>
    internal Lives(LifeDates dates, bool[] died, IReadOnlyList<Covariate> covariates, Provenance provenance)
        : base(died.Length, covariates, provenance)
    {
        (Dead, Dates) = (died, dates);
        ages = new(() => dates.Ages(died));
        entryYears = new(() => Array.ConvertAll(dates.Entry, Calendar.DecimalYear));
    }

    /// <summary>Each spell's exact age at entry.</summary>
    public ReadOnlySpan<double> EntryAges => Entry;

    /// <summary>Each spell's exact age at exit.</summary>
    public ReadOnlySpan<double> ExitAges => Exit;

    /// <summary>Whether each spell ended in death.</summary>
    public ReadOnlySpan<bool> Died => Dead;

    /// <inheritdoc/>
    public override double TotalDeaths => Died.Count(true);

    /// <inheritdoc/>
    public override double TotalExposure
    {
        get
        {
            (double[] entry, double[] exit) = ages.Value;
            double total = 0;
            for (int row = 0; row < entry.Length; row++) total += exit[row] - entry[row];
            return total;
        }
    }

    internal double[] Entry => ages.Value.Entry;

    internal double[] Exit => ages.Value.Exit;

    internal bool[] Dead { get; }

    /// <summary>The dates, or null for lives given by ages.</summary>
    internal LifeDates? Dates { get; }

    /// <summary>Whether calendar time is known, from dates or from an entry year.</summary>
    internal bool HasYears => Dates is not null || EntryYears is not null;

    /// <summary>Each spell's calendar time at entry, such as 2015.25; null where it is unknown.</summary>
    internal double[]? EntryYears => entryYears.Value;

    /// <summary>Each spell's duration at entry: the time since onset, else since entry as it stood before any selection.</summary>
    internal double[] EntryDurations =>
        field ??= Dates?.EntryDurations() ?? [.. Entry.Select((age, row) => age - (onsetAges?[row] ?? age))];

    /// <summary>For lives given by ages, the age from which each spell's duration counts.</summary>
    internal double[] OnsetAges => onsetAges ?? Entry;

    /// <summary>The age at which a selection ended observation; infinite if none did.</summary>
    internal double AgeLimit { get; init; } = double.PositiveInfinity;

    /// <summary>The day number of the first day after the study, where a selection gave one.</summary>
    internal int? StudyEnd { get; init; }

    internal override (double From, double To) AgeSpan
    {
        get
        {
            (double[] entry, double[] exit) = ages.Value;
            (double from, double to) = Count == 0 ? (0, 0) : (entry[0], exit[0]);
            for (int row = 1; row < entry.Length; row++)
            {
                if (entry[row] < from) from = entry[row];
                if (exit[row] > to) to = exit[row];
            }
            return (from, to);
        }
    }

    internal override string Fingerprint
    {
        get
        {
            (double[] entry, double[] exit) = ages.Value;
            RowHash hash = default;
            for (int row = 0; row < entry.Length; row++) hash.Add(entry[row], exit[row], DeathsIn(row));
            return hash.Text("lives");
        }
    }

    /// <summary>Lives given by ages. A death at the moment of entry gets half a day, with a warning.</summary>
    public static Lives FromAges(IEnumerable<double> entryAges, IEnumerable<double> exitAges, IEnumerable<bool> died,
        params IEnumerable<Covariate> covariates)
    {
        double[] entry = [.. entryAges], exit = [.. exitAges];
        bool[] dead = [.. died];
        RequireLength(nameof(entryAges), entry.Length, dead.Length);
        RequireLength(nameof(exitAges), exit.Length, dead.Length);
        for (int row = 0; row < dead.Length; row++)
        {
            if (Fault(entry[row], exit[row]) is { } cause) throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return new Lives(entry, exit, dead, [.. covariates], Provenance.None);
    }

    /// <summary>Lives given by dates. Duration counts from <paramref name="onsets"/> where they are given, else from entry.</summary>
    public static Lives FromDates(IEnumerable<DateOnly> births, IEnumerable<DateOnly> entries, IEnumerable<DateOnly> exits,
        IEnumerable<bool> died,
        IEnumerable<Covariate>? covariates = null, IEnumerable<DateOnly>? onsets = null)
    {
        bool[] dead = [.. died];
        int[] entry = Days(entries, nameof(entries));
        var dates = new LifeDates(Days(births, nameof(births)), entry, Days(exits, nameof(exits)), onsets is null
            ? entry : Days(onsets, nameof(onsets)));
        for (int row = 0; row < dead.Length; row++)
        {
            if (LifeDates.Fault(dates.Birth[row], entry[row], dates.Exit[row], dates.Onset[row]) is { } cause)
                throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return new Lives(dates, dead, [.. covariates ?? []], Provenance.None);

        int[] Days(IEnumerable<DateOnly> column, string name)
        {
            int[] days = [.. column.Select(date => date.DayNumber)];
            RequireLength(name, days.Length, dead.Length);
            return days;
        }
    }

    /// <inheritdoc/>
    public override Lives Select(Selection selection) => selection.IsEverything ? this : LivesSelection.Apply(this, selection);

    /// <summary>Why a spell given by ages is invalid, or null if it is valid.</summary>
    internal static string? Fault(double entry, double exit) =>
        entry >= 0 && exit >= entry && exit <= OldestAge ? null
        : !(entry >= 0) ? $"entry age {Words.Exact(entry)} is not an age"
        : exit < entry ? $"exit age {Words.Exact(exit)} is before entry age {Words.Exact(entry)}"
        : $"exit age {Words.Exact(exit)} is not an age in years up to {OldestAge}";

    internal override Lives Take(int[] rows)
    {
        (bool[] died, Covariate[] covariates, Provenance provenance) = (Dead.Take(rows), TakeCovariates(rows), Provenance.Take(rows));
        return Dates is { } dates
            ? new Lives(dates.Take(rows), died, covariates, provenance) { AgeLimit = AgeLimit, StudyEnd = StudyEnd }
            : new Lives(Entry.Take(rows), Exit.Take(rows), died, covariates, provenance, onsetAges?.Take(rows), EntryYears?.Take(rows))
            { AgeLimit = AgeLimit, StudyEnd = StudyEnd };
    }

    internal override double DeathsIn(int row) => Unsafe.BitCast<bool, byte>(Dead[row]);

    // A death needs time at risk, or it would lie in a cell without exposure.
    private static Provenance GiveHalfDays(double[] entry, double[] exit, bool[] died, Provenance provenance)
    {
        int[] rows = Rows.Where(died.Length, row => exit[row] == entry[row] && died[row]);
        foreach (int row in rows) exit[row] += Calendar.HalfDay;
        return rows.Length == 0
            ? provenance
            : provenance.With(new Warning("death-at-entry",
                $"{provenance.Describe(rows)}: death at the moment of entry. "
                    + $"Half a day at risk is counted for {Words.Count(rows.Length, "such death")}."));
    }
}
