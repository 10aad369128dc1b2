namespace Graunt.Valuation;

/// <summary>What a book's amounts are.</summary>
public enum BookBenefit
{
    /// <summary>Yearly pensions.</summary>
    Annuity,

    /// <summary>Sums paid on death.</summary>
    Assurance,
}

/// <summary>How a book is valued, and how sure its capital must be.</summary>
public sealed record CapitalOptions
{
    /// <summary>The interest.</summary>
    public required Interest Interest { get; init; }

    /// <summary>When payments fall.</summary>
    public Payments Payments { get; init; } = Payments.WholeLife;

    /// <summary>Whether the amounts are pensions, as by default, or sums assured.</summary>
    public BookBenefit Benefit { get; init; }

    /// <summary>
    /// For several states, the benefits of a policy whose amount is 1, in place of <see cref="Benefit"/>. Premiums are not valued.
    /// </summary>
    public StateProduct? Product { get; init; }

    /// <summary>The probability of the quantile, from 0.5 up to but not including 1; 0.995 by default.</summary>
    public double Level { get; init; } = 0.995;

    /// <summary>The number of draws: 10,000 by default, and never more than the basis stores.</summary>
    public int Draws { get; init; } = 10_000;

    /// <summary>The columns that make the segments. By default they are the first basis's factors, if those make at most 50.</summary>
    public IReadOnlyList<string>? By { get; init; }

    /// <summary>Covariates that every life shares. One that is also a column of the book is refused.</summary>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>For several states, the relative shares of each in a book that does not give the lives' states.</summary>
    public IReadOnlyList<(string State, double Share)> StateMix { get; init; } = [];

    /// <summary>The duration of every life, for a book without that column.</summary>
    public double? Duration { get; init; }

    /// <summary>The valuation date as calendar time, for a book without a date.</summary>
    public double? Year { get; init; }
}
