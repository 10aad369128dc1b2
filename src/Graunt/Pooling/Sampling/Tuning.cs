using System.Numerics.Tensors;

namespace Graunt.Pooling.Sampling;

/// <summary>
/// Tunes a step size towards a mean acceptance probability, by Nesterov's dual averaging with Hoffman and Gelman's constants.
/// </summary>
internal sealed class StepTuner(double firstStep, double target)
{
    private double shortfall, meanLogStep = Math.Log(firstStep);
    private int updates;

    /// <summary>The step size to keep once tuning ends.</summary>
    public double Settled => Math.Exp(meanLogStep);

    /// <summary>The step size to try next.</summary>
    public double Update(double acceptance)
    {
        updates++;
        shortfall += (target - acceptance - shortfall) / (updates + 10);
        double logStep = Math.Log(2 * firstStep) - (Math.Sqrt(updates) / 0.05 * shortfall);
        meanLogStep += Math.Pow(updates, -0.75) * (logStep - meanLogStep);
        return Math.Exp(logStep);
    }
}

/// <summary>Chooses the linear change of coordinates under which a density looks most like a standard normal one.</summary>
internal static class Whitening
{
    /// <summary>A square root of the inverse of an information matrix. Directions with next to no curvature get a variance of 4.</summary>
    public static Matrix FromInformation(Matrix information) => Root(information, value => 1 / Math.Max(Math.Abs(value), 0.25));

    /// <summary>
    /// The root improved by some draws. The covariance Σ solves Σ·cov(gradients)·Σ = cov(draws): unlike the draws' covariance alone, it
    /// allows for the stiffness of a curved ridge, and is exact for a normal density from few draws.
    /// </summary>
    public static Matrix Refit(Matrix root, IReadOnlyList<NoUTurn.Point> points)
    {
        Matrix rootTransposed = root.Transpose();
        Cholesky normalEquations = Cholesky.OfSemiDefinite(rootTransposed.Times(root), 0);
        Matrix draws = Covariance([.. points.Select(point => normalEquations.Solve(rootTransposed.Times(point.Theta)))]);
        if (Cholesky.Of(Covariance([.. points.Select(point => point.Gradient)])) is not { } gradients) return root;
        // With cov(gradients) = L·Lᵀ, Σ = L⁻ᵀ·(Lᵀ·cov(draws)·L)^½·L⁻¹.
        Matrix middle = Root(gradients.Lower.Transpose().Sandwich(draws), value => Math.Sqrt(Math.Max(value, 1e-12)));
        Matrix refitted = root.Times(gradients.Inverse().Times(gradients.Lower).Times(middle));
        return refitted.Values.All(double.IsFinite) ? refitted : root;
    }

    private static Matrix Root(Matrix symmetric, Func<double, double> variance)
    {
        (double[] values, Matrix vectors) = SymmetricEigen.Of(symmetric);
        return Matrix.Of(values.Length, values.Length, (i, j) => vectors[j, i] * Math.Sqrt(variance(values[j])));
    }

    // Shrunk towards the identity, which is the coordinates as they stand.
    private static Matrix Covariance(double[][] rows)
    {
        const double PriorDraws = 5;
        int size = rows[0].Length;
        double[] mean = new double[size], centred = new double[size];
        foreach (double[] row in rows) TensorPrimitives.MultiplyAdd(row, 1.0 / rows.Length, mean, mean);
        Matrix sum = Matrix.Of(size, size, (i, j) => i == j ? PriorDraws : 0);
        foreach (double[] row in rows)
        {
            TensorPrimitives.Subtract<double>(row, mean, centred);
            for (int i = 0; i < size; i++) TensorPrimitives.MultiplyAdd(centred, centred[i], sum.Row(i), sum.Row(i));
        }
        TensorPrimitives.Divide(sum.Values, rows.Length + PriorDraws, sum.Values);
        return sum;
    }
}
