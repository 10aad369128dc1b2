using Graunt.Laws;
using Graunt.Pooling;
using Graunt.Pooling.Latent;
using Graunt.Pooling.Sampling;
using Graunt.Tests.Inference;
using Graunt.Valuation;

namespace Graunt.Tests.Pooling;

public sealed class LatentFitTests
{
    private static readonly string[] Factors = ["benefit", "area"];
    private static readonly LatentOptions Quick = new() { Chains = 2, Draws = 600, WarmUp = 150, Thin = 1, Centre = 80 };
    private static readonly Lives Small = SimulatedSchemes.TwoClasses(1, (50, "benefit"), (50, "area"));
    private static readonly Lives Large = SimulatedSchemes.TwoClasses(2, (2000, "benefit"), (500, ""));
    private static readonly Lazy<LatentFit> Fit = new(() => LatentClasses.Fit(Large, ["benefit"], Quick with { Classes = [1, 2] }));

    [Theory]
    [InlineData(1, LatentForm.Joint, false, 1)]
    [InlineData(3, LatentForm.Joint, true, 1)]
    [InlineData(3, LatentForm.Reduced, false, 0.2)]
    public void The_gradient_matches_difference_quotients_on_lives_and_on_bins(int classes, LatentForm form, bool interaction, double power)
    {
        LatentProblem problem = Problem(SimulatedSchemes.Four(3, 100), classes, form, interaction,
            LatentPrior.Conjugate with { Shares = 1.5 });
        foreach (SpellGroup[] spells in new[] { problem.Data.Groups, new SpellBins(problem.Data, interaction).At(0) })
        {
            var posterior = new LatentPosterior(problem, spells, power);
            var random = new RandomStream(4);
            DerivativeCheck.Holds(posterior,
                [.. posterior.Coordinates(problem.RandomStart(random)).Select(value => value + (0.2 * random.NextNormal()))]);
        }
    }

    [Fact]
    public void Finer_bins_come_closer_to_the_lives_and_end_as_the_lives()
    {
        LatentProblem problem = Problem(SimulatedSchemes.Four(3, 1000), 2, LatentForm.Joint, false, LatentPrior.Flat);
        var bins = new SpellBins(problem.Data, ageInteraction: false);
        var exact = new LatentPosterior(problem, problem.Data.Groups, 1);
        double[] theta = exact.Coordinates(problem.RandomStart(new RandomStream(5)));
        double Error(int level) =>
            Math.Abs(new LatentPosterior(problem, bins.At(level), 1).Evaluate(theta, null, null) - exact.Evaluate(theta, null, null));
        Assert.True(Error(2) < Math.Min(Error(0) / 5, 0.1));
        Assert.Same(problem.Data.Groups, bins.At(12));
    }

    [Theory]
    [InlineData(LatentForm.Joint, false)]
    [InlineData(LatentForm.Reduced, true)]
    public void Both_samplers_agree_with_a_plain_random_walk(LatentForm form, bool interaction)
    {
        LatentPrior prior = LatentPrior.Conjugate with { Intercept = new(2, 10), Steps = [new(2, 1)], Shares = 3 };
        LatentProblem problem = Problem(Small, 2, form, interaction, prior);
        var bins = new SpellBins(problem.Data, interaction);
        ChainRun walk = Run(new PlainWalk(Small, problem), thin: 20);
        foreach (ChainRun run in new[]
        {
            Run(new GradientChain(problem, bins, 1, new RandomStream(6), Execution.Default), thin: 1),
            Run(new AugmentationChain(problem, new RandomStream(7)), thin: 8),
        })
        {
            foreach ((int index, string name) in problem.Layout.Names.Index())
            {
                double centre = walk.Trace(index)[0].Average();
                AssertSameMean(name, walk.Trace(index)[0], run.Trace(index)[0]);
                AssertSameMean($"spread of {name}", [.. walk.Trace(index)[0].Select(x => Math.Abs(x - centre))],
                    [.. run.Trace(index)[0].Select(x => Math.Abs(x - centre))]);
            }
        }

        static ChainRun Run(Chain chain, int thin) => new(_ => chain, 1, 200 * thin, 1500, thin, "", Execution.Default);
    }

