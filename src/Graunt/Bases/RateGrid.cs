namespace Graunt.Bases;

/// <summary>One force of mortality in a table, at an attained age. A null duration is ultimate, and a null year is any year.</summary>
internal readonly record struct TableEntry(int Age, int? Duration, int? Year, double Rate)
{
    /// <summary>The constant force that gives a probability of death; infinite for 1.</summary>
    public static double Force(double qx)
    {
        // The factor qx / (1 - p) restores the digits that 1 - qx rounds away.
        double survival = 1 - qx;
        return survival == 1 ? qx : -Math.Log(survival) * (qx / (1 - survival));
    }

    public string Place => $"age {Age}" + (Duration is null ? "" : $", duration {Duration}") + (Year is null ? "" : $", year {Year}");
}

/// <summary>The rates of one profile in a table, by attained age, duration and year.</summary>
internal sealed class RateGrid
{
    private const int MostCells = 20_000_000;

    // By year, duration and age. The last duration holds for all later ones, and NaN marks a cell without a rate.
    private readonly double[] rates;
    private readonly string name;

    public RateGrid(string name, IReadOnlyList<TableEntry> entries)
    {
        this.name = name;
        if (entries.Count == 0) throw new InputException($"{name} has no rates.");
        foreach (TableEntry entry in entries) Check(entry);
        (FirstAge, LastAge) = (entries.Min(e => e.Age), entries.Max(e => e.Age));
        FirstYear = entries.Min(e => e.Year) ?? 0;
        Years = (entries.Max(e => e.Year) ?? 0) - FirstYear + 1;
        int selectYears = entries.Max(e => e.Duration) + 1 ?? 0;
        HasUltimate = entries.Any(e => e.Duration is null);
        Durations = selectYears + (HasUltimate ? 1 : 0);
        if ((long)Years * Durations * Ages > MostCells)
        {
            throw new InputException($"{name} spans more than {Words.Count(MostCells)} cells of age, duration and year. "
                + "Check those columns.");
        }
        rates = new double[Years * Durations * Ages];
        Array.Fill(rates, double.NaN);
        foreach (TableEntry entry in entries)
        {
            ref double cell = ref rates[Index(entry.Age, entry.Duration ?? selectYears, entry.Year ?? FirstYear)];
            cell = double.IsNaN(cell) ? entry.Rate : throw new InputException($"{name} has two rates for {entry.Place}. Keep one.");
        }
        RequireEvery("age", entries.Select(e => e.Age));
        RequireEvery("year", entries.Select(e => e.Year ?? FirstYear));
        RequireEvery("duration", entries.Select(e => e.Duration ?? selectYears));
    }

    private RateGrid(RateGrid grid, double[] rates)
    {
        (name, this.rates, HasUltimate) = (grid.name, rates, grid.HasUltimate);
        (FirstAge, LastAge, FirstYear, Years, Durations) = (grid.FirstAge, grid.LastAge, grid.FirstYear, grid.Years, grid.Durations);
    }

    public int FirstAge { get; }

    public int LastAge { get; }

    public int FirstYear { get; }

    public int Years { get; }

    /// <summary>The number of durations with rates of their own, the ultimate one included.</summary>
    public int Durations { get; }

    public bool HasUltimate { get; }

    /// <summary>The lowest age with a rate for a life without a duration. Ultimate rates often start later than select ones.</summary>
    public int FirstUltimateAge => HasUltimate ? Entries().Where(entry => entry.Duration is null).Min(entry => entry.Age) : FirstAge;

    /// <summary>The last age before the first at which qx is 1, or else the last age.</summary>
    public int LastFiniteAge => Entries().Where(entry => double.IsInfinity(entry.Rate)).Min(entry => (int?)entry.Age - 1) ?? LastAge;

    public BasisAxes Axes => (Durations > 1 ? BasisAxes.Duration : BasisAxes.None) | (Years > 1 ? BasisAxes.Year : BasisAxes.None);

    private int Ages => LastAge - FirstAge + 1;

