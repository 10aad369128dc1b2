namespace Graunt.Segments;

/// <summary>Passes over long columns.</summary>
internal static class Columns
{
    /// <summary>Rows in a block that stays in the processor's cache while every pair of columns is multiplied.</summary>
    public const int Block = 2048;

    public static double[] Ones(int count)
    {
        double[] ones = GC.AllocateUninitializedArray<double>(count);
        Array.Fill(ones, 1);
        return ones;
    }

    public static double[][] New(int columns, int rows) => [.. Enumerable.Range(0, columns).Select(_ => new double[rows])];

    /// <summary>The entries of the columns in one row.</summary>
    public static double[] Row(this double[][] columns, int row) => Array.ConvertAll(columns, column => column[row]);

    public static double Sum(ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (double value in values) total += value;
        return total;
    }

    /// <summary>Σ w·x for each column x.</summary>
    public static double[] Totals(double[][] columns, double[] weights, Execution execution) =>
        execution.Sum(weights.Length, columns.Length, (start, end, totals) =>
        {
            for (int j = 0; j < columns.Length; j++) totals[j] += Vectors.Dot(weights.AsSpan(start..end), columns[j].AsSpan(start..end));
        });

    /// <summary>Σ w·x·xᵀ over the rows x.</summary>
    public static Matrix CrossProducts(double[][] columns, double[] weights, Execution execution) =>
        new Matrix(columns.Length, columns.Length, execution.Sum(weights.Length, columns.Length * columns.Length,
            (start, end, totals) => AddCrossProducts(columns, start, weights.AsSpan(start..end), totals), Block)).MirrorLower();

    /// <summary>Adds w·x·xᵀ to a lower triangle, for one block of rows from <paramref name="start"/>.</summary>
    public static void AddCrossProducts(double[][] columns, int start, ReadOnlySpan<double> weights, Span<double> totals)
    {
        Span<double> weighted = stackalloc double[weights.Length];
        for (int j = 0; j < columns.Length; j++)
        {
            Vectors.Multiply(weights, columns[j].AsSpan(start), weighted);
            for (int k = 0; k <= j; k++) totals[(j * columns.Length) + k] += Vectors.Dot(weighted, columns[k].AsSpan(start));
        }
    }

    /// <summary>The columns times their coefficients, summed, for the rows from <paramref name="start"/>.</summary>
    public static void Combine(double[][] columns, double[] coefficients, int start, Span<double> sums)
    {
        sums.Clear();
        for (int j = 0; j < columns.Length; j++) Vectors.Add(sums, coefficients[j], columns[j].AsSpan(start));
    }

    public static double[] Minus(this double[] left, double[] right) => [.. left.Select((value, i) => value - right[i])];

    public static Matrix Minus(this Matrix left, Matrix right) => new(left.Rows, left.Columns, left.Values.Minus(right.Values));
}
