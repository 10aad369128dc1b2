namespace Graunt.Graduation;

/// <summary>The basis functions and the difference penalty along one axis, at the whole numbers from First to Last.</summary>
/// <param name="First">The lowest age, duration or year, which is also a knot.</param>
/// <param name="Last">The highest.</param>
/// <param name="KnotSpacing">The spacing of cubic B-splines; null for a coefficient at each point, as in Whittaker-Henderson.</param>
/// <param name="Order">The order of the differences.</param>
internal sealed record SplineAxis(int First, int Last, double? KnotSpacing, int Order)
{
    /// <summary>The second axis of a curve in age alone: one point, and so no differences.</summary>
    public static SplineAxis Single { get; } = new(0, 0, null, 1);

    public int Points => Last - First + 1;

    /// <summary>The number of coefficients.</summary>
    public int Size => KnotSpacing is { } spacing ? Math.Max(1, (int)Math.Ceiling(((Last - First) / spacing) - 1e-9)) + 3 : Points;

    /// <summary>The number of basis functions that reach any one point.</summary>
    public int Width => KnotSpacing is null ? 1 : 4;

    /// <summary>The multipliers of one difference: 1, -2, 1 for order 2.</summary>
    public double[] Difference
    {
        get
        {
            var multipliers = new double[Order + 1];
            multipliers[0] = 1;
            for (int k = 1; k <= Order; k++) multipliers[k] = -multipliers[k - 1] * (Order - k + 1) / k;
            return multipliers;
        }
    }

    /// <summary>The index of the point nearest to a value, so that the end rates hold beyond the ends.</summary>
    public int Nearest(int value) => Math.Clamp(value, First, Last) - First;

    /// <summary>The first coefficient that reaches a point, and the weights of it and its successors.</summary>
    public (int Start, double[] Weights) At(int point)
    {
        if (KnotSpacing is not { } spacing) return (point, [1]);
        int start = Math.Min((int)(point / spacing), Size - 4);
        double after = (point / spacing) - start, before = 1 - after;
        return (start, [Outer(before), Inner(after), Inner(before), Outer(after)]);

        static double Outer(double u) => u * u * u / 6;
        static double Inner(double u) => (4 + (u * u * ((3 * u) - 6))) / 6;
    }

    /// <summary>
    /// The eigenvalues of DᵀD for the matrix D of differences. Those of the polynomials that it leaves free are exactly zero.
    /// </summary>
    public double[] PenaltyEigenvalues()
    {
        // D·Dᵀ has the same non-zero eigenvalues, and no others to be told from rounding.
        double[] difference = Difference;
        int rows = Math.Max(0, Size - Order);
        Matrix differences = Matrix.Of(rows, Size, (i, j) => j >= i && j <= i + Order ? difference[j - i] : 0);
        return [.. new double[Size - rows],
            .. SymmetricEigen.Of(differences.Times(differences.Transpose())).Values.Select(v => Math.Max(v, 1e-15))];
    }
}
