using System.Numerics.Tensors;
using Graunt.Pooling.Sampling;
using MathNet.Numerics.Distributions;

namespace Graunt.Pooling.Latent;

/// <summary>
/// Data augmentation: draw each life's class and unknown levels, then the shares and rates from their conjugate laws, and each slope
/// by a Metropolis step. It shares no likelihood code with <see cref="GradientChain"/>, so each is a check on the other.
/// </summary>
internal sealed class AugmentationChain : Chain
{
    private readonly LatentProblem problem;
    private readonly LatentData data;
    private readonly LatentLayout layout;
    private readonly RandomStream random;
    private readonly double[] draw, levels, slopes, deaths, deathAges, integrals, atEntry, atExit;
    private readonly int[] order, allocated;
    private readonly Matrix lifeIntegrals;
    private readonly double[][] entryByClass, exitByClass;

    public AugmentationChain(LatentProblem problem, RandomStream random)
    {
        (this.problem, data, layout, this.random) = (problem, problem.Data, problem.Layout, random);
        int classes = layout.Classes;
        draw = problem.RandomStart(random);
        order = [.. data.GroupRows.SelectMany(rows => rows)];
        (levels, slopes, allocated) = (new double[classes], new double[classes], new int[classes]);
        (deaths, deathAges, integrals) = (new double[classes], new double[classes], new double[classes]);
        (atEntry, atExit) = (new double[data.Count], new double[data.Count]);
        lifeIntegrals = new Matrix(layout.AgeInteraction ? classes : 1, data.Count);
        entryByClass = [.. levels.Select(_ => new double[data.Count])];
        exitByClass = [.. levels.Select(_ => new double[data.Count])];
    }

    public override void Step()
    {
        DrawShares(Allocate());
        for (int group = 0; group < layout.Classes; group++) integrals[group] = ClassIntegral(group, slopes[group]);
        for (int group = 0; group < layout.Classes; group++) DrawRate(group);
        for (int group = 0; group < (layout.AgeInteraction ? layout.Classes : 1); group++) MoveSlope(group);
    }

    public override double[] Record() => [.. draw];

    /// <summary>A draw from the density proportional to x^(shape - 1)·e^(-rate·x) on (0, 1).</summary>
    internal static double TruncatedGamma(double shape, double rate, RandomStream random)
    {
        // Where most of the gamma law lies above 1, propose from x^(shape - rate - 1), which leaves (x·e^(1 - x))^rate ≤ 1 to accept by.
        bool mostlyAbove = shape - rate > Math.Sqrt(rate) / 2;
        while (true)
        {
            double x = Math.Max(mostlyAbove ? Math.Pow(random.NextDouble(), 1 / (shape - rate)) : Gamma.Sample(random, shape, rate),
                1e-300);
            if (mostlyAbove ? random.NextExponential() > rate * (x - 1 - Math.Log(x)) : x < 1) return x;
        }
    }

    // Draws each life's class, and returns the lives in each pattern and class.
    private int[,] Allocate()
    {
        int classes = layout.Classes;
        layout.Lines(draw, levels, slopes);
        for (int group = 0; group < lifeIntegrals.Rows; group++)
            Integrate(data.Entry, data.Exit, slopes[group]).CopyTo(lifeIntegrals.Row(group));
        double[] rates = Array.ConvertAll(levels, Math.Exp), chances = new double[classes];
        double[][] logWeights =
            [.. problem.Involved.Select(pattern => Array.ConvertAll(layout.Table.ClassWeights(pattern, layout.Shares(draw)), Math.Log))];
        var counts = new int[data.Patterns.Length, classes];
        Array.Clear(allocated);
        Array.Clear(deaths);
        Array.Clear(deathAges);
        foreach (int row in order)
        {
            double largest = double.NegativeInfinity;
            for (int group = 0; group < classes; group++)
            {
                chances[group] = logWeights[data.PatternOfRow[row]][group]
                    - (rates[group] * lifeIntegrals[layout.AgeInteraction ? group : 0, row])
                    + (data.Died[row] ? levels[group] + (slopes[group] * data.Exit[row]) : 0);
                largest = Math.Max(largest, chances[group]);
            }
            for (int group = 0; group < classes; group++) chances[group] = Math.Exp(chances[group] - largest);
            int chosen = random.NextIndex(chances), place = allocated[chosen]++;
            counts[data.PatternOfRow[row], chosen]++;
            (entryByClass[chosen][place], exitByClass[chosen][place]) = (data.Entry[row], data.Exit[row]);
            if (!data.Died[row]) continue;
            deaths[chosen]++;
            deathAges[chosen] += data.Exit[row];
        }
        return counts;
    }

