using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Segments;

/// <summary>
/// Sums between rows and slots, where each row covers the slots from <c>from[row]</c> up to but not including <c>to[row]</c>.
/// A running total that adds at entry and subtracts at exit loses a small risk set in the rounding of a large one. Here nothing is
/// subtracted: the slots are cut into blocks, and a span is the end of one block, a run of whole blocks and the start of another.
/// A span inside one block goes through a binary tree. An instance is a workspace for one thread.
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(double[] values, double[]? factors, double[] totals)
    {
        (int[] from, int[] to, int slots, int shift, int blocks) = (this.from, this.to, this.slots, this.shift, this.blocks);
        (double[] ends, double[] starts, double[] runs, double[] tree) = (this.ends, this.starts, this.runs, this.tree);
        Array.Clear(ends);
        Array.Clear(starts);
        Array.Clear(runs);
        Array.Clear(tree);
        for (int row = 0; row < from.Length; row++)
        {
            double value = factors is null ? values[row] : values[row] * factors[row];
            int first = from[row], last = to[row] - 1;
            if (first >> shift < last >> shift)
            {
                ends[first] += value;
                starts[last] += value;
                runs[((last >> shift) * blocks) + (first >> shift)] += value;
                continue;
            }
            for (int low = first + slots, high = last + 1 + slots; low < high; low >>= 1, high >>= 1)
            {
                if ((low & 1) == 1) tree[low++] += value;
                if ((high & 1) == 1) tree[--high] += value;
            }
        }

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

    /// <summary>For each row, its factor times the sum of the values of the slots that it covers.</summary>
    public void Gather(double[] values, double[] factors, double[] totals, Execution execution)
    {
        Accumulate(values);
        execution.ForBlocks(from.Length, (start, end) => Gather(factors, totals, start, end));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(double[] values)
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(double[] factors, double[] totals, int start, int end)
    {
        for (int row = start; row < end; row++)
        {
            int first = from[row], last = to[row] - 1;
            double total = 0;
            if (first >> shift < last >> shift)
            {
                total = ends[first] + runs[((last >> shift) * blocks) + (first >> shift)] + starts[last];
            }
            else
            {
                for (int low = first + slots, high = last + 1 + slots; low < high; low >>= 1, high >>= 1)
                {
                    if ((low & 1) == 1) total += tree[low++];
                    if ((high & 1) == 1) total += tree[--high];
                }
            }
            totals[row] = factors[row] * total;
        }
    }
}
