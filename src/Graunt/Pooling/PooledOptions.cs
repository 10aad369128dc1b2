using Graunt.Laws;

namespace Graunt.Pooling;

/// <summary>How the likelihood is maximised. Both reach the same maximum.</summary>
public enum PooledAlgorithm
{
    /// <summary>
    /// Newton steps in the law's parameters and the log-ratio coordinates of the shares together, with analytic derivatives.
    /// </summary>
    Newton,

    /// <summary>Expectation-maximisation, accelerated by extrapolation.</summary>
    Em,
}

/// <summary>The choices of <see cref="PooledSchemes.Fit"/>.</summary>
public sealed record PooledOptions
{
    /// <summary>The law; Gompertz by default.</summary>
    public MortalityLaw Law { get; init; } = MortalityLaw.Gompertz;

    /// <summary>Whether the composition is common (the default), per scheme or given.</summary>
    public Composition Composition { get; init; } = Composition.Common;

    /// <summary>
    /// The factors of the composition; by default every factor in the terms, or those that a given composition names. They must include
    /// each column of the terms that is ever blank. Other covariates are taken to be independent of them. A factor that is not in the terms
    /// has no effect on mortality, and serves only to predict the others.
    /// </summary>
    public IReadOnlyList<string>? Factors { get; init; }

    /// <summary>
    /// The column that gives each life's scheme; by default one called <c>scheme</c>, and without that each file is a scheme.
    /// </summary>
    public string? SchemeColumn { get; init; }

    /// <summary>How the likelihood is maximised.</summary>
    public PooledAlgorithm Algorithm { get; init; }

    /// <summary>
    /// The starting points, from 1 to 1,000; five by default. The first has independent factors without effect, and the rest are random.
    /// </summary>
    public int Starts { get; init; } = 5;

    /// <summary>
    /// The refits of a bootstrap that resamples each scheme's lives, which then supply the basis's draws. With 0, draws are from the normal
    /// approximation; <see cref="LawOptions.AutomaticSamples"/> chooses the number by Booth and Sarkar's rule.
    /// </summary>
    public int BootstrapSamples { get; init; }

    /// <summary>The least size of the sample on which the starts are first climbed, where the lives are three times as many.</summary>
    internal int SampleLives { get; init; } = 20_000;
}
