namespace Graunt.Experience;

/// <summary>Where each of a cell's sums stands among its <see cref="Width"/> numbers. Only the sums that a study needs take room.</summary>
internal readonly record struct Measures(bool HasAmounts, bool HasExpected)
{
    public const int Deaths = 0, Exposure = 1, AmountDeaths = 2, AmountExposure = 3, SquaredExposure = 4;

    /// <summary>The columns in which cells carry their amounts, from <see cref="AmountDeaths"/> on.</summary>
    public static readonly string[] AmountColumns = ["amount_deaths", "amount_exposure", "amount_squared_exposure"];

    public int Expected => HasAmounts ? 5 : 2;

    public int AmountExpected => Expected + 1;

    public int SquaredExpected => Expected + 2;

    public int Width => Expected + (!HasExpected ? 0 : HasAmounts ? 3 : 1);

    public Tally ByLives(ReadOnlySpan<double> sums) => new()
    {
        Deaths = sums[Deaths],
        Exposure = sums[Exposure],
        SquaredExposure = sums[Exposure],
        Expected = HasExpected ? sums[Expected] : null,
        SquaredExpected = HasExpected ? sums[Expected] : 0,
    };

    public Tally ByAmounts(ReadOnlySpan<double> sums) => new()
    {
        Deaths = sums[AmountDeaths],
        Exposure = sums[AmountExposure],
        SquaredExposure = sums[SquaredExposure],
        Expected = HasExpected ? sums[AmountExpected] : null,
        SquaredExpected = HasExpected ? sums[SquaredExpected] : 0,
    };
}
