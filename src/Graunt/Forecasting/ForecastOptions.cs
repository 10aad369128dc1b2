namespace Graunt.Forecasting;

/// <summary>The time series that an index follows.</summary>
public enum IndexModel
{
    /// <summary>A random walk with drift: the past trend goes on.</summary>
    Drift,

    /// <summary>A random walk without drift: the index wanders about its last value.</summary>
    NoDrift,

    /// <summary>A first-order autoregression: the index returns towards its past mean.</summary>
    Ar1,
}

/// <summary>The rates that a forecast starts from.</summary>
public enum JumpOff
{
    /// <summary>The fitted rates of the last year.</summary>
    Fitted,

    /// <summary>The crude rates of the last year, or the fitted ones in cells without deaths.</summary>
    Observed,
}

/// <summary>The sources of uncertainty in a forecast's draws. Each includes those before it.</summary>
public enum ForecastUncertainty
{
    /// <summary>The future noise of the indices alone.</summary>
    Process,

    /// <summary>Also the error in each drift, or in the mean and persistence of an autoregression.</summary>
    Drift,

    /// <summary>Also the error in the fitted effects: from a bootstrap if there is one, and otherwise normal.</summary>
    Full,
}

/// <summary>How to forecast.</summary>
public sealed record ForecastOptions
{
    /// <summary>The years to tabulate, from 1 to 150; 20 by default. The basis goes on past them, for as long as a life lasts.</summary>
    public int Horizon { get; init; } = 20;

    /// <summary>
    /// The model of each named index, such as ("k2", NoDrift). Others have drift, except cohort effects, which are autoregressive.
    /// </summary>
    public IReadOnlyList<(string Index, IndexModel Model)> Indices { get; init; } = [];

    /// <summary>The rates to start from; the fitted ones by default.</summary>
    public JumpOff JumpOff { get; init; }

    /// <summary>What the draws allow for; everything by default.</summary>
    public ForecastUncertainty Uncertainty { get; init; } = ForecastUncertainty.Full;

    /// <summary>The simulated paths behind the tabulated limits: 2,000 by default, at least 20, or 0 for no limits.</summary>
    public int Draws { get; init; } = 2000;

    /// <summary>The number of bootstrap refits to make for the error in the effects; 0 to keep the fit's own draws.</summary>
    public int BootstrapSamples { get; init; }
}
