using Graunt.Experience;

namespace Graunt.Tests.Experience;

public sealed class KaplanMeierTests
{
    [Fact]
    public void Late_entry_ties_and_censoring_match_the_algebra()
    {
        // At 65, two of four die; the life censored there is at risk and the one entering there is not. At 70, one of two dies.
        SurvivalCurve curve = Lives.FromAges([65, 60, 60, 62, 60], [72, 65, 70, 65, 65], [false, true, true, true, false])
            .Curves().Curves[0];
        Assert.Equal([(65, 4), (70, 2)], curve.Steps.Select(step => ((int)step.Age, step.AtRisk)));
        SurvivalPoint point = curve.At(71)!.Value;
        Assert.Equal((0.25, 1, 3), (point.Survival.Value, point.CumulativeHazard.Value, point.CumulativeDeaths));
        Assert.Equal(0.25 * Math.Sqrt((2.0 / (4 * 2)) + (1.0 / (2 * 1))), point.Survival.StandardError!.Value, 1e-15);
        Assert.Equal(Math.Sqrt((2.0 / 16) + (1.0 / 4)), point.CumulativeHazard.StandardError!.Value, 1e-15);
        Assert.Equal(65, curve.MedianAge);
        Assert.Null(curve.At(72.5));
    }

    [Fact]
    public void Without_censoring_the_curve_is_the_share_alive_with_its_binomial_error()
    {
        double[] exits = [.. Enumerable.Range(1, 50).Select(i => 60 + (i / 2.0))];
        SurvivalCurve curve = Lives.FromAges(exits.Select(_ => 60.0), exits, exits.Select(_ => true)).Curves().Curves[0];
        Estimate survival = curve.At(70)!.Value.Survival;
        Assert.Equal(0.6, survival.Value, 1e-14);
        Assert.Equal(Math.Sqrt(0.6 * 0.4 / 50), survival.StandardError!.Value, 1e-14);
        Assert.Equal(new Estimate(0, null, null, null), curve.At(100)!.Value.Survival);
    }

    [Fact]
    public void Ages_equal_but_for_rounding_are_tied_and_a_very_short_spell_counts()
    {
        SurvivalCurve curve = Lives.FromAges([60, 60, 60, 65.3 - 1e-11], [65.3, 65.3 + 1e-13, 65.3 - 1e-13, 65.3],
            [true, true, false, true]).Curves().Curves[0];
        Assert.Equal(0.25, Assert.Single(curve.Steps).Survival.Value);
    }

    [Fact]
    public void A_start_age_conditions_on_being_alive_then()
    {
        SurvivalCurves curves =
            Lives.FromAges([60, 60, 60, 60], [62, 65, 70, 75], [true, true, true, false]).Curves(new() { StartAge = 65 });
        Assert.Equal(0.5, curves.Curves[0].At(75)!.Value.Survival.Value);
        Assert.Empty(curves.Warnings);
    }

    [Theory]
    [InlineData(false, null, "from age 62 to 70")]
    [InlineData(true, null, "stays at zero")]
    [InlineData(false, 65.0, "from age 65 to 70")]
    public void An_empty_risk_set_is_warned_of(bool firstDies, double? startAge, string words)
    {
        Warning warning = Assert.Single(Lives.FromAges([60, 70], [62, 75], [firstDies, true])
            .Curves(new() { StartAge = startAge }).Warnings);
        Assert.Equal("empty-risk-set", warning.Code);
        Assert.Contains(words, warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_group_that_is_never_at_risk_is_named()
    {
        SurvivalCurves curves =
            Lives.FromAges([60, 60], [62, 75], [true, true], new Factor("sex", ["M", "F"])).Curves(new() { By = ["sex"], StartAge = 65 });
        Assert.Equal("F", Assert.Single(curves.Curves).Profile["sex"]);
        Assert.Contains("sex=M", Assert.Single(curves.Warnings).Message, StringComparison.Ordinal);
    }
}
