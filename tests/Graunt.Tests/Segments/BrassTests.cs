using Graunt.Experience;
using Graunt.Segments;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class BrassTests
{
    private static readonly BrassOptions LeastSquares = new() { Objective = BrassObjective.LeastSquares };

    [Theory]
    [InlineData(BrassObjective.Likelihood)]
    [InlineData(BrassObjective.LeastSquares)]
    public void Exact_deaths_give_back_the_line_and_a_table_at_every_age_of_the_standard(BrassObjective objective)
    {
        BrassFit fit = Brass.Fit(Exact(("A", 1000, age => BrassRate(age, 0.3, 0.9))), Standard, new BrassOptions { Objective = objective });
        Assert.Equal(0.3, fit["intercept"].Value, 1e-6);
        Assert.Equal(0.9, fit["slope"].Value, 1e-6);
        Assert.All([20, 45, 118], age => Close(BrassRate(age, 0.3, 0.9), fit.Basis.Rate(age + 0.5), 1e-6));
        Assert.Equal(120, fit.Basis.FinalAge);
    }

    [Fact]
    public void Least_squares_has_the_F_test_and_adjusted_R_squared_found_by_hand()
    {
        // Logits (-3, -2, -1) against (-3, -1, -2): slope ½, with ½ of the total 2 explained.
        BrassFit fit = Brass.Fit(Cells.From([0, 1, 2], new[] { -3.0, -1, -2 }.Select(Force), [1, 1, 1]),
            RateTable.FromRates(0, new[] { -3.0, -2, -1 }.Select(Force)), LeastSquares);
        Assert.Equal(0.5, fit["slope"].Value, 1e-12);
        Assert.Equal(Math.Sqrt(0.75), fit["slope"].StandardError!.Value, 1e-12);
        Assert.Equal(-0.5, fit.Regression!.AdjustedRSquared, 1e-12);
        Assert.Equal(1.0 / 3, fit.Regression.FStatistic, 1e-12);
        Assert.Equal(2.0 / 3, fit.Regression.PValue, 1e-9);
        Assert.Contains("weak-identification", fit.Warnings.Codes());

        static double Force(double logit) => Math.Log(1 + Math.Exp(logit));
    }

    [Fact]
    public void Least_squares_takes_a_zero_rate_as_the_lowest_other_and_the_likelihood_takes_it_as_it_is()
    {
        Cells zero = Exact(("A", 1000, age => age == 65 ? 0 : Women(age))), filled = Exact(("A", 1000, age => Women(age == 65 ? 60 : age)));
        BrassFit fit = Brass.Fit(zero, Standard, LeastSquares), likelihood = Brass.Fit(zero, Standard);
        Assert.Equal(Brass.Fit(filled, Standard, LeastSquares)["slope"], fit["slope"]);
        Assert.Contains("zero-rates", fit.Warnings.Codes());
        Assert.DoesNotContain("zero-rates", likelihood.Warnings.Codes());
        Close(zero.TotalDeaths, likelihood.Residuals.Values.Sum(r => r.Expected), 0.002);
    }

    [Fact]
    public void The_likelihood_has_the_derivatives_that_it_claims() =>
        Inference.DerivativeCheck.Holds(new BrassLikelihood(new AgeCounts([0, 1, 2], [-4, -1, 2], [0, 3, 9], [50, 20, 5]), -1),
            [-0.8, 1.2]);

    [Fact]
    public void Lives_give_the_same_table_as_their_cells()
    {
        Lives lives = Simulated(2000, seed: 1);
        Close(Brass.Fit(lives.ToCells("age"), Standard)["slope"].Value, Brass.Fit(lives, Standard)["slope"].Value, 1e-9);
    }

    [Fact]
    public void A_select_table_gives_its_ultimate_rates_from_the_age_at_which_they_start()
    {
        double[] ultimate = [.. Enumerable.Range(52, 50).Select(age => 1 - Math.Exp(-Women(age)))];
        var select = RateTable.FromSelectQx(50, [[0.001, 0.002], [0.001, 0.002]], 52, ultimate);
        BrassFit fit = Brass.Fit(Exact(("A", 1000, age => Women(age))), select);
        Assert.Equal(52, fit.Basis.FirstAge);
        Assert.Equal(1, fit["slope"].Value, 1e-6);
    }

    [Fact]
    public void Ages_outside_the_standard_and_an_infinite_slope_are_refused()
    {
        var shorter = RateTable.FromQx(65, [.. Enumerable.Range(65, 20).Select(age => age / 1000.0), 1]);
        Assert.Contains("--ages 65-84", Assert.Throws<InputException>(() => Brass.Fit(Exact(("A", 1000, _ => 0.01)), shorter)).Message);
        Assert.Throws<FitException>(() => Brass.Fit(Exact(("A", 100, age => age == 89 ? 0.02 : 0)), Standard));
    }
}
