using Graunt.Pooling.Missing;

namespace Graunt.Pooling;

/// <summary>The share of lives at one combination of levels, at entry.</summary>
/// <param name="Levels">The levels, after the scheme where each has its own composition.</param>
/// <param name="Share">The share. It has no error where it is given, or estimated at zero.</param>
/// <param name="FrechetLower">The least that it could be, with the same share of lives at each level of each factor.</param>
/// <param name="FrechetUpper">The most that it could be.</param>
public sealed record CellShare(Profile Levels, Estimate Share, double FrechetLower, double FrechetUpper);

/// <summary>The likelihood-ratio test that a term has no effect on mortality.</summary>
/// <param name="Term">The term, such as <c>area</c>.</param>
/// <param name="Statistic">Twice the log-likelihood lost without it.</param>
/// <param name="DegreesOfFreedom">Its number of parameters.</param>
/// <param name="PValue">The chi-square tail probability, which is only rough where the fit is weakly identified.</param>
public sealed record TermTest(string Term, double Statistic, int DegreesOfFreedom, double PValue);

/// <summary>The greatest log-likelihood with one parameter held at a value.</summary>
/// <param name="Value">The parameter's value.</param>
/// <param name="LogLikelihood">The log-likelihood.</param>
public readonly record struct ProfilePoint(double Value, double LogLikelihood);

/// <summary>The fit under one assumed association of the factors.</summary>
/// <param name="Correlation">The Gaussian copula's correlation. Above zero, levels of heavy mortality go together.</param>
/// <param name="LogLikelihood">The greatest log-likelihood under it.</param>
/// <param name="Estimates">The law's parameters, by name.</param>
public sealed record SweepPoint(double Correlation, double LogLikelihood, IReadOnlyDictionary<string, double> Estimates);

/// <summary>
/// A law fitted to schemes whose factors are partly unknown. Its log-likelihood includes the probability of each life's recorded levels.
/// </summary>
public sealed class PooledFit : FittedModel
{
    private readonly Lazy<(int[] Cells, double[] Weights)[]> members;

    internal PooledFit(PooledBasis basis, PooledSetup setup, PooledSolution solution, Provenance provenance, IEnumerable<Warning> warnings)
        : base("pooled", basis, provenance, warnings)
    {
        (Setup, Solution) = (setup, solution);
        members = new(() => solution.Likelihood.With(Execution.Default).MemberWeights(solution.Maximum.Theta));
    }

    /// <summary>The log-likelihood and criteria. The free parameters include the estimated shares.</summary>
    public new FitCriteria Criteria
    {
        get => base.Criteria!;
        internal init => base.Criteria = value;
    }

    /// <summary>The composition, with errors by the delta method, or from the bootstrap if there was one.</summary>
    public IReadOnlyList<CellShare> Composition { get; internal init; } = [];

    /// <summary>Which factors each scheme records.</summary>
    public IReadOnlyList<MissingPattern> Missingness { get; internal init; } = [];

    /// <summary>The parameters with bootstrap errors and percentile limits; empty without a bootstrap.</summary>
    public IReadOnlyList<Parameter> BootstrapParameters { get; internal init; } = [];

    /// <summary>
    /// The eigenvalues of minus the Hessian, rising, in centred and scaled parameters and the log-ratio coordinates of the shares above
    /// zero. One near zero is a direction that the data does not determine.
    /// </summary>
    public IReadOnlyList<double> Eigenvalues => Eigen.Values.AsReadOnly();

    internal PooledSetup Setup { get; }

    internal PooledSolution Solution { get; }

    internal int FailedRefits { get; init; }

    internal SymmetricEigen Eigen => field ??= SymmetricEigen.Of(Solution.Maximum.Information);

    /// <summary>
    /// Likelihood-ratio tests of the terms that are not part of an interaction. Each needs a refit, and is left out if that fails.
    /// </summary>
    public IReadOnlyList<TermTest> TestTerms(Execution? execution = null) => Refits(execution).Tests();

    /// <summary>
    /// The profile likelihood of a parameter at up to 13 values, over three standard errors on either side of its estimate.
    /// </summary>
    /// <exception cref="InputException">The model has no such parameter, or no estimate of it.</exception>
    public IReadOnlyList<ProfilePoint> ProfileLikelihood(string term, Execution? execution = null)
    {
        Estimate estimate = this[term];
        return Refits(execution).Profile(Solution.Likelihood.Law.Structure.Names.ToList().IndexOf(term), estimate);
    }

    /// <summary>
    /// Refits with the composition's margins kept and joined by a Gaussian copula, for correlations in quarters from -1 (from 0 for more
    /// than two factors) to 1. Levels are ordered by mortality. A correlation that rules out some recorded life is left out; one factor
    /// gives none.
    /// </summary>
    public IReadOnlyList<SweepPoint> SweepCorrelation(Execution? execution = null) => Refits(execution).Sweep();

    /// <summary>
    /// The combinations of levels that one of the fitted lives may have, by its row from 0, with their probabilities given its recorded
    /// levels and its survival. The most likely comes first.
    /// </summary>
    public IReadOnlyList<(Profile Levels, double Weight)> MemberWeights(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Setup.Lives.Count);
        (int[] cells, double[] weights) = Member(row);
        return [.. cells.Select(Setup.Data.Grid.ProfileOf).Zip(weights).OrderByDescending(cell => cell.Second)];
    }

    internal (int[] Cells, double[] Weights) Member(int row) => members.Value[row];

    private Sensitivity Refits(Execution? execution) =>
        new(Setup, Solution, Warnings.Any(w => w.Code is Identification.WeakCode or "boundary-share"), execution ?? Execution.Default);
}
