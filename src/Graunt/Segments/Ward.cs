namespace Graunt.Segments;

/// <summary>
/// The joining of two neighbouring runs of values: from <c>First</c> up to <c>Split</c>, and from there up to <c>End</c>.
/// </summary>
internal readonly record struct Merge(int First, int Split, int End, double Height);

/// <summary>
/// Ward's clustering of values in a line: each step joins the two neighbouring runs that add least to the sum of squares within clusters.
/// If the values are sorted, the best pair is always a pair of neighbours, and this is Ward's method without restriction.
/// </summary>
internal static class Ward
{
    /// <summary>
    /// The merges in order. A height is √(2 × the rise in the sum of squares), which for two single values is their distance.
    /// </summary>
    public static Merge[] Cluster(double[] values, double[] weights)
    {
        // A run is known by its first index.
        int count = values.Length;
        double[] means = [.. values], totals = [.. weights];
        int[] ends = [.. Enumerable.Range(1, count)], before = [.. Enumerable.Range(-1, count)];
        var candidates = new PriorityQueue<Merge, (double Height, int First)>();
        for (int first = 0; first < count; first++) Offer(first);

        var merges = new List<Merge>();
        while (candidates.TryDequeue(out Merge merge, out _))
        {
            (int first, int split, int end, _) = merge;
            if (ends[first] != split || ends[split] != end) continue;
            merges.Add(merge);
            means[first] += (means[split] - means[first]) * totals[split] / (totals[first] + totals[split]);
            (totals[first], ends[first], ends[split]) = (totals[first] + totals[split], end, -1);
            if (end < count) before[end] = first;
            Offer(before[first]);
            Offer(first);
        }
        return [.. merges];

        void Offer(int first)
        {
            if (first < 0 || ends[first] == count) return;
            int split = ends[first];
            double height =
                Math.Abs(means[first] - means[split]) * Math.Sqrt(2 * totals[first] * totals[split] / (totals[first] + totals[split]));
            candidates.Enqueue(new Merge(first, split, ends[split], height), (height, first));
        }
    }

    /// <summary>The runs that are left when the last merges are undone to leave so many clusters.</summary>
    public static Range[] Cut(Merge[] merges, int clusters)
    {
        int[] edges = [0, .. merges[^(clusters - 1)..].Select(merge => merge.Split).Order(), merges.Length + 1];
        return [.. edges.Zip(edges[1..], (from, to) => from..to)];
    }
}
