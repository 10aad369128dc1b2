using Graunt.IO.Reading;
using Graunt.IO.Tables;

namespace Graunt.IO;

/// <summary>Reads standard tables and improvement scales.</summary>
public static class TableFile
{
    /// <summary>A table with <c>age</c> and <c>qx</c>, <c>rate</c> or <c>lx</c>.</summary>
    public static RateTable Read(string path, ReadOptions? options = null) => TableRows.Convert(Frame.Read([path], TableRows.Layouts, options));

    /// <summary>A scale with <c>age</c> and <c>improvement</c>.</summary>
    public static ImprovementScale ReadScale(string path, ReadOptions? options = null)
    {
        Frame frame = Frame.Read([path], [new Layout("a scale", UsualRoles.Age, new Role("improvement", RoleKind.Number, "rate"))], options).Valid();
        return ImprovementScale.ByAge((int)frame.Numbers("age")[0], frame.Numbers("improvement"), frame.Provenance.Name);
    }
}
