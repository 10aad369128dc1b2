using Graunt.IO.Reading;

namespace Graunt.IO.Records;

/// <summary>The layout of cells, and the rules that their rows must meet.</summary>
internal static class CellsRows
{
    public static Layout Layout { get; } =
        new("cells", UsualRoles.Age with { Optional = true }, UsualRoles.Deaths, UsualRoles.Exposure, UsualRoles.Year, UsualRoles.Duration);

    /// <summary>The valid cells of a frame, before any selection.</summary>
    public static Cells Convert(Frame frame)
    {
        foreach (string axis in (string[])["age", "year", "duration"])
        {
            if (frame.Has(axis) && frame.Reader.Tables.Find(table => table.Map.Column(axis) < 0) is { } lacking)
                throw new InputException($"{lacking.Name} has no {axis} column, but another file has. Add it, or drop it with --column {axis}=.");
        }
        double[] deaths = frame.Numbers("deaths"), exposure = frame.Numbers("exposure");
        double[]? ages = Axis(frame, "age"), years = Axis(frame, "year"), durations = Axis(frame, "duration");
        for (int row = 0; row < frame.Count; row++)
        {
            if (Cells.Fault(ages?[row] ?? 0, deaths[row], exposure[row], years?[row] ?? 0, durations?[row] ?? 0) is { } cause) frame.Reject(row, cause);
        }
        Frame valid = frame.Valid();
        return new Cells(Axis(valid, "age"), valid.Numbers("deaths"), valid.Numbers("exposure"), Axis(valid, "year"), Axis(valid, "duration"),
            valid.Covariates, valid.Provenance);
    }

    private static double[]? Axis(Frame frame, string role) => frame.Has(role) ? frame.Numbers(role) : null;
}