    [Fact]
    public void With_one_class_the_posterior_and_criteria_are_those_of_gompertzs_law()
    {
        LawFit law = MortalityLaw.Gompertz.Fit(Large);
        LatentFit fit = LatentClasses.Fit(Large, ["benefit"], Quick with { Classes = [1], Draws = 2000 });
        Assert.Equal(law["age"].Value, fit["age"].Value, 0.15 * law["age"].StandardError!.Value);
        Assert.InRange(fit["age"].StandardError!.Value / law["age"].StandardError!.Value, 0.9, 1.1);
        Assert.Equal(law["intercept"].Value + (80 * law["age"].Value), fit["intercept"].Value, 0.005);
        Assert.Equal(law.Criteria.Aic, fit.Waic, 0.7);
        Assert.Equal(law.Criteria.Bic, fit.Wbic, 4 * fit.Candidates[0].WbicError);
    }

    [Fact]
    public void Two_simulated_classes_are_chosen_and_recovered()
    {
        LatentFit fit = Fit.Value;
        Assert.Equal(2, fit.Classes);
        Assert.True(fit.Candidates[0].Wbic > fit.Candidates[1].Wbic);
        (Estimate Estimate, double Truth)[] pairs =
        [
            (fit["intercept"], SimulatedSchemes.Intercept + 0.75 + (80 * SimulatedSchemes.Slope)), (fit["age"], SimulatedSchemes.Slope),
            (fit["class=1"], -1.5),
            (fit.ClassShares(new Profile(("benefit", "Low")))[0], 0.75), (fit.ClassShares(new Profile(("benefit", "High")))[0], 0.2),
        ];
        Assert.All(pairs, pair => Assert.Equal(pair.Truth, pair.Estimate.Value, 3 * pair.Estimate.StandardError!.Value));
    }

    [Fact]
    public void Waic_and_members_classes_are_the_plain_averages_over_the_draws()
    {
        LatentFit fit = LatentClasses.Fit(Small, ["benefit"], Quick with { Draws = 100 });
        double[][] draws = fit.Sample.Run.Draws;
        double waic = 0;
        for (int row = 0; row < Small.Count; row++)
        {
            int[] levels = Small.Column("benefit").Text(row) switch { "High" => [0], "Low" => [1], _ => [0, 1] };
            double[][] terms = [.. draws.Select(draw => new[] { 0, 1 }.Select(group =>
                levels.Sum(level => draw[3 + (2 * level) + group]) / levels.Sum(level => draw[3 + (2 * level)] + draw[4 + (2 * level)])
                * SimulatedSchemes.Likelihood(Small, row, draw[0] + (group * draw[2]) - (80 * draw[1]), draw[1])).ToArray())];
            double[] logs = [.. terms.Select(term => Math.Log(term.Sum()))];
            waic -= 2 * (Math.Log(terms.Average(term => term.Sum())) - Math.Pow(Estimate.FromDraws(0, logs).StandardError!.Value, 2));
            Assert.Equal(terms.Average(term => term[1] / term.Sum()), fit.MemberClasses(row)[1], 1e-10);
        }
        Assert.Equal(waic, fit.Waic, 1e-7);
        Assert.Contains(fit.Warnings, w => w.Code == "not-converged");
    }

    [Fact]
    public void A_step_that_could_be_next_to_nothing_is_flagged()
    {
        // This prior outweighs the data, and makes minus the step exponential: its deviation equals its mean.
        LatentOptions options = Quick with { Prior = LatentPrior.Flat with { Steps = [new(50, 0)] } };
        Assert.Contains(LatentClasses.Fit(Small, ["benefit"], options).Warnings, w => w.Code == "weak-identification");
    }

