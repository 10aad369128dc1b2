using Graunt.Pooling.Sampling;

namespace Graunt.Pooling.Latent;

/// <summary>The posterior sample for one number of classes, with its diagnostics and criteria.</summary>
internal sealed class LatentSample
{
    // The limits that Vehtari and others (2021) advise.
    private const double HighestRHat = 1.01, LeastEffectiveSize = 400;

    private const int MostDoublings = 3, TemperedWarmUp = 300;
    private const double MostDivergent = 0.02;

    private readonly LatentOptions options;
    private readonly Lazy<SpellBins> bins;

    public LatentSample(LatentProblem problem, Lazy<SpellBins> bins, LatentOptions options, Execution execution)
    {
        (Problem, this.bins, this.options) = (problem, bins, options);
        bool augments = options.Sampler == LatentSampler.Augmentation;
        int warmUp = options.WarmUp ?? (augments ? 5000 : 500), thin = options.Thin ?? (augments ? 10 : 1);
        Run = new ChainRun(chain => augments ? new AugmentationChain(problem, Random(chain, execution)) : Gradient(chain, 1, execution),
            options.Chains, warmUp, Length, thin, $"Sampling {Label}", execution);
        Diagnostics = Diagnose(execution);
        for (int doubling = 0; doubling < MostDoublings && options.Thin is null && !Converged; doubling++)
        {
            Run.Double();
            Diagnostics = Diagnose(execution);
        }
    }

    public LatentProblem Problem { get; }

    public ChainRun Run { get; }

    public ChainDiagnostics[] Diagnostics { get; }

    public bool Converged => !Diagnostics.Any(Fails);

    private int Length => Math.Max(50, (options.Draws + options.Chains - 1) / options.Chains);

    private string Label => Words.Count(Problem.Layout.Classes, "class", "classes");

    /// <summary>WBIC and its Monte Carlo error: the mean of -2 log L under the posterior with the likelihood raised to 1 / log n.</summary>
    public (double Value, double Error) Wbic(Execution execution)
    {
        // A tempered likelihood has no augmented form, so the gradient sampler serves here whichever was chosen.
        double power = 1 / Math.Log(Math.Max(Problem.Data.Count, 3));
        var tempered = new ChainRun(chain => Gradient(-1 - chain, power, execution), options.Chains, TemperedWarmUp, Length, 1,
            $"WBIC for {Label}", execution);
        (double mean, double error) = Convergence.Mean(tempered.Trace(Problem.Layout.Size));
        return (-2 * mean, 2 * error);
    }

    public IEnumerable<Warning> Warnings()
    {
        if (!Converged)
        {
            yield return new Warning("not-converged", $"With {Label}, the chains have not converged for "
                + $"{Words.List(Diagnostics.Where(Fails).Select(d => d.Term), most: 4)}: the highest R-hat is "
                + $"{Words.Number(Diagnostics.Max(d => d.RHat), 4)} (1.01 at most is wanted) and the lowest effective size "
                + $"{Words.Count((long)Diagnostics.Min(d => Math.Min(d.BulkSize, d.TailSize)))} (400 at least). Do not rely on that fit. "
                + "Raise --draws or --thin, fit fewer classes, or give a firmer prior.");
        }
        if (Run.DivergentShare > MostDivergent)
        {
            yield return new Warning("divergences",
                $"With {Label}, {Words.Percent(Run.DivergentShare)} of the sampler's trajectories diverged, so it may "
                + "miss part of the posterior's tails. Fit fewer classes, give a firmer prior, or compare with --sampler augmentation.");
        }
    }

    private static bool Fails(ChainDiagnostics term) =>
        !(term.RHat <= HighestRHat && Math.Min(term.BulkSize, term.TailSize) >= LeastEffectiveSize);

    private RandomStream Random(int chain, Execution execution) => new(execution.Seed, chain, Problem.Layout.Classes);

    private GradientChain Gradient(int chain, double power, Execution execution) =>
        new(Problem, bins.Value, power, Random(chain, execution), execution.Nested);

    private ChainDiagnostics[] Diagnose(Execution execution)
    {
        string[] names = Problem.Layout.Names;
        var diagnostics = new ChainDiagnostics[names.Length];
        execution.For(names.Length, i => diagnostics[i] = Convergence.Of(names[i], Run.Trace(i)));
        return diagnostics;
    }
}
