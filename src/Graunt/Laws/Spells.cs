using System.Runtime.CompilerServices;

namespace Graunt.Laws;

/// <summary>Lives or cells seen alike, as stretches of time on the three clocks. A cell is a year long.</summary>
internal sealed class SpellSource(MortalityData data, BasisAxes axes)
{
    private readonly double[] ages = data is Lives lives ? lives.Entry : ((Cells)data).Age;
    private readonly double[]? exits = (data as Lives)?.Exit;
    private readonly double[]? durations = !axes.HasFlag(BasisAxes.Duration) ? null : data is Lives lives
        ? lives.EntryDurations : ((Cells)data).Duration;
    private readonly double[]? years = !axes.HasFlag(BasisAxes.Year) ? null : data is Lives lives ? lives.EntryYears : ((Cells)data).Year;

    public (double Age, double Length, double Duration, double Year) this[int row] =>
        (ages[row], exits is null ? 1 : exits[row] - ages[row], durations?[row] ?? 0, years?[row] ?? 0);

    /// <summary>Fills a block with consecutive rows.</summary>
    public void Load(SpellBlock block, int start, int count)
    {
        block.Count = count;
        ages.AsSpan(start, count).CopyTo(block.Age);
        durations?.AsSpan(start, count).CopyTo(block.Duration);
        years?.AsSpan(start, count).CopyTo(block.Year);
        if (data is Cells cells)
        {
            Array.Fill(block.Length, 1);
            cells.Dead.AsSpan(start, count).CopyTo(block.Deaths);
            cells.Exposed.AsSpan(start, count).CopyTo(block.Exposure);
            return;
        }
        exits.AsSpan(start, count).CopyTo(block.Length);
        Vectors.Add(block.Length.AsSpan(0, count), -1, block.Age);
        bool[] died = ((Lives)data).Dead;
        double[] deaths = block.Deaths;
        for (int i = 0; i < count; i++) deaths[i] = Unsafe.BitCast<bool, byte>(died[start + i]);
    }
}

/// <summary>
/// A few hundred spells with their channels' coefficients, and room for what <see cref="LawKernel"/> finds for each. It is small enough to
/// stay in the processor's cache, and belongs to one thread. Entries past <see cref="Count"/> mean nothing.
/// </summary>
internal sealed class SpellBlock(int channels)
{
    /// <summary>A multiple of every vector width.</summary>
    public const int Capacity = 256;

    public int Count { get; set; }

    public double[] Age { get; } = new double[Capacity];

    public double[] Length { get; } = new double[Capacity];

    public double[] Duration { get; } = new double[Capacity];

    public double[] Year { get; } = new double[Capacity];

    /// <summary>Deaths at the end of a spell, or within a cell.</summary>
    public double[] Deaths { get; } = new double[Capacity];

    /// <summary>A cell's exposure.</summary>
    public double[] Exposure { get; } = new double[Capacity];

    public double[][] Coefficients { get; } = Arrays(channels);

    /// <summary>d·log μ - ∫μ.</summary>
    public double[] Value { get; } = new double[Capacity];

    /// <summary>The value's derivative in each channel.</summary>
    public double[][] Score { get; } = Arrays(channels);

    /// <summary>Minus its second derivative in each <see cref="Pair"/> of channels.</summary>
    public double[][] Information { get; } = Arrays(channels * (channels + 1) / 2);

    /// <summary>Room for the pieces into which the kernel cuts these spells.</summary>
    public SpellBlock Pieces => field ??= new SpellBlock(channels);

    /// <summary>For a block of pieces, the spell or row that each came from.</summary>
    public int[] Source { get; } = new int[Capacity];

    public static int Pair(int first, int second) =>
        first >= second ? (first * (first + 1) / 2) + second : (second * (second + 1) / 2) + first;

    /// <summary>Appends the stretch of another block's spell that starts so many years into it.</summary>
    public void AddPiece(SpellBlock spells, int spell, double offset, double length, double deaths)
    {
        int i = Count++;
        (Age[i], Duration[i], Year[i]) = (spells.Age[spell] + offset, spells.Duration[spell] + offset, spells.Year[spell] + offset);
        (Length[i], Deaths[i], Source[i]) = (length, deaths, spell);
        for (int channel = 0; channel < channels; channel++) Coefficients[channel][i] = spells.Coefficients[channel][spell];
    }

    private static double[][] Arrays(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[Capacity])];
}
