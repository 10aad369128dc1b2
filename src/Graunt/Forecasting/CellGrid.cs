namespace Graunt.Forecasting;

/// <summary>Deaths and exposure summed on a grid.</summary>
internal sealed class CellGrid(Grid grid, Axis axes)
{
    private const int MostCells = 20_000_000;

    public Grid Grid => grid;

    /// <summary>The axes that the data is split by.</summary>
    public Axis Axes => axes;

    public double[] Deaths { get; } = new double[grid.Count];

    public double[] Exposure { get; } = new double[grid.Count];

    /// <summary>What the model's ratio multiplies: the deaths that the offset expects, or else the exposure.</summary>
    public double[] Baseline { get; } = new double[grid.Count];

    /// <summary>Σ deaths · log(offset rate), the offset's share of the log-likelihood.</summary>
    public double OffsetLogLikelihood { get; private set; }

    /// <summary>The cells without exposure, within the range of the rows.</summary>
    public long Empty { get; private set; }

    /// <summary>Sums rows that share an age, duration and year. The grid spans the rows with exposure.</summary>
    public static CellGrid Of(Cells cells, Offset? offset)
    {
        if (Array.TrueForAll(cells.Exposed, exposure => exposure == 0))
            throw new InputException($"There is no exposure in {cells.Provenance.Name}. Check its exposure column, or widen "
                + "the selection.");
        Extent ages = Extent.Of(cells, cells.Age, "age"), durations = Extent.Of(cells, cells.Duration, "duration");
        Extent years = Extent.Of(cells, cells.Year, "year");
        if ((long)ages.Count * durations.Count * years.Count > MostCells)
        {
            throw new InputException($"{cells.Provenance.Name} spans {ages.Count} ages, {durations.Count} durations and "
                + $"{years.Count} years, which is too many cells. Look for a stray value, or select with --ages and --years.");
        }
        var grid = new Grid(ages.First, ages.Count, durations.First, durations.Count, years.First, years.Count);
        var sums = new CellGrid(grid, Axis.Age | (cells.Duration is null ? 0 : Axis.Duration) | (cells.Year is null ? 0 : Axis.Year))
        {
            Empty = (long)ages.WithEmpty * durations.WithEmpty * years.WithEmpty,
        };
        double[]? rates = offset is null ? null : OffsetRates(cells, offset);
        for (int row = 0; row < cells.Count; row++)
        {
            if (cells.Exposed[row] == 0) continue;
            int cell = grid.Cell(ages.Position(row), durations.Position(row), years.Position(row));
            if (sums.Exposure[cell] == 0) sums.Empty--;
            sums.Add(cell, cells.Dead[row], cells.Exposed[row], cells.Exposed[row] * (rates?[row] ?? 1));
            if (rates is not null) sums.OffsetLogLikelihood += cells.Dead[row] * Math.Log(rates[row]);
        }
        return sums;
    }

    /// <summary>The sums over every axis but some.</summary>
    public CellGrid Keep(Axis kept)
    {
        if ((axes & ~kept) == 0) return this;
        var sums = new CellGrid(grid.Keep(kept), axes & kept) { OffsetLogLikelihood = OffsetLogLikelihood };
        for (int cell = 0; cell < grid.Count; cell++)
        {
            (int x, int d, int t) = grid.Position(cell);
            sums.Add(sums.Grid.Holding(x, d, t), Deaths[cell], Exposure[cell], Baseline[cell]);
        }
        return sums;
    }

    /// <summary>The first so many years.</summary>
    public CellGrid FirstYears(int years)
    {
        var early = new CellGrid(grid with { Years = years }, axes);
        for (int cell = 0; cell < early.Grid.Count; cell++) early.Add(cell, Deaths[cell], Exposure[cell], Baseline[cell]);
        return early;
    }

    private static double[] OffsetRates(Cells cells, Offset offset)
    {
        if (cells.Year is null && offset.Basis.Axes.HasFlag(BasisAxes.Year))
            throw new InputException($"The offset depends on the year, and {cells.Provenance.Name} has none. Add it, or use an offset "
                + "by age alone.");
        (Profile[] profiles, int[] ofRow) = Profiles.Of(cells, offset.Basis);
        Func<int, int, double>[] readers = Array.ConvertAll(profiles, offset.For);
        var rates = new double[cells.Count];
        for (int row = 0; row < rates.Length; row++)
        {
            rates[row] = cells.Exposed[row] == 0 ? 1 : readers[ofRow[row]]((int)cells.Age[row], (int)(cells.Year?[row] ?? 0));
            if (rates[row] is > 0 and < double.PositiveInfinity) continue;
            throw new InputException($"The offset ({offset.Basis.Name}) has {(rates[row] == 0 ? "a zero" : "no finite")} rate at age "
                + $"{Words.Exact(cells.Age[row])}, so mortality cannot be a multiple of it. Leave that age out with --ages.");
        }
        return rates;
    }

    private void Add(int cell, double deaths, double exposure, double baseline)
    {
        Deaths[cell] += deaths;
        Exposure[cell] += exposure;
        Baseline[cell] += baseline;
    }

    /// <summary>The range of a column over the rows with exposure, and its length over all rows.</summary>
    private sealed record Extent(double[]? Column, int First, int Count, int WithEmpty)
    {
        public static Extent Of(Cells cells, double[]? column, string name)
        {
            if (column is null) return new(null, 0, 1, 1);
            int low = int.MaxValue, high = 0, lowest = int.MaxValue, highest = 0;
            for (int row = 0; row < column.Length; row++)
            {
                int value = (int)column[row];
                if (value != column[row])
                {
                    throw new InputException($"{cells.Provenance.Describe(row)}: {name} {Words.Exact(column[row])} is not whole. "
                        + "Lee-Carter models take cells of one year, each labelled by its start.");
                }
                (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
                if (cells.Exposed[row] > 0) (low, high) = (Math.Min(low, value), Math.Max(high, value));
            }
            return new(column, low, high - low + 1, highest - lowest + 1);
        }

        public int Position(int row) => Column is null ? 0 : (int)Column[row] - First;
    }
}
