namespace Graunt.Segments;

/// <summary>The groups of rows that each have a baseline of their own.</summary>
/// <param name="OfRow">Each row's stratum.</param>
/// <param name="Profiles">Each stratum's levels; one empty profile if the data is not stratified.</param>
/// <param name="Factors">The columns that define them.</param>
internal sealed record Strata(int[] OfRow, Profile[] Profiles, Factor[] Factors)
{
    private const int Most = 1000;

    public int Count => Profiles.Length;

    public static Strata None(Dataset data) => new(new int[data.Count], [Profile.Empty], []);

    public static Strata Of(Dataset data, IReadOnlyList<string> columns, Terms terms)
    {
        if (columns.Count == 0) return None(data);
        Factor[] factors = [.. columns.Distinct(StringComparer.OrdinalIgnoreCase).Select(name => data.CompleteColumn(name).AsFactor())];
        if (Array.Find(factors, factor => terms.Columns.Contains(factor.Name, StringComparer.OrdinalIgnoreCase)) is { } both)
        {
            throw new InputException($"{both.Name} is in both --terms and --strata, but the baselines of its strata take up all its "
                + "effect. Keep it in one.");
        }
        (int[] ofRow, int[] firstRows) = Grouping.Of(data.Count, factors);
        return firstRows.Length <= Most
            ? new Strata(ofRow, Array.ConvertAll(firstRows, row => new Profile(factors.Select(f => (f.Name, f.Text(row)!)))), factors)
            : throw new InputException($"--strata {string.Join(",", columns)} makes {Words.Count(firstRows.Length)} strata, and each "
                + $"needs a baseline of its own. Use factors that make at most {Words.Count(Most)}.");
    }

    /// <summary>The terms and strata as options of a saved model.</summary>
    public Dictionary<string, string> Options(Terms terms)
    {
        Dictionary<string, string> options = terms.Options();
        if (Factors.Length > 0) options["strata"] = string.Join(",", Factors.Select(factor => factor.Name));
        return options;
    }
}
