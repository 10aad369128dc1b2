namespace Graunt.Experience;

/// <summary>Cells as columns of keys, with each cell's sums side by side in one array.</summary>
internal sealed record CellColumns(double[]? Ages, double[]? Years, double[]? Durations, IReadOnlyList<Covariate> Covariates, double[] Sums,
    Measures Measures)
{
    /// <summary>What working out the expected deaths found.</summary>
    public IReadOnlyList<Warning> Warnings { get; private init; } = [];

    public int Count => Sums.Length / Measures.Width;

    /// <summary>Takes the sums from given cells, with their amounts if they carry <see cref="Measures.AmountColumns"/>.</summary>
    public static CellColumns Of(Cells cells, ExposureOptions options)
    {
        double[][] amounts = options.CountsAmounts && Measures.AmountColumns.All(name => cells.Find(name) is not null)
            ? Array.ConvertAll(Measures.AmountColumns, name => AmountColumn(cells, name))
            : [];
        ExpectedDeaths? expected = options.Expected is { } basis ? new ExpectedDeaths(cells, basis, options.Profile) : null;
        var measures = new Measures(amounts.Length > 0, expected is not null);
        var all = new double[cells.Count * measures.Width];
        for (int row = 0; row < cells.Count; row++)
        {
            Span<double> sums = all.AsSpan(row * measures.Width, measures.Width);
            (sums[Measures.Deaths], sums[Measures.Exposure]) = (cells.Dead[row], cells.Exposed[row]);
            for (int i = 0; i < amounts.Length; i++) sums[Measures.AmountDeaths + i] = amounts[i][row];
            if (expected is null || cells.Exposed[row] == 0) continue;
            double rate = expected.RateOfCell(row);
            sums[measures.Expected] = rate * sums[Measures.Exposure];
            if (!measures.HasAmounts) continue;
            sums[measures.AmountExpected] = rate * sums[Measures.AmountExposure];
            sums[measures.SquaredExpected] = rate * sums[Measures.SquaredExposure];
        }
        return new CellColumns(cells.AgeOrNull, cells.Year, cells.Duration, cells.Covariates, all, measures)
        {
            Warnings = [.. expected?.Warnings() ?? []],
        };
    }

    public ReadOnlySpan<double> SumsOf(int cell) => Sums.AsSpan(cell * Measures.Width, Measures.Width);

    public double[] Column(int measure) => [.. Enumerable.Range(0, Count).Select(cell => SumsOf(cell)[measure])];

    /// <summary>The values of a time axis or a column, named as <see cref="Axes"/> spells it.</summary>
    public Covariate Key(string name) => name switch
    {
        Axes.AgeName => NumericCovariate.Wrap(name, Ages!),
        Axes.YearName => NumericCovariate.Wrap(name, Years!),
        Axes.DurationName => NumericCovariate.Wrap(name, Durations!),
        _ => Covariates.First(covariate => covariate.Name == name),
    };

    /// <summary>Adds up the cells that agree on some axes, and puts them in the order of those axes.</summary>
    public CellColumns Sum(string[] by)
    {
        (int[] groups, int[] firstRows) = Grouping.Of(Count, by.Select(name => Key(name).AsFactor()));
        int width = Measures.Width;
        var sums = new double[firstRows.Length * width];
        for (int cell = 0; cell < groups.Length; cell++)
        {
            for (int i = 0; i < width; i++) sums[(groups[cell] * width) + i] += Sums[(cell * width) + i];
        }
        return new CellColumns(Time(Axes.AgeName, Ages), Time(Axes.YearName, Years), Time(Axes.DurationName, Durations),
            [.. by.Where(name => !Axes.IsTime(name)).Select(name => Key(name).Take(firstRows))], sums, Measures);

        double[]? Time(string name, double[]? values) => by.Contains(name) ? values!.Take(firstRows) : null;
    }

    private static double[] AmountColumn(Cells cells, string name) =>
        cells.CompleteColumn(name) is NumericCovariate column && Array.TrueForAll(column.Values, value => value >= 0)
            ? column.Values
            : throw new InputException($"{name} in {cells.Provenance.Name} holds text or a negative number. Correct or remove it.");
}