    [Fact]
    public void A_draws_rate_is_the_survivor_weighted_mixture_and_the_best_estimate_is_the_posterior_mean()
    {
        LatentFit fit = Fit.Value;
        double[] draw = fit.Model.Draws.Draw(0, 7), levels = [draw[0] - (80 * draw[1]), draw[0] + draw[2] - (80 * draw[1])];
        double[] alive = [.. levels.Select((level, group) => draw[5 + group] * SimulatedSchemes.Survival(level, draw[1], 65, 90))];
        Hazard hazard = fit.Basis.Draw(0, 7).Follow(new Profile(("benefit", "Low")), fit.Basis.Start(65));
        Assert.Equal(alive.Sum() / (draw[5] + draw[6]), Math.Exp(-hazard.Cumulative(65, 90)), 1e-12);
        Assert.Equal(alive.Zip(levels).Sum(c => c.First * Math.Exp(c.Second + (90 * draw[1]))) / alive.Sum(), hazard.Rate(90), 1e-12);

        Estimate best = fit.Basis.For().LifeExpectancy(65);
        double mean = Enumerable.Range(0, 600).Average(i => fit.Basis.Draw(0, i).For().LifeExpectancy(65).Value);
        Assert.Equal(mean, best.Value, 0.15 * best.StandardError!.Value);
    }

    [Fact]
    public void The_seed_alone_decides_the_draws()
    {
        LatentOptions options = Quick with { Draws = 100, WarmUp = 100 };
        LatentFit one = LatentClasses.Fit(Small, Factors, options, new() { Threads = 1 });
        Lives reversed = Small.Take([.. Enumerable.Range(0, Small.Count).Reverse()]);
        LatentFit many = LatentClasses.Fit(reversed, Factors, options, new() { Threads = 3 });
        Assert.Equal(one.Parameters, many.Parameters);
        Assert.Equal(one.Candidates, many.Candidates);
        Assert.NotEqual(one.Parameters, LatentClasses.Fit(Small, Factors, options, new() { Seed = 2 }).Parameters);
    }

    [Fact]
    public void A_firm_prior_holds_the_posterior_to_it()
    {
        var weights = new Dictionary<Profile, double> { [new(("class", "0"))] = 3000, [new(("class", "1"))] = 1000 };
        LatentPrior prior = LatentPrior.Flat with { Steps = [new(2500, 10_000)], ShareWeights = weights };
        LatentFit fit = LatentClasses.Fit(Small, Factors, Quick with { Draws = 200, Form = LatentForm.Reduced, Prior = prior });
        Assert.Equal(Math.Log(0.25), fit["class=1"].Value, 0.01);
        Assert.Equal(0.75, fit.ClassShares()[0].Value, 0.005);
    }

    [Theory]
    [InlineData(LatentForm.Joint)]
    [InlineData(LatentForm.Reduced)]
    public void Exchanging_classes_of_equal_level_changes_no_likelihood_and_undoes_itself(LatentForm form)
    {
        LatentProblem problem = Problem(Small, 3, form, interaction: true, LatentPrior.Flat);
        var posterior = new LatentPosterior(problem, problem.Data.Groups, 1);
        double[] draw = problem.RandomStart(new RandomStream(9));
        (draw[2], draw[3], draw[4], draw[5]) = (-1e-12, -1e-12, 0.02, -0.03);
        double[] theta = posterior.Coordinates(draw);
        posterior.Evaluate(theta, null, null);
        double survival = posterior.Survival;
        foreach (int group in (int[])[1, 2])
        {
            double[] exchanged = posterior.Exchanged(theta, group);
            posterior.Evaluate(exchanged, null, null);
            Assert.Equal(survival, posterior.Survival, 1e-8);
            Assert.All(posterior.Exchanged(exchanged, group).Zip(theta), pair => Assert.Equal(pair.Second, pair.First, 1e-12));
        }
    }

    [Fact]
    public void Classes_that_the_factors_fix_end_in_the_order_of_their_mortality_in_every_chain()
    {
        Lives lives = SimulatedSchemes.TwoClasses(10, (500, "benefit"));
        string?[] benefits = [.. Enumerable.Range(0, lives.Count).Select(lives.Column("benefit").Text)];
        Lives copied = Lives.FromAges(lives.Entry, lives.Exit, lives.Dead, new Factor("a", benefits), new Factor("b", benefits));
        LatentOptions options = Quick with { Form = LatentForm.Reduced, Chains = 6, Draws = 300, WarmUp = 100 };
        Assert.True(LatentClasses.Fit(copied, ["a", "b"], options).ClassShares(new Profile(("a", "Low")))[0].Lower > 0.9);
    }

