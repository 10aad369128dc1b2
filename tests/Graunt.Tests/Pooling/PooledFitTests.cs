using Graunt.Laws;
using Graunt.Pooling;
using Graunt.Pooling.Missing;
using Graunt.Tests.Inference;

namespace Graunt.Tests.Pooling;

public sealed class PooledFitTests
{
    private static readonly Terms Both = Terms.Parse("benefit + area");
    private static readonly Lives Four = SimulatedSchemes.Four(seed: 1);
    private static readonly PooledFit Fit = PooledSchemes.Fit(Four, Both);

    private static Composition Truth => Composition.Given(SimulatedSchemes.Cells.Select(c => (Cell(c.Benefit, c.Area), c.Share)));

    [Fact]
    public void The_log_likelihood_and_member_weights_are_the_plain_sums_over_possible_cells()
    {
        double total = 0;
        for (int row = 0; row < Four.Count; row++)
        {
            Dictionary<Profile, double> terms = Fit.Composition
                .Where(cell => cell.Levels.Values.All(level => (Four.Column(level.Name).Text(row) ?? level.Value) == level.Value))
                .ToDictionary(cell => cell.Levels,
                    cell => cell.Share.Value * SimulatedSchemes.Likelihood(Four, row, Level(cell.Levels), Fit["age"].Value));
            total += Math.Log(terms.Values.Sum());
            Assert.Equal(terms.MaxBy(term => term.Value).Key, Fit.MemberWeights(row)[0].Levels);
            Assert.All(Fit.MemberWeights(row), cell => Assert.Equal(terms[cell.Levels] / terms.Values.Sum(), cell.Weight, 1e-9));
        }
        Assert.Equal(total, Fit.Criteria.LogLikelihood, 1e-7);
        Assert.Equal(10, Fit.Criteria.FreeParameters);
    }

    [Theory]
    [InlineData("gompertz", "benefit*area", false)]
    [InlineData("makeham-beard", "benefit + area + age:benefit", false)]
    [InlineData("hermite", "benefit + area + sex", false)]
    [InlineData("weibull", "benefit*size + area + cut(duration, 3)", true)]
    public void Derivatives_match_difference_quotients(string law, string terms, bool perScheme)
    {
        var setup = new PooledSetup(SimulatedSchemes.Four(2, 40), Terms.Parse(terms),
            new() { Composition = perScheme ? Composition.PerScheme : Composition.Common });
        var structure = LawStructure.For(MortalityLaw.Parse(law), setup.Design, setup.Lives);
        var cells = new CellLaw(structure, new LawScaling(structure, setup.Data.Lives, Execution.Default), setup.Data);
        var likelihood = new PooledLikelihood(setup.Data, cells, setup.Layout, Execution.Default);
        var random = new RandomStream(3);
        DerivativeCheck.Holds(likelihood,
            [.. likelihood.Names.Select(name => (name is "intercept" or "makeham" ? -3 : 0) + (0.3 * random.NextNormal()))]);
    }

    [Theory]
    [InlineData("gompertz", "benefit*size + area + age:benefit")]
    [InlineData("perks", "benefit + group(area, A|B)")]
    [InlineData("hermite", "benefit + area")]
    public void With_nothing_missing_it_is_the_ordinary_law_and_a_multinomial(string law, string terms)
    {
        Lives lives = SimulatedSchemes.Lives(4, (800, "benefit area"));
        LawFit plain = MortalityLaw.Parse(law).Fit(lives, Terms.Parse(terms));
        PooledFit pooled = PooledSchemes.Fit(lives, Terms.Parse(terms), new() { Law = MortalityLaw.Parse(law) });
        Assert.All(plain.Parameters, p => Assert.Equal(p.Estimate!.Value.Value, pooled[p.Term].Value, 1e-5));
        Assert.All(plain.Parameters, p => Assert.Equal(p.Estimate!.Value.StandardError!.Value, pooled[p.Term].StandardError!.Value, 1e-5));
        Assert.Equal(plain.Criteria.LogLikelihood + pooled.Composition.Sum(c => 800 * c.Share.Value * Math.Log(c.Share.Value)),
            pooled.Criteria.LogLikelihood, 1e-4);
        Assert.All(pooled.Composition,
            c => Assert.Equal(Math.Sqrt(c.Share.Value * (1 - c.Share.Value) / 800), c.Share.StandardError!.Value, 1e-7));
        Assert.Empty(pooled.Warnings);
    }

