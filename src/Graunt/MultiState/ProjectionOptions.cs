namespace Graunt.MultiState;

/// <summary>For whom and at which ages a multi-state model's results are wanted.</summary>
public sealed record ProjectionOptions
{
    /// <summary>
    /// Values of covariates; those left out take their reference level or a typical value. Lives start in its <c>state</c> if it has one,
    /// else in the model's initial shares, else in the mix seen at first visits, else in the first state.
    /// </summary>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>The relative shares of the lives that start in each state, in place of a profile's one state.</summary>
    public IReadOnlyList<(string State, double Share)> StateMix { get; init; } = [];

    /// <summary>The ages; by default, round ones across the data.</summary>
    public IReadOnlyList<double>? Ages { get; init; }

    /// <summary>
    /// The time over which transition probabilities run; by default a year, or a twentieth of the data's ages if they are not years.
    /// </summary>
    public double? Horizon { get; init; }

    /// <summary>
    /// The age up to which years in each state are counted; by default 120, or the data's last age if ages are not years.
    /// </summary>
    public double? Until { get; init; }
}

/// <summary>The intensity of a move at an age.</summary>
/// <param name="Move">The move.</param>
/// <param name="Age">The age.</param>
/// <param name="Rate">The intensity.</param>
public sealed record MoveIntensity(Move Move, double Age, Estimate Rate);

/// <summary>The chance that a life in one state at an age is in another at a later age.</summary>
/// <param name="From">The first state.</param>
/// <param name="To">The second, which may be the same.</param>
/// <param name="FromAge">The first age.</param>
/// <param name="ToAge">The later age.</param>
/// <param name="Probability">The chance.</param>
public sealed record TransitionProbability(string From, string To, double FromAge, double ToAge, Estimate Probability);

/// <summary>One living state at one age, among lives followed from the start of a projection.</summary>
/// <param name="State">The state.</param>
/// <param name="Age">The age.</param>
/// <param name="Share">Its share of the survivors.</param>
/// <param name="Mortality">Its own force of mortality, from all causes.</param>
public sealed record StateAtAge(string State, double Age, Estimate Share, Estimate Mortality);

/// <summary>All the living states together at one age.</summary>
/// <param name="Age">The age.</param>
/// <param name="Survival">The chance of being alive, from the start of the projection.</param>
/// <param name="Mortality">The force of mortality: each state's, weighted by its share.</param>
public sealed record AggregateAtAge(double Age, Estimate Survival, Estimate Mortality);

/// <summary>The time that a life can expect to spend in a state.</summary>
/// <param name="From">Its state at the start of the projection; null for the projection's own mix.</param>
/// <param name="State">The state in which the time is spent; null for all living states together.</param>
/// <param name="Years">The time.</param>
public sealed record ExpectedYears(string? From, string? State, Estimate Years);

/// <summary>An age at which two states' forces of mortality change order.</summary>
/// <param name="LowerBefore">The state with the lower mortality just before it.</param>
/// <param name="LowerAfter">The state with the lower mortality just after it.</param>
/// <param name="Age">The age. It has no limits where a piecewise rate jumps there.</param>
public sealed record MortalityCrossing(string LowerBefore, string LowerAfter, Estimate Age);
