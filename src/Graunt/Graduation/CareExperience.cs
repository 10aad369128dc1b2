namespace Graunt.Graduation;

/// <summary>The experience of a long-term-care portfolio, divided between active and disabled lives.</summary>
public sealed class CareExperience
{
    private const string StateColumn = "state", OnsetsColumn = "onsets";

    private CareExperience(MortalityData all, MortalityData active, MortalityData disabled, MortalityData? onsets) =>
        (All, Active, Disabled, Onsets) = (all, active, disabled, onsets);

    /// <summary>Deaths and exposure in either state.</summary>
    public MortalityData All { get; }

    /// <summary>Deaths and exposure while active.</summary>
    public MortalityData Active { get; }

    /// <summary>Deaths and exposure while disabled, with duration counted from onset.</summary>
    public MortalityData Disabled { get; }

    /// <summary>
    /// The active lives with each onset of care in place of a death, which gives incidence; null if onsets are not known.
    /// </summary>
    public MortalityData? Onsets { get; }

    /// <summary>
    /// From cells with a <c>state</c> column and, if incidence is to be graduated, an <c>onsets</c> column filled in the active rows.
    /// </summary>
    /// <param name="cells">The cells. Only the durations of disabled rows are read.</param>
    /// <param name="disabledStates">
    /// The states that count as disabled, all others being active. If none, states must be active or disabled.
    /// </param>
    public static CareExperience FromCells(Cells cells, params IEnumerable<string> disabledStates)
    {
        if (cells.Find(StateColumn) is null)
        {
            throw new InputException($"The cells in {cells.Provenance.Name} have no state column. "
                + "Add one that says active or disabled in each row.");
        }
        Factor state = cells.Column(StateColumn).AsFactor();
        int[] blank = Rows.Where(cells.Count, state.IsBlank);
        if (blank.Length > 0) throw new InputException($"{cells.Provenance.Describe(blank)}: state is blank. Fill it in.");
        bool[] isDisabled = DisabledLevels(cells, state, [.. disabledStates]);
        Cells active = cells.Take(Rows.Where(cells.Count, row => !isDisabled[state.Codes[row]]));
        return new(cells, active, cells.Take(Rows.Where(cells.Count, row => isDisabled[state.Codes[row]])), OnsetsIn(active));
    }

    /// <summary>
    /// From dated policies, with each one's date of onset of care or null. A life is disabled from the start of that day and does not
    /// recover. One with an onset on or before its entry day enters disabled, and is no new case.
    /// </summary>
    public static CareExperience FromPolicies(Lives policies, IEnumerable<DateOnly?> onsets) => policies.Dates is null
        ? throw new InputException("The policies are given by ages, so give ages at onset in place of dates.")
        : Split(policies, [.. onsets.Select(onset => onset?.DayNumber ?? double.NaN)]);

    /// <summary>
    /// From policies given by ages, with each one's exact age at onset of care or null. An onset at or before entry is no new case.
    /// </summary>
    public static CareExperience FromPolicies(Lives policies, IEnumerable<double?> onsetAges) => policies.Dates is null
        ? Split(policies, [.. onsetAges.Select(onset => onset ?? double.NaN)])
        : throw new InputException("The policies are dated, so give dates of onset in place of ages.");

    /// <summary>The part of the experience inside a selection.</summary>
    public CareExperience Select(Selection selection)
    {
        Selection ofPart = selection with { OfBatch = true };
        return new(All.Select(selection), Active.Select(ofPart), Disabled.Select(ofPart), Onsets?.Select(ofPart));
    }

