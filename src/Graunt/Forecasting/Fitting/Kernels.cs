using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Graunt.Forecasting.Fitting;

/// <summary>
/// The two vector loops of the fit. A national table is fitted in less time than it takes to compile <c>TensorPrimitives</c>' generic
/// ones, whereas 128-bit code is compiled ahead of time for every processor.
/// </summary>
internal static class Kernels
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        ref double x = ref MemoryMarshal.GetReference(left), y = ref MemoryMarshal.GetReference(right);
        Vector128<double> even = Vector128<double>.Zero, odd = Vector128<double>.Zero;
        int i = 0;
        for (; i + 4 <= left.Length; i += 4)
        {
            even += Vector128.LoadUnsafe(ref x, (nuint)i) * Vector128.LoadUnsafe(ref y, (nuint)i);
            odd += Vector128.LoadUnsafe(ref x, (nuint)i + 2) * Vector128.LoadUnsafe(ref y, (nuint)i + 2);
        }
        even += odd;
        double sum = even.ToScalar() + even.GetElement(1);
        for (; i < left.Length; i++) sum += left[i] * right[i];
        return sum;
    }

    /// <summary>target += multiple · source.</summary>
    public static void Add(Span<double> target, double multiple, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        ref double x = ref MemoryMarshal.GetReference(source), y = ref MemoryMarshal.GetReference(target);
        int i = 0;
        for (; i + 2 <= target.Length; i += 2)
        {
            Vector128<double> added = Vector128.LoadUnsafe(ref x, (nuint)i) * Vector128.Create(multiple);
            (Vector128.LoadUnsafe(ref y, (nuint)i) + added).StoreUnsafe(ref y, (nuint)i);
        }
        if (i < target.Length) target[i] += multiple * source[i];
    }

    public static double Norm(ReadOnlySpan<double> vector) => Math.Sqrt(Dot(vector, vector));

    public static void Scale(Span<double> vector, double multiple)
    {
        foreach (ref double value in vector) value *= multiple;
    }
}