    [Fact]
    public void Simulated_effects_and_shares_are_recovered()
    {
        PooledFit fit = PooledSchemes.Fit(SimulatedSchemes.Four(5, 3000), Both, new() { Starts = 1 });
        (Estimate Estimate, double Truth)[] pairs =
        [
            (fit["intercept"], SimulatedSchemes.Intercept), (fit["age"], SimulatedSchemes.Slope),
            (fit["benefit=Low"], SimulatedSchemes.Low),
            (fit["area=B"], SimulatedSchemes.AreaB), (fit["area=C"], SimulatedSchemes.AreaC),
            .. fit.Composition.Zip(SimulatedSchemes.Cells, (cell, truth) => (cell.Share, truth.Share)),
        ];
        Assert.All(pairs, pair => Assert.Equal(pair.Truth, pair.Estimate.Value, 3 * pair.Estimate.StandardError!.Value));
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Em_climbs_at_every_step_and_ends_at_newtons_maximum_unaided()
    {
        PooledLikelihood likelihood = Fit.Solution.Likelihood;
        double[] theta = [-2, .. new double[9]];
        for (int step = 0; step < 10; step++)
        {
            double[] next = ExpectationMaximisation.Step(likelihood, theta, Execution.Default);
            Assert.True(likelihood.Evaluate(next, null, null) > likelihood.Evaluate(theta, null, null));
            theta = next;
        }
        PooledFit em = PooledSchemes.Fit(Four, Both, new() { Algorithm = PooledAlgorithm.Em, Starts = 2 });
        Assert.All(Fit.Parameters,
            p => Assert.Equal(p.Estimate!.Value.Value, em[p.Term].Value, 1e-4 * p.Estimate.Value.StandardError!.Value));
        Assert.Empty(em.Warnings);
    }

    [Fact]
    public void Row_order_and_thread_count_change_nothing()
    {
        Lives lives = SimulatedSchemes.Four(6, 1500);
        var options = new PooledOptions { Starts = 1 };
        PooledFit one = PooledSchemes.Fit(lives, Both, options, new() { Threads = 1 });
        Assert.Equal(one.Parameters, PooledSchemes.Fit(lives, Both, options, new() { Threads = 4 }).Parameters);
        PooledFit reversed = PooledSchemes.Fit(lives.Take([.. Enumerable.Range(0, lives.Count).Reverse()]), Both, options);
        Assert.Equal(one["area=C"].Value, reversed["area=C"].Value, 1e-8);
    }

    [Fact]
    public void Starts_that_climb_first_on_a_sample_end_at_the_same_maximum_in_fewer_passes_over_all_lives()
    {
        Lives lives = SimulatedSchemes.Lives(11, (600, "benefit"), (900, "benefit area"));
        PooledFit plain = PooledSchemes.Fit(lives, Both), quick = PooledSchemes.Fit(lives, Both, new() { SampleLives = 500 });
        Assert.All(plain.Parameters, p => Assert.Equal(p.Estimate!.Value.Value, quick[p.Term].Value, 1e-6));
        Assert.True(quick.Solution.Maximum.Iterations < plain.Solution.Maximum.Iterations);
        Assert.All(quick.Solution.Starts, end => Assert.Same(quick.Solution.Starts[0], end));
    }

    [Fact]
    public void Factors_never_seen_together_warn_until_the_composition_is_given()
    {
        Lives lives = SimulatedSchemes.Lives(7, (600, "benefit"), (600, "area"));
        Warning weak = Assert.Single(PooledSchemes.Fit(lives, Both).Warnings, w => w.Code == "weak-identification");
        Assert.All(["benefit=Low", "area=C", "small sample", "--composition", "fit latent"],
            (string words) => Assert.Contains(words, weak.Message));

        PooledFit known = PooledSchemes.Fit(lives, Both, new() { Composition = Truth });
        Assert.Empty(known.Warnings);
        Assert.Equal(5, known.Criteria.FreeParameters);
        Assert.All(known.Composition, cell => Assert.Null(cell.Share.StandardError));
    }

    [Fact]
    public void A_handful_of_complete_lives_does_not_silence_the_warning() => Assert.Contains(
        PooledSchemes.Fit(SimulatedSchemes.Lives(7, (600, "benefit"), (600, "area"), (3, "benefit area")), Both).Warnings,
        w => w.Code == "weak-identification");

    [Fact]
    public void A_combination_that_no_life_has_is_estimated_at_zero_and_can_still_be_valued()
    {
        Lives all = SimulatedSchemes.Lives(8, (900, "benefit area"), (60, ""));
        Lives lives = all.Take(Rows.Where(all.Count,
            row => (all.Column("benefit").Text(row), all.Column("area").Text(row)) != ("High", "A")));
        PooledFit fit = PooledSchemes.Fit(lives, Both);
        Assert.Equal(["boundary-share"], fit.Warnings.Select(w => w.Code));
        Assert.Equal(Estimate.Known(0), fit.Composition[0].Share);
        Assert.Equal(Math.Exp(fit["intercept"].Value + (70 * fit["age"].Value)), fit.Basis.Rate(70, Cell("High", "A")), 1e-12);
        Assert.Equal(fit.Basis.Rate(70, Cell("Low", "A")), fit.Basis.Rate(70, new Profile(("area", "A"))), 1e-12);
    }

    [Fact]
    public void A_law_whose_maximum_is_on_its_boundary_comes_down_to_the_simpler_one()
    {
        MortalityLaw[] laws = [MortalityLaw.Makeham, MortalityLaw.Beard];
        PooledFit[] fits = [.. laws.Select(law => PooledSchemes.Fit(Four, Both, new() { Law = law, Starts = 1 }))];
        Assert.All(fits, fit => Assert.True(fit.Criteria.LogLikelihood >= Fit.Criteria.LogLikelihood - 1e-8));
        PooledFit bounded = fits.First(fit => fit.Parameters[^1].Estimate is null);
        Assert.Contains(bounded.Warnings, w => w.Code == "boundary");
        Assert.Equal(Fit.Basis.Rate(80), bounded.Basis.Rate(80), 1e-8);
    }

    [Fact]
    public void Each_scheme_may_have_its_own_composition_and_its_own_level_of_mortality()
    {
        Lives lives = SimulatedSchemes.Lives(9, (300, "benefit area"), (500, "benefit area"));
        PooledFit fit = PooledSchemes.Fit(lives, Terms.Parse("benefit + area + scheme"), new() { Composition = Composition.PerScheme });
        double inFirst = Enumerable.Range(0, 300)
            .Count(row => lives.Column("benefit").Text(row) == "High" && lives.Column("area").Text(row) == "A");
        Assert.Equal(new Profile(("scheme", "s0"), ("benefit", "High"), ("area", "A")), fit.Composition[0].Levels);
        Assert.Equal(inFirst / 300, fit.Composition[0].Share.Value, 1e-7);
        Assert.Equal(6 + 10, fit.Criteria.FreeParameters);
        double expected = fit.Composition.Skip(6).Sum(cell => cell.Share.Value * fit.Basis.Rate(70, cell.Levels));
        Assert.Equal(expected, fit.Basis.Rate(70, new Profile(("scheme", "s1"))), 1e-12);
    }

    [Fact]
    public void A_terms_test_is_the_refit_without_it_and_the_profile_passes_through_it()
    {
        PooledFit without = PooledSchemes.Fit(Four, Terms.Parse("area"), new() { Factors = ["benefit", "area"] });
        TermTest test = Fit.TestTerms()[0];
        Assert.Equal(("benefit", 1), (test.Term, test.DegreesOfFreedom));
        Assert.Equal(2 * (Fit.Criteria.LogLikelihood - without.Criteria.LogLikelihood), test.Statistic, 1e-6);
        Assert.Equal(test.Statistic, Assert.Single(ModelComparison.Of(("small", without), ("large", Fit)).Tests).Statistic, 1e-6);
    }

    [Theory]
    [InlineData("intercept")]
    [InlineData("area=C")]
    public void The_profile_likelihood_bends_as_the_standard_error_says(string term)
    {
        IReadOnlyList<ProfilePoint> points = Fit.ProfileLikelihood(term);
        Assert.Equal(new ProfilePoint(Fit[term].Value, Fit.Criteria.LogLikelihood), points[6]);
        // Half a standard error either way costs an eighth.
        Assert.Equal(Fit.Criteria.LogLikelihood - 0.125, (points[5].LogLikelihood + points[7].LogLikelihood) / 2, 0.003);
    }

    [Fact]
    public void The_sweep_at_zero_is_the_fit_with_independent_factors()
    {
        double Margin(string name, Profile cell) => Fit.Composition.Where(c => c.Levels[name] == cell[name]).Sum(c => c.Share.Value);
        Composition independent =
            Composition.Given(Fit.Composition.Select(c => (c.Levels, Margin("benefit", c.Levels) * Margin("area", c.Levels))));
        PooledFit expected = PooledSchemes.Fit(Four, Both, new() { Composition = independent });
        IReadOnlyList<SweepPoint> sweep = Fit.SweepCorrelation();
        SweepPoint zero = sweep.Single(point => point.Correlation == 0);
        Assert.Equal(expected.Criteria.LogLikelihood, zero.LogLikelihood, 1e-6);
        Assert.Equal(expected["area=C"].Value, zero.Estimates["area=C"], 1e-5);
        // Low benefits and area A, both heavy, were simulated to go together; a perfect correlation would rule out lives that were seen.
        Assert.True(sweep.MaxBy(point => point.LogLikelihood)!.Correlation > 0);
        Assert.DoesNotContain(sweep, point => Math.Abs(point.Correlation) == 1);
    }

    [Fact]
    public void Bootstrap_errors_agree_with_the_delta_method_and_supply_the_draws()
    {
        PooledFit fit = PooledSchemes.Fit(Four, Both, new() { BootstrapSamples = 100, Starts = 1 });
        Assert.Equal(DrawKind.Bootstrap, fit.Basis.DrawKind);
        Assert.All(fit.BootstrapParameters,
            p => Assert.InRange(p.Estimate!.Value.StandardError!.Value / Fit[p.Term].StandardError!.Value, 0.75, 1.3));
        Assert.All(fit.Composition.Zip(Fit.Composition),
            p => Assert.InRange(p.First.Share.StandardError!.Value / p.Second.Share.StandardError!.Value, 0.75, 1.3));
    }

    [Fact]
    public void A_partly_known_life_survives_as_the_mixture_weighted_at_its_start_age()
    {
        CellShare[] cells = [.. Fit.Composition.Where(cell => cell.Levels["benefit"] == "Low")];
        double[] alive =
            [.. cells.Select(cell => cell.Share.Value * SimulatedSchemes.Survival(Level(cell.Levels), Fit["age"].Value, 70, 90))];
        Hazard hazard = Fit.Basis.Follow(new Profile(("benefit", "Low")), Fit.Basis.Start(70));
        Assert.Equal(alive.Sum() / cells.Sum(cell => cell.Share.Value), Math.Exp(-hazard.Cumulative(70, 90)), 1e-12);
        Assert.Equal(cells.Zip(alive).Sum(cell => cell.Second * Fit.Basis.Rate(90, cell.First.Levels)) / alive.Sum(),
            hazard.Rate(90), 1e-12);
        Assert.Equal(hazard.Cumulative(70, 90), hazard.Cumulative(70, 81) + hazard.Cumulative(81, 90), 1e-12);
    }

    [Fact]
    public void Schemes_with_unlike_mixes_are_flagged()
    {
        Lives lives = Four.Take(Rows.Where(Four.Count, row => row >= 300 || Four.Column("benefit").Text(row) == "High"));
        Assert.Contains(PooledSchemes.Fit(lives, Both, new() { Starts = 1 }).Warnings, w => w.Code == "composition-differs"
            && w.Message.Contains("benefit"));
        Composition even = Composition.Given(SimulatedSchemes.Cells.Select(c => (Cell(c.Benefit, c.Area), 1.0 / 6)));
        Assert.Contains(PooledSchemes.Fit(Four, Both, new() { Composition = even, Starts = 1 }).Warnings,
            w => w.Code == "composition-differs");
    }

    [Fact]
    public void A_level_without_deaths_is_a_failed_fit()
    {
        Lives all = SimulatedSchemes.Lives(10, (300, "benefit area"));
        Lives lives = all.Take(Rows.Where(all.Count, row => !(all.Dead[row] && all.Column("area").Text(row) == "C")));
        Assert.Contains("area=C", Assert.Throws<FitException>(() => PooledSchemes.Fit(lives, Both)).Message);
    }

    private static Profile Cell(string benefit, string area) => new(("benefit", benefit), ("area", area));

    private static double Level(Profile cell) => Fit["intercept"].Value
        + cell.Values.Sum(level => Fit.Parameters.FirstOrDefault(p => p.Term == $"{level.Name}={level.Value}")?.Estimate!.Value.Value ?? 0);
}
