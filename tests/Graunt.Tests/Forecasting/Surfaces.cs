using Graunt.Forecasting;
using MathNet.Numerics.Distributions;

namespace Graunt.Tests.Forecasting;

/// <summary>Cells from known rates: ages 60-67, durations 0-3 and years 2000-2011.</summary>
internal static class Surfaces
{
    public const int Ages = 8, Durations = 4, Years = 12;

    /// <summary>An index that sums to 0, with steps that are not all alike.</summary>
    public static readonly double[] K = [2.6, 2.4, 1.7, 1.5, 0.6, 0.4, -0.1, -0.9, -1.0, -1.9, -2.4, -2.9];

    private static readonly double[] Shocks = [1.0, 1.2, 0.9, 1.1, 0.7, 1.0, 1.3, 0.8, 1.0, 1.1, 0.9, 1.2];

    public static Execution Run => new() { Cancellation = TestContext.Current.CancellationToken };

    public static double A(int x) => -4.5 + (0.1 * x);

    /// <summary>It sums to 1 over the ages.</summary>
    public static double B(int x) => (12.0 - x) / 68;

    public static double C(int d) => 1.5 * Math.Exp(-d);

    public static double Classic(int x, int d, int t) => A(x) + (B(x) * K[t]);

    public static double Shifted(int x, int d, int t) => Classic(x, d, t) + C(d);

    public static double TwoIndices(int x, int d, int t) => Classic(x, d, t) + (C(d) * Shocks[t]);

    /// <summary>Deaths equal to their expectation, or Poisson about it if a seed is given.</summary>
    public static Cells Make(Func<int, int, int, double> logRate, int durations = 1, double exposure = 1e5, int? seed = null,
        Func<int, int, int, bool>? keep = null, double dispersion = 1)
    {
        var random = new RandomStream(seed ?? 0);
        (int X, int D, int T)[] places = [..
            from t in Enumerable.Range(0, Years)
            from d in Enumerable.Range(0, durations)
            from x in Enumerable.Range(0, Ages)
            where keep?.Invoke(x, d, t) != false
            select (x, d, t)];
        IEnumerable<double> means = places.Select(p => exposure * Math.Exp(logRate(p.X, p.D, p.T)));
        return Cells.From(places.Select(p => 60.0 + p.X),
            means.Select(mean => seed is null || mean == 0 ? mean : dispersion * Poisson.Sample(random, mean / dispersion)),
                places.Select(_ => exposure),
            years: places.Select(p => 2000.0 + p.T), durations: durations > 1 ? places.Select(p => (double)p.D) : null);
    }

    public static LeeCarterFit Fit(this MortalityData data, string structure = "classic", LeeCarterOptions? options = null) =>
        LeeCarter.Fit(data, Structure.Parse(structure), options, Run);

    /// <summary>The estimates of one vector, in order.</summary>
    public static double[] Vector(this FittedModel fit, string name) =>
        [.. fit.Parameters.Where(p => p.Term.StartsWith(name + "[", StringComparison.Ordinal)).Select(p => p.Estimate!.Value.Value)];

    public static string[] Codes(this FittedModel model) => [.. model.Warnings.Select(warning => warning.Code)];

    public static double Deviation(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.StandardDeviation(values);
}
