namespace Graunt.Tests.Valuation;

/// <summary>A basis with several states, whose draws multiply every move between living states by one lognormal factor.</summary>
internal sealed class TestStates((string From, string To, Func<Position, double, Hazard> Intensity)[] moves,
    double factor = 1) : MultiStateBasis
{
    public string? StayIn { get; init; }

    public DrawKind Kind { get; init; }

    public override string Name => "Test states";

    public override IReadOnlyList<string> States { get; } = [.. moves.Select(move => move.From).Distinct(), "dead"];

    public override IReadOnlyList<Move> Moves { get; } = [.. moves.Select(move => new Move(move.From, move.To))];

    public override IReadOnlyList<BasisVariable> Variables =>
        [new BasisVariable(StateVariable, [.. States.SkipLast(1)]) { Optional = true }];

    public override BasisAxes Axes => BasisAxes.StartAge | (StayIn is null ? BasisAxes.None : BasisAxes.Duration);

    public override DrawKind DrawKind => Kind;

    public static TestStates Constant(params (string From, string To, double Rate)[] moves) => new(ToIntensities(moves));

    public static TestStates Uncertain(params (string From, string To, double Rate)[] moves) =>
        new(ToIntensities(moves)) { Kind = DrawKind.Normal };

    /// <summary>Healthy lives fall ill at 0.1 and die at 0.2; the ill die at 1 in their first year and at 0.3 afterwards.</summary>
    public static TestStates WithStay() => new([.. ToIntensities([("well", "ill", 0.1), ("well", "dead", 0.2)]),
        ("ill", "dead", (start, _) => new StepHazard([-200, start.Age + 1 - (start.Duration ?? 0)], [1, 0.3]))])
    { StayIn = "ill" };

    internal override bool DependsOnStay(int state) => States[state] == StayIn;

    internal override Hazard Intensity(int move, Profile profile, Position start) =>
        moves[move].Intensity(start, moves[move].To == "dead" ? 1 : factor);

    internal override Basis Draw(long seed, int index) => new TestStates(moves, Math.Exp(0.1 * new RandomStream(seed, index).NextNormal()));

    private static (string, string, Func<Position, double, Hazard>)[] ToIntensities((string From, string To, double Rate)[] moves) =>
        [.. moves.Select(move =>
            (move.From, move.To, (Func<Position, double, Hazard>)((_, factor) => new StepHazard([0], [move.Rate * factor]))))];
}
