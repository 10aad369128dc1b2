using Graunt.Forecasting;
using Graunt.Forecasting.Tabulation;
using Graunt.Tests.Inference;
using MathNet.Numerics.Distributions;
using static Graunt.Tests.Forecasting.Surfaces;

namespace Graunt.Tests.Forecasting;

public class LexisTests
{
    private static readonly double[] Truth = [0.30, 0.12, 0.07, 0.055, 0.05, 0.048, 0.047];

    [Theory]
    [InlineData(0)]
    [InlineData(0.15)]
    public void The_profile_recovers_the_true_rates_even_with_recoveries(double recovery)
    {
        LexisTable table = Lexis.Correct(Stationary(1e6, recovery), execution: Run);
        Assert.All(table.Durations, d => Assert.Equal(1, d.ProfileRate / Truth[d.Duration], 0.015));
        Assert.True(table.Durations[0].NaiveRate < 0.6 * Truth[0] && table.Durations[1].EvenRate > 1.15 * Truth[1]);
    }

    [Fact]
    public void A_rate_that_falls_within_each_year_sets_off_no_zigzag()
    {
        LexisTable table = Lexis.Correct(Stationary(1e6, rate: time => 0.03 + (0.16 * Math.Exp(-time))), execution: Run);
        double[] errors =
            [.. table.Durations.Select(d => (d.ProfileRate / (0.03 + (0.16 * (1 - Math.Exp(-1)) * Math.Exp(-d.Duration)))) - 1)];
        Assert.InRange(errors[0], 0.04, 0.08);
        Assert.InRange(errors[1], -0.14, -0.10);
        Assert.All(errors[2..], error => Assert.Equal(0, error, 0.02));
    }

    [Fact]
    public void An_even_split_gives_half_to_each_duration_and_no_death_is_lost()
    {
        Stocks stocks = Stationary(1000);
        LexisTable table = Lexis.Correct(stocks, new() { Split = LexisSplit.Even }, Run);
        int cell = Enumerable.Range(0, table.Cells.Count).First(row => table.Cells.Durations[row] == 1);
        Assert.Equal((DeathsAt(1) + DeathsAt(2)) / 2, table.Cells.Deaths[cell], 1e-9);
        Assert.Equal(stocks.Dead.Sum() / 6, table.DeathsLeftOut, 1e-3);
        Assert.Equal(stocks.Dead.Sum(), table.Cells.TotalDeaths + table.DeathsLeftOut, 1e-3);

        double DeathsAt(int duration) => stocks.Dead[Array.IndexOf(stocks.Duration, duration)];
    }

    [Fact]
    public void Sampling_fractions_scale_the_exposure_to_the_sample_of_deaths()
    {
        Stocks all = Stationary(1e7);
        Stocks sampled = Stocks.From(all.Age, all.Duration, all.Year, all.Alive.Select(n => n / 100), all.Dead.Select(n => n / 10));
        LexisTable table = Lexis.Correct(sampled, new() { StockFraction = 0.01, DeathFraction = 0.1 }, Run);
        Assert.Equal(Truth[0], table.Durations[0].ProfileRate, 1e-3);
        Assert.Equal(1, table.Cells.TotalDeaths * 10 / Lexis.Correct(all, execution: Run).Cells.TotalDeaths, 1e-9);
        Stocks unscaled = Stocks.From(all.Age, all.Duration, all.Year, sampled.Alive, all.Dead);
        Assert.Contains(Lexis.Correct(unscaled, execution: Run).Cells.Warnings, warning => warning.Code == "high-rates");
    }

