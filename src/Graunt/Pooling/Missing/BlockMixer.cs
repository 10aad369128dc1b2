using System.Numerics.Tensors;
using Graunt.Laws;

namespace Graunt.Pooling.Missing;

/// <summary>
/// Sums over lives, in terms of the law's parameters and then each log share taken as free. The information has its lower triangle only.
/// </summary>
internal readonly struct MixtureSums(double[] values, int size)
{
    public ref double Value => ref values[0];

    /// <summary>The gradient. In a log share it is the number of lives expected in that cell.</summary>
    public Span<double> Gradient => values.AsSpan(1, size);

    public static int Width(int size, bool derivatives) => derivatives ? 1 + size + (size * size) : 1;

    public ref double Information(int row, int column) => ref values[1 + size + (row * size) + column];
}

/// <summary>
/// The likelihood of a block of lives whose cell is uncertain: log Σ_c share_c·L_c. With posterior weights w_c and scores s_c, its gradient
/// is the mean score s̄ = Σ w_c·s_c, and its information is Σ w_c·I_c less the variance of the scores (Louis's identity).
/// One thread uses an instance.
/// </summary>
internal sealed class BlockMixer(CellLaw law, int mostCells)
{
    private const int Capacity = SpellBlock.Capacity;

    private readonly SpellBlock block = new(law.Structure.Channels);
    private readonly Matrix weights = new(mostCells, Capacity), columns = new(law.Size, Capacity), meanScores = new(law.Size, Capacity);
    private readonly double[] largest = new double[Capacity], total = new double[Capacity], scratch = new double[Capacity];
    private readonly List<int> active = [];
    private Pattern lives = null!;

    /// <summary>After <see cref="Weigh"/>, each life's posterior probability of the possible cell with this index.</summary>
    public Span<double> Weights(int index) => weights.Row(index)[..lives.Count];

    /// <summary>Takes up a block, finds its posterior weights, and returns its log-likelihood.</summary>
    public double Weigh(Pattern next, double[] theta, Matrix shares)
    {
        lives = next;
        law.LoadLives(block, lives);
        Span<double> peak = largest.AsSpan(0, lives.Count), sum = total.AsSpan(0, lives.Count);
        peak.Fill(double.MinValue);
        sum.Clear();
        for (int i = 0; i < lives.Cells.Length; i++)
        {
            TensorPrimitives.Add(Evaluate(lives.Cells[i], theta, derivatives: false),
                Math.Log(shares[lives.Group, lives.Cells[i]]), Weights(i));
            TensorPrimitives.Max(peak, Weights(i), peak);
        }
        for (int i = 0; i < lives.Cells.Length; i++)
        {
            TensorPrimitives.Subtract(Weights(i), peak, Weights(i));
            TensorPrimitives.Exp(Weights(i), Weights(i));
            TensorPrimitives.Add(sum, Weights(i), sum);
        }
        for (int i = 0; i < lives.Cells.Length; i++) TensorPrimitives.Divide(Weights(i), sum, Weights(i));
        TensorPrimitives.Log(sum, sum);
        return TensorPrimitives.Sum<double>(peak) + TensorPrimitives.Sum<double>(sum);
    }

