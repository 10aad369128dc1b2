namespace Graunt.Inference;

/// <summary>The refits of a bootstrap that succeeded, and the number that failed.</summary>
internal sealed record BootstrapSample(IReadOnlyList<double[]> Draws, int Failed, IReadOnlyList<Warning> Warnings)
{
    public ParameterDraws Around(double[] estimates) => ParameterDraws.Stored(estimates, Draws, DrawKind.Bootstrap);
}

/// <summary>The one bootstrap: a model says how to resample and refit, and this runs, counts and stops it.</summary>
internal static class Bootstrap
{
    /// <summary>In place of a number of samples, asks for <see cref="SamplesNeeded"/>. The command spells it "auto".</summary>
    public const int Automatic = -1;

    private const int Most = 100_000;

    /// <summary>
    /// Booth and Sarkar's rule, K = 2 Φ⁻¹(α/2p)² / ε²: with probability 1 - α = 95%, the Monte Carlo error of each of p variances is
    /// within ε = 10% of it.
    /// </summary>
    public static int SamplesNeeded(int parameters) =>
        (int)Math.Ceiling(2 * Math.Pow(Distributions.NormalQuantile(0.05 / (2 * parameters)) / 0.1, 2));

    /// <summary>
    /// Runs the refits in parallel. <paramref name="refit"/> returns the estimates, or null (or a <see cref="FitException"/>) if it fails.
    /// </summary>
    public static BootstrapSample Run(int samples, int parameters, Func<RandomStream, Execution, double[]?> refit, Execution execution)
    {
        if (samples == Automatic) samples = SamplesNeeded(parameters);
        if (samples is < 20 or > Most)
            throw new InputException($"A bootstrap takes from 20 to {Words.Count(Most)} samples, not {samples}. A thousand is usual.");
        var refits = new double[]?[samples];
        execution.For(samples,
            i => refits[i] = Try(refit, new RandomStream(execution.Seed, i, substream: -2), execution.Nested), "Bootstrap");
        double[][] draws = [.. refits.OfType<double[]>()];
        int failed = samples - draws.Length;
        string count = $"{Words.Count(failed)} of {Words.Count(samples)} bootstrap refits failed";
        if (2 * failed > samples) throw new FitException($"{count}. The data is too thin for this model: simplify it.");
        return new(draws, failed, failed == 0
            ? [] : [new Warning("bootstrap-failures", $"{count} and are left out, so the limits may be too narrow.")]);
    }

    private static double[]? Try(Func<RandomStream, Execution, double[]?> refit, RandomStream random, Execution execution)
    {
        try
        {
            return refit(random, execution) is { } estimates && estimates.All(double.IsFinite) ? estimates : null;
        }
        catch (FitException)
        {
            return null;
        }
    }
}
