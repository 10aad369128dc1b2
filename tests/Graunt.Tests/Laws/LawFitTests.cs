using Graunt.Laws;

namespace Graunt.Tests.Laws;

public class LawFitTests
{
    private static readonly Lives Sample = SimulatedLives.Gompertz(20_000, seed: 2);

    [Fact]
    public void A_constant_rate_is_deaths_over_exposure()
    {
        LawFit fit = MortalityLaw.Constant.Fit(Lives.FromAges([60, 60, 68], [65, 70, 75], [true, false, true]));
        Assert.Equal(Math.Log(2.0 / 22), fit["intercept"].Value, 1e-9);
        Assert.Equal(Math.Sqrt(0.5), fit["intercept"].StandardError!.Value, 1e-9);
        Assert.Equal((2 * Math.Log(2.0 / 22)) - 2, fit.Criteria.LogLikelihood, 1e-9);
        Assert.Equal(Math.Log(3) - (2 * fit.Criteria.LogLikelihood), fit.Criteria.Bic, 1e-9);
    }

    [Theory]
    [InlineData("gompertz")]
    [InlineData("makeham")]
    [InlineData("perks")]
    [InlineData("beard")]
    [InlineData("makeham-perks")]
    [InlineData("makeham-beard")]
    public void Cells_that_follow_a_law_exactly_give_back_its_parameters(string name)
    {
        MortalityLaw law = MortalityLaw.Parse(name);
        double a = law.HasMakeham ? 0.002 : 0, b = law.Plateau switch { Plateau.None => 0, Plateau.One => 1, _ => 1.6 };
        LawFit fit = MortalityLaw.FitBest(SimulatedLives.ExactCells(age =>
            (a + Math.Exp(-12 + (0.115 * age))) / (1 + (b * Math.Exp(-12 + (0.115 * age))))));
        Assert.Equal(law, fit.Law);
        Assert.Equal(-12, fit["intercept"].Value, 1e-5);
        Assert.Equal(0.115, fit["age"].Value, 1e-7);
        if (a > 0) Assert.Equal(Math.Log(a), fit["makeham"].Value, 1e-5);
        if (b > 1) Assert.Equal(Math.Log(b), fit["beard"].Value, 1e-5);
        Assert.Equal(0, fit.Deviance!.Value, 1e-6);
        Assert.Equal(9, fit.Ranking.Count(ranked => ranked.Criteria is not null));
    }

    [Fact]
    public void Weibull_and_Hermite_cells_give_back_their_parameters()
    {
        LawFit weibull = MortalityLaw.FitBest(SimulatedLives.ExactCells(age => 1e-16 * Math.Pow(age, 7.8)));
        Assert.Equal(7.8, weibull["age"].Value, 1e-7);
        LawFit hermite = MortalityLaw.FitBest(SimulatedLives.ExactCells(age => (age - 40) / 70 is var t
            ? Math.Exp((-7 * ((2 * t * t * t) - (3 * t * t) + 1)) + (0.03 * 70 * t * (1 - t) * (1 - t)) - (0.2 * t * t * (3 - (2 * t))))
            : 0));
        Assert.Equal([-7, 0.03, -0.2], hermite.Parameters.Select(p => Math.Round(p.Estimate!.Value.Value, 6)));
    }

    [Fact]
    public void Level_slope_year_and_duration_effects_are_recovered()
    {
        Lives lives = SimulatedLives.From((life, age) =>
            Math.Exp(29 + (0.1 * age) + (life.Male ? 1.1 - (0.01 * age) : 0) + (0.3 * life.Score)
            - (0.02 * (life.EntryYear + age - life.EntryAge)) + (age - life.EntryAge < 2 ? 0 : 0.25)), 40_000, seed: 3);
        LawFit fit = MortalityLaw.Gompertz.Fit(lives, Terms.Parse("sex + age:sex + score + year + cut(duration, 2)"));
        foreach ((string term, double truth) in new[] { ("intercept", 29), ("age", 0.1), ("sex=M", 1.1), ("age:sex=M", -0.01),
            ("score", 0.3), ("year", -0.02), ("duration=2+", 0.25) })
            Assert.Equal(truth, fit[term].Value, 3.5 * fit[term].StandardError!.Value);
        Assert.Equal(lives.TotalDeaths, fit.ResidualsByAge.Sum(r => r.Residual.Expected), 1e-4);
        Assert.Equal(lives.TotalExposure, fit.ResidualsByLevel.Sum(r => r.Residual.Exposure), 1e-4);
    }

