using System.Runtime.CompilerServices;

namespace Graunt.IO.Reading;

/// <summary>Joins the chunks of a batch into whole columns.</summary>
internal static class ChunkColumns
{
    /// <summary>Day numbers, a <see cref="NumericCovariate"/> or a <see cref="Factor"/>. The chunks give up their part.</summary>
    public static object Join(List<Chunk> chunks, int count, ColumnPlan plan, int index) => plan.Kind switch
    {
        RoleKind.Date => Join(chunks, count, index, Frame.NoDate),
        RoleKind.Number or RoleKind.Any => NumericCovariate.Wrap(plan.Name, Join(chunks, count, index, double.NaN)),
        _ => JoinText(chunks, count, plan, index),
    };

    public static Covariate Renamed(Covariate column, string name) =>
        column.Name == name ? column
        : column is Factor factor ? new Factor(name, factor.Levels, factor.Codes)
        : NumericCovariate.Wrap(name, ((NumericCovariate)column).Values);

    private static T[] Join<T>(List<Chunk> chunks, int count, int index, T blank)
    {
        T[] column = GC.AllocateUninitializedArray<T>(count);
        int start = 0;
        foreach (Chunk chunk in chunks)
        {
            if (chunk.Values[index] is T[] part) part.CopyTo(column, start);
            else Array.Fill(column, blank, start, chunk.Count);
            (chunk.Values[index], start) = (null, start + chunk.Count);
        }
        return column;
    }

    private static Factor JoinText(List<Chunk> chunks, int count, ColumnPlan plan, int index)
    {
        LevelTable table = plan.Levels;
        bool carriesLevels = table.Count > 0;
        var levels = new int[chunks.Count][];
        for (int i = 0; i < chunks.Count; i++)
        {
            string[] spellings = chunks[i].Spellings[index] ?? [];
            levels[i] = new int[spellings.Length];
            for (int code = 0; code < spellings.Length; code++) levels[i][code] = table.Add(spellings[code], chunks[i].Uses[index]![code]);
            if (table.Count > Limits.Levels && plan is { Limited: true })
            {
                throw new InputException($"{plan.Name} has more than {Words.Count(Limits.Levels)} different values, the limit for a factor. "
                    + "It looks like an identifier, which says nothing about groups of lives. Leave it out, or group its values first.");
            }
        }
        (string[] names, int[] ranks) = table.Settle();
        if (table.Count > Limits.Levels) table.Clear();
        int[] codes = Join(chunks, count, index, Factor.Blank);
        for (int i = 0, start = 0; i < chunks.Count; start += chunks[i++].Count)
        {
            int[] recode = levels[i];
            for (int code = 0; code < recode.Length; code++) recode[code] = recode[code] == Factor.Blank ? Factor.Blank : ranks[recode[code]];
            if (recode.Length > 0) Recode(codes.AsSpan(start, chunks[i].Count), recode);
        }
        bool allOccur = !carriesLevels && chunks.TrueForAll(chunk => chunk.Count == chunk.Lines);
        return allOccur ? new Factor(plan.Name, names, codes) : Factor.Compact(plan.Name, names, codes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recode(Span<int> codes, int[] recode)
    {
        foreach (ref int code in codes) code = recode[code];
    }
}
