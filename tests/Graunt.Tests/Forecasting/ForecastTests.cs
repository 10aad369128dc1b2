using Graunt.Forecasting;
using static Graunt.Tests.Forecasting.Surfaces;

namespace Graunt.Tests.Forecasting;

public class ForecastTests
{
    private static readonly double Drift = (K[^1] - K[0]) / (Years - 1);
    private static readonly double Volatility = Deviation(K.Skip(1).Zip(K, (next, last) => next - last));

    [Theory]
    [InlineData(ForecastUncertainty.Process, 10.0)]
    [InlineData(ForecastUncertainty.Drift, 10 + (100.0 / (Years - 1)))]
    public void A_random_walk_has_its_closed_form_limits(ForecastUncertainty uncertainty, double variances)
    {
        MortalityForecast forecast = Make(Classic).Fit().Forecast(new() { Horizon = 10, Uncertainty = uncertainty, Draws = 20_000 }, Run);
        ForecastRate rate = forecast.Rates.Single(r => r is { Age: 62, Year: 2021 });
        double centre = A(2) + (B(2) * (K[^1] + (10 * Drift))), reach = Distributions.Z95 * B(2) * Volatility * Math.Sqrt(variances);
        Assert.Equal(centre, Math.Log(rate.Rate), 1e-8);
        Assert.Equal(centre - reach, Math.Log(rate.Lower!.Value), 0.03 * reach);
        Assert.Equal(centre + reach, Math.Log(rate.Upper!.Value), 0.03 * reach);
        Assert.Equal(Volatility / Math.Sqrt(Years - 1), forecast["k.drift"].StandardError!.Value, 1e-7);
    }

    [Fact]
    public void Estimation_error_widens_the_limits_on_thin_data()
    {
        LeeCarterFit fit = Make(Classic, exposure: 3000, seed: 1).Fit();
        Assert.True(Width(ForecastUncertainty.Full) > 1.1 * Width(ForecastUncertainty.Drift));

        double Width(ForecastUncertainty uncertainty) =>
            fit.Forecast(new() { Horizon = 1, Uncertainty = uncertainty }, Run)
                .Rates.Average(rate => Math.Log(rate.Upper!.Value / rate.Lower!.Value));
    }

    [Fact]
    public void Without_drift_the_index_stays_and_an_autoregression_returns_to_its_mean()
    {
        LeeCarterFit fit = Make(Classic).Fit();
        double persistence = K.Skip(1).Zip(K, (next, last) => next * last).Sum() / K[..^1].Sum(k => k * k);
        Assert.Equal(A(0) + (B(0) * K[^1]), LogRate(IndexModel.NoDrift), 1e-8);
        Assert.Equal(A(0) + (B(0) * K[^1] * Math.Pow(persistence, 5)), LogRate(IndexModel.Ar1), 1e-8);

        double LogRate(IndexModel model) =>
            Math.Log(fit.Forecast(new() { Indices = [("k", model)], Draws = 0 }, Run).Basis.Rate(60, year: 2016));
    }

    [Fact]
    public void Indices_keep_their_correlation()
    {
        // The two indices move together, so that their noise cancels at the lowest age and doubles at the highest.
        Basis basis = Make((x, _, t) => A(x) + (0.02 * x * K[t])).Fit("cbd")
            .Forecast(new() { Uncertainty = ForecastUncertainty.Drift }, Run).Basis;
        Assert.Equal(0, Spread(60), 1e-6);
        Assert.Equal(1, Spread(67) / (0.14 * Volatility * Math.Sqrt(1 + (1.0 / (Years - 1)))), 0.08);

        double Spread(int age) => Deviation(Enumerable.Range(0, 1000).Select(draw => Math.Log(basis.Draw(1, draw).Rate(age, year: 2012))));
    }

    [Fact]
    public void Years_missing_from_the_data_are_interpolated_and_leave_the_drift_alone()
    {
        MortalityForecast forecast = Make(Classic, keep: (_, _, t) => t is not (4 or 5)).Fit().Forecast(execution: Run);
        Assert.Equal(Drift, forecast["k.drift"].Value, 1e-7);
        Assert.Equal(A(0) + (B(0) * ((2 * K[3]) + K[6]) / 3), Math.Log(forecast.Basis.Rate(60, year: 2004)), 1e-7);
    }

    [Fact]
    public void An_observed_jump_off_moves_on_from_the_crude_rate()
    {
        Cells cells = Make((x, d, t) => (x, t) == (0, Years - 1) ? double.NegativeInfinity : Classic(x, d, t), exposure: 2000, seed: 2);
        LeeCarterFit fit = cells.Fit("age + year");
        MortalityForecast forecast = fit.Forecast(new() { JumpOff = JumpOff.Observed }, Run);
        double step = Math.Exp(forecast["k.drift"].Value);
        Assert.Equal(cells.Deaths[^1] / 2000 * step, forecast.Basis.Rate(67, year: 2012), 1e-12);
        Assert.Equal(fit.Basis.Rate(60, year: 2011) * step, forecast.Basis.Rate(60, year: 2012), 1e-12);
        Assert.Contains("jump-off-fitted", forecast.Codes());
    }

    [Fact]
    public void A_new_cohort_returns_towards_the_mean_and_a_known_one_keeps_its_effect()
    {
        LeeCarterFit fit = Make(Classic, seed: 3).Fit("apc");
        MortalityForecast forecast = fit.Forecast(execution: Run);
        double period = fit["k[2011]"].Value + forecast["k.drift"].Value;
        Assert.Equal(fit["a[65]"].Value + period + fit["g[1947]"].Value, Math.Log(forecast.Basis.Rate(65, year: 2012)), 1e-9);
        Assert.Equal(fit["a[60]"].Value + period + (forecast["g.persistence"].Value * fit["g[1951]"].Value),
            Math.Log(forecast.Basis.Rate(60, year: 2012)), 1e-9);
    }

    [Fact]
    public void An_index_joined_to_duration_has_a_series_for_each()
    {
        MortalityForecast forecast = Make((x, d, t) => A(x) - (0.01 * d * t), Durations).Fit("age + duration:year")
            .Forecast(execution: Run);
        Assert.All(Enumerable.Range(0, Durations), d => Assert.Equal(-0.01 * d, forecast[$"k[{d}].drift"].Value, 1e-9));
    }

    [Fact]
    public void A_draw_is_one_future_however_far_it_has_been_followed()
    {
        Basis basis = Make(Classic, seed: 4).Fit("apc").Forecast(execution: Run).Basis, far = basis.Draw(7, 3);
        far.Rate(60, year: 2150);
        Assert.Equal(basis.Draw(7, 3).Rate(65, year: 2015), far.Rate(65, year: 2015));
        Assert.NotEqual(basis.Draw(7, 4).Rate(65, year: 2015), far.Rate(65, year: 2015));
    }

    [Fact]
    public void What_cannot_be_forecast_is_refused()
    {
        LeeCarterFit fit = Make(Classic).Fit();
        Refused("no index 'b'", fit, new() { Indices = [("b", IndexModel.Ar1)] });
        Refused("--uncertainty full", fit, new() { BootstrapSamples = 50, Uncertainty = ForecastUncertainty.Process });
        Refused("a forecast already", fit.Forecast(execution: Run), new());
        Refused("does not change with time", Make(Classic).Fit("age"), new());
        Refused("too few", Make(Classic, keep: (_, _, t) => t < 2).Fit(), new());

        static void Refused(string cause, FittedModel model, ForecastOptions options) =>
            Assert.Contains(cause, Assert.Throws<InputException>(() => model.Forecast(options, Run)).Message);
    }
}
