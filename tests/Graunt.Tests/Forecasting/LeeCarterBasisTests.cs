using Graunt.Forecasting;
using Graunt.IO;
using Graunt.Valuation;
using static Graunt.Tests.Forecasting.Surfaces;

namespace Graunt.Tests.Forecasting;

public class LeeCarterBasisTests
{
    private static readonly RateTable Healthy = RateTable.FromRates(50, Enumerable.Range(-10, 60).Select(x => Math.Exp(A(x))), "Healthy");

    [Fact]
    public void A_life_crosses_age_duration_and_year_together()
    {
        Basis basis = Make(Shifted, Durations).Fit("duration-shift").Forecast(execution: Run).Basis;
        double next = K[^1] + ((K[^1] - K[0]) / (Years - 1));
        double integral = (0.25 * Rate(1, 0, K[^1])) + (0.25 * Rate(1, 1, K[^1])) + (0.25 * Rate(2, 1, K[^1])) + (0.25 * Rate(2, 1, next));
        Life life = basis.For() with { Duration = 0.75, Year = 2011.25, Draws = 0 };
        Assert.Equal(Math.Exp(-integral), life.Survival(61.5, 1, Run).Value, 1e-9);

        static double Rate(int x, int d, double k) => Math.Exp(A(x) + C(d) + (B(x) * k));
    }

    [Fact]
    public void Past_the_data_a_fit_holds_its_last_year_and_duration_and_rises_with_age_to_a_plateau()
    {
        Basis basis = Make((x, d, t) => A(x) + C(d) + (0.1 * K[t]), Durations).Fit("age + duration + year").Basis;
        Assert.Equal(basis.Rate(63, duration: 3, year: 2011), basis.Rate(63, duration: 20, year: 2040));
        Assert.Equal(Math.Exp(0.1 * 13), basis.Rate(80, duration: 3) / basis.Rate(67, duration: 3), 1e-7);
        Assert.Equal(1, basis.Rate(119, duration: 3));
        Assert.Contains("no trend after 2011", basis.Name);
    }

    [Fact]
    public void Before_the_data_and_far_beyond_it_rates_are_refused()
    {
        LeeCarterFit fit = Make(Shifted, Durations, keep: (_, d, _) => d > 0).Fit("duration-shift");
        Assert.Contains("Age 59", Assert.Throws<InputException>(() => fit.Basis.Rate(59, duration: 1)).Message);
        Assert.Contains("year 1999", Assert.Throws<InputException>(() => fit.Basis.Rate(60, duration: 1, year: 1999)).Message);
        Assert.Contains("duration 0", Assert.Throws<InputException>(() => fit.Basis.Rate(60)).Message);
        Assert.Contains("150 years",
            Assert.Throws<InputException>(() => fit.Forecast(execution: Run).Basis.Rate(60, duration: 1, year: 2500)).Message);
    }

    [Fact]
    public void With_an_offset_the_model_is_of_the_ratio_which_holds_at_older_ages()
    {
        Cells cells = Make((x, d, t) => A(x) + C(d) + (0.1 * K[t]), Durations);
        LeeCarterFit fit = cells.Fit("duration + year", new() { Offset = Healthy });
        Assert.Equal(C(1), fit["c[1]"].Value, 1e-8);
        Assert.Equal(Math.Exp(C(1) + (0.1 * K[^1])), fit.Basis.Rate(90, duration: 1) / Healthy.Rate(90), 1e-7);
        Assert.Equal(cells.Fit("age + duration + year").Criteria!.LogLikelihood, fit.Criteria!.LogLikelihood, 1e-4);

        MortalityForecast forecast = fit.Forecast(new() { Horizon = 3 }, Run);
        Assert.Equal(Ages * Durations * 3, forecast.Rates.Count);
        Assert.All(forecast.Rates,
            rate => Assert.Equal(forecast.Basis.Rate(rate.Age, duration: rate.Duration, year: rate.Year), rate.Rate, 1e-12));
    }

    [Fact]
    public void An_offset_that_ends_inside_the_data_is_refused() => Assert.Contains("no finite rate at age 65",
        Assert.Throws<InputException>(() => Make(Classic)
            .Fit("year", new() { Offset = RateTable.FromRates(60, Enumerable.Repeat(0.01, 6)) })).Message);

    [Theory]
    [InlineData("duration-index", 0, false)]
    [InlineData("age + duration + year + cohort", 20, true)]
    public void Saved_fits_and_forecasts_reopen_to_the_same_rates_and_draws(string structure, int refits, bool offset)
    {
        using var workspace = new Workspace();
        LeeCarterFit fit = Make(TwoIndices, Durations, seed: 1, keep: (x, _, t) => t != 5)
            .Fit(structure, new() { BootstrapSamples = refits, Offset = offset ? Healthy : null });
        var options = new ForecastOptions { Horizon = 2, Draws = 50, JumpOff = JumpOff.Observed, Indices = [("k", IndexModel.NoDrift)] };
        MortalityForecast forecast = fit.Forecast(options, Run);
        foreach (FittedModel model in new FittedModel[] { fit, forecast })
        {
            Basis reopened = Reopen(model).Basis;
            Assert.Equal(Annuity(model.Basis), Annuity(reopened));
            Assert.Equal((model.Basis.Name, model.Basis.DrawKind), (reopened.Name, reopened.DrawKind));
        }
        Assert.Equal(forecast.Rates, Reopen(fit).Forecast(options, Run).Rates);

        static Estimate Annuity(Basis basis) =>
            (basis.For() with { Year = 2004, Draws = 20 }).Annuity(60, Interest.Annual(0.03), execution: Run);

        FittedModel Reopen(FittedModel model)
        {
            model.Save(workspace.PathOf("model.json"));
            return ModelFile.Open(workspace.PathOf("model.json"));
        }
    }
}
