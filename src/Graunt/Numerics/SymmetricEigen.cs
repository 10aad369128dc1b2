using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Graunt.Numerics;

/// <summary>The eigenvalues of a symmetric matrix in rising order, with a unit eigenvector in each row of <c>Vectors</c>.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    public static SymmetricEigen Of(Matrix matrix)
    {
        int size = matrix.Rows;
        if (size == 0) return new([], matrix);
        Evd<double> eigen = new DenseMatrix(size, size, [.. matrix.Values]).Evd(Symmetricity.Symmetric);
        int[] order = [.. Enumerable.Range(0, size).OrderBy(i => eigen.EigenValues[i].Real)];
        return new([.. order.Select(i => eigen.EigenValues[i].Real)], Matrix.Of(size, size, (i, j) => eigen.EigenVectors[j, order[i]]));
    }
}