    /// <summary>
    /// Adds the derivatives of Σ w_c·log L_c with the weights held as they are, and returns its value. With <paramref name="observed"/>,
    /// it takes off the information that is missing, which gives the derivatives of the likelihood itself.
    /// </summary>
    /// <param name="theta">The law's parameters.</param>
    /// <param name="sums">The sums to add to.</param>
    /// <param name="firstShare">The place in the sums of the group's first cell; -1 if they have no shares.</param>
    /// <param name="observed">Whether the weights are those of these parameters and move with them.</param>
    public double AddDerivatives(double[] theta, MixtureSums sums, int firstShare, bool observed)
    {
        observed &= lives.Cells.Length > 1;
        if (observed) Array.Clear(meanScores.Values);
        Span<double> weighted = scratch.AsSpan(0, lives.Count);
        double value = 0;
        for (int i = 0; i < lives.Cells.Length; i++)
        {
            double expected = TensorPrimitives.Sum<double>(Weights(i));
            if (expected == 0) continue;
            value += TensorPrimitives.Dot<double>(Weights(i), Evaluate(lives.Cells[i], theta, derivatives: true));
            if (firstShare >= 0) sums.Gradient[firstShare + lives.Cells[i]] += expected;
            WeighChannels(Weights(i), observed);
            foreach (int term in active)
            {
                TensorPrimitives.Multiply(Column(term), Part(block.Score[Channel(term)]), weighted);
                double score = TensorPrimitives.Sum<double>(weighted);
                sums.Gradient[term] += score;
                if (observed) TensorPrimitives.Add(weighted, MeanScore(term), MeanScore(term));
                if (observed && firstShare >= 0) sums.Information(firstShare + lives.Cells[i], term) -= score;
                AddInformation(term, sums, weighted);
            }
        }
        if (observed) AddMeanProducts(sums, firstShare);
        return value;
    }

    private Span<double> Evaluate(int cell, double[] theta, bool derivatives)
    {
        law.Place(block, lives, cell, theta, columns, active);
        law.Kernel.Evaluate(block, derivatives);
        return Part(block.Value);
    }

    // Turns each channel's score into w·s, and each pair's information into w·I, or w·(I - s·s').
    private void WeighChannels(Span<double> weight, bool observed)
    {
        Span<double> product = scratch.AsSpan(0, lives.Count);
        for (int first = block.Score.Length - 1; first >= 0; first--)
        {
            for (int second = 0; second <= first; second++)
            {
                Span<double> information = Part(block.Information[SpellBlock.Pair(first, second)]);
                if (observed)
                {
                    TensorPrimitives.Multiply(Part(block.Score[first]), Part(block.Score[second]), product);
                    TensorPrimitives.Subtract(information, product, information);
                }
                TensorPrimitives.Multiply(information, weight, information);
            }
            TensorPrimitives.Multiply(Part(block.Score[first]), weight, Part(block.Score[first]));
        }
    }

    private void AddInformation(int term, MixtureSums sums, Span<double> weighted)
    {
        int weightedFor = -1;
        foreach (int other in active)
        {
            if (other > term) break;
            int pair = SpellBlock.Pair(Channel(term), Channel(other));
            if (pair != weightedFor) TensorPrimitives.Multiply(Column(term), Part(block.Information[weightedFor = pair]), weighted);
            sums.Information(term, other) += TensorPrimitives.Dot<double>(weighted, Column(other));
        }
    }

    // Adds s̄·s̄ᵀ. The score in a log share is 1 in its own cell, so its mean is that cell's weight.
    private void AddMeanProducts(MixtureSums sums, int firstShare)
    {
        for (int term = 0; term < law.Size; term++)
        {
            for (int other = 0; other <= term; other++)
                sums.Information(term, other) += TensorPrimitives.Dot<double>(MeanScore(term), MeanScore(other));
        }
        for (int i = 0; firstShare >= 0 && i < lives.Cells.Length; i++)
        {
            int share = firstShare + lives.Cells[i];
            for (int term = 0; term < law.Size; term++)
                sums.Information(share, term) += TensorPrimitives.Dot<double>(Weights(i), MeanScore(term));
            for (int j = 0; j <= i; j++)
                sums.Information(share, firstShare + lives.Cells[j]) += TensorPrimitives.Dot<double>(Weights(i), Weights(j));
            sums.Information(share, share) -= TensorPrimitives.Sum<double>(Weights(i));
        }
    }

    private int Channel(int term) => law.Structure.Terms[term].Channel;

    private Span<double> Part(double[] values) => values.AsSpan(0, lives.Count);

    private Span<double> Column(int term) => columns.Row(term)[..lives.Count];

    private Span<double> MeanScore(int term) => meanScores.Row(term)[..lives.Count];
}
