namespace Graunt.Segments;

/// <summary>
/// Lin and Ying's estimator γ = A⁻¹B with variance A⁻¹CA⁻¹. With z − z̄ a row's columns less the mean of those at risk at the same age,
/// A integrates (z − z̄)(z − z̄)ᵀ over all time at risk, B sums z − z̄ over deaths, and C sums its square over deaths.
/// </summary>
internal sealed class LinYing
{
    public LinYing(MortalityData data, Strata strata, ScaledDesign design, Execution execution)
    {
        Matrix spread = Spread(data, strata, design, execution);
        design.RequireIdentified(spread, data.TotalExposure);
        Inverse = Cholesky.OfSemiDefinite(spread).Inverse();

        Sets = RiskSets.AtDeaths(data, strata, execution);
        X = Sets.Arrange(design.Values, execution);
        double[][] means = Sets.Averages(X, execution).Means;
        Deviations = [.. X.Select((column, j) => Sets.EventRow.Select((row, i) => column[row] - means[j][Sets.EventSet[i]]).ToArray())];
        Coefficients = Inverse.Times(Columns.Totals(Deviations, Sets.EventDeaths, execution));
        Covariance = Inverse.Sandwich(Columns.CrossProducts(Deviations, Sets.EventDeaths, execution));
    }

    /// <summary>The risk sets at the ages of death.</summary>
    public RiskSets Sets { get; }

    /// <summary>The scaled columns in the order of the sets' rows.</summary>
    public double[][] X { get; }

    /// <summary>For each column, each event's z − z̄.</summary>
    public double[][] Deviations { get; }

    /// <summary>A⁻¹.</summary>
    public Matrix Inverse { get; }

    public double[] Coefficients { get; }

    public Matrix Covariance { get; }

    /// <summary>The factor of a sum of squares about the mean, or null if a column is constant or collinear but for rounding.</summary>
    public static Cholesky? Factorise(Matrix spread, double weight) =>
        spread.Diagonal().All(squares => squares > 1e-11 * weight) && Cholesky.OfSemiDefinite(spread, 1e-9) is { Dependent: [] } factor
            ? factor
            : null;

    // A = Σ t·z·zᵀ over rows, less Σ t·z̄·z̄ᵀ over the intervals in which nobody comes or goes, with t the years at risk in each.
    private static Matrix Spread(MortalityData data, Strata strata, ScaledDesign design, Execution execution)
    {
        var intervals = RiskSets.AtChanges(data, strata, execution);
        double[][] x = intervals.Arrange(design.Values, execution);
        (double[] byInterval, double[][] means) = intervals.Averages(x, execution);
        double[] ages = intervals.Ages;
        double[] byRow = intervals.Weights ?? [.. intervals.From.Select((from, row) => ages[intervals.To[row] - 1] - ages[from - 1])];
        for (int set = 1; set < ages.Length && data is Lives; set++) byInterval[set] *= ages[set] - ages[set - 1];
        return Columns.CrossProducts(x, byRow, execution).Minus(Columns.CrossProducts(means, byInterval, execution));
    }
}
