using Graunt.IO.Laws;
using Graunt.IO.Models;
using Graunt.Pooling;
using Graunt.Pooling.Factors;
using Graunt.Pooling.Latent;
using Graunt.Pooling.Missing;

namespace Graunt.IO.Pooling;

internal sealed class PooledFormat : BasisFormat<PooledBasis>
{
    public override string Kind => "pooled";

    protected override void Write(PooledBasis basis, SavedObject saved) => saved
        .Put("structure", basis.Shape.Structure)
        .Put("factors", basis.Shape.Grid.Factors)
        .Put("schemes", new[] { basis.Shape.Schemes }.OfType<BasisVariable>())
        .Put("lives", basis.Shape.GroupLives)
        .Put("parameters", basis.Parameters)
        .Put("data_ages", basis.DataAges)
        .Put("default_year", basis.DefaultYear);

    protected override PooledBasis Read(SavedObject saved)
    {
        var shape = new PooledShape(saved.LawStructure("structure"), new FactorGrid(saved.Variables("factors")),
            saved.Variables("schemes").FirstOrDefault(),
            saved.Numbers("lives"), saved.SpanOrNull("data_ages"), saved.NumberOrNull("default_year"));
        ParameterDraws parameters = saved.Draws("parameters");
        SavedObject.Require(parameters.Estimates.Length == shape.Size, "the pooled model has the wrong number of parameters");
        return new PooledBasis(shape, parameters);
    }
}

internal sealed class LatentFormat : BasisFormat<LatentBasis>
{
    public override string Kind => "latent";

    protected override void Write(LatentBasis basis, SavedObject saved) => saved
        .Put("classes", basis.Layout.Classes)
        .Put("centre", basis.Layout.Centre)
        .Put("age_interaction", basis.Layout.AgeInteraction)
        .Put("form", basis.Layout.Table.IsJoint ? "joint" : "reduced")
        .Put("factors", basis.Variables)
        .Put("parameters", basis.Draws)
        .Put("data_ages", basis.DataAges);

    protected override LatentBasis Read(SavedObject saved)
    {
        LatentForm form = saved.Text("form") switch
        {
            "joint" => LatentForm.Joint,
            "reduced" => LatentForm.Reduced,
            var other => throw new NotSupportedException($"latent classes of the form '{other}'"),
        };
        var table = new ClassTable(new FactorGrid(saved.Variables("factors")), saved.Whole("classes"), form);
        var layout = new LatentLayout(table, saved.Number("centre"), saved.Flag("age_interaction"));
        ParameterDraws draws = saved.Draws("parameters");
        SavedObject.Require(draws.Estimates.Length == layout.Size, "the latent model has the wrong number of parameters");
        return new LatentBasis(layout, draws, saved.SpanOrNull("data_ages"));
    }
}
