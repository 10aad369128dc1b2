namespace Graunt.Inference;

/// <summary>The covariance of some estimates, and which of them the data hardly determines.</summary>
/// <param name="Covariance">The inverse of the information. A direction without information gets a huge variance, never a small
/// one.</param>
/// <param name="Weak">The parameters whose standard error, on the likelihood's own scale, passes the threshold.</param>
internal sealed record Identification(Matrix Covariance, int[] Weak)
{
    public const string WeakCode = "weak-identification";

    /// <summary>
    /// Inverts an information matrix. On a log-rate scale, a standard error of 3 leaves a rate unknown to a factor of several hundred.
    /// </summary>
    public static Identification Of(Matrix information, double weakStandardError = 3)
    {
        Matrix covariance = Cholesky.Of(information)?.Inverse() ?? InvertWithFloor(information);
        return new(covariance, Rows.Where(covariance.Rows, i => !(covariance[i, i] < weakStandardError * weakStandardError)));
    }

    /// <summary>
    /// Refuses columns that are combinations of others, naming them. The matrix holds the columns' cross-products, or their information.
    /// </summary>
    public static void RequireIndependent(Matrix crossProducts, IReadOnlyList<string> names)
    {
        if (Cholesky.OfSemiDefinite(crossProducts, 1e-10).Dependent is not [int column, ..]) return;
        int[] earlier = [.. Enumerable.Range(0, column)];
        double[] weights = Cholesky.OfSemiDefinite(crossProducts.Part(earlier)).Solve(crossProducts.Row(column)[..column]);
        string[] involved = [.. earlier.Where(i =>
            Math.Abs(weights[i]) * Math.Sqrt(crossProducts[i, i]) > 1e-4 * Math.Sqrt(crossProducts[column, column])).Select(i => names[i])];
        throw new InputException(involved is [] or ["intercept"]
            ? $"The term {names[column]} does not vary in this data, so it has no effect to estimate. Leave it out."
            : $"The term {names[column]} is collinear with {Words.List(involved)}: the data cannot tell their effects apart. "
                + "Leave one of them out.");
    }

    /// <summary>The warning that names the weak parameters, or null if there are none.</summary>
    public Warning? Warn(IReadOnlyList<string> names, string advice) => Weak.Length == 0
        ? null
        : new Warning(WeakCode, $"The data hardly determines {Words.List(Weak.Select(i => names[i]).Distinct())}: do not rely on "
            + $"{(Weak.Length == 1 ? "that estimate or its" : "those estimates or their")} limits. {advice}");

    private static Matrix InvertWithFloor(Matrix information)
    {
        (double[] values, Matrix vectors) = SymmetricEigen.Of(information);
        double floor = Math.Max(1e-8, 1e-15 * values[^1]);
        return vectors.Transpose().Sandwich(Matrix.Of(values.Length, values.Length, (i, j) => i == j ? 1 / Math.Max(values[i], floor) : 0));
    }
}
