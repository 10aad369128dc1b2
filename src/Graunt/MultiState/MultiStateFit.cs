namespace Graunt.MultiState;

/// <summary>How often one row of a life was followed by another. Any number of moves may lie between the two.</summary>
/// <param name="From">The first row's state: one state, several as in <c>a|b</c>, or <c>alive</c>.</param>
/// <param name="To">The second row's state.</param>
/// <param name="Count">The number of such pairs of rows.</param>
public sealed record ObservedMove(string From, string To, int Count);

/// <summary>Survival to an age, as fitted and as observed.</summary>
/// <param name="Age">The age.</param>
/// <param name="AtRisk">The lives under observation just before it.</param>
/// <param name="Fitted">What the model expects of the lives under observation, given only their first states and covariates.</param>
/// <param name="KaplanMeier">The estimate from the ages at death alone.</param>
public sealed record SurvivalComparison(double Age, int AtRisk, double Fitted, Estimate KaplanMeier);

/// <summary>A multi-state model fitted to visits.</summary>
public sealed class MultiStateFit : FittedModel
{
    private readonly Lazy<IReadOnlyList<SurvivalComparison>> survival;

    internal MultiStateFit(MarkovBasis basis, Provenance provenance, IEnumerable<Warning> warnings,
        Func<IReadOnlyList<SurvivalComparison>> survival)
        : base(MethodName, basis, provenance, warnings) => this.survival = new(survival);

    /// <summary>The intensities, with their uncertainty and all that follows from them.</summary>
    public new MarkovBasis Basis => (MarkovBasis)base.Basis;

    /// <summary>The log-likelihood, AIC and BIC. The n of BIC is the number of rows that show a state or a death.</summary>
    public new FitCriteria Criteria
    {
        get => base.Criteria!;
        internal init => base.Criteria = value;
    }

    /// <summary>The counts of consecutive rows by their states.</summary>
    public IReadOnlyList<ObservedMove> ObservedMoves { get; internal init; } = [];

    /// <summary>
    /// Fitted survival beside Kaplan-Meier at round ages. It is empty if some deaths are undated, no state
    /// is absorbing, or lives make hundreds of moves a year.
    /// </summary>
    public IReadOnlyList<SurvivalComparison> Survival => survival.Value;

    internal static string MethodName => "multistate";

    internal int LifeCount { get; init; }

    internal int RowCount { get; init; }

    internal int Deaths { get; init; }
}