    [Fact]
    public void Limits_cover_the_truth_about_95_times_in_100()
    {
        LawFit[] fits = [.. Enumerable.Range(0, 300).Select(seed =>
            MortalityLaw.Gompertz.Fit(SimulatedLives.Gompertz(400, 100 + seed), Terms.Parse("sex")))];
        Assert.InRange(fits.Count(fit => fit["sex=M"].Lower < 0.4 && fit["sex=M"].Upper > 0.4), 274, 295);
        Assert.InRange(fits.Count(fit => fit["age"].Lower < 0.1 && fit["age"].Upper > 0.1), 274, 295);
        Assert.InRange(fits.Sum(fit => fit.Tests.Count(test => test.Fails)), 5, 80);
    }

    [Fact]
    public void Threads_row_order_and_units_change_nothing()
    {
        Terms terms = Terms.Parse("sex + score");
        LawFit fit = MortalityLaw.Perks.Fit(Sample, terms, execution: new() { Threads = 1 });
        Assert.Equal(fit.Parameters, MortalityLaw.Perks.Fit(Sample, terms, execution: new() { Threads = 5 }).Parameters);

        LawFit reversed = MortalityLaw.Perks.Fit(Sample.Take([.. Enumerable.Range(0, Sample.Count).Reverse()]), terms);
        Assert.Equal(fit["age"].Value, reversed["age"].Value, 1e-9);
        Assert.Equal(fit.Criteria.Data, reversed.Criteria.Data);

        Lives rescaled = Sample.With(new NumericCovariate("big", ((NumericCovariate)Sample.Column("score")).Values.Select(score =>
            1e12 + (1e6 * score))));
        LawFit big = MortalityLaw.Perks.Fit(rescaled, Terms.Parse("sex + big"));
        Assert.Equal(fit.Criteria.LogLikelihood, big.Criteria.LogLikelihood, 1e-6);
        Assert.Equal(fit["score"].Value, 1e6 * big["big"].Value, 1e-7);
    }

    [Fact]
    public void Data_without_deaths_is_refused() =>
        Assert.Contains("no deaths",
            Assert.Throws<InputException>(() => MortalityLaw.Gompertz.Fit(Lives.FromAges([60, 61], [70, 75], [false, false]))).Message);

    [Theory]
    [InlineData("A")]
    [InlineData("Z")]
    public void A_level_without_deaths_is_named_and_has_no_estimate(string level)
    {
        Lives lives = Sample.With(new Factor("club", Sample.Dead.Select((died, row) =>
            !died && row < 40 ? level : row % 2 == 0 ? "P" : "Q")));
        LawFit fit = MortalityLaw.Gompertz.Fit(lives, Terms.Parse("club"));
        Assert.Contains(fit.Warnings, warning => warning.Code == "no-deaths" && warning.Message.Contains("club=" + level));
        Assert.Null(Assert.Single(fit.Parameters, p => p.Term == "club=" + level).Estimate);
        Assert.InRange(fit["club=Q"].Value, -0.1, 0.1);
        Assert.Contains("no deaths", Assert.Throws<InputException>(() => fit.Basis.Rate(70, new Profile(("club", level)))).Message);
    }

    [Fact]
    public void A_combination_without_deaths_fails_by_name()
    {
        Lives lives = Sample.With(new Factor("club", Sample.Dead.Select((died, row) =>
            row % 2 == 0 && !(died && Sample.Column("sex").Text(row) == "M") ? "Q" : "P")));
        Assert.Contains("sex=M:club=Q",
            Assert.Throws<FitException>(() => MortalityLaw.Gompertz.Fit(lives, Terms.Parse("sex*club"))).Message);
    }

