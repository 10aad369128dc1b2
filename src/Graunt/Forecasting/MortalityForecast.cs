using Graunt.Forecasting.Projection;

namespace Graunt.Forecasting;

/// <summary>The forecast force of mortality in one cell.</summary>
/// <param name="Profile">The values of the offset's covariates; empty without any.</param>
/// <param name="Age">Age last birthday.</param>
/// <param name="Duration">Completed years of duration; null if the structure has none.</param>
/// <param name="Year">The calendar year.</param>
/// <param name="Rate">The rate on the central path, which is about the median of the draws.</param>
/// <param name="Lower">The lower 95% limit; null without draws.</param>
/// <param name="Upper">The upper 95% limit; null without draws.</param>
public sealed record ForecastRate(Profile Profile, int Age, int? Duration, int Year, double Rate, double? Lower, double? Upper);

/// <summary>
/// A projected Lee-Carter model. Its basis gives the fitted rates in the years of the data and forecast ones after them, and each of its
/// draws is a whole future. Its parameters are those of the time series, named as in <c>k.drift</c>, <c>k.volatility</c>, <c>g.mean</c> and
/// <c>g.persistence</c>.
/// </summary>
public sealed class MortalityForecast : FittedModel
{
    internal MortalityForecast(ForecastSample sample, Provenance provenance, IEnumerable<Warning> warnings)
        : base("forecast", sample.Basis, provenance, warnings) => Sample = sample;

    /// <summary>
    /// The rates at the ages and durations of the data in each year to the horizon, with age running fastest. If the offset has
    /// covariates, they are given for its first 24 profiles.
    /// </summary>
    public IReadOnlyList<ForecastRate> Rates { get; internal init; } = [];

    internal ForecastSample Sample { get; }
}
