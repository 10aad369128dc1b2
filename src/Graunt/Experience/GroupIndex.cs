namespace Graunt.Experience;

/// <summary>Numbers the combinations of levels as batches bring them, though each batch codes its levels in its own way.</summary>
internal sealed class GroupIndex(string[] columns)
{
    private readonly Dictionary<string, int> numbers = [];
    private readonly List<string[]> groups = [];
    private readonly HashSet<string> textual = [];

    /// <summary>Each row's group.</summary>
    public int[] Number(Dataset batch)
    {
        Factor[] factors = Array.ConvertAll(columns, name => Axes.Levels(batch, name));
        if (batch.Count > 0) textual.UnionWith(columns.Where(name => batch.Column(name) is Factor));
        (int[] ofRow, int[] firstRows) = Grouping.Of(batch.Count, factors);
        int[] renumbered = Array.ConvertAll(firstRows, row => Number(Array.ConvertAll(factors, factor => factor.Text(row)!)));
        for (int row = 0; row < ofRow.Length; row++) ofRow[row] = renumbered[ofRow[row]];
        return ofRow;
    }

    /// <summary>The columns for cells in the given groups. One that was a number in every batch stays a number.</summary>
    public Covariate[] Covariates(int[] groupOfCell) => [.. columns.Select((name, i) =>
    {
        IEnumerable<string> levels = groups.Select(group => group[i]);
        Covariate byGroup = textual.Contains(name)
            ? new Factor(name, levels)
            : new NumericCovariate(name, levels.Select(level => NumericCovariate.TryParse(level, out double number) ? number : double.NaN));
        return byGroup.Take(groupOfCell);
    })];

    private int Number(string[] levels)
    {
        string key = string.Concat(levels.Select(level => $"{level.Length}:{level}"));
        if (numbers.TryAdd(key, groups.Count)) groups.Add(levels);
        return numbers[key];
    }
}