    /// <summary>
    /// The force in a cell. The last age, duration and year each hold for all later ones; a cell without a rate is refused.
    /// </summary>
    public double Rate(int age, int duration, int year)
    {
        if (Years > 1 && year < FirstYear) throw new InputException($"{name} starts in {FirstYear} and has no rates for {year}.");
        if (age < FirstAge) throw new InputException($"{name} starts at age {FirstAge} and has no rate for age {age}.");
        (age, duration) = (Math.Min(age, LastAge), Math.Min(duration, Durations - 1));
        year = Math.Clamp(year, FirstYear, FirstYear + Years - 1);
        double rate = rates[Index(age, duration, year)];
        // A life selected between birthdays reaches each age a duration early, which for the last age at selection is outside the table.
        if (double.IsNaN(rate) && HasUltimate && duration < Durations - 1) rate = rates[Index(age, duration + 1, year)];
        return double.IsNaN(rate) ? throw Missing(age, duration, year) : rate;
    }

    /// <summary>Refuses a life within the select period whose age at selection the table does not cover.</summary>
    public void RequireSelection(Position start)
    {
        if (SelectAge(start) < LastAge && !CoversSelection(start))
            throw Missing(SelectAge(start), (int)start.Duration!, (int)(start.Year ?? 0));
    }

    /// <summary>False only for a life within the select period whose age at selection has no rates.</summary>
    public bool CoversSelection(Position start) => !HasUltimate || start.Duration is not { } duration || duration >= Durations - 1
        || Has(SelectAge(start), (int)duration, (int)(start.Year ?? 0));

    /// <summary>The grid with the rate of the age before wherever qx is 1, and in any blank cells that follow.</summary>
    public RateGrid Finite()
    {
        double[] finite = [.. rates];
        bool ended = false;
        for (int index = 0; index < finite.Length; index++)
        {
            ended = index % Ages > 0 && (double.IsInfinity(finite[index]) || (ended && double.IsNaN(finite[index])));
            if (ended && !double.IsNaN(finite[index - 1])) finite[index] = finite[index - 1];
        }
        return new RateGrid(this, finite);
    }

    /// <summary>Whether the table itself gives a rate for a cell.</summary>
    public bool Has(int age, int duration, int year) => age >= FirstAge && age <= LastAge
        && !double.IsNaN(rates[Index(age, Math.Min(duration, Durations - 1), Math.Clamp(year, FirstYear, FirstYear + Years - 1))]);

    /// <summary>The cells that have a rate.</summary>
    public IEnumerable<TableEntry> Entries()
    {
        for (int index = 0; index < rates.Length; index++)
        {
            if (double.IsNaN(rates[index])) continue;
            int duration = index / Ages % Durations, year = FirstYear + (index / Ages / Durations);
            yield return new TableEntry(FirstAge + (index % Ages), HasUltimate && duration == Durations - 1 ? null : duration, Years > 1
                ? year
                : null, rates[index]);
        }
    }

    // The attained age under which the table lists a life's current year of duration.
    private static int SelectAge(Position start) => (int)Math.Floor(start.Age - start.Duration!.Value + 1e-9) + (int)start.Duration;

    private int Index(int age, int duration, int year) => ((((year - FirstYear) * Durations) + duration) * Ages) + age - FirstAge;

    private InputException Missing(int age, int duration, int year)
    {
        string inYear = Years > 1 ? $" in {year}" : "";
        return new InputException(
            Durations == 1 ? $"{name} has no rate for age {age}{inYear}. Fill it in."
            : !HasUltimate ? $"{name} has no rate for age {age} at duration {duration}{inYear}. Fill it in."
            : duration == Durations - 1 ? $"{name} has no ultimate rate for age {age}{inYear}. "
                + $"They start at {FirstUltimateAge}; before that, give a duration."
            : $"{name} has no select rate for a life selected at {age - duration}{inYear}. "
                + "Leave out the duration to use its ultimate rates.");
    }

    private void Check(TableEntry entry)
    {
        if (entry.Age is < 0 or > (int)Lives.OldestAge || entry.Duration is < 0 or > (int)Lives.OldestAge || entry.Year is < 0 or > 9999)
            throw new InputException($"{name} has a rate for {entry.Place}, which is out of range. Correct it.");
        if (!(entry.Rate >= 0))
            throw new InputException($"{name} has an impossible value at {entry.Place}. A rate cannot be negative, nor qx above 1.");
    }

    private void RequireEvery(string axis, IEnumerable<int> values)
    {
        int[] present = [.. values.Distinct().Order()];
        for (int i = 1; i < present.Length; i++)
        {
            if (present[i] != present[i - 1] + 1)
            {
                throw new InputException($"{name} has no rate for {axis} {present[i - 1] + 1}. "
                    + $"A table needs every single {axis} in its range.");
            }
        }
    }
}