    /// <summary>Divides each policy at its onset: a day number for dated policies, else an age, and NaN for none.</summary>
    internal static CareExperience Split(Lives policies, double[] onsets)
    {
        if (onsets.Length != policies.Count)
        {
            throw new InputException($"There are {Words.Count(onsets.Length, "onset")} for "
                + $"{Words.Count(policies.Count, "policy", "policies")}. Give one for each.");
        }
        LifeDates? dates = policies.Dates;
        for (int row = 0; row < onsets.Length; row++)
        {
            if (OnsetFault(onsets[row], dates?.Birth[row] ?? 0, dates?.Exit[row] ?? policies.Exit[row], dates is not null) is { } cause)
                throw new InputException($"{policies.Provenance.Describe(row)}: {cause}. Correct it.");
        }
        int[] everActive = Rows.Where(policies.Count, row => !(onsets[row] <= (dates?.Entry[row] ?? policies.Entry[row])));
        int[] everDisabled = Rows.Where(policies.Count, row => !double.IsNaN(onsets[row]));
        Lives active = policies.Take(everActive);
        double[] ends = onsets.Take(everActive);
        bool[] claimed = Array.ConvertAll(ends, onset => !double.IsNaN(onset));
        return new(policies, Until(active, ends, [.. active.Dead.Select((died, row) => died && !claimed[row])]),
            From(policies.Take(everDisabled), onsets.Take(everDisabled)), Until(active, ends, claimed));
    }

    /// <summary>Why an onset is invalid, or null if it is valid or absent.</summary>
    internal static string? OnsetFault(double onset, double birth, double exit, bool dated)
    {
        return onset > exit ? $"onset {Show(onset)} is after exit {Show(exit)}"
            : onset < birth ? $"onset {Show(onset)} is before birth"
            : null;

        string Show(double time) => dated ? Words.Date((int)time) : Words.Exact(time);
    }

    private static Lives Until(Lives lives, double[] onsets, bool[] events) => lives.Dates is { } dates
        ? new Lives(dates with { Exit = [.. dates.Exit.Select((exit, row) => double.IsNaN(onsets[row]) ? exit : (int)onsets[row])] },
            events, lives.Covariates, lives.Provenance)
        : new Lives(lives.Entry, [.. lives.Exit.Select((exit, row) => double.IsNaN(onsets[row]) ? exit : onsets[row])],
            events, lives.Covariates, lives.Provenance, entryYears: lives.EntryYears);

    private static Lives From(Lives lives, double[] onsets)
    {
        if (lives.Dates is { } dates)
        {
            int[] days = Array.ConvertAll(onsets, onset => (int)onset);
            return new Lives(dates with { Entry = [.. dates.Entry.Zip(days, Math.Max)], Onset = days }, lives.Dead, lives.Covariates,
                lives.Provenance);
        }
        double[] entry = [.. lives.Entry.Zip(onsets, Math.Max)];
        double[]? years = lives.EntryYears?.Select((year, row) => year + entry[row] - lives.Entry[row]).ToArray();
        return new Lives(entry, [.. lives.Exit], lives.Dead, lives.Covariates, lives.Provenance, onsets, years);
    }

    private static bool[] DisabledLevels(Cells cells, Factor state, string[] named)
    {
        if (named.Length > 0)
        {
            int[] levels = Array.ConvertAll(named, name => Factor.Find(state.Name, state.Levels, name));
            return [.. state.Levels.Select((_, level) => levels.Contains(level))];
        }
        return [.. state.Levels.Select((level, code) => Factor.Match([CareBasis.ActiveState, CareBasis.DisabledState], level) switch
        {
            < 0 => throw new InputException($"{cells.Provenance.Describe(Array.IndexOf(state.Codes, code))}: state '{level}' is "
                + "neither active nor disabled. Correct it, or name the states that count as disabled with --disabled."),
            int match => match == 1,
        })];
    }

    private static Cells? OnsetsIn(Cells active)
    {
        if (active.Find(OnsetsColumn) is not { } column) return null;
        var counts = new double[active.Count];
        for (int row = 0; row < counts.Length; row++)
        {
            bool isCount = NumericCovariate.TryParse(column.Text(row) ?? "", out counts[row]) && counts[row] >= 0;
            if (isCount && (counts[row] == 0 || active.Exposed[row] > 0)) continue;
            throw new InputException($"{active.Provenance.Describe(row)}: onsets '{column.Text(row)}' is not a count of new cases among "
                + "exposed lives. Correct it.");
        }
        return new Cells(active.AgeOrNull, counts, active.Exposed, active.Year, active.Duration, active.Covariates, active.Provenance);
    }
}
