namespace Graunt.Valuation;

/// <summary>
/// The mortality of lives in a multi-state basis that start in a given mix of states, or else as their profile says, perhaps with every
/// move between living states switched off from then on.
/// </summary>
internal sealed class StartingStates(MultiStateBasis states, double[]? mix, bool movesOff = false) : DerivedBasis(states)
{
    public MultiStateBasis States => (MultiStateBasis)Source;

    public override string Name => Source.Name;

    public override BasisAxes Axes => Source.Axes | BasisAxes.StartAge;

    public override IReadOnlyList<BasisVariable> Variables =>
        mix is null ? Source.Variables : field ??= [.. Source.Variables.Where(variable => variable.Name != MultiStateBasis.StateVariable)];

    public StartingStates WithoutMoves => new(States, mix, movesOff: true);

    internal override double? DefaultYear => Source.DefaultYear;

    /// <summary>The basis for lives in a mix of states; the basis itself if no mix is given.</summary>
    public static Basis Apply(Basis basis, IReadOnlyList<(string State, double Share)> mix, Profile given)
    {
        if (mix.Count == 0) return basis;
        MultiStateBasis states = Requests.RequireStates(basis, "--state");
        return new StartingStates(states, states.SharesOf(mix, given));
    }

    /// <summary>A basis as one with states; null if it has none.</summary>
    public static StartingStates? Of(Basis basis) =>
        basis is MultiStateBasis states ? new StartingStates(states, null) : basis as StartingStates;

    public double[] Shares(Profile profile, Position start) => mix ?? States.SharesAt(profile, start);

    /// <summary>What the lives at a position are paid, for each unit of each benefit.</summary>
    public UnitValues Value(StatePlan plan, Profile profile, Position start) =>
        plan.Value(States, profile, start, Shares(profile, start), movesOff);

    internal override Hazard Follow(Profile profile, Position start) =>
        new AggregateHazard(movesOff ? new DeathsOnly(States) : States, profile, start, Shares(profile, start), start.Age);

    protected override Basis Over(Basis draw) => new StartingStates((MultiStateBasis)draw, mix, movesOff);

    private sealed class DeathsOnly(MultiStateBasis source) : MultiStateBasis
    {
        private static readonly StepHazard Never = new([0], [0]);

        public override string Name => source.Name;

        public override IReadOnlyList<string> States => source.States;

        public override IReadOnlyList<Move> Moves => source.Moves;

        public override double FinalAge => source.FinalAge;

        internal override StateGraph Graph => source.Graph;

        internal override bool DependsOnStay(int state) => source.DependsOnStay(state);

        internal override Hazard Intensity(int move, Profile profile, Position start) =>
            Graph.IsDeath(move) ? source.Intensity(move, profile, start) : Never;
    }
}
