namespace Graunt.Laws;

/// <summary>One law's place among those that <see cref="MortalityLaw.FitBest"/> tried.</summary>
/// <param name="Law">The law.</param>
/// <param name="Criteria">Its log-likelihood, AIC and BIC; null if it could not be fitted.</param>
/// <param name="Remark">Why it could not be fitted, or the simpler law that it came down to; else null.</param>
public sealed record RankedLaw(MortalityLaw Law, FitCriteria? Criteria, string? Remark);

/// <summary>A law fitted to lives or cells, with the evidence for and against it.</summary>
public sealed class LawFit : FittedModel
{
    private readonly LawSolution solution;
    private readonly Matrix scaledCovariance, covariance;

    internal LawFit(LawBasis basis, LawSolution solution, Matrix scaledCovariance, MortalityData data, IEnumerable<Warning> warnings)
        : base("law", basis, data.Provenance, warnings)
    {
        (this.solution, this.scaledCovariance, Data, Structure) = (solution, scaledCovariance, data, basis.Structure);
        covariance = solution.Likelihood.Scaling.ToUser(scaledCovariance.Rows).Sandwich(scaledCovariance);
    }

    /// <summary>The law.</summary>
    public MortalityLaw Law => Structure.Law;

    /// <summary>The log-likelihood, AIC and BIC.</summary>
    public new FitCriteria Criteria
    {
        get => base.Criteria!;
        internal init => base.Criteria = value;
    }

    /// <summary>For cells, the Poisson deviance; null for lives, which have none.</summary>
    public double? Deviance => solution.Likelihood.Data is Cells cells ? LawResiduals.Deviance(solution, cells) : null;

    /// <summary>Actual against expected deaths at each age last birthday with exposure.</summary>
    public IReadOnlyList<(int Age, Residual Residual)> ResidualsByAge =>
        [.. Residuals.Where(r => r.Factor is null).Select(r => (r.Age, r.Residual))];

    /// <summary>Actual against expected deaths at each level of each factor in the terms.</summary>
    public IReadOnlyList<(string Factor, string Level, Residual Residual)> ResidualsByLevel =>
        [.. Residuals.Where(r => r.Factor is not null)
        .GroupBy(r => (r.Factor, r.Level), r => r.Residual).Select(level =>
            (level.Key.Factor!, level.Key.Level!, level.Aggregate((sum, age) => sum.Plus(age))))];

    /// <summary>The chi-square, signs, runs and serial-correlation tests by age.</summary>
    public IReadOnlyList<GraduationTest> Tests { get; internal init; } = [];

    /// <summary>After <see cref="MortalityLaw.FitBest"/>, every law in order of AIC; otherwise empty.</summary>
    public IReadOnlyList<RankedLaw> Ranking { get; internal init; } = [];

    /// <summary>After a bootstrap, the terms of η with their bootstrap errors and percentile limits; otherwise empty.</summary>
    public IReadOnlyList<Parameter> BootstrapParameters { get; internal init; } = [];

    /// <summary>The bootstrap refits that failed.</summary>
    public int FailedRefits { get; internal init; }

    internal LawStructure Structure { get; }

    /// <summary>All the data, with any rows that were set aside.</summary>
    internal MortalityData Data { get; }

    internal IReadOnlyList<AgeResidual> Residuals { get; init; } = [];

    /// <summary>The terms that have an estimate.</summary>
    internal IReadOnlyList<string> Estimated => solution.Structure.Names;

    /// <summary>The covariance of two terms' estimates, from the observed information.</summary>
    public double Covariance(string first, string second)
    {
        _ = (this[first], this[second]);
        return covariance[solution.IndexOf(first), solution.IndexOf(second)];
    }

    /// <summary>The residuals with the errors of the expected deaths, which take another pass over the data.</summary>
    internal AgeResidual[] ResidualsWithErrors() => LawResiduals.Of(solution, scaledCovariance, Execution.Default);
}
