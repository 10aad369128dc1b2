namespace Graunt.Experience;

/// <summary>Adds up lives a batch at a time, holding only cells. The result is the same on any number of threads.</summary>
internal sealed class ExposureAccumulator
{
    public const int MostCells = 5_000_000;
    public const string Amount = "amount";

    private const int RowsAtOnce = 1 << 18, MostCohorts = 1 << 19;

    private readonly ExposureOptions options;
    private readonly Execution execution;
    private readonly Axes axes;
    private readonly Measures measures;
    private readonly GroupIndex groups;
    private readonly CellSums totals;
    private readonly PieceSums pieces;
    private readonly CohortSums cohorts;
    private readonly List<Warning> cautions = [];
    private Warning? withoutAmounts;
    private long spells;

    /// <summary>The first batch settles the axes and whether there are amounts; it is still to be added.</summary>
    public ExposureAccumulator(Lives first, ExposureOptions options, Execution execution)
    {
        (this.options, this.execution) = (options, execution);
        axes = new Axes(options.By, first);
        measures = new Measures(options.CountsAmounts && first.Find(Amount) is not null, options.Expected is not null);
        groups = new GroupIndex(axes.Columns);
        totals = new CellSums(measures.Width);
        pieces = new PieceSums(axes, measures, execution);
        cohorts = new CohortSums(axes, execution);
    }

    public void Add(Lives lives, bool reportsProgress)
    {
        if (lives.Count == 0) return;
        // A later batch may lack an axis that the first had.
        _ = new Axes(options.By, lives);
        var batch = new GroupedLives(lives, groups.Number(lives), measures.HasAmounts ? Amounts(lives) : null,
            options.Expected is { } basis ? new ExpectedDeaths(lives, basis, options.Profile) : null);
        bool byCohorts = lives.Dates is not null && !axes.Duration && measures is { HasAmounts: false, HasExpected: false };
        for (int start = 0, end; start < lives.Count; start = end)
        {
            end = start + Math.Min(RowsAtOnce, lives.Count - start);
            if (byCohorts) cohorts.Add(lives, batch.Groups, start, end);
            else pieces.Add(batch, start, end, totals);
            if (cohorts.Count > MostCohorts) cohorts.MoveTo(totals);
            RequireRoom();
            if (reportsProgress) execution.Report("Exposure", end, lives.Count);
        }
        cautions.AddRange([.. batch.Expected?.Warnings().Except(cautions) ?? []]);
        spells += lives.Count;
    }

    /// <summary>The cells so far, with the provenance of all that was read.</summary>
    public ExposureTable Finish(Provenance provenance)
    {
        cohorts.MoveTo(totals);
        RequireRoom();
        long[] keys = totals.Keys.ToArray();
        var cells = new CellColumns(axes.Age ? Array.ConvertAll(keys, key => (double)CellKey.Age(key)) : null,
            axes.Year ? Array.ConvertAll(keys, key => (double)CellKey.Year(key)) : null,
            axes.Duration ? Array.ConvertAll(keys, key => (double)CellKey.Duration(key)) : null,
            groups.Covariates(Array.ConvertAll(keys, CellKey.Group)), totals.Sums.ToArray(), measures);
        provenance = cautions.Concat(Axes.Identifiers(cells.Covariates, spells)).Aggregate(provenance, (all, next) => all.With(next));
        return new ExposureTable(cells, axes.Names, withoutAmounts is null ? provenance : provenance.With(withoutAmounts), options.Expected,
            measures.HasAmounts && withoutAmounts is null);
    }

    // A total that left some lives out would mislead, so one unusable amount drops all the figures by amounts.
    private double[]? Amounts(Lives lives)
    {
        if (withoutAmounts is not null) return null;
        double[]? amounts = (lives.Find(Amount) as NumericCovariate)?.Values;
        if (amounts is not null && Array.TrueForAll(amounts, IsAmount)) return amounts;
        int[] rows = Rows.Where(lives.Count, row =>
            !(lives.Find(Amount)?.Text(row) is { } text && NumericCovariate.TryParse(text, out double number) && IsAmount(number)));
        string place = rows.Length > 0 ? lives.Provenance.Describe(rows) : lives.Provenance.Name;
        withoutAmounts = new Warning("unusable-amount",
            $"{place}: amount is blank, negative or not a number, so there are no figures by amounts. Those by lives are complete.");
        return null;

        static bool IsAmount(double amount) => amount is >= 0 and < 1e100;
    }

    private void RequireRoom()
    {
        if (totals.Count <= MostCells) return;
        throw new InputException($"Splitting by {Words.List(axes.Names)} makes more than {Words.Count(MostCells)} cells. Leave out any "
            + "column that is close to unique to each member, such as an id or an amount, or group it into bands first.");
    }
}
