using System.Numerics.Tensors;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>
/// Maps free coordinates to shares, a row for each group and a column for each cell. Each group's shares lie on the cells of its support
/// and have isometric log-ratio coordinates; known shares have none.
/// </summary>
internal sealed class ShareLayout
{
    private readonly int cells;
    private readonly int[] starts;
    private readonly Matrix? known;

    private ShareLayout(int cells, int[][] support, Matrix? known)
    {
        (this.cells, Support, this.known, starts) = (cells, support, known, new int[support.Length]);
        for (int group = 0; known is null && group < support.Length; group++)
        {
            starts[group] = Size;
            Size += support[group].Length - 1;
        }
    }

    /// <summary>For each group, the cells whose share is not held at zero.</summary>
    public int[][] Support { get; }

    /// <summary>The number of coordinates.</summary>
    public int Size { get; }

    public bool IsKnown => known is not null;

    public static ShareLayout Known(Matrix shares) => new(shares.Columns, [], shares);

    /// <summary>Free shares for every cell that some life may be in.</summary>
    public static ShareLayout Free(PooledData data) => new(data.Grid.Cells, [.. Enumerable.Range(0, data.Groups)
        .Select(group => data.Patterns.Where(p => p.Group == group).SelectMany(p => p.Cells).Distinct().Order().ToArray())], null);

    /// <summary>Scales each row to add to 1, in place.</summary>
    public static Matrix Normalise(Matrix shares)
    {
        for (int group = 0; group < shares.Rows; group++)
            TensorPrimitives.Divide(shares.Row(group), TensorPrimitives.Sum<double>(shares.Row(group)), shares.Row(group));
        return shares;
    }

    /// <summary>The same layout with only the cells to keep, by group and cell.</summary>
    public ShareLayout Restrict(Func<int, int, bool> keep) =>
        new(cells, [.. Support.Select((support, group) => support.Where(cell => keep(group, cell)).ToArray())], known);

    public Matrix Shares(ReadOnlySpan<double> coordinates)
    {
        if (known is not null) return known;
        var shares = new Matrix(Support.Length, cells);
        foreach ((int group, int[] support) in Support.Index())
        {
            var positive = new double[support.Length];
            Simplex.Shares(coordinates.Slice(starts[group], support.Length - 1), positive);
            for (int i = 0; i < support.Length; i++) shares[group, support[i]] = positive[i];
        }
        return shares;
    }

    /// <summary>
    /// The coordinates of shares, or of any multiple of them. Each is first raised by <paramref name="floor"/> times their mean.
    /// </summary>
    public double[] Coordinates(Matrix shares, double floor = 1e-30) => [.. Support.SelectMany((support, group) =>
    {
        double raise = floor * support.Average(cell => shares[group, cell]);
        return Simplex.Coordinates(support.Select(cell => shares[group, cell] + raise));
    })];

    /// <summary>The derivative of each log share (a row, group by group) in each coordinate; zero outside the support.</summary>
    public Matrix LogJacobian(Matrix shares)
    {
        var jacobian = new Matrix(shares.Values.Length, Size);
        foreach ((int group, int[] support) in Support.Index())
        {
            Matrix part = Simplex.LogJacobian([.. support.Select(cell => shares[group, cell])]);
            for (int i = 0; i < support.Length; i++) part.Row(i).CopyTo(jacobian.Row((group * cells) + support[i])[starts[group]..]);
        }
        return jacobian;
    }
}
