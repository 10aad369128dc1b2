using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Segments;

/// <summary>
/// Vector passes over long columns. They are compiled optimised at first use, since a whole fit is over before the runtime would
/// recompile the general-purpose routines.
/// </summary>
internal static class Columns
{
    /// <summary>Rows in a block that stays in the processor's cache while every pair of columns is multiplied.</summary>
    private const int Block = 2048;

    public static double[] Ones(int count)
    {
        double[] ones = GC.AllocateUninitializedArray<double>(count);
        Array.Fill(ones, 1);
        return ones;
    }

    public static double[][] New(int columns, int rows) => [.. Enumerable.Range(0, columns).Select(_ => new double[rows])];

    /// <summary>The entries of the columns in one row.</summary>
    public static double[] Row(this double[][] columns, int row) => Array.ConvertAll(columns, column => column[row]);

    /// <summary>Σ w·x for each column x.</summary>
    public static double[] Totals(double[][] columns, double[] weights, Execution execution) =>
        execution.Sum(weights.Length, columns.Length, (start, end, totals) =>
        {
            for (int j = 0; j < columns.Length; j++) totals[j] += Dot(weights.AsSpan(start..end), columns[j].AsSpan(start..end));
        });

    /// <summary>Σ w·x·xᵀ over the rows x.</summary>
    public static Matrix CrossProducts(double[][] columns, double[] weights, Execution execution)
    {
        int size = columns.Length;
        return new Matrix(size, size, execution.Sum(weights.Length, size * size, (start, end, totals) =>
        {
            Span<double> weighted = stackalloc double[end - start];
            for (int j = 0; j < size; j++)
            {
                Multiply(weights.AsSpan(start..end), columns[j].AsSpan(start..end), weighted);
                for (int k = 0; k <= j; k++) totals[(j * size) + k] += Dot(weighted, columns[k].AsSpan(start..end));
            }
        }, Block)).MirrorLower();
    }

    /// <summary>The columns times their coefficients, summed, for the rows from <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(double[][] columns, double[] coefficients, int start, Span<double> sums)
    {
        sums.Clear();
        for (int j = 0; j < columns.Length; j++)
        {
            ReadOnlySpan<double> column = columns[j].AsSpan(start, sums.Length);
            double coefficient = coefficients[j];
            int i = 0;
            for (; i <= sums.Length - Vector<double>.Count; i += Vector<double>.Count)
                (new Vector<double>(sums[i..]) + (new Vector<double>(column[i..]) * coefficient)).CopyTo(sums[i..]);
            for (; i < sums.Length; i++) sums[i] += column[i] * coefficient;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<double> values)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            Vector.Exp(new Vector<double>(values[i..])).CopyTo(values[i..]);
        for (; i < values.Length; i++) values[i] = Math.Exp(values[i]);
    }

    /// <summary>Σ w·log x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DotLog(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            lanes += new Vector<double>(weights[i..]) * Vector.Log(new Vector<double>(values[i..]));
        double total = Vector.Sum(lanes);
        for (; i < values.Length; i++) total += weights[i] * Math.Log(values[i]);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> lanes = default;
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
            lanes += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        double total = Vector.Sum(lanes);
        for (; i < left.Length; i++) total += left[i] * right[i];
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> products)
    {
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(left[i..]) * new Vector<double>(right[i..])).CopyTo(products[i..]);
        for (; i < left.Length; i++) products[i] = left[i] * right[i];
    }

    public static double[] Minus(this double[] left, double[] right) => [.. left.Select((value, i) => value - right[i])];

    public static Matrix Minus(this Matrix left, Matrix right) => new(left.Rows, left.Columns, left.Values.Minus(right.Values));
}
