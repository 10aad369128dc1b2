using System.Runtime.CompilerServices;

namespace Graunt.IO.Reading;

/// <summary>Gathers one column from chunks. Given the exact number of rows beforehand, it never copies them again.</summary>
/// <param name="plan">The column.</param>
/// <param name="index">Its place in each chunk.</param>
/// <param name="expected">The number of rows expected.</param>
internal sealed class ColumnBuilder(ColumnPlan plan, int index, int expected)
{
    private double[] numbers = [];

    // Day numbers, or codes in the plan's table of levels.
    private int[] wholes = [];
    private int count;

    public static Covariate Renamed(Covariate column, string name) =>
        column.Name == name ? column
        : column is Factor factor ? new Factor(name, factor.Levels, factor.Codes)
        : NumericCovariate.Wrap(name, ((NumericCovariate)column).Values);

    public void Append(Chunk chunk)
    {
        if (plan.IsNumeric) Append(ref numbers, chunk, double.NaN);
        else Append(ref wholes, chunk, plan.Kind == RoleKind.Date ? Frame.NoDate : Factor.Blank);
        if (chunk.Spellings[index] is { } spellings)
            Recode(wholes.AsSpan(count, chunk.Count), Levels(spellings, chunk.Uses[index]!), shift: 0);
        count += chunk.Count;
    }

    /// <summary>Day numbers, a <see cref="NumericCovariate"/> or a <see cref="Factor"/>.</summary>
    public object Build()
    {
        if (plan.IsNumeric) return NumericCovariate.Wrap(plan.Name, numbers.Length == count ? numbers : numbers[..count]);
        int[] column = wholes.Length == count ? wholes : wholes[..count];
        if (plan.Kind == RoleKind.Date) return column;
        (string[] names, int[] ranks) = plan.Levels.Settle(Occurring(column, plan.Levels.Count));
        Recode(column, [Factor.Blank, .. ranks], shift: 1);
        if (plan.Levels.Count > Limits.Levels) plan.Levels.Clear();
        return new Factor(plan.Name, names, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recode(Span<int> codes, int[] recode, int shift)
    {
        foreach (ref int code in codes) code = recode[code + shift];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[] Occurring(int[] codes, int levels)
    {
        var occurs = new bool[levels + 1];
        foreach (int code in codes) occurs[code + 1] = true;
        return occurs[1..];
    }

    private void Append<T>(ref T[] column, Chunk chunk, T blank)
    {
        if (count + chunk.Count > column.Length)
        {
            T[] larger = GC.AllocateUninitializedArray<T>(Math.Max(count + chunk.Count, Math.Max(expected, 2 * column.Length)));
            Array.Copy(column, larger, count);
            column = larger;
        }
        if (plan.Columns[chunk.Input] < 0) column.AsSpan(count, chunk.Count).Fill(blank);
        else chunk.Column<T>(index, chunk.Count).CopyTo(column.AsSpan(count));
    }

    private int[] Levels(string[] spellings, int[] uses)
    {
        var levels = new int[spellings.Length];
        for (int code = 0; code < spellings.Length; code++) levels[code] = plan.Levels.Add(spellings[code], uses[code]);
        return plan.Levels.Count <= Limits.Levels || !plan.Limited ? levels : throw new InputException(
            $"{plan.Name} has more than {Words.Count(Limits.Levels)} different values, the limit for a factor. "
            + "It looks like an identifier, which says nothing about groups of lives. Leave it out, or group its values first.");
    }
}
