using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>What the margins of a composition do and do not say about its cells.</summary>
internal static class Association
{
    /// <summary>For each factor, the share of each level.</summary>
    public static double[][] Margins(FactorGrid grid, ReadOnlySpan<double> shares)
    {
        double[][] margins = [.. grid.Factors.Select(factor => new double[factor.Levels!.Count])];
        for (int cell = 0; cell < shares.Length; cell++)
        {
            foreach ((int factor, int level) in grid.Codes(cell).Index()) margins[factor][level] += shares[cell];
        }
        return margins;
    }

    /// <summary>
    /// The least and the most that a cell's share can be with these margins: max(0, Σ margins - (m - 1)) and the smallest margin.
    /// </summary>
    public static (double Lower, double Upper) FrechetBounds(double[][] margins, int[] codes)
    {
        double[] own = [.. codes.Select((level, factor) => margins[factor][level])];
        return (Math.Clamp(own.Sum() - (own.Length - 1), 0, own.Min()), own.Min());
    }

    /// <summary>
    /// The shares with given margins when each factor cuts a standard normal variable into its levels, taken in the given order, and every
    /// two variables have the same correlation. A negative one needs exactly two factors.
    /// </summary>
    public static double[] GaussianCopula(FactorGrid grid, double[][] margins, int[][] order, double correlation)
    {
        // A negative correlation is a positive one with the second factor's levels reversed.
        (double From, double To)[][] spans = [.. margins.Select((margin, factor) =>
            Spans(margin, correlation < 0 && factor == 1 ? order[factor].AsEnumerable().Reverse() : order[factor]))];
        return [.. Enumerable.Range(0, grid.Cells).Select(cell =>
            Probability([.. grid.Codes(cell).Select((level, factor) => spans[factor][level])], Math.Abs(correlation)))];
    }

    // Each level's stretch of (0, 1).
    private static (double From, double To)[] Spans(double[] margin, IEnumerable<int> order)
    {
        var spans = new (double, double)[margin.Length];
        double reached = 0;
        foreach (int level in order) spans[level] = (reached, reached = Math.Min(1, reached + margin[level]));
        return spans;
    }

    // Each variable is √ρ·z + √(1 - ρ)·noise, so given the common z they are independent.
    private static double Probability((double From, double To)[] spans, double correlation)
    {
        if (correlation == 1) return Math.Max(0, spans.Min(span => span.To) - spans.Max(span => span.From));
        (double From, double To)[] cuts = [.. spans.Select(span => (Cut(span.From), Cut(span.To)))];
        double loading = Math.Sqrt(correlation), noise = Math.Sqrt(1 - correlation), total = 0;
        for (double from = -8; from < 8; from += 0.5) total += Quadrature.Eight.Integrate(Density, from, from + 0.5);
        return total;

        double Density(double z) => cuts.Aggregate(Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau), (product, cut) => product
            * (Distributions.NormalCdf((cut.To - (loading * z)) / noise) - Distributions.NormalCdf((cut.From - (loading * z)) / noise)));
    }

    private static double Cut(double probability) => Math.Clamp(Distributions.NormalQuantile(probability), -40, 40);
}
