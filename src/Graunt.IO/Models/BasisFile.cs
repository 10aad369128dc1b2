namespace Graunt.IO;

/// <summary>Opens a basis from a saved model or a standard table, whichever the file holds.</summary>
public static class BasisFile
{
    /// <summary>
    /// A file whose name ends in <c>.json</c> is opened as a saved model. Any other is read as a table with <paramref name="options"/>,
    /// and comes back as a model with the method "table" and no parameters.
    /// </summary>
    public static FittedModel Read(string path, ReadOptions? options = null)
    {
        if (IsModel(path)) return ModelFile.Open(path);
        RateTable table = TableFile.Read(path, options);
        return new FittedModel("table", table, new Provenance(table.Inputs, [], table.Warnings), []);
    }

    /// <summary>The files behind a result computed from a basis: a saved model itself and what it was fitted to, or the table.</summary>
    internal static IEnumerable<InputFile> Inputs(string path, FittedModel model) =>
        IsModel(path) ? model.Inputs.Prepend(ModelFile.AsInput(path)) : model.Inputs;

    internal static bool IsModel(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
}
