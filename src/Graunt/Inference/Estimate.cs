namespace Graunt.Inference;

/// <summary>A value with its uncertainty. The three other members are null where the basis is taken as known.</summary>
/// <param name="Value">The value at the point estimates.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower 95% limit.</param>
/// <param name="Upper">The upper 95% limit.</param>
public readonly record struct Estimate(double Value, double? StandardError, double? Lower, double? Upper)
{
    internal static Estimate Known(double value) => new(value, null, null, null);

    internal static Estimate Normal(double value, double standardError) =>
        new(value, standardError, value - (Distributions.Z95 * standardError), value + (Distributions.Z95 * standardError));

    /// <summary>The deviation and percentile limits of draws, which are sorted in place.</summary>
    internal static Estimate FromDraws(double value, Span<double> draws)
    {
        if (draws.Length < 2) return Known(value);
        double mean = 0, squares = 0;
        foreach (double draw in draws) mean += draw;
        mean /= draws.Length;
        foreach (double draw in draws) squares += (draw - mean) * (draw - mean);
        draws.Sort();
        return new(value, Math.Sqrt(squares / (draws.Length - 1)), Distributions.Quantile(draws, 0.025),
            Distributions.Quantile(draws, 0.975));
    }
}
