using System.Numerics.Tensors;

namespace Graunt.Pooling.Missing;

/// <summary>
/// EM: the shares become the lives expected in each cell, and the law takes a Newton step up its expected complete log-likelihood. Where
/// much information is missing EM crawls, so each two steps are extrapolated (SQUAREM, of Varadhan and Roland) if that gains more.
/// </summary>
internal static class ExpectationMaximisation
{
    private const int MostCycles = 150, CyclesBetweenChecks = 3;

    // Small gains do not show that EM is near the maximum. The Newton decrement, the squared distance to it in standard errors, does.
    private const double Close = 1e-9;

    /// <summary>Climbs from a start. The result has not converged if EM was still crawling after its last cycle.</summary>
    public static Maximum Maximise(PooledLikelihood likelihood, double[] start, Execution execution)
    {
        double[] theta = start;
        double reach = 4;
        for (int cycle = 0; ; cycle++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            if (cycle % CyclesBetweenChecks == 0)
            {
                var gradient = new double[theta.Length];
                var information = new Matrix(theta.Length, theta.Length);
                double value = likelihood.Evaluate(theta, gradient, information);
                bool close = Cholesky.Of(information) is { } factor
                    && TensorPrimitives.Dot<double>(gradient, factor.Solve(gradient)) < Close;
                if (close || cycle >= MostCycles || !double.IsFinite(value))
                    return new(theta, value, information, 3 * cycle, close ? null : "EM was still climbing");
            }

            double[] once = Step(likelihood, theta, execution), twice = Step(likelihood, once, execution);
            double[] move = [.. once.Select((value, i) => value - theta[i])];
            double[] bend = [.. twice.Select((value, i) => value - once[i] - move[i])];
            double ratio = TensorPrimitives.Norm<double>(move) / TensorPrimitives.Norm<double>(bend);
            double length = ratio > 1 ? Math.Min(ratio, reach) : 1;
            double[] leap = Step(likelihood, [.. theta.Select((value, i) => value + (2 * length * move[i]) + (length * length * bend[i]))],
                execution);
            double plain = likelihood.Evaluate(twice, null, null);
            bool gains = likelihood.Evaluate(leap, null, null) >= plain - (1e-14 * Math.Abs(plain));
            theta = gains ? leap : twice;
            reach = !gains ? Math.Max(4, length / 4) : length == reach ? 4 * reach : reach;
        }
    }

    /// <summary>One step of plain EM, which never lowers the likelihood.</summary>
    public static double[] Step(PooledLikelihood likelihood, double[] theta, Execution execution)
    {
        var expected = new ExpectedLikelihood(likelihood, theta);
        double[] law = Optimiser.Maximise(expected, theta[..likelihood.Law.Size], execution, mostIterations: 1).Theta;
        return likelihood.Join(law, expected.Lives!);
    }

    private sealed class ExpectedLikelihood(PooledLikelihood likelihood, double[] weightsAt) : Likelihood
    {
        public override IReadOnlyList<string> Names => likelihood.Law.Structure.Names;

        public Matrix? Lives { get; private set; }

        public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
        {
            Expectation expectation = likelihood.Expect(weightsAt, theta);
            Lives ??= expectation.Lives;
            if (gradient is not null) expectation.Gradient.CopyTo(gradient, 0);
            if (information is not null) expectation.Information.Values.CopyTo(information.Values, 0);
            return expectation.Value;
        }
    }
}
