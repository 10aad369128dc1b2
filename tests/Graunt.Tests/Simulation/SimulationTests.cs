using Graunt.Simulation;
using Graunt.Tests.Valuation;
using Graunt.Valuation;

namespace Graunt.Tests.Simulation;

public class SimulationTests
{
    private static readonly TestBasis Constant = TestBasis.Constant(0.1);
    private static readonly SimulationOptions Dated = new() { Lives = 20_000, From = new(2010, 1, 1), To = new(2019, 12, 31) };

    [Fact]
    public void Lives_followed_to_the_end_live_for_their_life_expectancy()
    {
        Lives lives = TestBasis.Standard().Simulate(new SimulationOptions { Lives = 20_000, EntryAges = (65, 65) });
        Assert.Equal(20_000, lives.TotalDeaths);
        Assert.Equal(TestBasis.Standard().For().LifeExpectancy(65).Value, lives.TotalExposure / 20_000, 0.2);
    }

    [Fact]
    public void Joiners_and_leavers_leave_the_death_rate_as_it_is()
    {
        Lives lives = Constant.Simulate(Dated with { Joiners = 0.5, Withdrawal = 0.05 });
        Assert.Equal(0.1, lives.TotalDeaths / lives.TotalExposure, 0.003);
        Assert.Equal(0.5, lives.Dates!.Entry.Count(day => day > Dated.From!.Value.DayNumber) / 20_000.0, 0.015);
        Assert.All(lives.Entry, age => Assert.InRange(age, 60, 90.01));
    }

    [Fact]
    public void Covariates_and_amounts_follow_their_shares_and_medians()
    {
        Lives lives = TestBasis.Uncertain().Simulate(Dated with
        {
            Mix = [new ByLevel("sex", ("f", 3), ("m", 1))],
            AmountByLevel = new ByLevel("sex", ("F", 1000), ("M", 4000)),
        });
        double[] amounts =
            [.. ((NumericCovariate)lives.Column("amount")).Values.Where((_, row) => lives.Column("sex").Text(row) == "M").Order()];
        Assert.Equal(0.25, amounts.Length / 20_000.0, 0.01);
        Assert.Equal(4000, amounts[amounts.Length / 2], 200.0);
    }

    [Fact]
    public void The_seed_decides_the_lives_and_the_threads_do_not()
    {
        string Run(int threads, long seed) =>
            Constant.Simulate(Dated with { Lives = 5000 }, new Execution { Threads = threads, Seed = seed }).Fingerprint;
        Assert.Equal(Run(1, 7), Run(4, 7));
        Assert.NotEqual(Run(1, 7), Run(1, 8));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Resampled_lives_keep_their_windows_and_so_their_exposure(bool dated)
    {
        Lives lives = Constant.Simulate((dated ? Dated : new SimulationOptions { Lives = 20_000, Term = 10 }) with { Joiners = 1 });
        var sample = (Lives)Resampler.For(lives, Constant).Next(new RandomStream(5));
        Assert.Equal(1, sample.TotalExposure / lives.TotalExposure, 0.02);
        Assert.Equal(1, sample.TotalDeaths / lives.TotalDeaths, 0.04);
        Assert.All(Rows.Where(lives.Count, row => !lives.Dead[row]), row => Assert.True(sample.Exit[row] <= lives.Exit[row]));
        Lives again = Constant.Simulate(lives, new Execution { Seed = 2 });
        Assert.Equal(dated, again.Dates is not null);
        Assert.Equal(1, again.TotalExposure / lives.TotalExposure, 0.02);
    }

    [Fact]
    public void Resampled_lives_stop_at_the_age_limit_of_a_selection()
    {
        Lives lives = Constant.Simulate(Dated with { Lives = 2000 }).Select(new Selection { Ages = WholeRange.Parse("60-79") });
        Assert.Equal(80, ((Lives)Resampler.For(lives, Constant).Next(new RandomStream(5))).Exit.Max(), 1e-9);
    }

    [Fact]
    public void Resampled_cells_have_Poisson_deaths()
    {
        Resampler resampler = Resampler.For(Cells.From([70, 71], [1, 0], [500, 0]), Constant);
        double[] deaths = [.. Enumerable.Range(0, 4000).Select(i => resampler.Next(new RandomStream(1, i)).TotalDeaths)];
        Assert.Equal(50, deaths.Average(), 0.4);
        Assert.Equal(50, deaths.Average(d => (d - 50) * (d - 50)), 4.0);
    }
}
