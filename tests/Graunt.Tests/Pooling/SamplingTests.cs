using Graunt.Pooling;
using Graunt.Pooling.Latent;
using Graunt.Pooling.Sampling;

namespace Graunt.Tests.Pooling;

public sealed class SamplingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void An_autoregression_has_its_known_effective_size(double correlation)
    {
        ChainDiagnostics diagnostics = Convergence.Of("x", Chains(correlation, (_, _, value) => value));
        Assert.InRange(diagnostics.BulkSize / (20_000 * (1 - correlation) / (1 + correlation)), 0.85, 1.15);
        Assert.InRange(diagnostics.RHat, 0.999, 1.005);
    }

    [Fact]
    public void R_hat_sees_a_shifted_a_wider_or_a_drifting_chain_but_no_monotone_transform()
    {
        Assert.True(Convergence.Of("x", Chains(0, (chain, _, value) => chain == 0 ? value + 0.5 : value)).RHat > 1.01);
        Assert.True(Convergence.Of("x", Chains(0, (chain, _, value) => chain == 0 ? 2 * value : value)).RHat > 1.01);
        Assert.True(Convergence.Of("x", Chains(0, (_, draw, value) => value + (draw / 5000.0))).RHat > 1.01);
        Assert.Equal(Convergence.Of("x", Chains(0.5, (_, _, value) => value)).BulkSize,
            Convergence.Of("x", Chains(0.5, (_, _, value) => Math.Exp(5 * value))).BulkSize, 1e-6);
    }

    [Fact]
    public void The_no_u_turn_sampler_gives_the_moments_of_a_skewed_correlated_density()
    {
        var sampler = new NoUTurn(new LogGammaThenNormal(), Matrix.Identity(2), new RandomStream(1)) { StepSize = 0.4 };
        NoUTurn.Point point = sampler.At([0, 0]);
        double[][] draws = [.. Enumerable.Range(0, 20_000).Select(_ => (point = sampler.Transition(point)).Theta)];
        Assert.Equal(2, draws.Average(draw => Math.Exp(draw[0])), 0.05);
        Assert.Equal(6, draws.Average(draw => Math.Exp(2 * draw[0])), 0.3);
        Assert.Equal(1, draws.Average(draw => Math.Pow(draw[1] - draw[0], 2)), 0.05);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 5)]
    [InlineData(300, 200)]
    [InlineData(205, 200)]
    public void Truncated_gamma_draws_have_the_mean_that_integration_gives(double shape, double rate)
    {
        double Integral(double power) =>
            Enumerable.Range(0, 20_000).Select(i => (i + 0.5) / 20_000).Sum(x => Math.Pow(x, power) * Math.Exp(rate * (1 - x)));
        var random = new RandomStream(2);
        double[] draws = [.. Enumerable.Range(0, 10_000).Select(_ => AugmentationChain.TruncatedGamma(shape, rate, random))];
        Estimate mean = Estimate.FromDraws(draws.Average(), draws);
        Assert.Equal(Integral(shape) / Integral(shape - 1), mean.Value, 4 * mean.StandardError!.Value / 100);
    }

    [Fact]
    public void Doubling_a_run_keeps_evenly_spaced_draws_up_to_the_last()
    {
        foreach (int length in (int[])[4, 5])
        {
            var run = new ChainRun(_ => new Counter(), 1, warmUp: 0, length, thin: 1, "", Execution.Default);
            run.Double();
            Assert.Equal(Enumerable.Range(0, length).Select(i => 2.0 + (length % 2) + (2 * i)), run.Trace(0)[0]);
        }
    }

    private static double[][] Chains(double correlation, Func<int, int, double, double> change) =>
        [.. Enumerable.Range(0, 4).Select(chain =>
    {
        var random = new RandomStream(3, chain);
        double value = random.NextNormal();
        return Enumerable.Range(0, 5000)
            .Select(draw => change(chain, draw,
                value = (correlation * value) + (Math.Sqrt(1 - (correlation * correlation)) * random.NextNormal()))).ToArray();
    })];

    // e^x is Gamma(2, 1), and y is normal about x.
    private sealed class LogGammaThenNormal : Likelihood
    {
        public override IReadOnlyList<string> Names => ["x", "y"];

        public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
        {
            double gap = theta[1] - theta[0];
            (gradient![0], gradient[1]) = (2 - Math.Exp(theta[0]) + gap, -gap);
            return (2 * theta[0]) - Math.Exp(theta[0]) - (gap * gap / 2);
        }
    }

    private sealed class Counter : Chain
    {
        private int steps;

        public override void Step() => steps++;

        public override double[] Record() => [steps];
    }
}
