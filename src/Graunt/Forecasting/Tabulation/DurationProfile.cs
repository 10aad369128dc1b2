namespace Graunt.Forecasting.Tabulation;

/// <summary>
/// The log rate at each duration, from deaths that each straddle two: deaths(j) is Poisson with mean μ(j-1)·before(j) + μ(j)·after(j).
/// Solved exactly, an error at one duration passes to the next with its sign changed and never dies out, so a penalty on the second
/// differences damps it. The penalty grows with duration, since a profile bends most in its first years.
/// </summary>
internal sealed class DurationProfile(double[] deaths, double[] before, double[] after, double smoothing) : Likelihood
{
    // A slight pull towards a level profile keeps the rate finite at a duration without deaths.
    private const double Levelling = 0.05;

    public override IReadOnlyList<string> Names => [.. deaths.Select((_, d) => $"duration {d}")];

    /// <summary>The smoothing with the highest marginal likelihood, by Laplace's approximation, among steps of √10.</summary>
    public static double ChooseSmoothing(double[] deaths, double[] before, double[] after, double[] start, Execution execution) =>
        Enumerable.Range(0, 11).Select(step => Math.Pow(10, step / 2.0)).MaxBy(smoothing =>
        {
            Maximum maximum = Optimiser.Maximise(new DurationProfile(deaths, before, after, smoothing), start, execution);
            return maximum.Converged && Cholesky.Of(maximum.Information) is { } factor
                ? maximum.Value + (((Math.Max(0, deaths.Length - 2) * Math.Log(smoothing)) - factor.LogDeterminant) / 2)
                : double.NegativeInfinity;
        });

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        double value = 0;
        for (int j = 0; j < deaths.Length; j++)
        {
            if (j >= 1) value -= Penalty(theta, j - 1, [-1, 1], Levelling, gradient, information);
            if (j >= 2) value -= Penalty(theta, j - 2, [1, -2, 1], smoothing * Math.Pow(j - 1, 4), gradient, information);
            int first = Math.Max(j - 1, 0);
            double[] means = j == 0 ? [after[0] * Math.Exp(theta[0])] : [before[j] * Math.Exp(theta[j - 1]), after[j] * Math.Exp(theta[j])];
            double mean = means.Sum();
            if (mean == 0) continue;
            // Measured from the saturated value, so that rounding does not grow with the number of deaths.
            value -= Residual.Deviance(deaths[j], mean) / 2;
            for (int a = 0; a < means.Length; a++)
            {
                double slope = ((deaths[j] / mean) - 1) * means[a];
                gradient?[first + a] += slope;
                for (int b = 0; information is not null && b < means.Length; b++)
                    information[first + a, first + b] += (deaths[j] * means[a] * means[b] / (mean * mean)) - (a == b ? slope : 0);
            }
        }
        return value;
    }

    private static double Penalty(double[] theta, int first, double[] stencil, double weight, double[]? gradient, Matrix? information)
    {
        double difference = stencil.Select((coefficient, i) => coefficient * theta[first + i]).Sum();
        for (int a = 0; a < stencil.Length; a++)
        {
            gradient?[first + a] -= weight * difference * stencil[a];
            for (int b = 0; information is not null && b < stencil.Length; b++)
                information[first + a, first + b] += weight * stencil[a] * stencil[b];
        }
        return weight * difference * difference / 2;
    }
}
