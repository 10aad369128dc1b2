namespace Graunt.Segments;

/// <summary>One level of a factor, or one group of a number, with its mortality at the common slope.</summary>
/// <param name="Level">The level, or the group's range, such as "5000-12000", which includes its lower end.</param>
/// <param name="Band">Its band, counted from 1.</param>
/// <param name="Experience">Its deaths against those expected on the common Gompertz law.</param>
/// <param name="Effect">The logarithm of their ratio; null without deaths.</param>
/// <param name="Standardised">The effect less the mean of all the effects, over their deviation; null without deaths.</param>
public sealed record BandedLevel(string Level, int Band, Residual Experience, Estimate? Effect, double? Standardised);

/// <summary>A band of levels with similar mortality.</summary>
/// <param name="Band">Its number, from 1.</param>
/// <param name="Name">Its levels, as in "A|B", or its range.</param>
/// <param name="Experience">Its deaths against those expected on the common Gompertz law.</param>
/// <param name="Effect">The logarithm of their ratio; null without deaths.</param>
public sealed record MortalityBand(int Band, string Name, Residual Experience, Estimate? Effect);

/// <summary>
/// A column grouped into a few bands. A factor's run from the lightest mortality to the heaviest, and a number's from its lowest values.
/// </summary>
public sealed class MortalityBands
{
    internal MortalityBands()
    {
    }

    /// <summary>
    /// The bands as a term for <see cref="Terms.Parse"/>: <c>group(area, A|B, C|D)</c> or <c>cut(amount, 5000, 12000)</c>.
    /// </summary>
    public string Term { get; internal init; } = "";

    /// <summary>The bands.</summary>
    public IReadOnlyList<MortalityBand> Bands { get; internal init; } = [];

    /// <summary>The levels, band by band.</summary>
    public IReadOnlyList<BandedLevel> Levels { get; internal init; } = [];

    /// <summary>What reading the data and banding it found.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    internal string Column { get; init; } = "";

    /// <summary>The common slope of the log rate in age.</summary>
    internal double Slope { get; init; }

    /// <summary>The dendrogram, over the indices of <see cref="Levels"/>.</summary>
    internal Merge[] Merges { get; init; } = [];

    internal Provenance Provenance { get; init; } = Provenance.None;

    /// <summary>The Poisson deviance of the levels about their bands' ratios, had there been so many bands.</summary>
    internal double Deviance(int bands) => Ward.Cut(Merges, bands).Sum(run =>
    {
        Residual[] levels = [.. Levels.Take(run).Select(level => level.Experience)];
        double ratio = levels.Sum(level => level.Deaths) / levels.Sum(level => level.Expected);
        return ratio > 0 ? levels.Sum(level => Residual.Deviance(level.Deaths, ratio * level.Expected)) : 0;
    });
}
