using Graunt.Pooling.Latent;

namespace Graunt.Pooling;

/// <summary>A density proportional to x^(Shape - 1)·e^(-Rate·x) over the range allowed. Shape 1 with rate 0 is uniform.</summary>
/// <param name="Shape">Above zero; it counts as so many deaths.</param>
/// <param name="Rate">Zero or more.</param>
public readonly record struct GammaPrior(double Shape, double Rate);

/// <summary>
/// The prior of a latent-class model. The age slope's prior is always uniform. Start from a preset and change it with <c>with</c>.
/// </summary>
public sealed record LatentPrior
{
    private LatentPrior()
    {
    }

    /// <summary>
    /// Weak conjugate priors: Gamma(0.09, 1) on e^intercept, gamma laws of rate 1 on e^step with shapes spread evenly from 0.5 for the
    /// first step to 0.9 for the last, and Dirichlet(1) on the shares.
    /// </summary>
    public static LatentPrior Conjugate { get; } = new();

    /// <summary>Uniform on e^intercept and on each e^step, and Dirichlet(1) on the shares.</summary>
    public static LatentPrior Flat { get; } = new() { Intercept = new(1, 0), Steps = [new(1, 0)] };

    /// <summary>The prior of e^intercept, class 0's force of mortality at the centre age, on (0, 20).</summary>
    public GammaPrior Intercept { get; init; } = new(0.09, 1);

    /// <summary>
    /// The priors of e^step on (0, 1): one for every step, or one each in order. Empty gives those of <see cref="Conjugate"/>.
    /// </summary>
    public IReadOnlyList<GammaPrior> Steps { get; init; } = [];

    /// <summary>The Dirichlet parameter of every share that <see cref="ShareWeights"/> does not name; it counts as so many lives.</summary>
    public double Shares { get; init; } = 1;

    /// <summary>
    /// Dirichlet parameters of single shares, each named by its levels and its <c>class</c>: every factor in the joint form, and one factor
    /// or none in the reduced form.
    /// </summary>
    public IReadOnlyDictionary<Profile, double> ShareWeights { get; init; } = new Dictionary<Profile, double>();

    /// <summary>The standard deviation of the normal prior, about zero, of each age interaction; 0.05 a year of age by default.</summary>
    public double InteractionDeviation { get; init; } = 0.05;

    internal GammaPrior Step(int group, int classes) => Steps.Count switch
    {
        0 => new(0.5 + (0.4 * (group - 1) / Math.Max(classes - 2, 1)), 1),
        1 => Steps[0],
        _ when Steps.Count == classes - 1 => Steps[group - 1],
        _ => throw new InputException($"The prior has {Steps.Count} steps, but {classes} classes need {classes - 1}. "
            + "Give one for all, or one each."),
    };

    internal double[] Concentrations(ClassTable table)
    {
        double[] concentrations = [.. Enumerable.Repeat(Shares, table.Size)];
        Profile[] labels = ShareWeights.Count == 0 ? [] : [.. Enumerable.Range(0, table.Size).Select(table.Label)
            .Select(label => new Profile([.. label.Levels.Values, (ClassTable.ClassName, Words.Exact(label.Class))]))];
        foreach ((Profile named, double weight) in ShareWeights)
        {
            int share = Array.FindIndex(labels, label => label.Equals(named));
            if (share < 0)
                throw new InputException($"The prior names the share {named}, which the model does not have. "
                    + $"Name shares as in {labels[^1]}.");
            concentrations[share] = weight;
        }
        return concentrations;
    }

    internal void Check()
    {
        foreach ((double shape, double rate) in Steps.Prepend(Intercept))
        {
            if (shape > 0 && rate >= 0 && double.IsFinite(shape + rate)) continue;
            throw new InputException($"A gamma prior needs a shape above zero and a rate of zero or more, not {Words.Exact(shape)} and "
                + $"{Words.Exact(rate)}.");
        }
        foreach (double weight in ShareWeights.Values.Prepend(Shares).Where(weight => !(weight > 0 && double.IsFinite(weight))))
            throw new InputException($"The prior weight of a share must be above zero, not {Words.Exact(weight)}. "
                + "A weight of 1 is uniform.");
        if (!(InteractionDeviation > 0 && double.IsFinite(InteractionDeviation)))
            throw new InputException("The prior deviation of an age interaction must be above zero, "
                + $"not {Words.Exact(InteractionDeviation)}.");
    }
}
