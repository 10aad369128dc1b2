namespace Graunt.Segments;

/// <summary>
/// A Cox model. Its parameters are log hazard ratios. Its basis holds the baseline by bands of whole ages with at least five deaths each,
/// and beyond the data follows a Gompertz line through the nearest twenty years. Draws vary the baseline and the coefficients together.
/// </summary>
public sealed class CoxFit : FittedModel
{
    internal CoxFit(BandedBasis basis, MortalityData data, IEnumerable<Warning> warnings) : base("cox", basis, data.Provenance, warnings) =>
        Data = data;

    /// <summary>The rule for ties that was used.</summary>
    public CoxTies Ties { get; internal init; }

    /// <summary>The tests of all the terms together.</summary>
    public TermTests Overall { get; internal init; } = null!;

    /// <summary>The tests of each term, given all the others.</summary>
    public IReadOnlyList<TermTests> Tests { get; internal init; } = [];

    /// <summary>
    /// Each coefficient in up to twelve groups of ages, from Schoenfeld's residuals. They are level if hazards are proportional.
    /// </summary>
    public IReadOnlyList<EffectAtAge> EffectsByAge { get; internal init; } = [];

    internal CumulativeBaseline Cumulative { get; init; } = null!;

    internal MortalityData Data { get; }

    /// <summary>
    /// The cumulative baseline of each stratum that has deaths. It counts from the youngest age observed, and is level after the last
    /// death.
    /// </summary>
    /// <param name="ages">Exact ages, which are put in order; null for every age at which there was a death.</param>
    public IReadOnlyList<BaselinePoint> Baseline(IEnumerable<double>? ages = null) =>
        Cumulative.At(ages?.Select(Checked).Distinct().Order().ToArray());

    private static double Checked(double age) => age is >= 0 and <= Lives.OldestAge + 1
        ? age
        : throw new InputException($"{Words.Number(age)} is not an age. Give ages from 0 to {Lives.OldestAge}.");
}