    [Fact]
    public void Cancellation_stops_the_chains() => Assert.ThrowsAny<OperationCanceledException>(() =>
        LatentClasses.Fit(Small, Factors, Quick, new() { Cancellation = new CancellationToken(canceled: true) }));

    private static LatentProblem Problem(Lives lives, int classes, LatentForm form, bool interaction, LatentPrior prior)
    {
        var data = new LatentData(lives, [.. Factors.Select(name => lives.Column(name).AsFactor())], 80);
        return new LatentProblem(data, new LatentLayout(new ClassTable(data.Grid, classes, form), 80, interaction), prior);
    }

    private static void AssertSameMean(string name, double[] first, double[] second)
    {
        ((double mean, double error), (double other, double otherError)) = (Convergence.Mean([first]), Convergence.Mean([second]));
        Assert.True(Math.Abs(mean - other) < 4 * double.Hypot(error, otherError),
            $"{name}: {mean} ± {error} against {other} ± {otherError}");
    }

    // Metropolis steps on the posterior of two classes written out plainly, each share being a gamma variable over its block's total.
    private sealed class PlainWalk : Chain
    {
        private readonly Lives lives;
        private readonly LatentProblem problem;
        private readonly RandomStream random = new(8);
        private readonly int[] benefits, areas;
        private double[] state;
        private double density = double.NegativeInfinity;

        public PlainWalk(Lives lives, LatentProblem problem)
        {
            (this.lives, this.problem, benefits, areas) = (lives, problem, lives.Column("benefit").AsFactor().Codes,
                lives.Column("area").AsFactor().Codes);
            state = [-2, 0.1, -1, .. new double[problem.Layout.HazardSize - 3], .. Enumerable.Repeat(1.0, problem.Layout.Table.Size)];
        }

        public override void Step()
        {
            double[] next = [.. state.Select((value, i) =>
                value + (random.NextNormal() * (i == 1 ? 0.008 : i == 3 && problem.Layout.AgeInteraction ? 0.015 : 0.18)))];
            double proposed = LogDensity(next);
            if (Math.Log(random.NextDouble()) < proposed - density) (state, density) = (next, proposed);
        }

        public override double[] Record() => [.. state[..problem.Layout.HazardSize], .. Shares(state)];

        private double[] Shares(double[] at) => [.. problem.Layout.Table.Blocks.SelectMany(block =>
        {
            double[] sizes = [.. at.Skip(problem.Layout.HazardSize + block.Start).Take(block.Length).Select(x => Math.Exp(x))];
            double total = sizes.Sum();
            return sizes.Select(size => size / total);
        })];

        private double LogDensity(double[] at)
        {
            if (at[2] >= 0) return double.NegativeInfinity;
            double tilt = problem.Layout.AgeInteraction ? at[3] : 0;
            double[] s = Shares(at);
            double total = (2 * at[0]) - (10 * Math.Exp(at[0])) + (2 * at[2]) - Math.Exp(at[2]) - (Math.Pow(tilt / 0.05, 2) / 2)
                + at.Skip(problem.Layout.HazardSize).Sum(x => (3 * x) - Math.Exp(x));
            for (int row = 0; row < lives.Count; row++)
            {
                double likelihood = 0;
                for (int g = 0, b = benefits[row], a = areas[row]; g < 2; g++)
                {
                    double weight = problem.Layout.Table.IsJoint
                        ? (b >= 0 ? s[(6 * b) + g] + s[(6 * b) + 2 + g] + s[(6 * b) + 4 + g] : s[(2 * a) + g] + s[6 + (2 * a) + g])
                        : s[g] * (b >= 0 ? s[2 + (2 * g) + b] : s[6 + (3 * g) + a]);
                    double slope = at[1] + (g * tilt);
                    likelihood += weight * SimulatedSchemes.Likelihood(lives, row, at[0] + (g * at[2]) - (80 * slope), slope);
                }
                total += Math.Log(likelihood);
            }
            return total;
        }
    }
}
