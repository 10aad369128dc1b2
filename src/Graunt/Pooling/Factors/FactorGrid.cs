namespace Graunt.Pooling.Factors;

/// <summary>
/// The combinations of some factors' levels, called cells, with the last factor changing fastest. What is known about a life is a
/// level code for each factor, <see cref="Factor.Blank"/> where it is unknown.
/// </summary>
internal sealed class FactorGrid(IReadOnlyList<BasisVariable> factors)
{
    public IReadOnlyList<BasisVariable> Factors => factors;

    /// <summary>The number of cells, capped so that a grid too large to list can still be refused.</summary>
    public int Cells { get; } = (int)Math.Min(factors.Aggregate(1.0, (product, factor) => product * factor.Levels!.Count), 1e9);

    /// <summary>The codes of a life about which nothing is known.</summary>
    public int[] Unknown => [.. factors.Select(_ => Factor.Blank)];

    public static FactorGrid Of(IEnumerable<Factor> columns) =>
        new([.. columns.Select(column => new BasisVariable(column.Name, column.Levels) { Optional = true })]);

    public int Levels(int factor) => factors[factor].Levels!.Count;

    public int[] Codes(int cell)
    {
        var codes = new int[factors.Count];
        for (int factor = codes.Length - 1; factor >= 0; factor--) (cell, codes[factor]) = Math.DivRem(cell, Levels(factor));
        return codes;
    }

    /// <summary>What a resolved profile says about each factor.</summary>
    public int[] Codes(Profile profile) =>
        [.. factors.Select(factor => profile[factor.Name] is { } level ? Factor.Match(factor.Levels!, level) : Factor.Blank)];

    /// <summary>The cells that agree with what is known, in order.</summary>
    public int[] CellsOf(int[] codes)
    {
        int[] cells = [0];
        for (int factor = 0; factor < codes.Length; factor++)
        {
            int levels = Levels(factor);
            IEnumerable<int> possible = codes[factor] == Factor.Blank ? Enumerable.Range(0, levels) : [codes[factor]];
            cells = [.. cells.SelectMany(head => possible.Select(level => (head * levels) + level))];
        }
        return cells;
    }

    /// <summary>The known levels, by name.</summary>
    public Profile ProfileOf(int[] codes) =>
        new(factors.Index().Where(f => codes[f.Index] != Factor.Blank).Select(f => (f.Item.Name, f.Item.Levels![codes[f.Index]])));

    public Profile ProfileOf(int cell) => ProfileOf(Codes(cell));
}
