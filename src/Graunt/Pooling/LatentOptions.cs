namespace Graunt.Pooling;

/// <summary>How the factors and the class go together.</summary>
public enum LatentForm
{
    /// <summary>A free share for every combination of levels and class.</summary>
    Joint,

    /// <summary>
    /// A table of each factor by class, the factors being independent within a class. It suits many factors, or unlike codings.
    /// </summary>
    Reduced,
}

/// <summary>How the posterior is sampled. Both samplers have the same posterior.</summary>
public enum LatentSampler
{
    /// <summary>The no-U-turn sampler, with classes and unknown levels summed out.</summary>
    Nuts,

    /// <summary>Data augmentation, which draws each life's class and unknown levels in turn. It mixes far more slowly.</summary>
    Augmentation,
}

/// <summary>What chooses between numbers of classes.</summary>
public enum LatentCriterion
{
    /// <summary>The widely applicable information criterion, which aims at the best prediction.</summary>
    Waic,

    /// <summary>The widely applicable Bayesian information criterion, which aims at the true number and tends to choose fewer.</summary>
    Wbic,
}

/// <summary>The choices of <see cref="LatentClasses.Fit"/>.</summary>
public sealed record LatentOptions
{
    /// <summary>
    /// The numbers of classes to fit, each from 1 to 10; two by default. Of several, <see cref="Criterion"/> chooses one.
    /// </summary>
    public IReadOnlyList<int> Classes { get; init; } = [2];

    /// <summary>What chooses among several numbers of classes.</summary>
    public LatentCriterion Criterion { get; init; }

    /// <summary>Whether each class has an age slope of its own. The classes are then in order only at <see cref="Centre"/>.</summary>
    public bool AgeInteraction { get; init; }

    /// <summary>How the factors and the class go together.</summary>
    public LatentForm Form { get; init; }

    /// <summary>The age at which the intercept and the steps hold; by default the mean age at death, to the nearest year.</summary>
    public double? Centre { get; init; }

    /// <summary>The prior; <see cref="LatentPrior.Conjugate"/> by default.</summary>
    public LatentPrior Prior { get; init; } = LatentPrior.Conjugate;

    /// <summary>
    /// The column that gives each life's scheme; by default one called <c>scheme</c>, and without that each file is a scheme.
    /// </summary>
    public string? SchemeColumn { get; init; }

    /// <summary>
    /// Factors that each scheme codes in its own way under one name. Each becomes a factor per scheme, named as in <c>area_north</c>.
    /// </summary>
    public IReadOnlyList<string> CodedByScheme { get; init; } = [];

    /// <summary>The sampler.</summary>
    public LatentSampler Sampler { get; init; }

    /// <summary>The number of chains, from 1 to 64; four by default.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>
    /// The draws kept from all chains together, rounded up to at least 50 a chain and the same number from each; 4,000 by default.
    /// </summary>
    public int Draws { get; init; } = 4000;

    /// <summary>
    /// The iterations thrown away at the start of each chain, at least 100; by default 500, or 5,000 for data augmentation.
    /// </summary>
    public int? WarmUp { get; init; }

    /// <summary>
    /// The iterations from one kept draw to the next. By default it starts at 1, or 10 for data augmentation, and doubles up to three times
    /// while the chains have not converged.
    /// </summary>
    public int? Thin { get; init; }

    internal void Check()
    {
        if (Classes.Count == 0) throw new InputException("No number of classes is given. Give one, such as 2, or a range, such as 1-5.");
        foreach (int classes in Classes) Require("classes", classes, 1, 10);
        Require("chains", Chains, 1, 64);
        Require("draws", Draws, 1, 1_000_000);
        Require("warm-up iterations", WarmUp, 100, 10_000_000);
        Require("iterations between draws", Thin, 1, 100_000);
        if (AgeInteraction && Classes.Max() == 1)
            throw new InputException("An age interaction needs two classes or more. Add classes, or leave it out.");
        if (Prior.ShareWeights.Count > 0 && Classes.Distinct().Count() > 1)
            throw new InputException("Prior weights of single shares belong to one number of classes. Fit one number at a time.");
        Prior.Check();
    }

    private static void Require(string what, int? value, int least, int most)
    {
        if (value < least || value > most)
            throw new InputException($"The number of {what} must be from {least} to {Words.Count(most)}, not {value}.");
    }
}
