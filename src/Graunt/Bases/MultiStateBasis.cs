namespace Graunt.Bases;

/// <summary>A move that a multi-state basis allows.</summary>
/// <param name="From">The state left.</param>
/// <param name="To">The state entered.</param>
public readonly record struct Move(string From, string To)
{
    /// <summary>"single->married".</summary>
    public override string ToString() => $"{From}->{To}";
}

/// <summary>
/// A basis with several states and an intensity for each move between them. A state that no move leaves is absorbing, and counts as death.
/// Its force of mortality is that of all the living states together, among lives that start in the profile's <c>state</c> or, if it has
/// none, in the basis's own mix of states.
/// </summary>
public abstract class MultiStateBasis : Basis
{
    /// <summary>The optional variable of a profile that names the state in which a life starts.</summary>
    internal const string StateVariable = "state";

    private protected MultiStateBasis()
    {
    }

    /// <summary>The states, living ones first.</summary>
    public abstract IReadOnlyList<string> States { get; }

    /// <summary>The moves allowed.</summary>
    public abstract IReadOnlyList<Move> Moves { get; }

    /// <summary>The states and moves by number.</summary>
    internal virtual StateGraph Graph => field ??= new StateGraph(States, Moves);

    /// <summary>
    /// An age, and the share of lives in each of <see cref="States"/> at it; null if the basis does not say how lives start.
    /// </summary>
    internal virtual (double Age, double[] Shares)? InitialShares => null;

    /// <summary>Whether the moves out of a state depend on the time already spent in it.</summary>
    internal virtual bool DependsOnStay(int state) => false;

    /// <summary>The length of stay from which the intensities no longer depend on it.</summary>
    internal virtual double UltimateStay => double.PositiveInfinity;

    /// <summary>
    /// The intensity of one of <see cref="Moves"/> along a life. Where it depends on the stay, the position's duration is the stay so far.
    /// </summary>
    internal abstract Hazard Intensity(int move, Profile profile, Position start);

    /// <inheritdoc/>
    internal sealed override Hazard Follow(Profile profile, Position start)
    {
        (Position origin, double[] shares) = Origin(profile, start);
        return new AggregateHazard(this, profile, origin, shares, start.Age);
    }

    /// <summary>
    /// The share in each state of the lives at a position: all in the profile's state, else the initial shares' survivors.
    /// </summary>
    internal double[] SharesAt(Profile profile, Position start)
    {
        (Position origin, double[] shares) = Origin(profile, start);
        if (origin.Age == start.Age) return shares;
        Occupancy reached = Occupancy.Solve(this, profile, origin, shares, [start.Age]);
        double alive = reached.Alive(0);
        return alive > 0
            ? [.. shares.Select((_, state) => state < Graph.Living ? reached.Probability[0, state] / alive : 0)]
            : throw new InputException($"No life reaches age {Words.Number(start.Age)} in this basis. Give a lower age, or a state.");
    }

    /// <summary>The share in each state, from relative shares by name. The profile must not name a state too.</summary>
    internal double[] SharesOf(IReadOnlyList<(string State, double Share)> mix, Profile given)
    {
        if (given[StateVariable] is not null)
            throw new InputException("Both a state and a mix of states are given. Keep one.");
        double total = mix.Sum(part => part.Share);
        if (!mix.All(part => part.Share >= 0) || total is not (> 0 and < double.PositiveInfinity))
            throw new InputException("The shares of the states must be 0 or more, and not all 0. Write them as in single:0.3,married:0.7.");
        var shares = new double[States.Count];
        foreach ((string state, double share) in mix) shares[Graph.FindLiving(state)] += share / total;
        return shares;
    }

    /// <summary>Where the lives at a position are followed from, and their shares there.</summary>
    internal (Position Position, double[] Shares) Origin(Profile profile, Position start)
    {
        if (profile[StateVariable] is { } state) return (start, Graph.AllIn(Graph.FindLiving(state)));
        if (Graph.Living == 1) return (start, Graph.AllIn(0));
        string wayOut = $"Say which state the life is in: {Words.List(States.Take(Graph.Living), "or")}, as in --state {States[0]}.";
        if (InitialShares is not (double age, double[] shares)) throw new InputException($"The basis has several states. {wayOut}");
        return start.Age >= age
            ? (new Position(age, null, start.Year - (start.Age - age)), shares)
            : throw new InputException($"The basis gives the mix of states from age {Words.Number(age)}, not at {Words.Number(start.Age)}. "
                + wayOut);
    }
}
