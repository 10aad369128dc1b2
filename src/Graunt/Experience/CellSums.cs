using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Experience;

/// <summary>A cell's group, age, year and duration in one number. An axis that the study is not split by stays at zero.</summary>
internal static class CellKey
{
    public const long AgeStep = 1, DurationStep = 1 << 8, YearStep = 1 << 16, GroupStep = 1L << 32;

    public static int Age(long key) => (byte)key;

    public static int Duration(long key) => (byte)(key / DurationStep);

    public static int Year(long key) => (ushort)(key / YearStep);

    public static int Group(long key) => (int)(key / GroupStep);
}

/// <summary>
/// Sums by <see cref="CellKey"/>, in an open-addressed table. Only the cells that occur take room, however many axes there are.
/// </summary>
internal sealed class CellSums(int width)
{
    private const int FirstSize = 1 << 10;

    /// <summary>One more than the number of the cell in each slot; zero where the slot is free.</summary>
    private int[] slots = new int[FirstSize];
    private long[] keys = new long[FirstSize / 4];
    private double[] sums = new double[FirstSize / 4 * width];
    private int shift = 64 - BitOperations.Log2(FirstSize);

    public int Count { get; private set; }

    public ReadOnlySpan<long> Keys => keys.AsSpan(0, Count);

    /// <summary>The sums of each of <see cref="Keys"/> in turn.</summary>
    public ReadOnlySpan<double> Sums => sums.AsSpan(0, Count * width);

    /// <summary>A cell's sums, which start at zero. The span holds until the next cell is asked for.</summary>
    public Span<double> this[long key]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int cell = slots[Home(key)] - 1;
            if (cell < 0 || keys[cell] != key) cell = FindOrAdd(key);
            return sums.AsSpan(cell * width, width);
        }
    }

    /// <summary>Adds these sums to others, and starts afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(CellSums other)
    {
        for (int cell = 0; cell < Count; cell++)
        {
            Span<double> totals = other[keys[cell]];
            for (int i = 0; i < width; i++) totals[i] += sums[(cell * width) + i];
        }
        Clear();
    }

    public void Clear()
    {
        Array.Clear(slots);
        Array.Clear(sums, 0, Count * width);
        Count = 0;
    }

    // Fibonacci hashing: the top bits of the key times 2^64 over the golden ratio.
    private int Home(long key) => (int)(((ulong)key * 0x9E3779B97F4A7C15) >> shift);

    private int FindOrAdd(long key)
    {
        int slot = Probe(key);
        if (slots[slot] > 0) return slots[slot] - 1;
        if (Count == keys.Length)
        {
            Grow();
            slot = Probe(key);
        }
        keys[Count] = key;
        slots[slot] = ++Count;
        return Count - 1;
    }

    private int Probe(long key)
    {
        int slot = Home(key);
        while (slots[slot] > 0 && keys[slots[slot] - 1] != key) slot = (slot + 1) & (slots.Length - 1);
        return slot;
    }

    private void Grow()
    {
        Array.Resize(ref keys, 2 * keys.Length);
        Array.Resize(ref sums, 2 * sums.Length);
        slots = new int[2 * slots.Length];
        shift--;
        for (int cell = 0; cell < Count; cell++) slots[Probe(keys[cell])] = cell + 1;
    }
}
