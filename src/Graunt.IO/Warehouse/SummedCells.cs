using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>The cells that the server sent. Several may have the same keys, where spellings of a level were merged.</summary>
/// <param name="Cells">Their deaths, exposure and covariates.</param>
/// <param name="Columns">Their keys and further sums, by the names in <see cref="CellPlan"/>.</param>
/// <param name="FromLives">Whether the table holds lives.</param>
internal sealed record SummedCells(Cells Cells, IReadOnlyDictionary<string, double[]> Columns, bool FromLives)
{
    /// <summary>One cell for each combination of keys, with the further sums as covariates.</summary>
    public Cells Merged()
    {
        CellColumns all = CellColumns.Of(Cells, new ExposureOptions { CountsAmounts = false });
        string[] axes = [.. Axes.Times.Where(Columns.ContainsKey)];
        string[] keys = [.. axes, .. Cells.Covariates.Select(covariate => covariate.Name).Where(name => !Columns.ContainsKey(name))];
        (int[] groups, int[] firstRows) = Grouping.Of(Cells.Count, keys.Select(name => all.Key(name).AsFactor()));
        return new Cells(Cells.AgeOrNull?.Take(firstRows), Total(Cells.Dead), Total(Cells.Exposed), Cells.Year?.Take(firstRows),
            Cells.Duration?.Take(firstRows),
            [.. Cells.Covariates.Select(c =>
                Columns.TryGetValue(c.Name, out double[]? sums) ? NumericCovariate.Wrap(c.Name, Total(sums)) : c.Take(firstRows))],
            Cells.Provenance);

        double[] Total(double[] values)
        {
            var totals = new double[firstRows.Length];
            for (int cell = 0; cell < values.Length; cell++) totals[groups[cell]] += values[cell];
            return totals;
        }
    }

    public ExposureTable Expose(ExposureOptions options)
    {
        if (!FromLives || options.Expected is not { } basis) return Cells.Expose(options);
        CellColumns observed = CellColumns.Of(Cells, options with { Expected = null });
        Measures measures = observed.Measures with { HasExpected = true };
        var expected = new ExpectedSums(this, basis, options.Profile);
        var all = new double[Cells.Count * measures.Width];
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            Span<double> sums = all.AsSpan(cell * measures.Width, measures.Width);
            observed.SumsOf(cell).CopyTo(sums);
            ReadOnlySpan<double> exposures = measures.HasAmounts
                ? [sums[Measures.Exposure], sums[Measures.AmountExposure], sums[Measures.SquaredExposure]]
                : [sums[Measures.Exposure]];
            expected.Of(cell, exposures, sums[measures.Expected..]);
        }
        Provenance provenance = Cells.Provenance with { Warnings = [.. Cells.Warnings, .. expected.Warnings()] };
        return new ExposureTable(observed with { Sums = all, Measures = measures }, new Axes(options.By, Cells).Names, provenance, basis,
            measures.HasAmounts);
    }
}
