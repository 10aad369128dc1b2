using System.Numerics;

namespace Graunt.Segments;

/// <summary>
/// Sums between rows and slots, where each row covers the slots from <c>from[row]</c> up to but not including <c>to[row]</c>.
/// A running total that adds at entry and subtracts at exit loses a small risk set in the rounding of a large one. Here nothing is
/// subtracted: the slots are cut into blocks, and a span is the end of one block, a run of whole blocks and the start of another.
/// A span inside one block goes through a binary tree. An instance is a workspace for one task at a time.
/// </summary>
internal sealed class SpanSums
{
    private const int MostBlocks = 256;

    private readonly int[] from, to;
    private readonly int slots, shift, blocks;

    // ends[k] stands for slot k to the end of its block, starts[k] for the start of its block to slot k,
    // and runs[b * blocks + a] for the blocks strictly between a and b.
    private readonly double[] ends, starts, runs, tree;

    public SpanSums(int[] from, int[] to, int slots)
    {
        (this.from, this.to, this.slots) = (from, to, slots);
        shift = BitOperations.Log2((uint)(slots / Math.Clamp((int)Math.Sqrt(from.Length), 1, MostBlocks))) + 1;
        blocks = (slots >> shift) + 1;
        (ends, starts, runs, tree) = (new double[slots], new double[slots], new double[blocks * blocks], new double[2 * slots]);
    }

    /// <summary>For each slot, the sum over the rows that cover it of their value, times their factor if factors are given.</summary>
    public void Spread(double[] values, double[]? factors, double[] totals)
    {
        Array.Clear(ends);
        Array.Clear(starts);
        Array.Clear(runs);
        Array.Clear(tree);
        Scatter(values, factors);

        var whole = new double[blocks];
        for (int b = 2; b < blocks; b++)
        {
            double open = 0;
            for (int a = 0; a < b - 1; a++) whole[a + 1] += open += runs[(b * blocks) + a];
        }
        for (int node = 2; node < tree.Length; node++) tree[node] += tree[node >> 1];
        for (int block = 0; block < blocks; block++)
        {
            int low = block << shift, high = Math.Min(slots, (block + 1) << shift);
            double entered = whole[block], staying = 0;
            for (int k = low; k < high; k++) totals[k] = (entered += ends[k]) + tree[slots + k];
            for (int k = high - 1; k >= low; k--) totals[k] += staying += starts[k];
        }
    }

    /// <summary>Takes a value for each slot, ready for <see cref="Gather"/>.</summary>
    public void Load(double[] values)
    {
        var whole = new double[blocks];
        for (int block = 0; block < blocks; block++)
        {
            int low = block << shift, high = Math.Min(slots, (block + 1) << shift);
            double before = 0, after = 0;
            for (int k = low; k < high; k++) starts[k] = before += values[k];
            for (int k = high - 1; k >= low; k--) ends[k] = after += values[k];
            whole[block] = before;
        }
        for (int b = 1; b < blocks; b++)
        {
            double between = 0;
            for (int a = b - 1; a >= 0; between += whole[a--]) runs[(b * blocks) + a] = between;
        }
        Array.Copy(values, 0, tree, slots, slots);
        for (int node = slots - 1; node > 0; node--) tree[node] = tree[2 * node] + tree[(2 * node) + 1];
    }

    /// <summary>
    /// For the rows from <paramref name="start"/>, the sum of the loaded values over the slots that each covers. Threads may share it.
    /// </summary>
    public void Gather(int start, Span<double> totals)
    {
        (double[] ends, double[] starts, double[] runs) = (this.ends, this.starts, this.runs);
        (int shift, int blocks) = (this.shift, this.blocks);
        ReadOnlySpan<int> firsts = from.AsSpan(start, totals.Length), afters = to.AsSpan(start, totals.Length);
        for (int i = 0; i < totals.Length; i++)
        {
            int first = firsts[i], last = afters[i] - 1;
            totals[i] = first >> shift < last >> shift
                ? ends[first] + runs[((last >> shift) * blocks) + (first >> shift)] + starts[last]
                : FromTree(first, last);
        }
    }

    private void Scatter(double[] values, double[]? factors)
    {
        (int[] from, int[] to, int shift, int blocks) = (this.from, this.to, this.shift, this.blocks);
        (double[] ends, double[] starts, double[] runs) = (this.ends, this.starts, this.runs);
        for (int row = 0; row < from.Length; row++)
        {
            double value = factors is null ? values[row] : values[row] * factors[row];
            int first = from[row], last = to[row] - 1;
            if (first >> shift >= last >> shift)
            {
                AddToTree(first, last, value);
                continue;
            }
            ends[first] += value;
            starts[last] += value;
            runs[((last >> shift) * blocks) + (first >> shift)] += value;
        }
    }

    private double FromTree(int first, int last)
    {
        double total = 0;
        for (int low = first + slots, high = last + 1 + slots; low < high; low >>= 1, high >>= 1)
        {
            if ((low & 1) == 1) total += tree[low++];
            if ((high & 1) == 1) total += tree[--high];
        }
        return total;
    }

    private void AddToTree(int first, int last, double value)
    {
        for (int low = first + slots, high = last + 1 + slots; low < high; low >>= 1, high >>= 1)
        {
            if ((low & 1) == 1) tree[low++] += value;
            if ((high & 1) == 1) tree[--high] += value;
        }
    }
}
