using Graunt.Pooling.Latent;

namespace Graunt.Pooling;

/// <summary>How well the chains have explored one parameter.</summary>
/// <param name="Term">The parameter's name.</param>
/// <param name="RHat">Rank-normalised split R-hat, the greater of its bulk and folded forms. It should be 1.01 or less.</param>
/// <param name="BulkSize">The effective number of draws for the middle of the posterior. It should be 400 or more.</param>
/// <param name="TailSize">The effective number of draws for its 5% and 95% points.</param>
public sealed record ChainDiagnostics(string Term, double RHat, double BulkSize, double TailSize);

/// <summary>
/// The criteria of one number of classes. Both are on the scale of AIC, for survival given the recorded factors; lower is better.
/// </summary>
/// <param name="Classes">The number of classes.</param>
/// <param name="Waic">The widely applicable information criterion.</param>
/// <param name="EffectiveParameters">WAIC's penalty.</param>
/// <param name="Wbic">The widely applicable Bayesian information criterion.</param>
/// <param name="WbicError">Its Monte Carlo standard error.</param>
/// <param name="MaxRHat">The highest R-hat of any parameter.</param>
public sealed record ClassCriteria(int Classes, double Waic, double EffectiveParameters, double Wbic, double WbicError, double MaxRHat);

/// <summary>
/// A fitted latent-class model. Each estimate is a posterior mean, with the posterior deviation and the central 95% interval.
/// </summary>
public sealed class LatentFit : FittedModel
{
    internal LatentFit(LatentBasis basis, Lives lives, Factor schemes, LatentSample sample, Matrix allocation,
        IEnumerable<Warning> warnings)
        : base("latent", basis, lives.Provenance, warnings) =>
        (Model, Lives, Schemes, Sample, Allocation) = (basis, lives, schemes, sample, allocation);

    /// <summary>The number of classes. Class 0 has the highest mortality.</summary>
    public int Classes => Model.Layout.Classes;

    /// <summary>The age at which the intercept and the steps hold.</summary>
    public double Centre => Model.Layout.Centre;

    /// <summary>The widely applicable information criterion, on the scale of AIC.</summary>
    public double Waic => Chosen.Waic;

    /// <summary>The widely applicable Bayesian information criterion, on the scale of BIC.</summary>
    public double Wbic => Chosen.Wbic;

    /// <summary>The criteria of every number of classes that was tried, in rising order.</summary>
    public IReadOnlyList<ClassCriteria> Candidates { get; internal init; } = [];

    /// <summary>R-hat and effective sizes for the parameters, and then for the shares.</summary>
    public IReadOnlyList<ChainDiagnostics> Diagnostics => Sample.Diagnostics.AsReadOnly();

    /// <summary>
    /// Whether every R-hat is at most 1.01 and every effective size at least 400. If not, there is a <c>not-converged</c> warning.
    /// </summary>
    public bool Converged => Sample.Converged;

    /// <summary>Which factors each scheme records.</summary>
    public IReadOnlyList<MissingPattern> Missingness { get; internal init; } = [];

    internal LatentBasis Model { get; }

    internal Lives Lives { get; }

    /// <summary>The factors over the rows, with one for each scheme where a factor is coded by scheme.</summary>
    internal Factor[] Columns { get; init; } = [];

    internal Factor Schemes { get; }

    internal LatentSample Sample { get; }

    /// <summary>Each life's probability of each class, averaged over the posterior.</summary>
    internal Matrix Allocation { get; }

    internal ClassCriteria Chosen => Candidates.First(candidate => candidate.Classes == Classes);

    /// <summary>
    /// The probability of each class for a life with these levels, at entry. Factors that the profile leaves out are unknown.
    /// </summary>
    public IReadOnlyList<Estimate> ClassShares(Profile? profile = null)
    {
        ClassTable table = Model.Layout.Table;
        int[][] involved = table.Involved(table.Grid.Codes(Basis.Resolve(profile ?? Profile.Empty)));
        return [.. Enumerable.Range(0, Classes)
            .Select(group => Summarise(draw => table.ClassWeights(involved, Model.Layout.Shares(draw))[group]))];
    }

    /// <summary>The probability of each class for one of the fitted lives, by its row from 0, given its levels and its survival.</summary>
    public IReadOnlyList<double> MemberClasses(int row) => (uint)row < Allocation.Rows
        ? Allocation.Row(row).ToArray()
        : throw new ArgumentOutOfRangeException(nameof(row), row, $"The fit has {Words.Count(Allocation.Rows, "life", "lives")}.");

    /// <summary>The posterior of any function of a draw.</summary>
    internal Estimate Summarise(Func<ReadOnlySpan<double>, double> function)
    {
        Matrix draws = Model.Draws.Sample!;
        double[] values = [.. Enumerable.Range(0, draws.Rows).Select(row => function(draws.Row(row)))];
        return Estimate.FromDraws(values.Average(), values);
    }

    /// <summary>
    /// Each life's probability of each class at the posterior mean. Allocation is stable where it agrees with <see cref="Allocation"/>.
    /// </summary>
    internal Matrix AllocationAtMean() => Pointwise.Of(Sample.Problem, [Model.Draws.Estimates], Execution.Default.Nested).Allocation;
}
