namespace Graunt.Experience;

/// <summary>One cell of an <see cref="ExposureTable"/>. An axis that the table is not split by is null.</summary>
public sealed record ExposureRow
{
    internal ExposureRow(Profile profile) => Profile = profile;

    /// <summary>Age last birthday.</summary>
    public double? Age { get; internal init; }

    /// <summary>The calendar year.</summary>
    public double? Year { get; internal init; }

    /// <summary>Completed years since onset, or since entry where there is no onset.</summary>
    public double? Duration { get; internal init; }

    /// <summary>The values of the columns that the table is split by.</summary>
    public Profile Profile { get; }

    /// <summary>The experience with each life counted once.</summary>
    public Tally ByLives { get; internal init; }

    /// <summary>The experience weighted by amounts; null unless every life has one.</summary>
    public Tally? ByAmounts { get; internal init; }
}

/// <summary>Deaths, exposure, crude rates and expected deaths in cells.</summary>
public sealed class ExposureTable
{
    internal ExposureTable(CellColumns cells, string[] by, Provenance provenance, Basis? expected, bool hasAmounts)
    {
        (Columns, By, Expected, HasAmounts) = (cells.Sum(by), by.AsReadOnly(), expected, hasAmounts);
        // A cell stands on no line of the input, so only the inputs' names are kept.
        Provenance = new Provenance(provenance.Inputs, [], provenance.Warnings) { Selections = provenance.Selections };
        double[] totals = Columns.Count > 0 ? Columns.Sum([]).Sums : new double[cells.Measures.Width];
        (ByLives, ByAmounts) = (cells.Measures.ByLives(totals), hasAmounts ? cells.Measures.ByAmounts(totals) : null);
    }

    /// <summary>The axes and columns that it is split by.</summary>
    public IReadOnlyList<string> By { get; }

    /// <summary>The basis of the expected deaths, if one was given.</summary>
    public Basis? Expected { get; }

    /// <summary>The whole experience with each life counted once.</summary>
    public Tally ByLives { get; }

    /// <summary>The whole experience weighted by amounts; null unless every life has one.</summary>
    public Tally? ByAmounts { get; }

    /// <summary>The cells in the order of <see cref="By"/>. From lives, only those with exposure appear.</summary>
    public IReadOnlyList<ExposureRow> Rows => field ??= [.. Enumerable.Range(0, Columns.Count).Select(Row)];

    /// <summary>The deaths and exposure by lives, as the methods that fit cells take them.</summary>
    public Cells Cells => field ??= new Cells(Columns.Ages, Columns.Column(Measures.Deaths), Columns.Column(Measures.Exposure),
        Columns.Years, Columns.Durations, Columns.Covariates, Provenance);

    /// <summary>What reading and adding up the data found.</summary>
    public IReadOnlyList<Warning> Warnings => Provenance.Warnings;

    internal CellColumns Columns { get; }

    internal Provenance Provenance { get; }

    internal bool HasAmounts { get; }

    /// <summary>The same experience split by only some of <see cref="By"/>.</summary>
    public ExposureTable SumBy(params IEnumerable<string> by) => new(Columns, new Axes(by, Cells).Names, Provenance, Expected, HasAmounts);

    internal Tally LivesIn(int cell) => Columns.Measures.ByLives(Columns.SumsOf(cell));

    internal Tally AmountsIn(int cell) => Columns.Measures.ByAmounts(Columns.SumsOf(cell));

    private ExposureRow Row(int cell) => new(new Profile(Columns.Covariates.Select(column => (column.Name, column.Text(cell)!))))
    {
        Age = Columns.Ages?[cell],
        Year = Columns.Years?[cell],
        Duration = Columns.Durations?[cell],
        ByLives = LivesIn(cell),
        ByAmounts = HasAmounts ? AmountsIn(cell) : null,
    };
}
