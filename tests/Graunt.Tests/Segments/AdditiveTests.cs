using Graunt.Segments;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class AdditiveTests
{
    private static readonly Terms X = Terms.Parse("x"), Sex = Terms.Parse("sex"), Area = Terms.Parse("area");
    private static readonly AdditiveOptions AgeVarying = new() { AgeVarying = true };
    private static readonly Profile Men = new(("sex", "M"));

    [Fact]
    public void Four_spells_give_the_estimate_found_by_hand()
    {
        // A is ½ over (60, 61], and ⅔ a year over (61, 64]. The deaths have x − x̄ = ⅔ and 0.
        AdditiveFit fit = AdditiveHazards.Fit(Spells((60, 63, true, 1), (60, 64, false, 0), (61, 66, true, 0), (63, 64, false, 1)), X);
        const double Spread = 2.5;
        Assert.Equal(2.0 / 3 / Spread, fit["x"].Value, 1e-12);
        Assert.Equal(2.0 / 3 / Spread, fit["x"].StandardError!.Value, 1e-12);
        Assert.Equal(1, fit.Overall.Wald!.Statistic, 1e-12);
    }

    [Fact]
    public void A_very_short_spell_adds_its_death_and_no_time_at_risk()
    {
        // A = ½ a year for 10 years. At the death, x̄ = ⅔.
        AdditiveFit fit = AdditiveHazards.Fit(Spells((60, 70, false, 1), (60, 70, false, 0), (65, 65 + 1e-12, true, 1)), X);
        Assert.Equal(1.0 / 3 / 5, fit["x"].Value, 1e-10);
    }

    [Fact]
    public void Cells_with_a_constant_excess_give_it_back_inside_and_beyond_the_data()
    {
        AdditiveFit fit = AdditiveHazards.Fit(Exact(("A", 2000, age => Women(age + 0.5)), ("B", 500, age => Women(age + 0.5) + 0.01)),
            Area);
        Assert.Equal(0.01, fit["area=B"].Value, 1e-12);
        Assert.Equal(Women(70.5), fit.Basis.Rate(70, new Profile(("area", "A"))), 1e-12);
        Assert.Equal(0.01, fit.Basis.Rate(100, new Profile(("area", "B"))) - fit.Basis.Rate(100, new Profile(("area", "A"))), 1e-12);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Strata_are_the_same_as_groups_that_are_never_at_risk_together()
    {
        Lives lives = Patterned();
        double[] shift = [.. lives.Dead.Select((_, row) => 40.0 * (row % 2))];
        Lives apart = Lives.FromAges(lives.Entry.Zip(shift, (a, b) => a + b), lives.Exit.Zip(shift, (a, b) => a + b), lives.Dead,
            lives.Covariates);
        Estimate stratified = AdditiveHazards.Fit(lives, Area, new AdditiveOptions { Strata = ["sex"] })["area=C"];
        Estimate shifted = AdditiveHazards.Fit(apart, Area)["area=C"];
        Close(shifted.Value, stratified.Value, 1e-10);
        Close(shifted.StandardError!.Value, stratified.StandardError, 1e-10);
    }

    [Fact]
    public void A_negative_rate_is_flagged_and_taken_as_zero()
    {
        AdditiveFit fit = AdditiveHazards.Fit(Exact(("A", 2000, age => Women(age)), ("B", 500, age => 0.3 * Women(age))), Area);
        Assert.Contains("area=B at ages between 60 and", fit.Warnings.Single(warning => warning.Code == "negative-rate").Message);
        Assert.Equal(0, fit.Basis.Rate(60, new Profile(("area", "B"))));
    }

    [Fact]
    public void With_one_factor_Aalens_curves_are_the_groups_own_Nelson_Aalen_curves()
    {
        Lives lives = Simulated(2000, seed: 1, ratio: 2).Select(new Selection { Ages = new WholeRange(65, 84) });
        Estimate[] own = [.. Cox.Fit(lives, Terms.None, new CoxOptions { Strata = ["sex"] }).Baseline([80])
            .Select(point => point.CumulativeHazard)];
        Dictionary<string, Estimate> aalen = AdditiveHazards.Fit(lives, Sex, AgeVarying).Aalen!.Cumulative.Where(e => e.Age == 80)
            .ToDictionary(e => e.Term, e => e.Estimate);
        Close(own[0].Value, aalen["intercept"].Value, 1e-10);
        Close(own[1].Value - own[0].Value, aalen["sex=M"].Value, 1e-10);
        Close(double.Hypot(own[0].StandardError!.Value, own[1].StandardError!.Value), aalen["sex=M"].StandardError, 1e-10);
    }

    [Fact]
    public void An_age_varying_basis_follows_an_excess_that_changes()
    {
        Cells cells = Exact(("A", 2000, age => Women(age)), ("B", 500, age => Women(age) + (age < 75 ? 0.01 : 0.05)));
        AdditiveFit fit = AdditiveHazards.Fit(cells, Area, AgeVarying);
        Assert.Equal(Women(62) + 0.01, fit.Basis.Rate(62, new Profile(("area", "B"))), 1e-12);
        Assert.Equal(Women(88) + 0.05, fit.Basis.Rate(88, new Profile(("area", "B"))), 1e-12);
        Assert.Equal((15 * 0.01) + (5 * 0.05), fit.Aalen!.Cumulative.Single(e => e is { Term: "area=B", Age: 80 }).Estimate.Value, 1e-12);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Draws_are_as_wide_as_the_spread_of_repeated_studies(bool ageVarying)
    {
        // A large excess makes the correlation between the baseline and the coefficient matter.
        Basis[] studies = [.. Enumerable.Range(0, 300).Select(seed =>
            AdditiveHazards.Fit(Simulated(1000, seed, excess: 0.1), Sex, new AdditiveOptions { AgeVarying = ageVarying }).Basis)];
        foreach (Profile profile in new[] { Men, new Profile(("sex", "F")) })
        {
            double[] integrals = [.. studies.Select(basis => Integral(basis, profile, 68, 82))];
            Close(((Women(82) - Women(68)) / 0.1) + (profile == Men ? 1.4 : 0), integrals.Average(), 0.02);
            Close(Estimate.FromDraws(0, integrals).StandardError!.Value,
                studies[..10].Average(basis => DeviationOfIntegral(basis, profile, 68, 82, 300)), 0.12);
        }
    }
}
