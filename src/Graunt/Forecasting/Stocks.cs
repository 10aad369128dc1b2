namespace Graunt.Forecasting;

/// <summary>
/// Coarse counts, as administrators tabulate them. In each row, the lives are those present on 1 January with that age last birthday and
/// completed duration. The deaths are those during the year at that age at death whose onset was that many calendar years before.
/// A combination with no row had neither. <see cref="Lexis"/> turns them into true cells.
/// </summary>
public sealed class Stocks : Dataset
{
    /// <summary>Takes over valid arrays.</summary>
    internal Stocks(double[] ages, double[] durations, double[] years, double[] lives, double[] deaths,
        IReadOnlyList<Covariate> covariates, Provenance provenance) : base(lives.Length, covariates, provenance) =>
        (Age, Duration, Year, Alive, Dead) = (ages, durations, years, lives, deaths);

    internal double[] Age { get; }

    internal double[] Duration { get; }

    internal double[] Year { get; }

    internal double[] Alive { get; }

    /// <summary>NaN throughout a year of which only the opening stock is known.</summary>
    internal double[] Dead { get; }

    /// <summary>Stocks from their columns. Deaths may be NaN in all the rows of a year that is given only for its stock.</summary>
    public static Stocks From(IEnumerable<double> ages, IEnumerable<double> durations, IEnumerable<double> years, IEnumerable<double> lives,
        IEnumerable<double> deaths, IEnumerable<Covariate>? covariates = null)
    {
        var stocks = new Stocks([.. ages], [.. durations], [.. years], [.. lives], [.. deaths], [.. covariates ?? []], Provenance.None);
        RequireLength(nameof(ages), stocks.Age.Length, stocks.Count);
        RequireLength(nameof(durations), stocks.Duration.Length, stocks.Count);
        RequireLength(nameof(years), stocks.Year.Length, stocks.Count);
        RequireLength(nameof(deaths), stocks.Dead.Length, stocks.Count);
        for (int row = 0; row < stocks.Count; row++)
        {
            if (Fault(stocks.Age[row], stocks.Duration[row], stocks.Year[row], stocks.Alive[row], stocks.Dead[row]) is { } cause)
                throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return stocks;
    }

    /// <summary>Why a row is invalid, or null if it is valid.</summary>
    internal static string? Fault(double age, double duration, double year, double lives, double deaths) =>
        lives is not (>= 0 and < 1e18) ? $"lives {Words.Exact(lives)} is not a count"
        : Cells.Fault(age, double.IsNaN(deaths) ? 0 : deaths, 1, year, duration)
            ?? (age % 1 + (duration % 1) + (year % 1) > 0 ? "age, duration and year must be whole numbers" : null);
}
