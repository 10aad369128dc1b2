namespace Graunt.Segments;

/// <summary>Maximises a partial likelihood, and again without each term for its likelihood-ratio test.</summary>
internal sealed class CoxEstimator(RiskSets sets, ScaledDesign design, CoxTies ties, Execution execution)
{
    private const int MostSteps = 100;

    /// <summary>The share of a likelihood ratio that may be left to the quadratic approximation.</summary>
    private const double Negligible = 1e-5;

    private double nullValue;

    /// <summary>The scaled columns in the order of the sets' rows.</summary>
    public double[][] X { get; } = sets.Arrange(design.Values, execution);

    private Likelihood Full => field ??= ties == CoxTies.Exact
        ? new ExactLikelihood(sets, X, design.Design.Names, execution)
        : new PartialLikelihood(sets, X, design.Design.Names, ties == CoxTies.Efron, execution);

    /// <summary>The estimates. An infinite one is refused by name.</summary>
    public Maximum Maximise()
    {
        double[] zero = new double[design.Size];
        var information = new Matrix(design.Size, design.Size);
        nullValue = Full.Evaluate(zero, null, information);
        if (design.Size == 0) return new Maximum(zero, nullValue, information, 0, null);
        design.RequireIdentified(information, sets.EventDeaths.Sum());

        // Where the likelihood rises for ever, the climb ends with the information along that direction all but gone, or in overflow.
        Maximum maximum = Optimiser.Maximise(Full, zero, execution, MostSteps, stage: "Fitting");
        double[] before = Identification.Of(information).Covariance.Diagonal();
        double[] after = Identification.Of(maximum.Information).Covariance.Diagonal();
        double furthest = maximum.Theta.Max(Math.Abs);
        int[] infinite = Rows.Where(design.Size, j => maximum.Converged
            ? after[j] > Math.Max(1e5, 1e4 * before[j])
            : Math.Abs(maximum.Theta[j]) > Math.Max(10, furthest / 3));
        if (infinite.Length == 0)
            return maximum.Require("The Cox model", "Simplify the terms, or take the logarithm of a very skewed one.");
        throw new FitException($"The coefficient of {Words.List(infinite.Select(j => Full.Names[j]), "and that of")} is infinite: "
            + "at every age, those who die are at one extreme of it among the lives at risk, so the likelihood rises for ever. Leave the "
            + "term out, or merge levels with group(...).");
    }

    /// <summary>The risk sets at the estimates, for the baseline and the residuals. Exact ties have neither, and use Efron's.</summary>
    public PartialLikelihood At(double[] theta)
    {
        PartialLikelihood state = Full as PartialLikelihood ?? new PartialLikelihood(sets, X, Full.Names, efron: true, execution);
        state.Evaluate(theta, null, new Matrix(theta.Length, theta.Length));
        return state;
    }

    /// <summary>Twice the log-likelihood lost by leaving out some columns; null if that fit fails.</summary>
    public double? LikelihoodRatio(Maximum full, int[] dropped)
    {
        int[] kept = [.. Enumerable.Range(0, design.Size).Except(dropped)];
        return (kept.Length == 0 ? nullValue : Refit(full, kept)) is { } value ? Math.Max(0, 2 * (full.Value - value)) : null;
    }

    // The full model's quadratic approximation gives the start and the curvature. In a large study the start is so close that what a
    // Newton step would gain can be added without taking it.
    private double? Refit(Maximum full, int[] kept)
    {
        var curvature = Cholesky.OfSemiDefinite(full.Information.Part(kept));
        double[] start = curvature.Solve(full.Information.Times(full.Theta).Take(kept)), gradient = new double[kept.Length];
        var reduced = new RestrictedLikelihood(Full, new double[design.Size], kept);
        double value = reduced.Evaluate(start, gradient, null), gain = Vectors.Dot(gradient, curvature.Solve(gradient)) / 2;
        if (gain < Negligible * (full.Value - value)) return value + gain;

        Maximum maximum = Optimiser.Maximise(reduced, start, execution, MostSteps);
        if (!maximum.Converged) maximum = Optimiser.Maximise(reduced, new double[kept.Length], execution, MostSteps);
        return maximum.Converged ? maximum.Value : null;
    }
}
