using Graunt.Forecasting.Tabulation;

namespace Graunt.Forecasting;

/// <summary>How the deaths of one year of onset are shared between the two durations that they straddle.</summary>
public enum LexisSplit
{
    /// <summary>In proportion to the deaths expected in each, from a pooled and smoothed profile of mortality by duration.</summary>
    Profile,

    /// <summary>Half to each, which is biased where mortality changes steeply with duration.</summary>
    Even,
}

/// <summary>How to turn stocks into cells.</summary>
public sealed record LexisOptions
{
    /// <summary>How deaths are shared between durations; by the profile unless stated.</summary>
    public LexisSplit Split { get; init; }

    /// <summary>
    /// Covariates to keep apart, such as sex; they share one profile by duration. Rows are added together over any others.
    /// </summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The share of all lives that the stocks count, above 0 and at most 1.</summary>
    public double StockFraction { get; init; } = 1;

    /// <summary>The share of all deaths that the deaths count, above 0 and at most 1.</summary>
    public double DeathFraction { get; init; } = 1;
}

/// <summary>Mortality at one duration over all ages and years, by each way of reading the stocks.</summary>
/// <param name="Duration">Completed years.</param>
/// <param name="Exposure">Central exposure, on the scale of the sample of deaths.</param>
/// <param name="ProfileRate">The rate when deaths are split by the profile.</param>
/// <param name="EvenRate">The rate when they are split evenly.</param>
/// <param name="NaiveRate">The tabulated deaths over the stocks, with no correction; null without any stock.</param>
public sealed record LexisDuration(int Duration, double Exposure, double ProfileRate, double EvenRate, double? NaiveRate);

/// <summary>True cells made from stocks, with what the correction changed.</summary>
public sealed class LexisTable
{
    internal LexisTable(Cells cells, IReadOnlyList<LexisDuration> durations, double deathsLeftOut, LexisOptions options) =>
        (Cells, Durations, DeathsLeftOut, Options) = (cells, durations, deathsLeftOut, options);

    /// <summary>
    /// Deaths and central exposure by age, duration and year, with the chosen covariates and any warnings. Exposure is scaled to the sample
    /// of deaths, so that rates are true and the counts keep their Poisson variance.
    /// </summary>
    public Cells Cells { get; }

    /// <summary>The rates at each duration with exposure.</summary>
    public IReadOnlyList<LexisDuration> Durations { get; }

    /// <summary>
    /// The deaths that are in no cell: those of the youngest age, whose exposure is unknown, and any that a warning explains.
    /// </summary>
    public double DeathsLeftOut { get; }

    internal LexisOptions Options { get; }

    internal int[] YearsWithoutClosingStock { get; init; } = [];
}

/// <summary>Turns 1 January stocks, and deaths by calendar year of onset, into cells of true age, duration and year.</summary>
public static class Lexis
{
    /// <summary>
    /// Corrects the stocks. The youngest age gives no cells, as half of its exposure comes from lives a year younger. The longest duration
    /// gets only the half of its exposure and deaths that the tabulation reaches.
    /// </summary>
    public static LexisTable Correct(Stocks stocks, LexisOptions? options = null, Execution? execution = null)
    {
        options ??= new LexisOptions();
        RequireFraction("--stock-fraction", options.StockFraction);
        RequireFraction("--death-fraction", options.DeathFraction);
        var counts = new StockCounts(stocks, options.By, options.DeathFraction / options.StockFraction);
        Triangles[] triangles = counts.Triangles();
        if (!triangles.Any(cell => cell.Deaths > 0 && cell.Opening + cell.Closing > 0))
        {
            throw new InputException($"{stocks.Provenance.Name} has no deaths with lives to set against them above its youngest age, "
                + $"{counts.Grid.FirstAge}, which serves only to give exposure to the next. Give at least two ages, with lives "
                + "and deaths.");
        }
        TriangleRates rates = TriangleRates.Solve(triangles, counts, execution ?? Execution.Default);
        return new CellBuilder(counts, triangles, rates).Build(stocks, options);
    }

    private static void RequireFraction(string name, double fraction)
    {
        if (fraction is not (> 0 and <= 1))
            throw new InputException($"{name} {Words.Exact(fraction)} is not a share. Give 0.01 for a 1% sample.");
    }
}
