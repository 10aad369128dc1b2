namespace Graunt.Graduation;

/// <summary>How the shares of active and disabled lives are carried from one age to the next.</summary>
public enum ShareProjection
{
    /// <summary>
    /// The care paper's rule: at most one move a year, so that nobody dies in the year of onset. It overstates the disabled share.
    /// </summary>
    Yearly,

    /// <summary>Moves at any moment, as valuation and simulation have them.</summary>
    Continuous,
}

/// <summary>How to fit active and disabled mortality so that together they agree with general mortality.</summary>
public sealed record CoherentOptions
{
    /// <summary>The mortality of all lives together, taken as known. Give this or <see cref="Standard"/>.</summary>
    public Basis? General { get; init; }

    /// <summary>
    /// A table from which to build general mortality: a spline through all the lives, closed onto this by Brass's relation.
    /// </summary>
    public Basis? Standard { get; init; }

    /// <summary>The ages of that closing, as in <see cref="SplineOptions.CloseAges"/>.</summary>
    public WholeRange? CloseAges { get; init; }

    /// <summary>
    /// The force of becoming disabled, taken as known. If null it is graduated from the onsets, with a penalty of order 2.
    /// </summary>
    public Basis? Incidence { get; init; }

    /// <summary>The force of recovery by age, taken as known; none if null.</summary>
    public Basis? Recovery { get; init; }

    /// <summary>The weight K of the coherence penalty, up to 1e8; 0 fits each state alone. Give this or <see cref="Tolerance"/>.</summary>
    public double? Weight { get; init; }

    /// <summary>The coherence error to accept. The least weight, up to 1e8, that keeps within it is found.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The smoothing of active mortality along age.</summary>
    public Smoothing Active { get; init; } = new();

    /// <summary>The smoothing of disabled mortality along age.</summary>
    public Smoothing Disabled { get; init; } = new();

    /// <summary>The smoothing of disabled mortality along the time since onset; if null, it depends on age alone.</summary>
    public Smoothing? Duration { get; init; }

    /// <summary>The duration from which all later ones are pooled; by default the longest in the data.</summary>
    public int? LastDuration { get; init; }

    /// <summary>What chooses each λ that is not given. It is chosen for each state alone, before coherence is imposed.</summary>
    public SmoothingCriterion Criterion { get; init; }

    /// <summary>A state's ages with fewer deaths than this are left out of its likelihood, with a warning.</summary>
    public double MinimumDeaths { get; init; }

    /// <summary>The last age whose observed exposures give the shares of the states. By default the last with 10 deaths in each.</summary>
    public int? ProjectFrom { get; init; }

    /// <summary>How the shares are projected after that age.</summary>
    public ShareProjection Projection { get; init; }

    /// <summary>
    /// The last whole age with rates; every life ends on the next birthday. By default the last of the general mortality, up to 119.
    /// </summary>
    public int? ExtendTo { get; init; }

    /// <summary>
    /// The number of bootstrap refits behind the limits and draws, which then show chance in the deaths alone. With 0, the default, they
    /// come from a normal approximation that also lets the curves bend past the data, and is wider there.
    /// </summary>
    public int BootstrapSamples { get; init; }

    internal void Check()
    {
        if (General is null == Standard is null)
        {
            throw new InputException("Give the mortality of all lives together with --general, or a table to build it from with "
                + "--standard, but not both.");
        }
        if (Weight is null == Tolerance is null)
        {
            throw new InputException("Give either --weight for the coherence penalty or --tolerance for the coherence error, but not both. "
                + "The care paper takes tolerances of 2e-4 and 1e-2.");
        }
        if (Weight is { } weight and not (>= 0 and <= 1e8))
            throw new InputException($"--weight cannot be {Words.Number(weight)}. Give 0 to 1e8.");
        if (Tolerance is { } tolerance and not > 0)
            throw new InputException($"--tolerance cannot be {Words.Number(tolerance)}. Give more than 0.");
        new SplineOptions { Duration = Duration, LastDuration = LastDuration, Standard = Standard, CloseAges = CloseAges }.Check();
        foreach ((string option, Basis? basis) in new[] { ("--general", General), ("--incidence", Incidence), ("--recovery", Recovery) })
        {
            if (basis?.Axes.HasFlag(BasisAxes.Duration) == true)
                throw new InputException($"{option} depends on duration. Give rates by age alone.");
        }
    }
}
