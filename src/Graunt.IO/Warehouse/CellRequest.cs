namespace Graunt.IO.Warehouse;

/// <summary>The cells wanted from a table.</summary>
/// <param name="By">The time axes and columns that the table must have, with no blanks.</param>
internal sealed record CellRequest(IReadOnlyList<string> By)
{
    /// <summary>More axes and columns to split by where the table has them. They may be blank.</summary>
    public IReadOnlyList<string> IfPresent { get; init; } = [];

    /// <summary>Columns of a table of cells that are added up as its deaths are, where it has them.</summary>
    public IReadOnlyList<string> Counts { get; init; } = [];

    public bool CountsAmounts { get; init; }

    public Basis? Expected { get; init; }

    public bool Needs(string name) => By.Contains(name, StringComparer.OrdinalIgnoreCase);

    public bool Wants(string name) => Needs(name) || IfPresent.Contains(name, StringComparer.OrdinalIgnoreCase);
}
