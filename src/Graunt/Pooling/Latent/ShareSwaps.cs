using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Latent;

/// <summary>
/// Moves of the joint table that the data cannot see. If no life has two factors recorded together, adding δ to the shares at their levels
/// (a, b) and (a', b') and taking it from (a, b') and (a', b) changes no likelihood. These directions are straight in the shares but
/// sharply curved in log-ratios, where a gradient sampler crosses them slowly.
/// </summary>
internal sealed class ShareSwaps
{
    private readonly FactorGrid grid;
    private readonly double[] concentrations;
    private readonly (int First, int Second)[] pairs;

    // How far apart in the table two neighbouring levels of each factor lie.
    private readonly int[] strides;

    public ShareSwaps(LatentProblem problem)
    {
        (grid, concentrations) = (problem.Data.Grid, problem.Concentrations);
        int[] varying = Rows.Where(grid.Factors.Count, factor => problem.Layout.Table.IsJoint && grid.Levels(factor) > 1);
        pairs = [.. varying.SelectMany(first => varying.Where(second => second > first).Select(second => (first, second)))
            .Where(pair => !problem.Data.Patterns.Any(codes => codes[pair.first] != Factor.Blank && codes[pair.second] != Factor.Blank))];
        strides = [.. grid.Factors.Select((_, factor) =>
            grid.Factors.Skip(factor + 1).Aggregate(problem.Layout.Classes, (stride, later) => stride * later.Levels!.Count))];
    }

    public bool Exist => pairs.Length > 0;

    /// <summary>
    /// Tries as many swaps as there are shares, each spread evenly over all that keeps them positive, and accepted by the prior.
    /// </summary>
    public void Sweep(Span<double> shares, RandomStream random)
    {
        for (int attempt = 0; attempt < shares.Length; attempt++)
        {
            (int first, int second) = pairs[random.Next(pairs.Length)];
            int corner = random.Next(shares.Length), across = Offset(corner, first, random), down = Offset(corner, second, random);
            ReadOnlySpan<int> cells = [corner, corner + across + down, corner + across, corner + down];
            double least = -Math.Min(shares[cells[0]], shares[cells[1]]), most = Math.Min(shares[cells[2]], shares[cells[3]]);
            double change = least + ((most - least) * random.NextDouble()), logRatio = 0;
            for (int i = 0; i < 4; i++)
                logRatio += (concentrations[cells[i]] - 1) * Math.Log(1 + ((i < 2 ? change : -change) / shares[cells[i]]));
            if (!double.IsFinite(logRatio) || logRatio < -random.NextExponential()) continue;
            for (int i = 0; i < 4; i++) shares[cells[i]] += i < 2 ? change : -change;
        }
    }

    // From a share to the one that differs only in having another level of a factor, chosen at random.
    private int Offset(int share, int factor, RandomStream random)
    {
        int levels = grid.Levels(factor), level = share / strides[factor] % levels;
        return (((level + random.Next(1, levels)) % levels) - level) * strides[factor];
    }
}
