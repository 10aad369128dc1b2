using MathNet.Numerics;

namespace Graunt.Numerics;

/// <summary>Tail probabilities and quantiles, accurate far into the tails.</summary>
internal static class Distributions
{
    /// <summary>The normal quantile behind 95% limits.</summary>
    public const double Z95 = 1.959963984540054;

    public static double NormalCdf(double z) => 0.5 * SpecialFunctions.Erfc(-z / Math.Sqrt(2));

    public static double NormalQuantile(double probability) => -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * probability);

    public static double TwoSidedNormal(double z) => 2 * NormalCdf(-Math.Abs(z));

    /// <summary>The chance that a chi-square variable exceeds the statistic.</summary>
    public static double ChiSquareTail(double statistic, double degrees) =>
        statistic <= 0 ? 1 : SpecialFunctions.GammaUpperRegularized(degrees / 2, statistic / 2);

    /// <summary>The chance that an F variable exceeds the statistic.</summary>
    public static double FTail(double statistic, double numerator, double denominator) =>
        statistic <= 0
            ? 1
            : SpecialFunctions.BetaRegularized(denominator / 2, numerator / 2, denominator / (denominator + (numerator * statistic)));

    /// <summary>The quantile of sorted values, interpolated between neighbours (R's default, type 7).</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double position = probability * (sorted.Length - 1);
        int below = (int)position;
        return below >= sorted.Length - 1 || sorted[below] == sorted[below + 1]
            ? sorted[below]
            : sorted[below] + ((position - below) * (sorted[below + 1] - sorted[below]));
    }
}
