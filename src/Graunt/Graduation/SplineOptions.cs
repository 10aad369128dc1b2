namespace Graunt.Graduation;

/// <summary>How to graduate. The defaults give a curve in age over the ages of the data, with its smoothing chosen by BIC.</summary>
public sealed record SplineOptions
{
    /// <summary>The smoothing along age.</summary>
    public Smoothing Age { get; init; } = new();

    /// <summary>The smoothing along duration, for a surface in age and duration. If null, durations are added together.</summary>
    public Smoothing? Duration { get; init; }

    /// <summary>The smoothing along calendar year, for a surface in age and year. If null, years are added together.</summary>
    public Smoothing? Year { get; init; }

    /// <summary>The duration from which all later ones are pooled; by default the longest in the data.</summary>
    public int? LastDuration { get; init; }

    /// <summary>Whittaker-Henderson graduation: a coefficient for each cell in place of cubic B-splines, so no knot spacing.</summary>
    public bool Whittaker { get; init; }

    /// <summary>What chooses each λ that is not given.</summary>
    public SmoothingCriterion Criterion { get; init; }

    /// <summary>Whether to estimate the variance of deaths over their mean, and allow for it in the smoothing, limits and tests.</summary>
    public bool Overdispersion { get; init; }

    /// <summary>Ages with fewer deaths than this are left out of the likelihood, with a warning. They still get a rate.</summary>
    public double MinimumDeaths { get; init; }

    /// <summary>
    /// The last whole age with a rate; every life ends on the next birthday. By default the last age of the data, or with a
    /// <see cref="Standard"/> its last age up to 119.
    /// </summary>
    public int? ExtendTo { get; init; }

    /// <summary>A table onto which the oldest ages are closed by Brass's relation. It must depend on no covariate.</summary>
    public Basis? Standard { get; init; }

    /// <summary>
    /// The ages on which Brass's relation is fitted, and across which the curve passes over to it. By default the 15 ages that end with
    /// the last to have 10 deaths.
    /// </summary>
    public WholeRange? CloseAges { get; init; }

    /// <summary>The smoothing along the second axis, if there is one.</summary>
    internal Smoothing? Across => Duration ?? Year;

    internal BasisAxes Axes => Duration is not null ? BasisAxes.Duration : Year is not null ? BasisAxes.Year : BasisAxes.None;

    /// <summary>The λ for age and for the second axis; null where it is to be chosen.</summary>
    internal double?[] Lambdas => [Age.Lambda, Across is null ? 0 : Across.Lambda];

    internal void Check()
    {
        if (Duration is not null && Year is not null)
        {
            throw new InputException("A spline has at most one axis besides age. "
                + "Give --by duration or --by year, and select on the other.");
        }
        if (Whittaker && (Age.KnotSpacing ?? Across?.KnotSpacing) is not null)
        {
            throw new InputException("--knot-spacing does not apply with --whittaker, which has a coefficient for every cell. "
                + "Leave one out.");
        }
        if (LastDuration is not null && Duration is null)
            throw new InputException("--last-duration does not apply without --by duration. Add that, or leave it out.");
        if (CloseAges is not null && Standard is null)
            throw new InputException("--close-ages does not apply without a table to close onto. Add --standard, or leave it out.");
    }
}
