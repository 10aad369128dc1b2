using System.Numerics.Tensors;

namespace Graunt.Laws;

/// <summary>
/// Σ d·log μ - ∫μ for a law on lives or cells, in scaled parameters. It carries the kernel's derivatives from channels to parameters.
/// </summary>
internal sealed class LawLikelihood(LawStructure structure, LawScaling scaling, MortalityData data, Execution execution) : Likelihood
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, SpellBlock.Capacity)];

    private readonly SpellSource spells = new(data, structure.Design.Axes);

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
            var block = new SpellBlock(structure.Channels);
            var weighted = new double[SpellBlock.Capacity];
            for (int row = start; row < end; row += SpellBlock.Capacity)
            {
                Load(block, row, Math.Min(end - row, SpellBlock.Capacity), theta);
                Kernel.Evaluate(block, derivatives);
                sums[0] += TensorPrimitives.Sum<double>(block.Value.AsSpan(0, block.Count));
                if (derivatives)
                    AddDerivatives(block, row, weighted, sums.AsSpan(1, size), information is null ? [] : sums.AsSpan(1 + size));
            }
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
        {
            Span<double> coefficients = block.Coefficients[structure.Terms[term].Channel].AsSpan(0, count);
            TensorPrimitives.MultiplyAdd(Column(term, start, count), theta[term], coefficients, coefficients);
        }
    }

    /// <summary>A parameter's scaled covariate over the rows of a block.</summary>
    public ReadOnlySpan<double> Column(int term, int start, int count) =>
        term < structure.LinearTerms && scaling.Columns[term] is { } column ? column.AsSpan(start, count) : Ones.AsSpan(0, count);

    private void AddDerivatives(SpellBlock block, int start, double[] weighted, Span<double> gradient, Span<double> information)
    {
        int size = gradient.Length, count = block.Count;
        for (int term = 0; term < size; term++)
        {
            ReadOnlySpan<double> column = Column(term, start, count);
            int channel = structure.Terms[term].Channel, weightedFor = -1;
            gradient[term] += TensorPrimitives.Dot(column, block.Score[channel].AsSpan(0, count));
            for (int other = 0; other <= term && !information.IsEmpty; other++)
            {
                int pair = SpellBlock.Pair(channel, structure.Terms[other].Channel);
                if (pair != weightedFor)
                    TensorPrimitives.Multiply(column, block.Information[weightedFor = pair].AsSpan(0, count), weighted);
                information[(term * size) + other] += TensorPrimitives.Dot(weighted.AsSpan(0, count), Column(other, start, count));
            }
        }
    }
}
