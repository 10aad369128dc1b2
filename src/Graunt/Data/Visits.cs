namespace Graunt.Data;

/// <summary>A unit in which ages may be recorded.</summary>
public enum AgeUnit
{
    /// <summary>Years.</summary>
    Years,

    /// <summary>Twelfths of a year.</summary>
    Months,

    /// <summary>Seven days.</summary>
    Weeks,

    /// <summary>Days, 365.25 to the year.</summary>
    Days,
}

/// <summary>
/// The state in which each life was seen at some ages, a row for each sighting. A state of <c>alive</c> or blank means any living state,
/// and <c>a|b</c> either of two. Rows may be given in any order, and are held by life and then by age.
/// </summary>
public sealed class Visits : Dataset
{
    /// <summary>The state of a life known only not to have died.</summary>
    internal const string Alive = "alive";

    private Visits(Factor id, double[] ages, double[]? noon, Factor state, IReadOnlyList<Covariate> covariates, Provenance provenance)
        : base(ages.Length, covariates, provenance)
    {
        (Id, Age, Noon, State) = (id, ages, noon, state);
        LifeStarts = new int[id.Levels.Count + 1];
        for (int row = 0; row < ages.Length; row++) LifeStarts[id.Codes[row] + 1] = row + 1;
        foreach (double age in ages) Oldest = Math.Max(Oldest, age);
    }

    /// <summary>The number of lives.</summary>
    public int LifeCount => LifeStarts.Length - 1;

    /// <summary>Each row's life.</summary>
    public Factor Id { get; }

    /// <summary>Each row's exact age.</summary>
    public ReadOnlySpan<double> Ages => Age;

    /// <summary>Each row's state, as it was written.</summary>
    public Factor State { get; }

    internal double[] Age { get; }

    /// <summary>Where rows were given by dates, the age at noon on each, which is when a death happens.</summary>
    internal double[]? Noon { get; }

    /// <summary>The first row of each life, and then the number of rows.</summary>
    internal int[] LifeStarts { get; }

    internal double Oldest { get; }

    /// <summary>Whether the ages could be years. Nothing but valuation needs them to be.</summary>
    internal bool CouldBeYears => Oldest <= Lives.OldestAge;

    /// <summary>The same for the same observations in any order, whatever their ids and covariates.</summary>
    internal string Fingerprint
    {
        get
        {
            double[] states = [0, .. State.Levels.Select(level => (double)level.Aggregate(17u, (hash, letter) => (hash * 31) + letter))];
            RowHash hash = default;
            for (int row = 0; row < Count; row++) hash.Add(IsFirst(row) ? -1 : Age[row - 1], Age[row], states[State.Codes[row] + 1]);
            return hash.Text("visits");
        }
    }

    /// <summary>Visits given by ages, in any one unit.</summary>
    public static Visits FromAges(
        IEnumerable<string> ids, IEnumerable<double> ages, IEnumerable<string?> states, params IEnumerable<Covariate> covariates)
    {
        double[] all = [.. ages];
        Factor id = new("id", ids), state = new("state", states);
        Covariate[] columns = [.. covariates];
        foreach (Covariate column in columns.Append(id).Append(state)) RequireLength(column.Name, column.Count, all.Length);
        for (int row = 0; row < all.Length; row++)
        {
            if ((id.IsBlank(row) ? "id is blank" : Fault(all[row])) is { } cause)
                throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return Sorted(id, all, null, state, columns, Provenance.None);
    }

    /// <summary>The same visits with their ages turned from some unit into years.</summary>
    public Visits InYears(AgeUnit unit)
    {
        if (Noon is not null) throw new InputException($"{Provenance.Name} gives dates, so its ages are in years. Leave out --age-unit.");
        double perYear = unit switch { AgeUnit.Months => 12, AgeUnit.Weeks => 365.25 / 7, AgeUnit.Days => 365.25, _ => 1 };
        return Oldest / perYear <= Lives.OldestAge
            ? new Visits(Id, Array.ConvertAll(Age, age => age / perYear), null, State, Covariates, Provenance)
            : throw new InputException($"{Provenance.Describe(Array.IndexOf(Age, Oldest))}: age {Words.Exact(Oldest)} is over "
                + $"{Lives.OldestAge} years in {unit.ToString().ToLowerInvariant()}. Correct it, or --age-unit.");
    }

    /// <summary>
    /// The whole histories of the lives whose first row meets <see cref="Selection.Where"/>. Limits of age or time are refused.
    /// </summary>
    public Visits Select(Selection selection)
    {
        if (selection.IsEverything) return this;
        if (selection.Ages is not null || selection.LimitsTime)
        {
            throw new InputException("Visits cannot be cut at an age or a date, since a life's state there is not known. "
                + "Select by --where. In 'fit multistate', which allows for that, --ages can be used too.");
        }
        bool[] matches = selection.Matches(this);
        int[] rows = Rows.Where(Count, row => matches[LifeStarts[Id.Codes[row]]]);
        return new Visits((Factor)Id.Take(rows), Age.Take(rows), Noon?.Take(rows), (Factor)State.Take(rows), TakeCovariates(rows),
            selection.Apply(Provenance, rows));
    }

    /// <summary>Why an age is invalid, or null if it is valid.</summary>
    internal static string? Fault(double age) => age is >= 0 and < 1e15 ? null : $"{Words.Exact(age)} is not an age";

    /// <summary>Visits from valid columns in any order. Rows of one life at one age keep their order.</summary>
    internal static Visits Sorted(Factor id, double[] ages, double[]? noon, Factor state, IReadOnlyList<Covariate> covariates,
        Provenance provenance)
    {
        int[] next = new int[id.Levels.Count + 1], rows = new int[ages.Length];
        foreach (int code in id.Codes) next[code + 1]++;
        for (int life = 1; life < next.Length; life++) next[life] += next[life - 1];
        for (int row = 0; row < rows.Length; row++) rows[next[id.Codes[row]]++] = row;
        Comparison<int> byAge = (first, second) => ages[first] == ages[second] ? first - second : ages[first].CompareTo(ages[second]);
        for (int life = 0, first = 0; life < id.Levels.Count; first = next[life++])
        {
            int row = first + 1;
            while (row < next[life] && ages[rows[row - 1]] <= ages[rows[row]]) row++;
            if (row < next[life]) rows.AsSpan(first..next[life]).Sort(byAge);
        }
        return new Visits((Factor)id.Take(rows), ages.Take(rows), noon?.Take(rows), (Factor)state.Take(rows),
            [.. covariates.Select(covariate => covariate.Take(rows))], provenance.Take(rows));
    }

    internal bool IsFirst(int row) => row == 0 || Id.Codes[row - 1] != Id.Codes[row];

    /// <summary>"visits.csv, line 4: id 17".</summary>
    internal string Describe(int row) => $"{Provenance.Describe(row)}: id {Id.Text(row)}";

    /// <summary>The same visits, with a blank in any of some covariates taking the life's last value before it.</summary>
    internal Visits CarryForward(IReadOnlyList<string> columns) => new(Id, Age, Noon, State, [.. Covariates.Select(covariate =>
    {
        if (!columns.Contains(covariate.Name, StringComparer.OrdinalIgnoreCase)) return covariate;
        var sources = new int[Count];
        for (int row = 0; row < sources.Length; row++) sources[row] = covariate.IsBlank(row) && !IsFirst(row) ? sources[row - 1] : row;
        return covariate.Take(sources);
    })], Provenance);
}
