using Graunt.IO;
using Graunt.Segments;
using Graunt.Valuation;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class SegmentTablesTests
{
    private static readonly SegmentOptions Quick = new() { Draws = 200 };

    private static readonly Cells Scheme = CellsFile.Read(Workspace.Example("uk-scheme-by-area.csv"))
        .Select(new Selection { Ages = new WholeRange(60, 90) });

    [Fact]
    public void Borrowing_strength_cuts_the_estimation_risk_of_the_real_schemes_smaller_area()
    {
        SegmentsFit fit = SegmentTables.Fit(Scheme, "area", Standard, new SegmentOptions { Objective = BrassObjective.LeastSquares });
        Assert.Equal("G1", fit.Base);
        Close(0.064, fit.Result("G2", SegmentMethod.Separate).RateDispersion, 0.1);
        Close(0.042, fit.Result("G2").RateDispersion, 0.1);
        Assert.True(fit.Result("G2").Liability.Dispersion < fit.Result("G2", SegmentMethod.Separate).Liability.Dispersion);
        Assert.True(fit.Result("G2", SegmentMethod.Pooled).BackTest is { Deaths: var deaths, Expected: var expected }
            && expected > 1.2 * deaths);
    }

    [Fact]
    public void Deaths_drawn_for_least_squares_are_centred_on_those_observed()
    {
        // At a force of 1, the deaths that reproduce each drawn q on the same exposure average 1.7% too many.
        Cells cells = Exact(("A", 50, _ => 1), ("B", 50, _ => 1));
        var counts = SegmentCounts.Of(cells, cells.Column("area").AsFactor());
        double mean = Enumerable.Range(0, 200)
            .Average(draw => counts.AmongLivesAtRisk(counts.Resample(BrassObjective.LeastSquares, new RandomStream(1, draw))).DeathsOf(0));
        Close(counts.DeathsOf(0), mean, 0.005);
    }

    [Fact]
    public void Every_method_is_refitted_to_the_same_draws()
    {
        SegmentsFit fit = SegmentTables.Fit(Scheme, "area", Standard, Quick);
        Assert.Equal(fit.Result("G1", SegmentMethod.Separate).Liability.Sorted, fit.Result("G1", SegmentMethod.Cox).Liability.Sorted);
        Assert.Equal(fit.Result("G1", SegmentMethod.Separate).Liability.Sorted, fit.Result("G1", SegmentMethod.Additive).Liability.Sorted);
        Assert.Equal(fit.Result("G2").RateDispersion, SegmentTables.Fit(Scheme, "area", Standard, Quick, new Execution { Threads = 1 })
            .Result("G2").RateDispersion);
    }

    [Fact]
    public void The_quick_refits_are_the_Cox_and_Lin_Ying_estimates()
    {
        var counts = SegmentCounts.Of(Scheme, Scheme.Column("area").AsFactor());
        SegmentCounts sample = counts.Resample(BrassObjective.Likelihood, new RandomStream(1));
        Terms terms = Terms.Parse("area").WithReference("area", "G1");
        Close(Cox.Fit(sample.ToCells(), terms)["area=G2"].Value, sample.LogRatios(1, [0, 0, 0])![2], 1e-6);
        Close(AdditiveHazards.Fit(sample.ToCells(), terms)["area=G2"].Value, counts.Differences(1)(sample)![2], 1e-10);
    }

    [Theory]
    [InlineData(SegmentMethod.Cox, 1.5, 0)]
    [InlineData(SegmentMethod.Additive, 1, 0.004)]
    public void A_segment_that_follows_the_method_is_predicted_exactly(SegmentMethod method, double ratio, double excess)
    {
        Cells cells = Exact(("A", 5000, age => BrassRate(age, 0.3, 0.9)), ("B", 300, age => (ratio * BrassRate(age, 0.3, 0.9)) + excess));
        SegmentsFit fit = SegmentTables.Fit(cells, "area", Standard, Quick with { Method = method, Age = 62, Until = 80, Term = 2 });
        SegmentResult result = fit.Result("B");
        Close(result.BackTest.Deaths, result.BackTest.Expected, 1e-6);
        Close((fit.Basis.For(("area", "B")) with { Draws = 0 }).LifeExpectancy(62, 80).Value, result.LifeExpectancy.Value, 1e-9);

        double first = Math.Exp(-(ratio * BrassRate(62, 0.3, 0.9)) - excess);
        double second = Math.Exp(-(ratio * BrassRate(63, 0.3, 0.9)) - excess);
        Close(((1 - first) / Math.Pow(1.03, 0.5)) + (first * (1 - second) / Math.Pow(1.03, 1.5)), result.Liability.Value, 1e-6);
    }

    [Fact]
    public void Refits_by_likelihood_are_centred_on_a_thin_segments_table()
    {
        // With about one death at each age, normal draws held above zero would add a quarter to the deaths.
        Cells cells = Exact(("A", 5000, age => BrassRate(age, 0.3, 0.9)), ("B", 25, age => BrassRate(age, 0.3, 0.9)));
        ResampledValue liability = SegmentTables.Fit(cells, "area", Standard, Quick with { Term = 5 }).Result("B").Liability;
        Close(liability.Value, liability.Mean, 0.04);
    }

    [Fact]
    public void A_segment_too_thin_to_stand_alone_still_borrows_a_table()
    {
        Cells cells = Exact(("A", 5000, age => BrassRate(age, 0.3, 0.9)), ("B", 1, age => age == 89 ? 1 : 0));
        SegmentsFit fit = SegmentTables.Fit(cells, "area", Standard, Quick);
        Assert.Contains("--method separate", fit.Warnings.Single(warning => warning.Code == "method-left-out").Message);
        Close(1, fit.Result("B").RateDispersion, 0.2);
        Assert.Throws<FitException>(() => SegmentTables.Fit(cells, "area", Standard, Quick with { Method = SegmentMethod.Separate }));
    }

    [Fact]
    public void A_negative_additive_rate_is_flagged_and_has_no_dispersion()
    {
        Cells cells = Exact(("A", 2000, age => Women(age)), ("B", 500, age => 0.3 * Women(age)));
        SegmentsFit fit = SegmentTables.Fit(cells, "area", Standard, Quick with { Method = SegmentMethod.Additive });
        Assert.Contains("negative-rate", fit.Warnings.Codes());
        Assert.Null(fit.Result("B").RateDispersion);
        Assert.Equal(0, fit.Basis.Rate(60, new Profile(("area", "B"))));
    }

    [Fact]
    public void A_segment_without_deaths_and_an_unknown_base_are_refused()
    {
        Assert.Contains("area=B", Assert.Throws<InputException>(() =>
            SegmentTables.Fit(Exact(("A", 100, _ => 0.1), ("B", 1, _ => 0)), "area", Standard)).Message);
        Assert.Contains("G0, G1 and G2",
            Assert.Throws<InputException>(() => SegmentTables.Fit(Scheme, "area", Standard, Quick with { Base = "G9" })).Message);
    }
}
