namespace Graunt.IO.Models;

/// <summary>The saved form of the pieces that many bases share.</summary>
internal static class SavedParts
{
    private static readonly (DrawKind Kind, string Name)[] StoredKinds =
        [(DrawKind.Bootstrap, "bootstrap"), (DrawKind.Posterior, "posterior"), (DrawKind.Forecast, "forecast")];

    public static SavedObject Put(this SavedObject saved, string name, ParameterDraws draws) => saved.Put(name, new SavedObject()
        .Put("estimates", draws.Estimates)
        .Put("covariance", draws.Covariance)
        .Put("drawn_by", StoredKinds.FirstOrDefault(k => k.Kind == draws.Kind).Name)
        .Put("draws", draws.Sample));

    public static ParameterDraws Draws(this SavedObject parent, string name)
    {
        SavedObject saved = parent.Child(name);
        double[] estimates = saved.Numbers("estimates");
        if (!saved.Has("covariance") && !saved.Has("draws")) return ParameterDraws.Known(estimates);
        Matrix matrix = saved.Matrix(saved.Has("draws") ? "draws" : "covariance");
        SavedObject.Require(matrix.Columns == estimates.Length && (saved.Has("draws") ? matrix.Rows > 0 : matrix.Rows == matrix.Columns),
            $"'{name}' has the wrong size");
        return saved.Has("draws")
            ? ParameterDraws.Stored(estimates, [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix.Row(row).ToArray())],
                StoredKinds.First(k => k.Name == saved.Text("drawn_by")).Kind)
            : ParameterDraws.Normal(estimates, matrix);
    }

    public static SavedObject Put(this SavedObject saved, string name, (double From, double To)? span) =>
        saved.Put(name, span is { } known ? new[] { known.From, known.To } : null);

    public static (double From, double To)? SpanOrNull(this SavedObject saved, string name) =>
        !saved.Has(name) ? null : saved.Numbers(name) is [var from, var to]
            ? (from, to) : throw new InvalidDataException($"'{name}' is not two numbers");

    public static SavedObject Put(this SavedObject saved, string name, IEnumerable<BasisVariable> variables) =>
        saved.Put(name, variables.Select(v => new SavedObject()
        .Put("name", v.Name)
        .Put("levels", v.Levels)
        .Put("typical", v.Typical)
        .Put("optional", v.Optional)
        .Put("levels_without_deaths", v.LevelsWithoutDeaths.Count > 0 ? v.LevelsWithoutDeaths : null)
        .Put("band_values", v.BandValues.Count > 0 ? v.BandValues : null)));

    public static BasisVariable[] Variables(this SavedObject saved, string name) => [.. saved.Children(name).Select(v => v.Has("levels")
        ? new BasisVariable(v.Text("name"), v.Texts("levels")) { Optional = v.Flag("optional"),
            LevelsWithoutDeaths = v.Has("levels_without_deaths") ? v.Texts("levels_without_deaths") : [] }
        : new BasisVariable(v.Text("name"), v.Number("typical")) { Optional = v.Flag("optional"), BandValues = v.Has("band_values")
            ? v.Numbers("band_values") : [] })];

    public static SavedObject Put(this SavedObject saved, string name, Design design) => saved.Put(name, new SavedObject()
        .Put("variables", design.Variables)
        .Put("columns", design.Columns.Select(c =>
            new SavedObject().Put("name", c.Name).Put("term", c.Term).Put("parts", c.Parts.Select(Save)))));

    public static Design Design(this SavedObject parent, string name)
    {
        SavedObject saved = parent.Child(name);
        return new Design([.. saved.Children("columns").Select(c =>
            new DesignColumn(c.Text("name"), c.Text("term"), [.. c.Children("parts").Select(Part)]))], saved.Variables("variables"));
    }

    private static SavedObject Save(DesignPart part)
    {
        SavedObject saved = new SavedObject().Put("variable", part.Variable);
        return part switch
        {
            LevelPart level => saved.Put("is", "level").Put("levels", level.Levels),
            BandPart band => saved.Put("is", "band").Put("from", band.From).Put("to", band.To),
            LogPart => saved.Put("is", "log"),
            _ => saved.Put("is", "slope"),
        };
    }

    private static DesignPart Part(SavedObject saved) => saved.Text("is") switch
    {
        "level" => new LevelPart(saved.Text("variable"), saved.Texts("levels")),
        "band" => new BandPart(saved.Text("variable"), saved.Number("from"), saved.Number("to")),
        "log" => new LogPart(saved.Text("variable")),
        "slope" => new SlopePart(saved.Text("variable")),
        var other => throw new NotSupportedException($"a term of kind '{other}'"),
    };
}
