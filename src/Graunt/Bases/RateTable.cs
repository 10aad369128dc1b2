namespace Graunt.Bases;

/// <summary>
/// A standard table: rates by year of age, and perhaps by duration, calendar year and covariates. The force is constant within each cell,
/// and qx is 1 at the last age whatever was given for it. The last duration and the last calendar year hold for all later ones.
/// </summary>
public sealed class RateTable : Basis
{
    private readonly Dictionary<Profile, RateGrid> grids;

    /// <summary>The profiles must be resolved against the variables. A variable with a single level may be optional.</summary>
    internal RateTable(string name, IReadOnlyList<BasisVariable> variables, Dictionary<Profile, RateGrid> grids)
    {
        (Name, Variables, this.grids) = (name, variables, grids);
        Axes = grids.Values.Aggregate(BasisAxes.None, (axes, grid) => axes | grid.Axes);
        (FirstAge, LastAge) = (grids.Values.Min(grid => grid.FirstAge), grids.Values.Max(grid => grid.LastAge));
    }

    internal RateTable(string name, IReadOnlyList<TableEntry> entries)
        : this(name, [], new() { [Profile.Empty] = new RateGrid(name, entries) })
    {
    }

    private RateTable(RateTable table, bool closed) : this(table.Name, table.Variables, table.grids) =>
        (IsClosed, Inputs, Warnings) = (closed, table.Inputs, table.Warnings);