    private void DrawShares(int[,] lives)
    {
        double[] counts = [.. problem.Concentrations], shares = draw[layout.HazardSize..];
        for (int pattern = 0; pattern < data.Patterns.Length; pattern++)
        {
            for (int group = 0; group < layout.Classes; group++)
            {
                int[] involved = problem.Involved[pattern][group];
                if (layout.Table.IsJoint)
                {
                    // Given its class, a life's unknown levels do not depend on its survival.
                    double[] chances = shares.Take(involved);
                    for (int life = 0; life < lives[pattern, group]; life++) counts[involved[random.NextIndex(chances)]]++;
                }
                else
                {
                    foreach (int share in involved) counts[share] += lives[pattern, group];
                }
            }
        }
        foreach ((int start, int length) in layout.Table.Blocks)
        {
            double[] sizes = [.. counts.Skip(start).Take(length).Select(count => Math.Max(Gamma.Sample(random, count, 1), 1e-100))];
            TensorPrimitives.Divide(sizes, sizes.Sum(), draw.AsSpan(layout.HazardSize + start, length));
        }
    }

    // e^intercept, or e^step, multiplies the rates of this class and of all later ones, so the deaths of them all count.
    private void DrawRate(int first)
    {
        int place = first == 0 ? LatentLayout.Intercept : LatentLayout.Step(first);
        (double shape, double rate) = (problem.Rates[first].Shape, problem.Rates[first].Rate);
        for (int group = first; group < layout.Classes; group++)
        {
            shape += deaths[group];
            rate += Math.Exp(levels[group] - draw[place]) * integrals[group];
        }
        double bound = first == 0 ? LatentLayout.HighestRate : 1;
        draw[place] = Math.Log(bound * TruncatedGamma(shape, bound * rate, random));
        layout.Lines(draw, levels, slopes);
    }

    private void MoveSlope(int first)
    {
        int place = first == 0 ? LatentLayout.Age : layout.Tilt(first);
        double precision = first == 0 ? 0 : Math.Pow(problem.Prior.InteractionDeviation, -2);
        // 2.4 standard errors is the best scale for a random walk in one dimension.
        double move = 2.4 * random.NextNormal()
            / Math.Sqrt(precision + (deaths[first..].Sum() / deaths.Sum() / (data.SlopeError * data.SlopeError)));
        double logRatio = -precision * move * (draw[place] + (move / 2));
        double[] moved = [.. integrals];
        for (int group = first; group < layout.Classes; group++)
        {
            moved[group] = ClassIntegral(group, slopes[group] + move);
            logRatio += (move * deathAges[group]) - (Math.Exp(levels[group]) * (moved[group] - integrals[group]));
        }
        if (!(Math.Log(random.NextDouble()) < logRatio)) return;
        draw[place] += move;
        moved.CopyTo(integrals, 0);
        layout.Lines(draw, levels, slopes);
    }

    private double ClassIntegral(int group, double slope) => allocated[group] == 0
        ? 0
        : TensorPrimitives.Sum<double>(Integrate(entryByClass[group].AsSpan(0, allocated[group]),
            exitByClass[group].AsSpan(0, allocated[group]), slope));

    // ∫e^(slope·x)dx over each spell, in a buffer that the next call overwrites.
    private Span<double> Integrate(ReadOnlySpan<double> entry, ReadOnlySpan<double> exit, double slope)
    {
        slope = SpellGroup.Safe(slope);
        Span<double> from = atEntry.AsSpan(0, entry.Length), to = atExit.AsSpan(0, entry.Length);
        TensorPrimitives.Multiply(entry, slope, from);
        TensorPrimitives.Multiply(exit, slope, to);
        TensorPrimitives.Exp(from, from);
        TensorPrimitives.Exp(to, to);
        TensorPrimitives.Subtract(to, from, to);
        TensorPrimitives.Multiply(to, 1 / slope, to);
        return to;
    }
}
