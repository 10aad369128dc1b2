using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Graunt.Segments;

/// <summary>
/// Vector passes over long columns. They are compiled optimised at first use, since a whole fit is over before the runtime would
/// recompile the general-purpose routines.
/// </summary>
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
            for (int j = 0; j < columns.Length; j++) totals[j] += Dot(weights.AsSpan(start..end), columns[j].AsSpan(start..end));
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
            Multiply(weights, columns[j].AsSpan(start), weighted);
            for (int k = 0; k <= j; k++) totals[(j * columns.Length) + k] += Dot(weighted, columns[k].AsSpan(start));
        }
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
            ReadOnlySpan<Vector<double>> terms = Vectors(column);
            Span<Vector<double>> totals = MemoryMarshal.Cast<double, Vector<double>>(sums)[..terms.Length];
            for (int i = 0; i < terms.Length; i++) totals[i] += terms[i] * coefficient;
            for (int i = terms.Length * Vector<double>.Count; i < sums.Length; i++) sums[i] += column[i] * coefficient;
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
        // Two running sums, so that each addition need not wait for the last.
        ReadOnlySpan<Vector<double>> a = Vectors(left), b = Vectors(right)[..a.Length];
        Vector<double> even = default, odd = default;
        int pair = 0;
        for (; pair < a.Length - 1; pair += 2) (even, odd) = (even + (a[pair] * b[pair]), odd + (a[pair + 1] * b[pair + 1]));
        double total = Vector.Sum(even + odd);
        for (int i = pair * Vector<double>.Count; i < left.Length; i++) total += left[i] * right[i];
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> products)
    {
        ReadOnlySpan<Vector<double>> a = Vectors(left), b = Vectors(right)[..a.Length];
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(products)[..a.Length];
        for (int i = 0; i < a.Length; i++) results[i] = a[i] * b[i];
        for (int i = a.Length * Vector<double>.Count; i < left.Length; i++) products[i] = left[i] * right[i];
    }

    public static double[] Minus(this double[] left, double[] right) => [.. left.Select((value, i) => value - right[i])];

    public static Matrix Minus(this Matrix left, Matrix right) => new(left.Rows, left.Columns, left.Values.Minus(right.Values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
