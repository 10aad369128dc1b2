using System.Numerics.Tensors;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>Lays a given composition out on the cells of some data, refusing one that does not fit it.</summary>
internal static class KnownShares
{
    // Published shares are rounded, and six of them to two places can miss 1 by this much.
    private const double Rounding = 0.02;

    public static Matrix Of(Composition composition, PooledData data, Factor? schemes)
    {
        var shares = new Matrix(data.Groups, data.Grid.Cells);
        var seen = new HashSet<(int, int)>();
        foreach ((int row, (Profile levels, double share)) in composition.Shares!.Index())
        {
            (int group, int cell) = Locate(levels, data.Grid, schemes, composition.Provenance.Describe(row));
            if (!seen.Add((group, cell)))
                throw new InputException($"{composition.Provenance.Describe(row)}: {levels} has a share already. Keep one.");
            shares[group, cell] = share;
        }
        string name = composition.Provenance.Inputs.Count == 0 ? "the composition" : composition.Provenance.Name;
        for (int group = 0; group < data.Groups; group++)
        {
            double total = TensorPrimitives.Sum<double>(shares.Row(group));
            if (Math.Abs(total - 1) <= Rounding || Math.Abs((total / 100) - 1) <= Rounding) continue;
            throw new InputException($"The shares {(schemes is null ? "" : $"of {schemes.Levels[group]} ")}in {name} add to "
                + $"{Words.Number(total)}. Give every combination of levels, in shares that add to 1 or to 100.");
        }
        if (data.Patterns.FirstOrDefault(pattern => pattern.Cells.All(cell => shares[pattern.Group, cell] == 0)) is { } impossible)
        {
            throw new InputException($"{data.Lives.Provenance.Describe(Enumerable.Range(impossible.Start, impossible.Count))}: there are "
                + $"lives with {data.Grid.ProfileOf(impossible.Codes)}, to which {name} gives no share. Give that a share above zero.");
        }
        return ShareLayout.Normalise(shares);
    }

    private static (int Group, int Cell) Locate(Profile levels, FactorGrid grid, Factor? schemes, string place)
    {
        try
        {
            int group = schemes is null
                ? 0
                : Factor.Find(schemes.Name, schemes.Levels, levels[schemes.Name] ?? levels[SchemeRecords.Name]!);
            return (group,
                grid.CellsOf([.. grid.Factors.Select(factor => Factor.Find(factor.Name, factor.Levels!, levels[factor.Name]!))])[0]);
        }
        catch (InputException error)
        {
            throw new InputException($"{place}: among the lives, {error.Message}", error);
        }
    }
}
