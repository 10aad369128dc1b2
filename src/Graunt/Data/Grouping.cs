namespace Graunt.Data;

/// <summary>Groups rows by their levels.</summary>
internal static class Grouping
{
    /// <summary>
    /// Each row's group, and each group's first row. Groups are the combinations that occur, in order of their levels, blanks first.
    /// </summary>
    public static (int[] OfRow, int[] FirstRows) Of(int count, IEnumerable<Factor> factors)
    {
        var groups = new int[count];
        int distinct = Math.Min(count, 1);
        foreach (Factor factor in factors) distinct = Split(groups, distinct, factor.Codes, factor.Levels.Count + 1);
        var firstRows = new int[distinct];
        for (int row = count - 1; row >= 0; row--) firstRows[groups[row]] = row;
        return (groups, firstRows);
    }

    private static int Split(int[] groups, int distinct, int[] codes, int width)
    {
        if ((long)distinct * width > Math.Max(groups.Length, 1 << 16))
        {
            long[] keys = [.. groups.Select((group, row) => ((long)group * width) + codes[row] + 1)];
            long[] sorted = [.. keys.Distinct().Order()];
            for (int row = 0; row < groups.Length; row++) groups[row] = Array.BinarySearch(sorted, keys[row]);
            return sorted.Length;
        }
        var rank = new int[distinct * width];
        for (int row = 0; row < groups.Length; row++) rank[groups[row] = (groups[row] * width) + codes[row] + 1] = 1;
        int next = 0;
        for (int key = 0; key < rank.Length; key++) rank[key] = rank[key] == 1 ? next++ : -1;
        for (int row = 0; row < groups.Length; row++) groups[row] = rank[groups[row]];
        return next;
    }
}
