namespace Graunt.IO.Records;

/// <summary>Applies a selection batch by batch, and at the end refuses what it would have refused for the whole file.</summary>
internal sealed class BatchSelection(Selection selection)
{
    private const int LevelsShown = 1000;

    private readonly Selection ofBatch = selection with { OfBatch = true };
    private readonly Dictionary<(string Column, string Value), SortedSet<string>> unmet =
        selection.Where.Where(w => w.Value.Length > 0).Distinct().ToDictionary(w => w, _ => new SortedSet<string>(StringComparer.Ordinal));

    private bool keptAny;

    public Lives Apply(Lives batch, bool isLast)
    {
        foreach (((string column, string value), SortedSet<string> seen) in unmet)
        {
            IReadOnlyList<string> levels = batch.Column(column).AsFactor().Levels;
            if (Factor.Match(levels, value) >= 0) unmet.Remove((column, value));
            else if (seen.Count < LevelsShown) seen.UnionWith(levels.Take(LevelsShown));
        }
        Lives kept = batch.Select(ofBatch);
        keptAny |= kept.Count > 0;
        if (!isLast) return kept;
        foreach (((string column, string value), SortedSet<string> seen) in unmet) Factor.Find(column, [.. seen], value);
        if (!keptAny) selection.Apply(batch.Provenance, []);
        return kept;
    }
}
