namespace Graunt.Valuation;

/// <summary>Who is valued, and on what terms.</summary>
public sealed record ValueOptions
{
    /// <summary>The exact ages at the valuation date.</summary>
    public required IReadOnlyList<double> Ages { get; init; }

    /// <summary>The interest. Without it only life expectancies are given.</summary>
    public Interest? Interest { get; init; }

    /// <summary>When payments fall. Life expectancies are counted until the payments end.</summary>
    public Payments Payments { get; init; } = Payments.WholeLife;

    /// <summary>
    /// The covariates that are fixed. Every level of each other factor is valued, and each other number is taken at its typical value.
    /// An empty value leaves an optional covariate unknown.
    /// </summary>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>The years since selection or onset. Null means ultimate in a select table, and otherwise zero.</summary>
    public double? Duration { get; init; }

    /// <summary>The valuation date as calendar time, 2026.0 being the start of 2026. Each life then follows its cohort.</summary>
    public double? Year { get; init; }

    /// <summary>The draws behind the limits: 1,000 by default, 0 for no limits, and never more than the basis stores.</summary>
    public int Draws { get; init; } = DrawSet.Usual;

    /// <summary>A second, independent life, for joint-life, last-survivor and reversionary annuities.</summary>
    public SecondLife? Second { get; init; }

    /// <summary>
    /// For several states, the relative shares of the lives in each at the valuation date, in place of a profile's one state.
    /// </summary>
    public IReadOnlyList<(string State, double Share)> StateMix { get; init; } = [];

    /// <summary>For several states, payments while in a state and on a move.</summary>
    public StateProduct? Product { get; init; }
}

/// <summary>The second of two lives.</summary>
/// <param name="Age">Its exact age when the first life is at the first of the ages valued. The gap is kept at the other ages.</param>
public sealed record SecondLife(double Age)
{
    /// <summary>Its covariates, where they differ from the first life's.</summary>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>
    /// Its basis, whose draws are independent of the first's. By default the two lives share a basis, and each draw of it.
    /// </summary>
    public Basis? Basis { get; init; }
}
