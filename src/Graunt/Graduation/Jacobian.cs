using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>The slope of a system of equations. Unlike an information matrix it is not symmetric.</summary>
internal static class Jacobian
{
    private const double Step = 1e-5;

    /// <summary>By central differences: a row for each equation and a column for each unknown.</summary>
    public static Matrix Of(Func<double[], double[]> equations, double[] at, Execution execution)
    {
        var slope = new Matrix(equations(at).Length, at.Length);
        execution.For(at.Length, column =>
        {
            double[] up = [.. at], down = [.. at];
            up[column] += Step;
            down[column] -= Step;
            (up, down) = (equations(up), equations(down));
            for (int row = 0; row < slope.Rows; row++) slope[row, column] = (up[row] - down[row]) / (2 * Step);
        });
        return slope;
    }

    /// <summary>The inverse, by Gauss-Jordan elimination with the largest pivot in each column; null if there is none.</summary>
    public static Matrix? Invert(Matrix matrix)
    {
        int size = matrix.Rows;
        Matrix work = Matrix.Of(size, 2 * size, (i, j) => j < size ? matrix[i, j] : j == size + i ? 1 : 0);
        var pivot = new double[2 * size];
        for (int column = 0; column < size; column++)
        {
            int largest = Enumerable.Range(column, size - column).MaxBy(row => Math.Abs(work[row, column]));
            TensorPrimitives.Divide(work.Row(largest), work[largest, column], pivot);
            work.Row(column).CopyTo(work.Row(largest));
            for (int row = 0; row < size; row++) TensorPrimitives.MultiplyAdd(pivot, -work[row, column], work.Row(row), work.Row(row));
            pivot.CopyTo(work.Row(column));
        }
        return work.Values.All(double.IsFinite) ? Matrix.Of(size, size, (i, j) => work[i, size + j]) : null;
    }
}
