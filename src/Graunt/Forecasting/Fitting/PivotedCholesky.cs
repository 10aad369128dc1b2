namespace Graunt.Forecasting.Fitting;

/// <summary>
/// A = L·Lᵀ, taking the least explained row first. Without that choice a nearly dependent row can hide an exactly dependent one, and
/// the count of free parameters would be wrong.
/// </summary>
internal sealed class PivotedCholesky
{
    private readonly int size;
    private readonly double[] lower;
    private readonly int[] order;

    /// <summary>
    /// Factorises a symmetric matrix, stopping when every row left has under <paramref name="tolerance"/> of its scale unexplained.
    /// </summary>
    public PivotedCholesky(Matrix matrix, ReadOnlySpan<double> scale, double tolerance)
    {
        size = matrix.Rows;
        (lower, order) = (new double[size * size], new int[size]);
        var left = new double[size];
        for (int i = 0; i < size; i++) (order[i], left[i]) = (i, matrix[i, i]);
        for (; Rank < size; Rank++)
        {
            int best = -1;
            double share = tolerance;
            for (int i = Rank; i < size; i++)
            {
                // The margin keeps rounding from choosing between equals, so that draws are alike on every processor.
                if (scale[order[i]] > 0 && left[order[i]] > 1.001 * share * scale[order[i]])
                    (best, share) = (i, left[order[i]] / scale[order[i]]);
            }
            if (best < 0) break;
            (order[Rank], order[best]) = (order[best], order[Rank]);
            int pivot = order[Rank];
            double root = lower[(pivot * size) + Rank] = Math.Sqrt(left[pivot]);
            for (int i = Rank + 1; i < size; i++)
            {
                int row = order[i];
                double entry = lower[(row * size) + Rank] = (matrix[pivot, row] - Vectors.Dot(Row(row, Rank), Row(pivot, Rank))) / root;
                left[row] -= entry * entry;
            }
        }
        foreach (int row in Dependent) IsIndefinite |= !(left[row] >= -tolerance * scale[row]);
    }

    public int Rank { get; }

    public bool IsIndefinite { get; }

    /// <summary>The rows that are combinations of the others. Solutions are zero there.</summary>
    public ReadOnlySpan<int> Dependent => order.AsSpan(Rank);

    /// <summary>y = L⁻¹·b.</summary>
    public void Forward(ReadOnlySpan<double> b, Span<double> y)
    {
        for (int k = 0; k < size; k++)
            y[k] = k < Rank ? (b[order[k]] - Vectors.Dot(Row(order[k], k), y)) / lower[(order[k] * size) + k] : 0;
    }

    /// <summary>x = L⁻ᵀ·y, using up y.</summary>
    public void Back(Span<double> y, Span<double> x)
    {
        for (int k = size - 1; k >= 0; k--)
        {
            x[order[k]] = k < Rank ? y[k] / lower[(order[k] * size) + k] : 0;
            if (k < Rank) Vectors.Add(y[..k], -x[order[k]], Row(order[k], k));
        }
    }

    private ReadOnlySpan<double> Row(int row, int length) => lower.AsSpan(row * size, length);
}
