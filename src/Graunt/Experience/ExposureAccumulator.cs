namespace Graunt.Experience;

/// <summary>
/// Adds up lives a batch at a time, holding only cells. Blocks of a fixed size are summed apart and merged in order, so the
/// result is the same on any number of threads.
/// </summary>
internal sealed class ExposureAccumulator
{
    public const int MostCells = 5_000_000;
    public const string Amount = "amount";

    private const int BlockSize = 16_384;

    private readonly ExposureOptions options;
    private readonly Execution execution;
    private readonly Axes axes;
    private readonly Measures measures;
    private readonly GroupIndex groups;
    private readonly CellSums totals;
    private readonly List<CellSums> blocks = [];
    private Warning? withoutAmounts;

    /// <summary>The first batch settles the axes and whether there are amounts; it is still to be added.</summary>
    public ExposureAccumulator(Lives first, ExposureOptions options, Execution execution)
    {
        (this.options, this.execution) = (options, execution);
        axes = new Axes(options.By, first);
        measures = new Measures(options.CountsAmounts && first.Find(Amount) is not null, options.Expected is not null);
        groups = new GroupIndex(axes.Columns);
        totals = new CellSums(measures.Width);
    }

    public void Add(Lives lives, bool reportsProgress)
    {
        if (lives.Count == 0) return;
        // A later batch may lack an axis that the first had.
        _ = new Axes(options.By, lives);
        var batch = new Batch(lives, groups.Number(lives), measures.HasAmounts ? Amounts(lives) : null,
            options.Expected is { } basis ? new ExpectedDeaths(lives, basis, options.Profile) : null);
        int count = (lives.Count + BlockSize - 1) / BlockSize, together = Math.Min(count, 2 * Math.Min(execution.Threads, Environment.ProcessorCount));
        while (blocks.Count < together) blocks.Add(new CellSums(measures.Width));
        for (int first = 0; first < count; first += together)
        {
            execution.For(Math.Min(together, count - first), i => AddBlock(batch, (first + i) * BlockSize, blocks[i]));
            foreach (CellSums block in blocks)
            {
                totals.Add(block);
                block.Clear();
            }
            if (totals.Count > MostCells)
            {
                throw new InputException($"Splitting by {Words.List(axes.Names)} makes more than {Words.Count(MostCells)} cells. Leave out any "
                    + "column that is close to unique to each member, such as an id or an amount, or group it into bands first.");
            }
            if (reportsProgress) execution.Report("Exposure", Math.Min(first + together, count), count);
        }
    }

    /// <summary>The cells so far, with the provenance of all that was read.</summary>
    public ExposureTable Finish(Provenance provenance)
    {
        long[] keys = totals.Keys.ToArray();
        var cells = new CellColumns(axes.Age ? Array.ConvertAll(keys, key => (double)CellKey.Age(key)) : null,
            axes.Year ? Array.ConvertAll(keys, key => (double)CellKey.Year(key)) : null,
            axes.Duration ? Array.ConvertAll(keys, key => (double)CellKey.Duration(key)) : null,
            groups.Covariates(Array.ConvertAll(keys, CellKey.Group)), totals.Sums.ToArray(), measures);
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
        withoutAmounts = new Warning("unusable-amount", $"{(rows.Length > 0 ? lives.Provenance.Describe(rows) : lives.Provenance.Name)}: amount "
            + "is blank, negative or not a number, so there are no figures by amounts. Those by lives are complete.");
        return null;

        static bool IsAmount(double amount) => amount is >= 0 and < 1e100;
    }

    private void AddBlock(Batch batch, int start, CellSums cells)
    {
        var splitter = new SpellSplitter(batch.Lives, axes);
        (long[] keys, double[] ages) = (splitter.Keys, splitter.Ages);
        var integrals = new double[ages.Length];
        var hazards = new Dictionary<int, Hazard>();
        bool weighs = batch.Amounts is not null || batch.Expected is not null;
        for (int row = start, end = Math.Min(start + BlockSize, batch.Lives.Count); row < end; row++)
        {
            int count = splitter.Split(row);
            if (count == 0) continue;
            batch.Expected?.OfSpell(row, ages.AsSpan(0, count + 1), integrals.AsSpan(0, count + 1), hazards);
            long group = batch.Groups[row] * CellKey.GroupStep;
            double amount = batch.Amounts?[row] ?? 0;
            Span<double> sums = default;
            for (int piece = 0; piece < count; piece++)
            {
                double exposure = ages[piece + 1] - ages[piece];
                sums = cells[group + keys[piece]];
                sums[Measures.Exposure] += exposure;
                if (weighs) Weigh(sums, amount, exposure, integrals[piece + 1] - integrals[piece]);
            }
            if (!batch.Lives.Dead[row]) continue;
            sums[Measures.Deaths]++;
            if (measures.HasAmounts) sums[Measures.AmountDeaths] += amount;
        }
    }

    private void Weigh(Span<double> sums, double amount, double exposure, double expected)
    {
        if (measures.HasExpected) sums[measures.Expected] += expected;
        if (!measures.HasAmounts) return;
        sums[Measures.AmountExposure] += amount * exposure;
        sums[Measures.SquaredExposure] += amount * amount * exposure;
        if (!measures.HasExpected) return;
        sums[measures.AmountExpected] += amount * expected;
        sums[measures.SquaredExpected] += amount * amount * expected;
    }

    private sealed record Batch(Lives Lives, int[] Groups, double[]? Amounts, ExpectedDeaths? Expected);
}
