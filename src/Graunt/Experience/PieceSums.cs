using System.Runtime.CompilerServices;

namespace Graunt.Experience;

/// <summary>Lives with each one's group, and with amounts and expected deaths where the study has them.</summary>
internal sealed record GroupedLives(Lives Lives, int[] Groups, double[]? Amounts, ExpectedDeaths? Expected);

/// <summary>
/// Adds up spells piece by piece, which serves any axes and measures. Blocks of a fixed size are summed apart and merged in order,
/// so the result is the same on any number of threads.
/// </summary>
internal sealed class PieceSums(Axes axes, Measures measures, Execution execution)
{
    private const int BlockSize = 16_384;

    private readonly List<CellSums> blocks = [];

    public void Add(GroupedLives batch, int start, int end, CellSums totals)
    {
        int count = (end - start + BlockSize - 1) / BlockSize;
        while (blocks.Count < count) blocks.Add(new CellSums(measures.Width));
        execution.For(count, i => AddBlock(batch, start + (i * BlockSize), Math.Min(end, start + ((i + 1) * BlockSize)), blocks[i]));
        foreach (CellSums block in blocks) block.MoveTo(totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBlock(GroupedLives batch, int start, int end, CellSums cells)
    {
        var splitter = new SpellSplitter(batch.Lives, axes);
        (long[] keys, double[] ages) = (splitter.Keys, splitter.Ages);
        var integrals = new double[ages.Length];
        var hazards = new Dictionary<int, Hazard>();
        bool weighs = batch.Amounts is not null || batch.Expected is not null;
        for (int row = start; row < end; row++)
        {
            if (row % 256 == 0) execution.Cancellation.ThrowIfCancellationRequested();
            int count = splitter.Split(row);
            if (count == 0) continue;
            batch.Expected?.OfSpell(row, ages.AsSpan(0, count + 1), integrals.AsSpan(0, count + 1), hazards);
            long group = batch.Groups[row] * CellKey.GroupStep;
            double amount = batch.Amounts?[row] ?? 0;
            Span<double> sums = default;
            for (int piece = 0; piece < count; piece++)
            {
                double exposure = ages[piece + 1] - ages[piece];
                sums = cells[group + keys[piece]];
                sums[Measures.Exposure] += exposure;
                if (weighs) Weigh(sums, amount, exposure, integrals[piece + 1] - integrals[piece]);
            }
            if (!batch.Lives.Dead[row]) continue;
            sums[Measures.Deaths]++;
            if (measures.HasAmounts) sums[Measures.AmountDeaths] += amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Weigh(Span<double> sums, double amount, double exposure, double expected)
    {
        if (measures.HasExpected) sums[measures.Expected] += expected;
        if (!measures.HasAmounts) return;
        sums[Measures.AmountExposure] += amount * exposure;
        sums[Measures.SquaredExposure] += amount * amount * exposure;
        if (!measures.HasExpected) return;
        sums[measures.AmountExpected] += amount * expected;
        sums[measures.SquaredExpected] += amount * amount * expected;
    }
}
