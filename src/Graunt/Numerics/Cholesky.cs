namespace Graunt.Numerics;

/// <summary>A = L·Lᵀ for a symmetric matrix, of which only the lower triangle is read.</summary>
internal sealed class Cholesky
{
    private Cholesky(Matrix lower) => Lower = lower;

    public Matrix Lower { get; }

    /// <summary>The columns that are combinations of earlier ones. Their columns of L are zero.</summary>
    public List<int> Dependent { get; } = [];

    /// <summary>The logarithm of the determinant.</summary>
    public double LogDeterminant => 2 * Lower.Diagonal().Sum(Math.Log);

    /// <summary>The factor, or null if the matrix is not positive definite.</summary>
    public static Cholesky? Of(Matrix matrix) => Factorise(matrix, 1e-15, stopAtDependent: true);

    /// <summary>
    /// The factor of a positive semi-definite matrix. A column is dependent if earlier ones explain all but <paramref name="tolerance"/> of
    /// its diagonal entry; solutions and the inverse are zero there, which gives a generalised inverse.
    /// </summary>
    public static Cholesky OfSemiDefinite(Matrix matrix, double tolerance = 1e-11) => Factorise(matrix, tolerance, stopAtDependent: false)!;

    public double[] Solve(ReadOnlySpan<double> right)
    {
        double[] x = SolveLower(right);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = Lower[i, i] == 0 ? 0 : x[i] / Lower[i, i];
            Vectors.Add(x.AsSpan(0, i), -x[i], Lower.Row(i));
        }
        return x;
    }

    /// <summary>L⁻¹·b.</summary>
    public double[] SolveLower(ReadOnlySpan<double> right)
    {
        var x = new double[right.Length];
        for (int i = 0; i < x.Length; i++)
            x[i] = Lower[i, i] == 0 ? 0 : (right[i] - Vectors.Dot(Lower.Row(i)[..i], x.AsSpan(0, i))) / Lower[i, i];
        return x;
    }

    public Matrix Inverse()
    {
        Matrix inverse = Matrix.Identity(Lower.Rows);
        for (int i = 0; i < inverse.Rows; i++) Solve(inverse.Row(i)).CopyTo(inverse.Row(i));
        return inverse.MirrorLower();
    }

    private static Cholesky? Factorise(Matrix matrix, double tolerance, bool stopAtDependent)
    {
        var lower = new Matrix(matrix.Rows, matrix.Rows);
        var factor = new Cholesky(lower);
        for (int i = 0; i < lower.Rows; i++)
        {
            Span<double> row = lower.Row(i);
            for (int j = 0; j < i; j++)
                row[j] = lower[j, j] == 0 ? 0 : (matrix[i, j] - Vectors.Dot(row[..j], lower.Row(j)[..j])) / lower[j, j];
            double pivot = matrix[i, i] - Vectors.Dot(row[..i], row[..i]);
            if (pivot > tolerance * Math.Abs(matrix[i, i]) && double.IsFinite(pivot)) row[i] = Math.Sqrt(pivot);
            else if (stopAtDependent) return null;
            else factor.Dependent.Add(i);
        }
        return factor;
    }
}
