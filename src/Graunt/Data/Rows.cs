namespace Graunt.Data;

/// <summary>Picking rows out of columns.</summary>
internal static class Rows
{
    public static int[] Where(int count, Func<int, bool> keep)
    {
        var rows = new List<int>();
        for (int row = 0; row < count; row++)
        {
            if (keep(row)) rows.Add(row);
        }
        return [.. rows];
    }

    public static T[] Take<T>(this T[] column, int[] rows)
    {
        var taken = GC.AllocateUninitializedArray<T>(rows.Length);
        for (int i = 0; i < rows.Length; i++) taken[i] = column[rows[i]];
        return taken;
    }

    public static T[] Take<T>(this T[] column, int[] rows, Execution execution)
    {
        var taken = GC.AllocateUninitializedArray<T>(rows.Length);
        execution.ForBlocks(rows.Length, (start, end) =>
        {
            (T[] source, T[] target, int[] picked) = (column, taken, rows);
            for (int i = start; i < end; i++) target[i] = source[picked[i]];
        }, blockSize: 1 << 16);
        return taken;
    }
}
