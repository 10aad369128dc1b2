namespace Graunt.MultiState;

/// <summary>What may have happened between two rows of a life.</summary>
public enum VisitLikelihood
{
    /// <summary>Any number of moves: the forward equations are solved.</summary>
    Exact,

    /// <summary>
    /// At most one move between living states. The probabilities then add to less than one, and those moves are underestimated.
    /// </summary>
    OneJump,
}

/// <summary>How lives were observed, and what their intensities depend on.</summary>
public sealed record MultiStateOptions
{
    /// <summary>
    /// Covariates, with coefficients of their own for each transition. A row's values hold until the
    /// life's next row; a blank repeats the last.
    /// </summary>
    public Terms Terms { get; init; } = Terms.None;

    /// <summary>
    /// An age at which all lives were alive and under observation; the shares of the states there are then estimated.
    /// Without it the likelihood is conditional on each life's first known state.
    /// </summary>
    public double? StartAge { get; init; }

    /// <summary>
    /// The ages to study. A life enters at its first known state among them, and one seen after them is censored, alive, at their end.
    /// </summary>
    public WholeRange? Ages { get; init; }

    /// <summary>The number of starting points, from 1 to 1,000. By default there is one, and three more if it does not converge.</summary>
    public int? Starts { get; init; }

    /// <summary>Exact by default.</summary>
    public VisitLikelihood Likelihood { get; init; }

    /// <summary>
    /// Living states every entry to which has a row at its exact age. The single word <c>all</c> means every living state.
    /// </summary>
    public IReadOnlyList<string> Dated { get; init; } = [];

    /// <summary>
    /// Absorbing states that a row shows to have been entered at some time since the row before. The others are exactly dated.
    /// </summary>
    public IReadOnlyList<string> Undated { get; init; } = [];
}
