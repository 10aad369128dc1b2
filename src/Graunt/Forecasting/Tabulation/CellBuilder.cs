namespace Graunt.Forecasting.Tabulation;

/// <summary>Adds triangles up into cells of one true duration.</summary>
internal sealed class CellBuilder(StockCounts counts, Triangles[] triangles, TriangleRates rates)
{
    /// <summary>A rate above this over a whole duration suggests that the two sources are not on one scale.</summary>
    private const double SuspectRate = 1.5;

    private readonly Grid grid = counts.Grid;

    public LexisTable Build(Stocks stocks, LexisOptions options)
    {
        double[] exposure = Spread(rates.Exposure);
        double[] byProfile = Spread(cell => Split(cell, rates.ShareBefore(cell)));
        double[] evenly = Spread(cell => Split(cell, cell.D == 0 ? 0 : 0.5));
        LexisDuration[] durations = [.. Enumerable.Range(0, grid.Durations).Where(d => Total(exposure, d) > 0).Select(d =>
            new LexisDuration(d, Total(exposure, d), Total(byProfile, d) / Total(exposure, d), Total(evenly, d) / Total(exposure, d),
                counts.NaiveRate(d)))];
        double[] deaths = options.Split == LexisSplit.Even ? evenly : byProfile;
        List<Warning> warnings = [.. Rehouse(deaths, exposure), .. Cautions(durations)];

        int[] kept = Rows.Where(exposure.Length, cell => exposure[cell] > 0);
        int[] sources = [.. kept.Select(cell => counts.FirstRows[cell / grid.Count])];
        (int X, int D, int T)[] places = [.. kept.Select(cell => grid.Position(cell % grid.Count))];
        var provenance = new Provenance(stocks.Inputs, [], [.. stocks.Warnings, .. warnings]) { Selections = stocks.Provenance.Selections };
        var cells = new Cells([.. places.Select(p => (double)grid.FirstAge + p.X)], deaths.Take(kept), exposure.Take(kept),
            [.. places.Select(p => (double)grid.FirstYear + p.T)], [.. places.Select(p => (double)p.D)],
            [.. counts.Factors.Select(factor => factor.Take(sources))], provenance);
        return new LexisTable(cells, Array.AsReadOnly(durations), Math.Round(counts.TotalDeaths - cells.TotalDeaths, 4), options)
        {
            YearsWithoutClosingStock = counts.YearsWithoutClosingStock,
        };
    }

    private static (double Before, double After) Split(Triangles cell, double share) => (cell.Deaths * share, cell.Deaths * (1 - share));

    // The groups' grids lie one after another.
    private double[] Spread(Func<Triangles, (double Before, double After)> parts)
    {
        var totals = new double[grid.Count * counts.FirstRows.Length];
        foreach (Triangles cell in triangles)
        {
            (double before, double after) = parts(cell);
            int place = (cell.Group * grid.Count) + grid.Cell(cell.X, cell.D, cell.T);
            totals[place] += after;
            if (cell.D > 0) totals[place - grid.Ages] += before;
        }
        return totals;
    }

    private double Total(double[] values, int d)
    {
        double total = 0;
        for (int start = d * grid.Ages; start < values.Length; start += grid.Ages * grid.Durations)
            total += values[start..(start + grid.Ages)].Sum();
        return total;
    }

    // A thin sample of stocks can miss the lives behind a death. Dropping such deaths would understate mortality.
    private IEnumerable<Warning> Rehouse(double[] deaths, double[] exposure)
    {
        double moved = 0, lost = 0;
        foreach (int cell in Rows.Where(deaths.Length, cell => deaths[cell] > 0 && exposure[cell] == 0))
        {
            int origin = cell - (cell % grid.Count);
            (int x, int d, int t) = grid.Position(cell - origin);
            int[] hosts = [.. Enumerable.Range(0, grid.Ages * grid.Years).Select(i => grid.Cell(i % grid.Ages, d, i / grid.Ages))
                .Where(host => exposure[origin + host] > 0)];
            if (hosts.Length == 0)
            {
                lost += deaths[cell];
                continue;
            }
            deaths[origin + hosts.MinBy(host => Math.Abs(grid.Position(host).X - x) + Math.Abs(grid.Position(host).T - t))] += deaths[cell];
            moved += deaths[cell];
        }
        if (moved > 0)
        {
            yield return new Warning("deaths-moved", $"Cells in which the stocks show no lives had {Words.Number(moved, 4)} of the "
                + "deaths. These are moved to the nearest age and year with exposure at the same duration.");
        }
        if (lost > 0)
            yield return new Warning("deaths-left-out", $"{Words.Number(lost, 4)} of the deaths are left out: the stocks show no lives at "
                + "their duration.");
    }

    private static IEnumerable<Warning> Cautions(LexisDuration[] durations)
    {
        if (durations.Sum(d => d.ProfileRate * d.Exposure) > SuspectRate * durations.Sum(d => d.Exposure))
        {
            yield return new Warning("high-rates", "There are more deaths than the stocks could well give. If the two are samples "
                + "of different sizes, give --stock-fraction and --death-fraction.");
        }
    }
}