    [Fact]
    public void On_thin_data_the_rates_stay_near_the_truth_and_beat_the_even_split()
    {
        LexisTable[] tables = [.. Enumerable.Range(0, 30).Select(seed => Lexis.Correct(Stationary(40, seed: seed), execution: Run))];
        Assert.All(Enumerable.Range(0, 6), d => Assert.InRange(Error(d, row => row.ProfileRate), 0, 0.2));
        Assert.All(Enumerable.Range(0, 2), d => Assert.True(Error(d, row => row.ProfileRate) < Error(d, row => row.EvenRate)));

        double Error(int d, Func<LexisDuration, double> rate) =>
            Math.Sqrt(tables.Average(t => Math.Pow(Math.Log(rate(t.Durations[d]) / Truth[d]), 2)));
    }

    [Fact]
    public void Deaths_whose_lives_the_stock_missed_are_moved_and_not_dropped()
    {
        Stocks stocks = Stationary(1000);
        LexisTable table = Lexis.Correct(
            Stocks.From(stocks.Age, stocks.Duration, stocks.Year, stocks.Alive.Select((n, row) => stocks.Age[row] < 53 ? 0 : n),
                stocks.Dead), execution: Run);
        Assert.Equal(stocks.Dead.Sum() * 5 / 6, table.Cells.TotalDeaths, 1e-6);
        Assert.Contains(table.Cells.Warnings, warning => warning.Code == "deaths-moved");
    }

    [Fact]
    public void Exposure_at_an_age_comes_from_the_neighbouring_stocks_too()
    {
        // Without mortality to speak of, each triangle holds half a year: two thirds at the stock's age and a third at the next one met.
        double[] ages = [50, 51, 52, 50, 51, 52], years = [2000, 2000, 2000, 2001, 2001, 2001], lives = [30, 60, 120, 300, 600, 1200];
        double[] deaths = [0, 1e-9, 0, double.NaN, double.NaN, double.NaN];
        Stocks stocks = Stocks.From([.. ages, .. ages], [.. ages.Select(_ => 0.0), .. ages.Select(_ => 1.0)], [.. years, .. years],
            [.. lives, 15, 30, 60, 15, 30, 60], [.. deaths, .. deaths]);
        Cells cells = Lexis.Correct(stocks, execution: Run).Cells;
        Assert.Equal((51, 0, 2000), (cells.Ages[0], cells.Durations[0], cells.Years[0]));
        Assert.Equal((60 / 3.0) + (30 / 6.0) + (600 / 3.0) + (1200 / 6.0), cells.Exposure[0], 1e-5);
    }

    [Fact]
    public void The_profiles_derivatives_match_their_differences() =>
        DerivativeCheck.Holds(new DurationProfile([30, 50, 0, 12], [0, 200, 180, 170], [210, 190, 175, 160], 2), [-2, -2.4, -3, -2.9]);

    /// <summary>Six ages and four years of a steady flow of claims, tabulated by numerical integration over the date of onset.</summary>
    private static Stocks Stationary(double claims, double recovery = 0, int? seed = null, Func<double, double>? rate = null)
    {
        const int Steps = 400;
        double[] lives = new double[7], deaths = new double[8];
        double alive = claims;
        for (int step = 0; step < 7 * Steps; step++)
        {
            (int d, double u) = (step / Steps, ((step % Steps) + 0.5) / Steps);
            double force = rate?.Invoke(d + u) ?? Truth[d], half = Math.Exp(-(force + recovery) / (2 * Steps)), time = alive * half / Steps;
            lives[d] += time;
            // A death at duration d + u falls in the next calendar year's class with probability u.
            deaths[d] += (1 - u) * force * time;
            deaths[d + 1] += u * force * time;
            alive *= half * half;
        }
        var random = new RandomStream(seed ?? 0);
        double Count(double mean) => seed is null ? mean : Poisson.Sample(random, mean);
        int[] rows = [.. Enumerable.Range(0, 6 * 7 * 4)];
        return Stocks.From(rows.Select(i => 50.0 + (i % 6)), rows.Select(i => (double)(i / 6 % 7)), rows.Select(i => 2000.0 + (i / 42)),
            rows.Select(i => Count(lives[i / 6 % 7])), rows.Select(i => Count(deaths[i / 6 % 7])));
    }
}
