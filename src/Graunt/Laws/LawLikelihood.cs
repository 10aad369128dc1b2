using System.Collections.Concurrent;

namespace Graunt.Laws;

/// <summary>
/// Σ d·log μ - ∫μ for a law on lives or cells, in scaled parameters. It carries the kernel's derivatives from channels to parameters.
/// </summary>
internal sealed class LawLikelihood(LawStructure structure, LawScaling scaling, MortalityData data, Execution execution) : Likelihood
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, SpellBlock.Capacity)];

    private readonly SpellSource spells = new(data, structure.Design.Axes);
    private readonly ConcurrentStack<SpellBlock> idle = [];

    public LawStructure Structure => structure;

    public LawScaling Scaling => scaling;

    public MortalityData Data => data;

    public LawKernel Kernel { get; } = new(structure, scaling.Functions, data is Cells);

    public override IReadOnlyList<string> Names => structure.Names;

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        int size = theta.Length;
        bool derivatives = gradient is not null || information is not null;
        double[] totals = execution.Sum(data.Count, derivatives ? 1 + size + (size * size) : 1, (start, end, sums) =>
        {
            SpellBlock block = idle.TryPop(out SpellBlock? used) ? used : new SpellBlock(structure.Channels);
            Span<double> weighted = stackalloc double[SpellBlock.Capacity];
            for (int row = start; row < end; row += SpellBlock.Capacity)
            {
                Load(block, row, Math.Min(end - row, SpellBlock.Capacity), theta);
                Kernel.Evaluate(block, derivatives);
                sums[0] += Vectors.Dot(block.Value.AsSpan(0, block.Count), Ones);
                if (derivatives)
                    AddDerivatives(block, row, weighted, sums.AsSpan(1, size), information is null ? [] : sums.AsSpan(1 + size));
            }
            idle.Push(block);
        });
        if (gradient is not null) totals.AsSpan(1, size).CopyTo(gradient);
        if (information is not null) totals.AsSpan(1 + size).CopyTo(information.Values);
        information?.MirrorLower();
        return totals[0];
    }

    /// <summary>Fills a block with consecutive rows and their channels' coefficients.</summary>
    public void Load(SpellBlock block, int start, int count, double[] theta)
    {
        spells.Load(block, start, count);
        foreach (double[] coefficients in block.Coefficients) Array.Clear(coefficients);
        for (int term = 0; term < theta.Length; term++)
            Vectors.Add(block.Coefficients[structure.Terms[term].Channel].AsSpan(0, count), theta[term], Column(term, start, count));
    }

    /// <summary>A parameter's scaled covariate over the rows of a block.</summary>
    public ReadOnlySpan<double> Column(int term, int start, int count) =>
        term < structure.LinearTerms && scaling.Columns[term] is { } column ? column.AsSpan(start, count) : Ones.AsSpan(0, count);

    private void AddDerivatives(SpellBlock block, int start, Span<double> weighted, Span<double> gradient, Span<double> information)
    {
        int size = gradient.Length, count = block.Count;
        for (int term = 0; term < size; term++)
        {
            ReadOnlySpan<double> column = Column(term, start, count);
            int channel = structure.Terms[term].Channel, weightedFor = -1;
            gradient[term] += Vectors.Dot(column, block.Score[channel].AsSpan(0, count));
            for (int other = 0; other <= term && !information.IsEmpty; other++)
            {
                int pair = SpellBlock.Pair(channel, structure.Terms[other].Channel);
                if (pair != weightedFor) Vectors.Multiply(column, block.Information[weightedFor = pair], weighted);
                information[(term * size) + other] += Vectors.Dot(weighted[..count], Column(other, start, count));
            }
        }
    }
}
