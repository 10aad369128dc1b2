namespace Graunt.Pooling.Latent;

/// <summary>
/// The model log μ(x | class g) = intercept + age·(x - centre) + Σ_{j ≤ g} (step_j + tilt_j·(x - centre)), and where its parameters stand
/// in a draw: the intercept, the age slope, the steps, the tilts if there is an age interaction, then the table's shares.
/// </summary>
internal sealed record LatentLayout(ClassTable Table, double Centre, bool AgeInteraction)
{
    public const int Intercept = 0, Age = 1;

    /// <summary>Every prior ends at this force of mortality for class 0 at the centre; a flat one would otherwise be improper.</summary>
    public const double HighestRate = 20;

    public int Classes => Table.Classes;

    /// <summary>The number of parameters before the shares.</summary>
    public int HazardSize => 2 + ((Classes - 1) * (AgeInteraction ? 2 : 1));

    public int Size => HazardSize + Table.Size;

    public string[] HazardNames =>
    [
        "intercept",
        "age",
        .. Enumerable.Range(1, Classes - 1).Select(group => $"class={Words.Exact(group)}"),
        .. Enumerable.Range(1, AgeInteraction ? Classes - 1 : 0).Select(group => $"age:class={Words.Exact(group)}"),
    ];

    public string[] Names => [.. HazardNames, .. Enumerable.Range(0, Table.Size).Select(Table.Label).Select(label =>
        $"share({string.Concat(label.Levels.Values.Select(v => $"{v.Name}={v.Value}, "))}class={Words.Exact(label.Class)})")];

    /// <summary>The place of the step from the class before, for a class from 1.</summary>
    public static int Step(int group) => 1 + group;

    /// <summary>The place of the change in slope from the class before, for a class from 1.</summary>
    public int Tilt(int group) => Classes + group;

    public ReadOnlySpan<double> Shares(ReadOnlySpan<double> draw) => draw.Slice(HazardSize, Table.Size);

    /// <summary>Each class's log rate at the centre, and its age slope.</summary>
    public void Lines(ReadOnlySpan<double> draw, Span<double> levels, Span<double> slopes)
    {
        (levels[0], slopes[0]) = (draw[Intercept], draw[Age]);
        for (int group = 1; group < Classes; group++)
        {
            levels[group] = levels[group - 1] + draw[Step(group)];
            slopes[group] = slopes[group - 1] + (AgeInteraction ? draw[Tilt(group)] : 0);
        }
    }
}
