namespace Graunt.Valuation;

/// <summary>What a basis with several states adds to the values of a life.</summary>
public sealed record StateValues
{
    internal StateValues()
    {
    }

    /// <summary>
    /// For each living state, the expected years in it and the value of 1 a year while in it; the latter null without interest.
    /// </summary>
    public IReadOnlyList<(string State, double Years, Estimate? Annuity)> States { get; internal init; } = [];

    /// <summary>For each move, the value of 1 each time it is made; empty without interest.</summary>
    public IReadOnlyList<(Move Move, Estimate Value)> Moves { get; internal init; } = [];

    /// <summary>The life's values if it could leave its present state only by death.</summary>
    public ValueRow WithoutMoves { get; internal init; } = null!;

    /// <summary>The product's values, if one was given.</summary>
    public ProductValues? Product { get; internal init; }
}

/// <summary>The price and reserves of a <see cref="StateProduct"/>.</summary>
public sealed record ProductValues
{
    internal ProductValues()
    {
    }

    /// <summary>The present value of the annuities.</summary>
    public Estimate Annuities { get; internal init; }

    /// <summary>The present value of the lump sums.</summary>
    public Estimate LumpSums { get; internal init; }

    /// <summary>The present value of both, which is the single premium.</summary>
    public Estimate Benefits { get; internal init; }

    /// <summary>The benefits' value if the life could leave its present state only by death.</summary>
    public double BenefitsWithoutMoves { get; internal init; }

    /// <summary>
    /// The level yearly premium that pays for the benefits; null if the life does not start in a state where premiums are paid.
    /// </summary>
    public Estimate? Premium { get; internal init; }

    /// <summary>Benefits less premiums, at the premium that the product gives; null if it gives none.</summary>
    public Estimate? Reserve { get; internal init; }

    /// <summary>
    /// The reserve at each anniversary for a life then in each living state, and newly in it where the stay matters, at the point
    /// estimates. It is taken before payments in advance and after those in arrears.
    /// </summary>
    public IReadOnlyList<(double Age, string State, double Reserve)> Reserves { get; internal init; } = [];

    /// <summary>
    /// For several levels of dependency, the simple products that together make the same payments: each level's whole yearly amount,
    /// and the annuity and premium of the product that covers that level or worse. The premiums add up to that of the whole.
    /// </summary>
    public IReadOnlyList<(double Amount, double Annuity, double Premium)> Layers { get; internal init; } = [];
}