    [Fact]
    public void A_falling_hazard_is_fitted_and_flagged()
    {
        LawFit fit = MortalityLaw.Gompertz.Fit(SimulatedLives.From((_, age) => Math.Exp(2 - (0.07 * age)), 5000, seed: 4));
        Assert.Equal(-0.07, fit["age"].Value, 0.01);
        Assert.Contains(fit.Warnings, warning => warning.Code == "falling-hazard");
    }

    [Fact]
    public void Collinear_terms_are_named()
    {
        Lives lives = Sample.With(new NumericCovariate("male", ((Factor)Sample.Column("sex")).Codes.Select(code => 3.0 * code)),
            new NumericCovariate("one", Sample.Dead.Select(_ => 0.1)));
        string message = Assert.Throws<InputException>(() => MortalityLaw.Makeham.Fit(lives, Terms.Parse("sex + score + male"))).Message;
        Assert.Contains("male is collinear", message);
        Assert.Contains("sex=M", message);
        Assert.DoesNotContain("score", message);
        Assert.Contains("one does not vary",
            Assert.Throws<InputException>(() => MortalityLaw.Gompertz.Fit(lives, Terms.Parse("one"))).Message);
    }

    [Fact]
    public void A_Makeham_constant_that_goes_to_zero_gives_the_Gompertz_fit_and_says_so()
    {
        Cells cells = SimulatedLives.ExactCells(age => Math.Exp(-11 + (0.1 * age)) - 0.0002);
        LawFit makeham = MortalityLaw.Makeham.Fit(cells), gompertz = MortalityLaw.Gompertz.Fit(cells);
        Assert.Contains(makeham.Warnings, warning => warning.Code == "boundary");
        Assert.Null(makeham.Parameters[^1].Estimate);
        Assert.Equal(gompertz.Criteria.Aic + 2, makeham.Criteria.Aic, 1e-6);
        Assert.Equal(gompertz.Basis.Draw(1, 7).Rate(80), makeham.Basis.Draw(1, 7).Rate(80), 1e-12);
    }

    [Fact]
    public void A_blank_covariate_is_refused_with_its_rows()
    {
        Lives lives = Lives.FromAges([60, 61, 62], [70, 75, 80], [true, true, false], new Factor("sex", ["F", null, ""]));
        Assert.StartsWith("Rows 2 and 3: sex is blank",
            Assert.Throws<InputException>(() => MortalityLaw.Gompertz.Fit(lives, Terms.Parse("sex"))).Message);
    }

    [Fact]
    public void The_wrong_law_fails_its_tests()
    {
        LawFit fit = MortalityLaw.Constant.Fit(Sample);
        Assert.Equal(["chi-square", "runs", "serial-correlation"], fit.Tests.Where(test => test.Fails && test.Name != "signs")
            .Select(test => test.Name));
        Assert.Contains(fit.Warnings, warning => warning.Code == "poor-fit");
    }

    [Fact]
    public void A_defined_law_takes_textbook_parameters_and_factors()
    {
        Basis basis = MortalityLaw.Makeham.Define(("A", 0.00022), ("B", 2.7e-6), ("c", 1.124), ("sex=F", 0), ("sex=M", 0.5)).Basis;
        Assert.Equal(0.00022 + (2.7e-6 * Math.Pow(1.124, 70) * Math.Exp(0.5)), basis.Rate(70, new Profile(("sex", "m"))), 1e-15);
        Assert.Contains("needs age", Assert.Throws<InputException>(() => MortalityLaw.Gompertz.Define(("intercept", -10))).Message);
        Assert.Contains("reference level",
            Assert.Throws<InputException>(() => MortalityLaw.Constant.Define(("intercept", -3), ("sex=M", 1))).Message);
    }
}
