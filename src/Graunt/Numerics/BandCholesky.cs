namespace Graunt.Numerics;

/// <summary>A = L·Lᵀ for a symmetric band matrix. L keeps the band, so time and memory grow in proportion to the size.</summary>
internal sealed class BandCholesky
{
    private readonly BandMatrix lower;

    private BandCholesky(BandMatrix lower) => this.lower = lower;

    public double LogDeterminant => 2 * Enumerable.Range(0, lower.Size).Sum(i => Math.Log(lower[i, i]));

    /// <summary>The factor, or null if the matrix is not positive definite.</summary>
    public static BandCholesky? Of(BandMatrix matrix)
    {
        var lower = new BandMatrix(matrix.Size, matrix.Reach);
        for (int i = 0; i < lower.Size; i++)
        {
            int first = lower.FirstColumn(i);
            for (int j = first; j <= i; j++)
            {
                double rest = matrix[i, j] - Vectors.Dot(lower.Row(i, first, j), lower.Row(j, first, j));
                if (j < i) lower[i, j] = rest / lower[j, j];
                else if (rest > 1e-14 * matrix[i, i] && double.IsFinite(rest)) lower[i, i] = Math.Sqrt(rest);
                else return null;
            }
        }
        return new BandCholesky(lower);
    }

    public double[] Solve(ReadOnlySpan<double> right) => SolveUpper(SolveLower(right));

    /// <summary>L⁻¹·b.</summary>
    public double[] SolveLower(ReadOnlySpan<double> right)
    {
        var x = new double[right.Length];
        for (int i = 0; i < x.Length; i++)
        {
            int first = lower.FirstColumn(i);
            x[i] = (right[i] - Vectors.Dot(lower.Row(i, first, i), x.AsSpan(first..i))) / lower[i, i];
        }
        return x;
    }

    /// <summary>L⁻ᵀ·b. For standard normal b it has covariance A⁻¹.</summary>
    public double[] SolveUpper(ReadOnlySpan<double> right)
    {
        double[] x = [.. right];
        for (int i = x.Length - 1; i >= 0; i--)
        {
            int first = lower.FirstColumn(i);
            x[i] /= lower[i, i];
            Vectors.Add(x.AsSpan(first..i), -x[i], lower.Row(i, first, i));
        }
        return x;
    }

    /// <summary>The entries of Z = A⁻¹ inside the band, from the last row up by Takahashi's identity Lᵀ·Z = L⁻¹.</summary>
    public BandMatrix InverseInBand()
    {
        int size = lower.Size, reach = lower.Reach;
        var inverse = new BandMatrix(size, reach);
        double[] column = new double[reach], product = new double[reach];
        for (int i = size - 1; i >= 0; i--)
        {
            int count = Math.Min(reach, size - 1 - i);
            for (int k = 0; k < count; k++) column[k] = lower[i + 1 + k, i] / lower[i, i];
            for (int k = 0; k < count; k++)
            {
                // The known block of Z times the column; each stored row also stands for its mirror image.
                Span<double> row = inverse.Row(i + 1 + k, i + 1, i + 2 + k);
                product[k] = Vectors.Dot(row, column.AsSpan(0, k + 1));
                Vectors.Add(product.AsSpan(0, k), column[k], row);
            }
            for (int k = 0; k < count; k++) inverse[i + 1 + k, i] = -product[k];
            inverse[i, i] =
                (1 / (lower[i, i] * lower[i, i])) + Vectors.Dot(column.AsSpan(0, count), product.AsSpan(0, count));
        }
        return inverse;
    }
}
