using System.Numerics.Tensors;

namespace Graunt.Pooling.Sampling;

/// <summary>
/// Rank-normalised R-hat and effective sample sizes, as Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021) define them.
/// </summary>
internal static class Convergence
{
    /// <summary>The diagnostics of one quantity, from chains of equal length. One that never varies has R-hat 1 and full size.</summary>
    public static ChainDiagnostics Of(string term, IReadOnlyList<double[]> chains)
    {
        double[][] halves = Split(chains);
        double[] sorted = [.. halves.SelectMany(half => half)];
        Array.Sort(sorted);
        if (sorted[0] == sorted[^1]) return new(term, 1, sorted.Length, sorted.Length);
        double median = Distributions.Quantile(sorted, 0.5);
        double low = Distributions.Quantile(sorted, 0.05), high = Distributions.Quantile(sorted, 0.95);
        double[][] bulk = NormalScores(halves), folded = NormalScores(Map(halves, value => Math.Abs(value - median)));
        double tail = Math.Min(Size(Map(halves, value => value <= low ? 1 : 0)), Size(Map(halves, value => value <= high ? 1 : 0)));
        return new(term, Math.Max(RHat(bulk), RHat(folded)), Size(bulk), tail);
    }

    /// <summary>The mean of some chains, with its Monte Carlo standard error.</summary>
    public static (double Mean, double Error) Mean(IReadOnlyList<double[]> chains)
    {
        double[][] halves = Split(chains);
        return (chains.Average(chain => chain.Average()), Math.Sqrt(Variances(halves).Pooled / Size(halves)));
    }

    // Halving each chain lets a drift within it show as disagreement.
    private static double[][] Split(IReadOnlyList<double[]> chains) =>
        [.. chains.SelectMany(chain => new[] { chain[..(chain.Length / 2)], chain[^(chain.Length / 2)..] })];

    private static double[][] Map(double[][] chains, Converter<double, double> map) =>
        Array.ConvertAll(chains, c => Array.ConvertAll(c, map));

    private static double[][] NormalScores(double[][] chains)
    {
        double[] values = [.. chains.SelectMany(chain => chain)], scores = new double[values.Length];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        for (int first = 0, end; first < values.Length; first = end)
        {
            end = first + 1;
            while (end < values.Length && values[end] == values[first]) end++;
            double score = Distributions.NormalQuantile((((first + 1 + end) / 2.0) - 0.375) / (values.Length + 0.25));
            foreach (int index in order.AsSpan(first..end)) scores[index] = score;
        }
        return [.. scores.Chunk(chains[0].Length)];
    }

    private static (double Within, double Pooled) Variances(double[][] chains)
    {
        double within = chains.Average(Variance), length = chains[0].Length;
        return (within, (within * (length - 1) / length) + Variance([.. chains.Select(chain => chain.Average())]));
    }

    private static double Variance(double[] values)
    {
        double mean = values.Average();
        return values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
    }

    private static double RHat(double[][] chains) =>
        Variances(chains) is { Pooled: > 0 } variances ? Math.Sqrt(variances.Pooled / Math.Max(variances.Within, 1e-12)) : 1;

    // Geyer's initial monotone sequence: add pairs of autocorrelations while they stay positive, never letting them rise.
    private static double Size(double[][] chains)
    {
        int length = chains[0].Length, total = length * chains.Length;
        (double within, double pooled) = Variances(chains);
        if (!(pooled > 0)) return total;
        double[][] centred = Array.ConvertAll(chains, chain =>
        {
            var deviations = new double[length];
            TensorPrimitives.Subtract(chain, chain.Average(), deviations);
            return deviations;
        });
        double time = -1, ceiling = double.PositiveInfinity;
        for (int lag = 0; lag + 1 < length; lag += 2)
        {
            ceiling = Math.Min(ceiling, Correlation(lag) + Correlation(lag + 1));
            if (ceiling <= 0) break;
            time += 2 * ceiling;
        }
        return total / Math.Max(time, 1 / Math.Log10(total));

        double Correlation(int lag) => lag == 0
            ? 1
            : 1 - ((within - (centred.Sum(c => TensorPrimitives.Dot<double>(c.AsSpan(lag), c.AsSpan(0, length - lag))) / total)) / pooled);
    }
}
