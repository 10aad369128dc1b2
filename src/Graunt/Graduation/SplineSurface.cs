using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// log μ = B·θ on a grid of ages by durations or years, B being the tensor product of two axes; a curve in age has one column.
/// Cells and coefficients both run through the columns first.
/// </summary>
internal sealed class SplineSurface
{
    private const long MostBandEntries = 10_000_000;

    // The non-zero entries of B: a cell's coefficients lie at the same offsets from its start, whichever cell it is.
    private readonly int[] starts, offsets;
    private readonly Matrix weights;

    public SplineSurface(SplineAxis age, SplineAxis across)
    {
        (Age, Across, Size) = (age, across, age.Size * across.Size);
        offsets = [.. Enumerable.Range(0, age.Width).SelectMany(i => Enumerable.Range(i * across.Size, across.Width))];
        Reach = Math.Max(offsets[^1], age.Order * across.Size);
        if ((long)Size * Reach > MostBandEntries)
        {
            throw new InputException($"A surface of {Words.Count(Size)} coefficients is too large. "
                + "Widen --knot-spacing, or select fewer years.");
        }
        (starts, weights) = (new int[Cells], new Matrix(Cells, offsets.Length));
        for (int cell = 0; cell < Cells; cell++)
        {
            (int row, double[] down) = age.At(cell / Columns);
            (int column, double[] along) = across.At(cell % Columns);
            starts[cell] = (row * across.Size) + column;
            for (int k = 0; k < offsets.Length; k++) weights[cell, k] = down[k / along.Length] * along[k % along.Length];
        }
    }

    public SplineAxis Age { get; }

    public SplineAxis Across { get; }

    public int Columns => Across.Points;

    public int Cells => Age.Points * Columns;

    /// <summary>The number of coefficients.</summary>
    public int Size { get; }

    /// <summary>How far from the diagonal the information and the penalty reach.</summary>
    public int Reach { get; }

    public double[] LogRates(ReadOnlySpan<double> theta)
    {
        var logRates = new double[starts.Length];
        for (int cell = 0; cell < logRates.Length; cell++)
        {
            ReadOnlySpan<double> row = weights.Row(cell);
            double sum = 0;
            for (int k = 0; k < row.Length; k++) sum += row[k] * theta[starts[cell] + offsets[k]];
            logRates[cell] = sum;
        }
        return logRates;
    }

    public double[] Rates(ReadOnlySpan<double> theta)
    {
        double[] rates = LogRates(theta);
        TensorPrimitives.Exp<double>(rates, rates);
        return rates;
    }

    /// <summary>Adds a multiple of one cell's row of B to a vector.</summary>
    public void AddRow(int cell, double multiple, Span<double> vector)
    {
        ReadOnlySpan<double> row = weights.Row(cell);
        for (int k = 0; k < row.Length; k++) vector[starts[cell] + offsets[k]] += multiple * row[k];
    }

    /// <summary>Adds a multiple of b·bᵀ to a matrix, b being one cell's row of B.</summary>
    public void AddSquare(int cell, double multiple, BandMatrix matrix)
    {
        ReadOnlySpan<double> row = weights.Row(cell);
        int start = starts[cell];
        for (int k = 0; k < row.Length; k++)
        {
            double scaled = multiple * row[k];
            for (int l = 0; l <= k; l++) matrix[start + offsets[k], start + offsets[l]] += scaled * row[l];
        }
    }

    /// <summary>bᵀ·V·b: the variance of a cell's log rate, given the covariance V of the coefficients.</summary>
    public double Variance(int cell, BandMatrix covariance)
    {
        ReadOnlySpan<double> row = weights.Row(cell);
        int start = starts[cell];
        double sum = 0;
        for (int k = 0; k < row.Length; k++)
        {
            for (int l = 0; l <= k; l++) sum += (l == k ? 1 : 2) * row[k] * row[l] * covariance[start + offsets[k], start + offsets[l]];
        }
        return Math.Max(sum, 0);
    }

    /// <summary>
    /// The penalty ½ θᵀ·S·θ for a λ on each axis. Its slope is taken from the gradient, and S is added to the information.
    /// </summary>
    public double Penalty(ReadOnlySpan<double> theta, double[] lambdas, Span<double> gradient, BandMatrix? information) =>
        Penalty(Age, Across.Size, theta, lambdas[0], gradient, information) + Penalty(Across, 1, theta, lambdas[1], gradient, information);

    // Summed from the differences themselves: θᵀ·S·θ by way of S would lose every digit at a large λ.
    private double Penalty(SplineAxis axis, int stride, ReadOnlySpan<double> theta, double lambda, Span<double> gradient,
        BandMatrix? information)
    {
        double[] multipliers = axis.Difference;
        double sum = 0;
        for (int first = 0, length = axis.Size; first < Size; first++)
        {
            if ((first / stride % length) + axis.Order >= length) continue;
            double difference = 0;
            for (int k = 0; k < multipliers.Length; k++) difference += multipliers[k] * theta[first + (k * stride)];
            sum += difference * difference;
            for (int k = 0; k < multipliers.Length && !gradient.IsEmpty; k++)
            {
                gradient[first + (k * stride)] -= lambda * multipliers[k] * difference;
                for (int l = 0; l <= k && information is not null; l++)
                    information[first + (k * stride), first + (l * stride)] += lambda * multipliers[k] * multipliers[l];
            }
        }
        return lambda * sum / 2;
    }
}
