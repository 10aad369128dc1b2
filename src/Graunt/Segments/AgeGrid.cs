using System.Runtime.CompilerServices;

namespace Graunt.Segments;

/// <summary>
/// The distinct values among some ages, in order. They are sorted through buckets of equal width, which then serve as an index,
/// so that building and searching take nearly constant time for each age.
/// </summary>
internal sealed class AgeGrid
{
    /// <summary>Ages closer than this, a thirtieth of a second, differ only by rounding and are one age.</summary>
    public const double Near = 1e-9;

    private readonly double lowest, bucketsPerYear;

    // The index in Ages at which each bucket starts, and after them the number of ages.
    private readonly int[] starts;

    public AgeGrid(ReadOnlySpan<double> ages)
    {
        double highest = 0;
        lowest = double.PositiveInfinity;
        foreach (double age in ages) (lowest, highest) = (Math.Min(lowest, age), Math.Max(highest, age));
        int buckets = (ages.Length / 2) + 1;
        bucketsPerYear = buckets / Math.Max(highest - lowest, Near);
        starts = new int[buckets + 1];

        var ends = new int[buckets + 1];
        foreach (double age in ages) ends[Bucket(age) + 1]++;
        for (int bucket = 1; bucket < buckets; bucket++) ends[bucket] += ends[bucket - 1];
        var sorted = new double[ages.Length];
        foreach (double age in ages) sorted[ends[Bucket(age)]++] = age;

        int distinct = 0, next = 0;
        double previous = double.NegativeInfinity;
        for (int bucket = 0; bucket < buckets; bucket++)
        {
            Sort(sorted.AsSpan(next..ends[bucket]));
            for (; next < ends[bucket]; next++)
            {
                double age = sorted[next];
                if (age > previous + Near) sorted[distinct++] = age;
                previous = age;
            }
            starts[bucket + 1] = distinct;
        }
        Ages = sorted[..distinct];
    }

    /// <summary>The distinct ages; of several that differ only by rounding, the lowest.</summary>
    public double[] Ages { get; }

    /// <summary>The number of distinct ages up to an age, counting one that differs from it only by rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountUpTo(double age)
    {
        age += Near;
        int bucket = Bucket(age), low = starts[bucket], left = starts[bucket + 1] - low;
        if (left > 4) return Search(age, low, left);

        // Most buckets are small, and steps that do not branch cost less than a search whose branches cannot be predicted.
        double[] ages = Ages;
        for (int i = low, end = Math.Min(low + 4, ages.Length); i < end; i++) low += ages[i] <= age ? 1 : 0;
        return low;
    }

    private int Search(double age, int first, int count) =>
        Array.BinarySearch(Ages, first, count, age) is var found && found >= 0 ? found + 1 : ~found;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bucket(double age) => Math.Min(Math.Max((int)((age - lowest) * bucketsPerYear), 0), starts.Length - 2);

    // Nearly every bucket holds a handful of ages, for which insertion is far quicker than a call to the general sort.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sort(Span<double> ages)
    {
        if (ages.Length > 32)
        {
            ages.Sort();
            return;
        }
        for (int i = 1; i < ages.Length; i++)
        {
            for (int j = i; j > 0 && ages[j] < ages[j - 1]; j--) (ages[j], ages[j - 1]) = (ages[j - 1], ages[j]);
        }
    }
}
