namespace Graunt.Forecasting.Projection;

/// <summary>The model that each effect of a structure follows. Entries for effects that are not indices are unused.</summary>
internal static class IndexModels
{
    /// <summary>The models' names in saved files and reports, in the order of <see cref="IndexModel"/>.</summary>
    public static readonly string[] Names = ["drift", "no-drift", "ar1"];

    public static IndexModel[] Usual(Structure structure) =>
        [.. structure.Effects.Select(effect => effect.Has(Axis.Cohort) ? IndexModel.Ar1 : IndexModel.Drift)];

    public static IndexModel[] Chosen(Structure structure, IEnumerable<(string Index, IndexModel Model)> choices)
    {
        IndexModel[] models = Usual(structure);
        var seen = new HashSet<int>();
        foreach ((string name, IndexModel model) in choices)
        {
            int effect = Array.FindIndex(structure.Effects, e => e.IsIndex && e.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (effect < 0)
            {
                throw new InputException($"The model {structure.Formula} has no index '{name}'. "
                    + $"Name {Words.List(structure.Effects.Where(e => e.IsIndex).Select(e => e.Name), "or")}.");
            }
            models[effect] = seen.Add(effect) ? model : throw new InputException($"The index {name} is given a model twice. Keep one.");
        }
        return models;
    }
}
