using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Graunt.Numerics;

/// <summary>
/// The vector loops that every fit needs. Each is compiled optimised at first use: most fits are over before the runtime would recompile
/// <c>TensorPrimitives</c>' generic loops, which until then run slower than scalar code. The first span sets the length, and a result may
/// overwrite an argument.
/// </summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        // Two running sums, so that each addition need not wait for the last.
        ReadOnlySpan<Vector<double>> a = Lanes(left), b = Lanes(right)[..a.Length];
        Vector<double> even = default, odd = default;
        int pair = 0;
        for (; pair < a.Length - 1; pair += 2) (even, odd) = (even + (a[pair] * b[pair]), odd + (a[pair + 1] * b[pair + 1]));
        double total = Vector.Sum(even + odd);
        for (int i = pair * Vector<double>.Count; i < left.Length; i++) total += left[i] * right[i];
        return total;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    /// <summary>The largest absolute value; NaN if any value is.</summary>
    public static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values) largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }

    /// <summary>target += multiple · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> target, double multiple, ReadOnlySpan<double> source)
    {
        Span<Vector<double>> totals = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> terms = Lanes(source)[..totals.Length];
        for (int i = 0; i < totals.Length; i++) totals[i] += terms[i] * multiple;
        for (int i = totals.Length * Vector<double>.Count; i < target.Length; i++) target[i] += source[i] * multiple;
    }

    public static void Scale(Span<double> values, double multiple)
    {
        foreach (ref double value in values) value *= multiple;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> products)
    {
        ReadOnlySpan<Vector<double>> a = Lanes(left), b = Lanes(right)[..a.Length];
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(products)[..a.Length];
        for (int i = 0; i < a.Length; i++) results[i] = a[i] * b[i];
        for (int i = a.Length * Vector<double>.Count; i < left.Length; i++) products[i] = left[i] * right[i];
    }

    /// <summary>Replaces each x by e^(multiple · x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<double> values, double multiple = 1)
    {
        Span<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int i = 0; i < lanes.Length; i++) lanes[i] = Vector.Exp(lanes[i] * multiple);
        for (int i = lanes.Length * Vector<double>.Count; i < values.Length; i++) values[i] = Math.Exp(values[i] * multiple);
    }

    /// <summary>Σ w·log x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DotLog(ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> a = Lanes(weights), b = Lanes(values)[..a.Length];
        Vector<double> sums = default;
        for (int i = 0; i < a.Length; i++) sums += a[i] * Vector.Log(b[i]);
        double total = Vector.Sum(sums);
        for (int i = a.Length * Vector<double>.Count; i < weights.Length; i++) total += weights[i] * Math.Log(values[i]);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
