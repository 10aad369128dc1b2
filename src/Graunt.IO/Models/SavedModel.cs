namespace Graunt.IO.Models;

/// <summary>The saved form of what every model has around its basis.</summary>
internal static class SavedModel
{
    public static void Write(FittedModel model, SavedObject saved) => saved
        .Put("method", model.Method)
        .Put("options", Pairs(model.Options))
        .Put("inputs", model.Inputs.Select(input => new SavedObject()
            .Put("name", input.Name).Put("rows", input.Rows).Put("sha256", input.Sha256).Put("columns", Pairs(input.Columns))))
        .Put("selections", model.Selections)
        .Put("warnings", model.Warnings.Select(warning => new SavedObject().Put("code", warning.Code).Put("message", warning.Message)))
        .Put("criteria", model.Criteria is { } criteria ? Write(criteria) : null)
        .Put("parameters", model.Parameters.Select(p => new SavedObject()
            .Put("term", p.Term).Put("estimate", p.Estimate?.Value).Put("se", p.Estimate?.StandardError).Put("lower", p.Estimate?.Lower)
                .Put("upper", p.Estimate?.Upper)))
        .Put("basis", BasisFormat.Save(model.Basis));

    public static FittedModel Read(SavedObject saved)
    {
        var provenance = new Provenance([.. saved.Children("inputs").Select(ReadInput)], [], []) { Selections = saved.Texts("selections") };
        return new FittedModel(saved.Text("method"), BasisFormat.Open(saved.Child("basis")), provenance,
            saved.Children("warnings").Select(warning => new Warning(warning.Text("code"), warning.Text("message"))))
        {
            Options = Pairs(saved.Child("options")),
            Criteria = saved.Has("criteria") ? ReadCriteria(saved.Child("criteria")) : null,
            Parameters = [.. saved.Children("parameters").Select(p => new Parameter(p.Text("term"),
                p.Has("estimate")
                    ? new Estimate(p.Number("estimate"), p.NumberOrNull("se"), p.NumberOrNull("lower"), p.NumberOrNull("upper"))
                    : null))],
        };
    }

    private static InputFile ReadInput(SavedObject saved)
    {
        string sha256 = saved.Text("sha256");
        return new InputFile(saved.Text("name"), (long)saved.Number("rows"), () => sha256) { Columns = Pairs(saved.Child("columns")) };
    }

    private static SavedObject Write(FitCriteria criteria) => new SavedObject()
        .Put("log_likelihood", criteria.LogLikelihood)
        .Put("free_parameters", criteria.FreeParameters)
        .Put("observations", criteria.Observations)
        .Put("data", criteria.Data)
        .Put("likelihood", criteria.Kind)
        .Put("form", criteria.Form)
        .Put("contains", criteria.Contains.Aggregate(new SavedObject(), (saved, form) => saved.Put(form.Key, form.Value)))
        .Put("terms", criteria.Terms);

    private static FitCriteria ReadCriteria(SavedObject saved) =>
        new(saved.Number("log_likelihood"), saved.Number("free_parameters"), saved.Number("observations"), saved.Text("data"))
        {
            Kind = saved.Text("likelihood"),
            Form = saved.TextOrNull("form"),
            Contains = saved.Child("contains").Names.ToDictionary(form => form, saved.Child("contains").Whole),
            Terms = saved.Texts("terms"),
        };

    private static SavedObject Pairs(IReadOnlyDictionary<string, string> pairs) =>
        pairs.Aggregate(new SavedObject(), (saved, pair) => saved.Put(pair.Key, pair.Value));

    private static Dictionary<string, string> Pairs(SavedObject saved) => saved.Names.ToDictionary(name => name, saved.Text);
}
