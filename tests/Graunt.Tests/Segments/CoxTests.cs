using Graunt.Segments;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class CoxTests
{
    private static readonly Terms X = Terms.Parse("x"), Sex = Terms.Parse("sex"), Three = Terms.Parse("sex + score + area");
    private static readonly CoxOptions BySex = new() { Strata = ["sex"] };

    [Fact]
    public void The_baseline_respects_late_entry()
    {
        IReadOnlyList<BaselinePoint> baseline = Cox.Fit(Spells((60, 65, true, 0), (60, 70, false, 0), (68, 75, true, 0)), Terms.None)
            .Baseline();
        Assert.Equal([(65, 0.5), (75, 1)], baseline.Select(point => (point.Age, point.Jump)));
    }

    [Fact]
    public void Three_lives_give_the_estimate_found_by_algebra()
    {
        // L = r/(2r + 1) · 1/(r + 1), whose maximum is at r² = 1/2.
        CoxFit fit = Cox.Fit(Spells((0, 2, true, 0), (0, 3, false, 1), (0, 1, true, 1)), X);
        Assert.Equal(Math.Log(0.5) / 2, fit["x"].Value, 1e-6);
        Assert.Equal(2 * (Math.Log(3 - Math.Sqrt(8)) + Math.Log(6)), fit.Overall.LikelihoodRatio!.Statistic, 1e-10);
    }

    [Theory]
    [InlineData(CoxTies.Efron, -716.16692992942, 0.50837034542, 0.16596090398)]
    [InlineData(CoxTies.Breslow, -719.96360970596, 0.49789475296, 0.16577158038)]
    [InlineData(CoxTies.Exact, -617.18089883524, 0.44515352729, 0.16864343040)]
    public void Each_rule_for_ties_agrees_with_R(CoxTies ties, double logLikelihood, double estimate, double error)
    {
        CoxFit fit = Cox.Fit(Patterned(lateEntry: ties != CoxTies.Exact), Three, new CoxOptions { Ties = ties });
        Assert.Equal(logLikelihood, fit.Criteria!.LogLikelihood, 1e-8);
        Close(estimate, fit["sex=M"].Value, 1e-6);
        Close(error, fit["sex=M"].StandardError, 1e-6);
    }

    [Fact]
    public void A_stratified_fit_has_the_tests_and_baseline_that_R_gives()
    {
        CoxFit fit = Cox.Fit(Patterned(), Terms.Parse("score + area"), BySex);
        Close(3.0445356653, fit.Overall.Wald!.Statistic, 1e-5);
        Close(2.8162279717, fit.Tests[1].LikelihoodRatio!.Statistic, 1e-6);
        Close(1.41035062543, fit.Tests[1].ProportionalHazards!.Statistic, 1e-5);
        Close(1.68450088144, fit.Overall.ProportionalHazards!.Statistic, 1e-5);
        Estimate men = fit.Baseline([72]).Single(point => point.Stratum["sex"] == "M").CumulativeHazard;
        Close(0.87477472887, men.Value, 1e-6);
        Close(0.20952815684, men.StandardError, 1e-6);
    }

    [Fact]
    public void Robust_errors_agree_with_R()
    {
        CoxFit fit = Cox.Fit(Patterned(), Terms.Parse("score + area"), BySex with { Cluster = "id" });
        Close(0.27790707251, fit["score"].StandardError, 1e-6);
        Close(0.14769071056, fit["area=C"].StandardError, 1e-6);
    }

    [Fact]
    public void Listing_every_life_twice_leaves_robust_errors_and_draws_as_wide_as_before()
    {
        Lives once = Simulated(1500, seed: 1, ratio: 1.5);
        once = Lives.FromAges(once.Entry, once.Exit, once.Dead, once.Covariates[0],
            new NumericCovariate("id", once.Dead.Select((_, row) => (double)row)));
        var options = new CoxOptions { Cluster = "id", Ties = CoxTies.Breslow };
        CoxFit single = Cox.Fit(once, Sex, options);
        CoxFit twice = Cox.Fit(once.Take([.. Enumerable.Range(0, 3000).Select(row => row / 2)]), Sex, options);
        Close(single["sex=M"].StandardError!.Value, twice["sex=M"].StandardError, 1e-6);
        Close(single.Baseline([80])[0].CumulativeHazard.StandardError!.Value, twice.Baseline([80])[0].CumulativeHazard.StandardError, 1e-6);
        var men = new Profile(("sex", "M"));
        Close(DeviationOfIntegral(single.Basis, men, 70, 85, 1500), DeviationOfIntegral(twice.Basis, men, 70, 85, 1500), 0.08);
    }

    [Fact]
    public void Exact_ties_do_not_overflow_with_hundreds_of_tied_deaths()
    {
        // One two-by-two table, 600 of 1,500 against 300 of 1,500. The conditional estimate is within O(1/n) of the sample odds ratio.
        Lives lives = Spells([.. Enumerable.Range(0, 3000).Select(i => (60.0, 61.0, i / 2 < (i % 2 == 1 ? 600 : 300), (double)(i % 2)))]);
        Assert.Equal(Math.Log(600.0 * 1200 / 900 / 300), Cox.Fit(lives, X, new CoxOptions { Ties = CoxTies.Exact })["x"].Value, 1e-3);
    }

    [Fact]
    public void Ages_equal_but_for_rounding_are_ties()
    {
        (double, double, bool, double)[] others = [(0, 0.3, true, 0), (0, 1, true, 1), (0, 2, false, 0), (0.7 - 0.4, 2, false, 1)];
        CoxFit rounded = Cox.Fit(Spells([(0, 0.1 + 0.2, true, 1), .. others]), X);
        CoxFit exact = Cox.Fit(Spells([(0, 0.3, true, 1), .. others[..3], (0.3, 2, false, 1)]), X);
        Assert.Equal(exact.Criteria!.LogLikelihood, rounded.Criteria!.LogLikelihood, 1e-12);
        Assert.Equal(2, rounded.Baseline()[0].Deaths);
    }

    [Fact]
    public void A_spell_shorter_than_rounding_is_at_risk_at_its_own_death()
    {
        CoxFit fit = Cox.Fit(Spells((70, 70 + 1e-12, true, 0), (60, 80, false, 0)), Terms.None);
        Assert.Equal(0.5, Assert.Single(fit.Baseline()).Jump);
    }

    [Fact]
    public void An_infinite_coefficient_is_named()
    {
        Lives lives = Patterned();
        Func<int, double>[] separators = [row => lives.Dead[row] ? 1 : 0, row => -lives.Exit[row] + (lives.Dead[row] ? 0.2 : 0)];
        foreach (Func<int, double> separator in separators)
        {
            Lives with = Lives.FromAges(lives.Entry, lives.Exit, lives.Dead, lives.Covariates[0],
                new NumericCovariate("hindsight", Enumerable.Range(0, 300).Select(separator)));
            Assert.StartsWith("The coefficient of hindsight is infinite",
                Assert.Throws<FitException>(() => Cox.Fit(with, Terms.Parse("sex + hindsight"))).Message);
        }
    }

    [Fact]
    public void A_level_without_deaths_has_no_estimate_and_cannot_be_valued()
    {
        CoxFit fit = Cox.Fit(Exact(("A", 1000, _ => 0.02), ("B", 500, _ => 0.04), ("C", 1, _ => 0)), Terms.Parse("area"));
        Assert.Equal(Math.Log(2), fit["area=B"].Value, 1e-7);
        Assert.Null(fit.Parameters.Single(p => p.Term == "area=C").Estimate);
        Assert.Contains("no-deaths", fit.Warnings.Codes());
        Assert.Throws<InputException>(() => fit.Basis.Rate(70, new Profile(("area", "C"))));
    }

    [Fact]
    public void Row_order_and_threads_change_nothing()
    {
        Close(Cox.Fit(Patterned(), Three)["score"].Value,
            Cox.Fit(Patterned(order: Enumerable.Range(0, 300).Select(i => i * 7 % 300)), Three)["score"].Value, 1e-10);
        Lives many = Simulated(30_000, seed: 2, ratio: 1.5);
        CoxFit one = Cox.Fit(many, Sex, null, new Execution { Threads = 1 });
        CoxFit four = Cox.Fit(many, Sex, null, new Execution { Threads = 4 });
        Assert.Equal((one["sex=M"], one.Overall), (four["sex=M"], four.Overall));
    }

    [Fact]
    public void A_huge_risk_at_old_ages_does_not_disturb_the_young()
    {
        // Two groups that are never at risk together are two strata, whatever constant is added to one's covariate.
        (double Entry, double Exit, bool Died, double X)[] young = [(0, 2, true, 0), (0, 3, false, 1), (0, 1, true, 1)];
        Lives lives = Spells([.. young, .. young.Select(s => (s.Entry + 10, s.Exit + 10, s.Died, s.X - 200))]);
        Assert.Equal(Math.Log(0.5) / 2, Cox.Fit(lives, X)["x"].Value, 1e-6);
    }

    [Fact]
    public void An_effect_that_fades_with_age_is_flagged_and_charted()
    {
        CoxFit fit = Cox.Fit(Simulated(6000, seed: 3, excess: 0.04), Sex);
        Assert.Contains("non-proportional-hazards", fit.Warnings.Codes());
        Assert.True(fit.EffectsByAge[0].Estimate.Lower > fit.EffectsByAge[^1].Estimate.Upper);
    }

    [Fact]
    public void The_basis_follows_a_Gompertz_law_inside_and_beyond_the_data()
    {
        Basis basis = Cox.Fit(Exact(("A", 1000, age => Women(age + 0.5)), ("B", 300, age => 2 * Women(age + 0.5))),
            Terms.Parse("area")).Basis;
        Assert.All([30.5, 60.5, 89.5, 90.5, 115.5], age => Close(2 * Women(age), basis.Rate(age, new Profile(("area", "B"))), 1e-6));
        Assert.Equal((60, 90), basis.DataAges);
    }

    [Fact]
    public void Draws_carry_the_error_of_the_baseline_and_its_correlation_with_the_coefficients()
    {
        // The men's cumulative hazard has the same error whether they are the reference level or not.
        Lives lives = Simulated(4000, seed: 4, ratio: 1.5).Select(new Selection { Ages = new WholeRange(65, 84) });
        Estimate direct = Cox.Fit(lives, Sex.WithReference("sex", "M")).Baseline([85])[0].CumulativeHazard;
        Basis basis = Cox.Fit(lives, Sex).Basis;
        Close(direct.Value, Integral(basis, new Profile(("sex", "M")), 65, 85), 0.005);
        Close(direct.StandardError!.Value, DeviationOfIntegral(basis, new Profile(("sex", "M")), 65, 85, 3000), 0.05);
    }

    [Fact]
    public void A_stratum_without_deaths_or_with_too_few_is_flagged()
    {
        CoxFit fit = Cox.Fit(Exact(("A", 1000, _ => 0.02), ("B", 5, _ => 0.02), ("C", 1, _ => 0)), Terms.None,
            new CoxOptions { Strata = ["area"] });
        Assert.Equal(["no-deaths", "flat-baseline"], fit.Warnings.Codes());
        Assert.Throws<InputException>(() => fit.Basis.Rate(70, new Profile(("area", "C"))));
    }

    [Fact]
    public void What_the_model_cannot_use_is_refused()
    {
        Cells cells = Exact(("A", 1000, _ => 0.02), ("B", 500, _ => 0.04));
        Assert.Contains("Breslow", Refusal(cells, "area", new CoxOptions { Ties = CoxTies.Efron }));
        Assert.Contains("--cluster", Refusal(cells, "area", new CoxOptions { Cluster = "area" }));
        Assert.Contains("both --terms and --strata", Refusal(Patterned(), "sex", BySex));
        Assert.Contains("changes with time", Refusal(Patterned(), "sex + age:sex", null));
        Assert.Contains("does not vary",
            Refusal(Spells((0, 1, true, 0.1), (0, 2, false, 0.1), (5, 6, true, 7), (5, 7, false, 7)), "x", null));

        static string Refusal(MortalityData data, string terms, CoxOptions? options) =>
            Assert.Throws<InputException>(() => Cox.Fit(data, Terms.Parse(terms), options)).Message;
    }
}
