using Graunt.IO.Models;
using Graunt.Segments;

namespace Graunt.IO.Segments;

/// <summary>Brass tables are saved with their standard's logits, so that they open without the standard's file.</summary>
internal sealed class BrassFormat : BasisFormat<BrassBasis>
{
    private static readonly (SegmentMethod Method, string Name)[] Methods =
        [(SegmentMethod.Cox, "cox"), (SegmentMethod.Additive, "additive"), (SegmentMethod.Separate, "separate"),
            (SegmentMethod.Pooled, "pooled")];

    public override string Kind => "brass";

    protected override void Write(BrassBasis basis, SavedObject saved) => saved
        .Put("standard", new SavedObject()
            .Put("name", basis.Standard.Name)
            .Put("first_age", basis.Standard.FirstAge)
            .Put("final_age", basis.Standard.FinalAge)
            .Put("logits", basis.Standard.Logits))
        .Put("method", Methods.First(m => m.Method == basis.Method).Name)
        .Put("variables", basis.Variables)
        .Put("parameters", basis.Parameters)
        .Put("data_ages", basis.DataAges);

    protected override BrassBasis Read(SavedObject saved)
    {
        SavedObject table = saved.Child("standard");
        var standard = new StandardTable(table.Text("name"), table.Whole("first_age"), table.Number("final_age"), table.Numbers("logits"));
        SegmentMethod method = Methods.First(m => m.Name == saved.Text("method")).Method;
        BasisVariable? segment = saved.Variables("variables").SingleOrDefault();
        ParameterDraws parameters = saved.Draws("parameters");
        SavedObject.Require(parameters.Estimates.Length == BrassBasis.ParameterCount(method, segment?.Levels?.Count ?? 1),
            "'parameters' has the wrong size");
        return new BrassBasis(standard, method, segment, parameters, saved.SpanOrNull("data_ages"));
    }
}
