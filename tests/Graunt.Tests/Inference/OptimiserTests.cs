namespace Graunt.Tests.Inference;

public class OptimiserTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_top_of_a_curved_ridge_is_found_with_or_without_a_Hessian(bool hessian)
    {
        Maximum maximum = Optimiser.Maximise(new Rosenbrock(hessian), [-1.2, 1], Execution.Default);
        Assert.True(maximum.Converged);
        Assert.All(maximum.Theta, value => Assert.Equal(1, value, 1e-4));
        Assert.Equal(802, maximum.Information[0, 0], 0.1);
    }

    [Fact]
    public void A_profile_holds_one_parameter_fixed() =>
        Assert.Equal(9,
            Optimiser.Maximise(new RestrictedLikelihood(new Rosenbrock(true), [3, 0], [1]), [0], Execution.Default).Theta[0], 1e-9);

    [Fact]
    public void Running_out_of_steps_is_a_failure_that_names_what_moves() => Assert.Contains("still moving",
        Assert.Throws<FitException>(() =>
            Optimiser.Maximise(new Rosenbrock(true), [-1.2, 1], Execution.Default, mostIterations: 2).Require("It", "")).Message);

    [Fact]
    public void A_flat_direction_is_weak_and_never_precise()
    {
        var identification = Identification.Of(new Matrix(3, 3, [50, 50, 0, 50, 50, 0, 0, 0, 4]));
        Assert.Equal([0, 1], identification.Weak);
        Assert.Equal(0.25, identification.Covariance[2, 2], 1e-6);
    }

    [Fact]
    public void Normal_draws_have_the_covariance_that_they_were_given()
    {
        var draws = ParameterDraws.Normal([1, 2, 3], new Matrix(3, 3, [4, -1.8, 0, -1.8, 1, 0, 0, 0, 0]));
        double[][] sample = [.. Enumerable.Range(0, 40_000).Select(index => draws.Draw(5, index))];
        Assert.Equal(4, sample.Average(x => (x[0] - 1) * (x[0] - 1)), 0.1);
        Assert.Equal(-1.8, sample.Average(x => (x[0] - 1) * (x[1] - 2)), 0.05);
        Assert.All(sample, x => Assert.Equal(3, x[2]));
    }

    [Fact]
    public void A_bootstrap_counts_its_failures_and_does_not_depend_on_threads()
    {
        BootstrapSample Run(int threads) =>
            Bootstrap.Run(400, 1, (random, _) => random.NextDouble() is > 0.1 and var u ? [u] : null, new() { Threads = threads });
        BootstrapSample sample = Run(1);
        Assert.InRange(sample.Failed, 22, 58);
        Assert.Equal("bootstrap-failures", Assert.Single(sample.Warnings).Code);
        Assert.Equal(sample.Draws, Run(4).Draws);
        Assert.Equal(769, Bootstrap.SamplesNeeded(1));
    }

    private sealed class Rosenbrock(bool hessian) : Likelihood
    {
        public override IReadOnlyList<string> Names => ["x", "y"];

        public override Curvature Curvature => hessian ? Curvature.Exact : Curvature.None;

        public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
        {
            (double x, double y) = (theta[0], theta[1]);
            if (gradient is not null) (gradient[0], gradient[1]) = ((2 * (1 - x)) + (400 * x * (y - (x * x))), -200 * (y - (x * x)));
            if (information is not null) new[] { 2 - (400 * y) + (1200 * x * x), -400 * x, -400 * x, 200 }.CopyTo(information.Values, 0);
            return -Math.Pow(1 - x, 2) - (100 * Math.Pow(y - (x * x), 2));
        }
    }
}
