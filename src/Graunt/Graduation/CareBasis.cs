namespace Graunt.Graduation;

/// <summary>Active, disabled and dead, with forces that are constant within each year of age and, for the disabled, of duration.</summary>
/// <param name="curves">The curves.</param>
/// <param name="coefficients">Their coefficients, with their uncertainty.</param>
/// <param name="disabledShare">The share of the lives at the first age that are disabled.</param>
/// <param name="dataAges">The exact ages between which there was data.</param>
internal sealed class CareBasis(CareCurves curves, ParameterDraws coefficients, double disabledShare, (double From, double To)? dataAges)
    : MultiStateBasis
{
    public const string ActiveState = "active", DisabledState = "disabled", DeadState = "dead";

    private static readonly Move Onset = new(ActiveState, DisabledState), ActiveDeath = new(ActiveState, DeadState);
    private static readonly Move DisabledDeath = new(DisabledState, DeadState), Recovery = new(DisabledState, ActiveState);

    public CareCurves Curves => curves;

    public ParameterDraws Coefficients => coefficients;

    public double DisabledShare => disabledShare;

    public CareRates Rates { get; } = curves.Rates(coefficients.Estimates);

    public override string Name => "Coherent care model" + (Axes == BasisAxes.Duration ? " by age and duration" : "");

    public override IReadOnlyList<string> States { get; } = [ActiveState, DisabledState, DeadState];

    public override IReadOnlyList<Move> Moves { get; } =
        curves.Recovery is null ? [Onset, ActiveDeath, DisabledDeath] : [Onset, ActiveDeath, DisabledDeath, Recovery];

    public override IReadOnlyList<BasisVariable> Variables { get; } =
        [new BasisVariable(StateVariable, [ActiveState, DisabledState]) { Optional = true }];

    public override BasisAxes Axes => curves.DisabledAxes;

    public override DrawKind DrawKind => coefficients.Kind;

    public override double FirstAge => curves.Ages.First;

    public override double FinalAge => curves.Ages.Last + 1;

    internal override (double From, double To)? DataAges => dataAges;

    internal override int? StoredDraws => coefficients.Count;

    internal override (double Age, double[] Shares)? InitialShares => (FirstAge, [1 - disabledShare, disabledShare, 0]);

    internal override bool DependsOnStay(int state) => Axes == BasisAxes.Duration && States[state] == DisabledState;

    internal override double UltimateStay => curves.Disabled.Across.Last;

    internal override Hazard Intensity(int move, Profile profile, Position start) => Moves[move] switch
    {
        var m when m == Onset => StepHazard.ByAge(FirstAge, Rates.Incidence),
        var m when m == ActiveDeath => StepHazard.ByAge(FirstAge, Rates.Active),
        var m when m == DisabledDeath => SplineBasis.Along(curves.Disabled, Rates.Disabled, Axes, start),
        _ => StepHazard.ByAge(FirstAge, Rates.Recovery!),
    };

    internal override Basis Draw(long seed, int index) =>
        DrawKind == DrawKind.None
            ? this
            : new CareBasis(curves, ParameterDraws.Known(coefficients.Draw(seed, index)), disabledShare, dataAges);
}
