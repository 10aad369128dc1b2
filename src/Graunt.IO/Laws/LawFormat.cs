using Graunt.IO.Models;
using Graunt.Laws;

namespace Graunt.IO.Laws;

internal sealed class LawFormat : BasisFormat<LawBasis>
{
    public override string Kind => "law";

    protected override void Write(LawBasis basis, SavedObject saved) => saved
        .Put("structure", basis.Structure)
        .Put("parameters", basis.Parameters)
        .Put("data_ages", basis.DataAges)
        .Put("default_year", basis.DefaultYear);

    protected override LawBasis Read(SavedObject saved)
    {
        var basis = new LawBasis(saved.LawStructure("structure"), saved.Draws("parameters"), saved.SpanOrNull("data_ages"),
            saved.NumberOrNull("default_year"));
        SavedObject.Require(basis.Parameters.Estimates.Length == basis.Structure.Terms.Count, "the law has the wrong number of parameters");
        return basis;
    }
}

/// <summary>The saved form of a law with its terms.</summary>
internal static class SavedLaw
{
    public static SavedObject Put(this SavedObject saved, string name, LawStructure structure) => saved.Put(name, new SavedObject()
        .Put("law", structure.Law.Name)
        .Put("hermite_from", structure.Law == MortalityLaw.Hermite ? structure.HermiteFrom : null)
        .Put("design", structure.Design));

    public static LawStructure LawStructure(this SavedObject parent, string name)
    {
        SavedObject saved = parent.Child(name);
        MortalityLaw law = MortalityLaw.All.FirstOrDefault(law => law.Name == saved.Text("law"))
            ?? throw new NotSupportedException($"the law '{saved.Text("law")}'");
        return new LawStructure(law, saved.Design("design"), saved.NumberOrNull("hermite_from")
            ?? Graunt.Laws.LawStructure.UsualHermiteFrom);
    }
}