    /// <inheritdoc/>
    public override string Name { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<BasisVariable> Variables { get; }

    /// <inheritdoc/>
    public override BasisAxes Axes { get; }

    /// <inheritdoc/>
    public override double FirstAge { get; }

    /// <summary>The last age in the table, at which qx is 1.</summary>
    public int LastAge { get; }

    /// <summary>The end of the last year of age.</summary>
    public override double FinalAge => LastAge + 1;

    /// <summary>The years for which select rates apply before the ultimate ones; 0 unless the table is select and ultimate.</summary>
    public int SelectPeriod => grids.Values.Max(grid => grid.HasUltimate ? grid.Durations - 1 : 0);

    /// <summary>The file that the table was read from; none for a table built in memory.</summary>
    public IReadOnlyList<InputFile> Inputs { get; internal set; } = [];

    /// <summary>What reading the table found.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal set; } = [];

    /// <summary>
    /// The table with its own rate at the last age and beyond, for use as a standard or a law of incidence.
    /// That rate is still infinite where the table says qx = 1, or gives only lx.
    /// </summary>
    internal RateTable Unclosed => IsClosed ? new RateTable(this, closed: false) : this;

    /// <summary>
    /// The table as the standard for an experience, which may hold lives that it was not made for. The last finite rate holds at all
    /// higher ages, and a life selected at an age without select rates gets the ultimate ones.
    /// </summary>
    internal RateTable ForExperience => field ??= new RateTable(Name, Variables, grids.ToDictionary(g => g.Key, g => g.Value.Finite()))
    {
        IsClosed = false,
        FallsBackOnUltimate = true,
    };

    /// <summary>The highest age up to which every profile has a finite rate of its own.</summary>
    internal int LastFiniteAge => grids.Values.Min(grid => grid.LastFiniteAge);

    /// <summary>Whether qx is 1 at the last age whatever was given for it.</summary>
    internal bool IsClosed { get; private init; } = true;

    /// <summary>The lowest age from which every profile has rates for a life without a duration.</summary>
    internal int FirstUltimateAge => grids.Values.Max(grid => grid.FirstUltimateAge);

    internal IReadOnlyDictionary<Profile, RateGrid> Grids => grids;

    /// <summary>The calendar years with rates of their own; null if the rates do not depend on the year.</summary>
    internal WholeRange? Years => Axes.HasFlag(BasisAxes.Year)
        ? new WholeRange(grids.Values.Where(g => g.Years > 1).Min(g => g.FirstYear), grids.Values.Max(g => g.FirstYear + g.Years - 1))
        : null;

    private bool FallsBackOnUltimate { get; init; }

    /// <summary>A table from the force of mortality in each year of age.</summary>
    public static RateTable FromRates(int firstAge, IEnumerable<double> rates, string name = "Table") =>
        new(name, [.. rates.Select((rate, i) => new TableEntry(firstAge + i, null, null, rate))]);

    /// <summary>A table from the probability of death in each year of age.</summary>
    public static RateTable FromQx(int firstAge, IEnumerable<double> qx, string name = "Table") =>
        FromRates(firstAge, qx.Select(TableEntry.Force), name);

    /// <summary>A table from the survivors to each exact age. Its last age is the last with any survivors.</summary>
    public static RateTable FromLx(int firstAge, IEnumerable<double> lx, string name = "Table")
    {
        double[] alive = [.. lx, 0];
        int rise = Enumerable.Range(1, alive.Length - 1).FirstOrDefault(i => !(alive[i] <= alive[i - 1]));
        if (rise > 0) throw new InputException($"{name}: lx rises or is negative after age {firstAge + rise - 1}. Correct it.");
        return FromQx(firstAge, alive.TakeWhile(l => l > 0).Select((l, i) => (l - alive[i + 1]) / l), name);
    }

    /// <summary>A select and ultimate table. Without a duration, a life is taken to be past the select period.</summary>
    /// <param name="firstSelectAge">The age at selection of the first row.</param>
    /// <param name="selectQx">A row for each age at selection, holding qx at durations 0, 1, and so on.</param>
    /// <param name="firstUltimateAge">The attained age of the first ultimate rate.</param>
    /// <param name="ultimateQx">The ultimate qx at each attained age.</param>
    /// <param name="name">The table's name in reports.</param>
    public static RateTable FromSelectQx(int firstSelectAge, IEnumerable<IEnumerable<double>> selectQx, int firstUltimateAge,
        IEnumerable<double> ultimateQx, string name = "Table") => new(name,
        [
            .. selectQx.SelectMany((row, i) =>
                row.Select((qx, d) => new TableEntry(firstSelectAge + i + d, d, null, TableEntry.Force(qx)))),
            .. ultimateQx.Select((qx, i) => new TableEntry(firstUltimateAge + i, null, null, TableEntry.Force(qx))),
        ]);

    /// <summary>A table from a row of qx for each age, with a value for each calendar year from <paramref name="firstYear"/>.</summary>
    public static RateTable FromQxByYear(int firstAge, int firstYear, IEnumerable<IEnumerable<double>> qx, string name = "Table") =>
        new(name, [.. qx.SelectMany((row, i) =>
            row.Select((q, t) => new TableEntry(firstAge + i, null, firstYear + t, TableEntry.Force(q))))]);

    internal override Hazard Follow(Profile profile, Position start)
    {
        RateGrid grid = Grid(profile);
        if (grid.HasUltimate && (start.Duration is null || (FallsBackOnUltimate && !grid.CoversSelection(start))))
            start = start with { Duration = grid.Durations };
        grid.RequireSelection(start);
        BasisAxes axes = start.Duration >= grid.Durations ? grid.Axes & ~BasisAxes.Duration : grid.Axes;
        bool ended = false;
        return StepHazard.Along(start, axes, grid.LastAge + 1, (age, duration, year) =>
        {
            // Tables leave blank the cells that nobody lives to reach.
            bool over = (IsClosed && age >= grid.LastAge) || (ended && !grid.Has(age, duration, year));
            double rate = over ? double.PositiveInfinity : grid.Rate(age, duration, year);
            ended |= double.IsPositiveInfinity(rate);
            return rate;
        });
    }

    /// <summary>False only for a life within the select period whose age at selection has no rates.</summary>
    internal bool CoversSelection(Profile profile, Position start) => Grid(profile).CoversSelection(start);

    private RateGrid Grid(Profile profile)
    {
        if (grids.Count == 1) return grids.Values.First();
        var full = new Profile(Variables.Select(variable => (variable.Name, profile[variable.Name] ?? variable.Example)));
        return grids.GetValueOrDefault(full) ?? throw new InputException($"{Name} has no rates for {full}.");
    }
}
