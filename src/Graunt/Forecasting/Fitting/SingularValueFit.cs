namespace Graunt.Forecasting.Fitting;

/// <summary>Lee and Carter's own estimates: each age's mean log rate, and the first singular vectors of what is left.</summary>
internal static class SingularValueFit
{
    /// <summary>The log of each crude rate. Every cell must have one.</summary>
    public static double[] LogCrudeRates(CellGrid cells)
    {
        int[] bad = Rows.Where(cells.Grid.Count, cell => cells.Deaths[cell] == 0);
        if (bad.Length == 0) return [.. cells.Deaths.Select((deaths, cell) => Math.Log(deaths / cells.Baseline[cell]))];
        (int x, _, int t) = cells.Grid.Position(bad[0]);
        throw new InputException($"SVD works on the logarithm of every rate, and age {cells.Grid.FirstAge + x} in "
            + $"{cells.Grid.FirstYear + t} "
            + (cells.Exposure[bad[0]] > 0 ? "has zero deaths, whose rate has no logarithm" : "has no exposure, and so no rate")
            + $".\n{Words.Count(bad.Length)} of {Words.Count(cells.Grid.Count, "cell")} cannot be used. Use --method poisson, which "
            + "takes zero deaths as data and leaves out empty cells, or avoid them with --ages and --years.");
    }

    /// <summary>The parameters of the classic structure, before its constraints, from the log rates of a full grid.</summary>
    public static double[] Estimate(Grid grid, double[] logRates)
    {
        double[] means = [.. Enumerable.Range(0, grid.Ages)
            .Select(x => Enumerable.Range(0, grid.Years).Average(t => logRates[grid.Cell(x, 0, t)]))];
        Matrix centred = Matrix.Of(grid.Ages, grid.Years, (x, t) => logRates[grid.Cell(x, 0, t)] - means[x]);
        double[] index = SymmetricEigen.Of(centred.Transpose().Times(centred)).Vectors.Row(grid.Years - 1).ToArray();
        return [.. means, .. centred.Times(index), .. index];
    }
}
