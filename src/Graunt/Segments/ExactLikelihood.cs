using System.Numerics.Tensors;

namespace Graunt.Segments;

/// <summary>
/// Cox's likelihood for discrete ages: the chance that exactly these m lives died, given that m of the risk set did. Its denominator
/// sums over every choice of m lives, which overflows if summed directly. Giving each life an independent chance p = λr/(1 + λr) of
/// death leaves the conditional chance unchanged for any λ, and with λ such that m deaths are expected every term is a probability.
/// </summary>
internal sealed class ExactLikelihood : Likelihood
{
    private const double MostSteps = 2e10;

    private readonly RiskSets sets;
    private readonly double[][] x;
    private readonly Execution execution;
    private readonly PartialLikelihood untied;
    private readonly int[] tiedSets;

    public ExactLikelihood(RiskSets sets, double[][] x, IReadOnlyList<string> names, Execution execution)
    {
        (this.sets, this.x, this.execution) = (sets, x, execution);
        tiedSets = Rows.Where(sets.Count, set => Tied(set) > 1);
        double[] alone = [.. sets.EventRow.Select((_, i) => Tied(sets.EventSet[i]) > 1 ? 0.0 : 1)];
        untied = new PartialLikelihood(sets, x, names, efron: false, execution, alone);

        double[] sizes = sets.Averages([], execution).Sizes;
        if (tiedSets.Sum(set => sizes[set] * (Tied(set) + 30) * Width(x.Length)) > MostSteps)
        {
            throw new InputException("Exact ties would take too long here: "
                + $"{Words.Count(tiedSets.Length, "age")} have tied deaths, among as many as {Words.Count((long)sizes.Max())} lives at "
                + "risk. Use --ties efron, which is very close to it in risk sets so large.");
        }
    }

    public override IReadOnlyList<string> Names => untied.Names;

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        double value = untied.Evaluate(theta, gradient, information);
        int size = gradient is null && information is null ? 0 : x.Length;
        double[] totals = execution.Sum(tiedSets.Length, Width(size), (start, end, sums) =>
        {
            int[] near = Rows.Where(sets.From.Length, row => sets.From[row] <= tiedSets[end - 1] && sets.To[row] > tiedSets[start]);
            foreach (int set in tiedSets.AsSpan(start..end))
                AddSet(set, Array.FindAll(near, row => sets.From[row] <= set && sets.To[row] > set), size, sums);
        }, blockSize: (tiedSets.Length / 64) + 1);

        for (int j = 0, pair = 1 + size; j < size; j++)
        {
            if (gradient is not null) gradient[j] += totals[1 + j];
            for (int k = 0; k <= j && information is not null; k++) information[j, k] += totals[pair++];
        }
        information?.MirrorLower();
        return value + totals[0];
    }

    // A value, its gradient and the lower triangle of its information.
    private static int Width(int size) => 1 + size + (size * (size + 1) / 2);

    private int Tied(int set) => sets.EventStart[set + 1] - sets.EventStart[set];

    private void AddSet(int set, int[] members, int size, double[] totals)
    {
        int[] dead = sets.EventRow[sets.EventStart[set]..sets.EventStart[set + 1]];
        if (dead.Length == members.Length) return;
        double[] risks = untied.Risk.Take(members);
        double tilt = Tilt(risks, dead.Length);
        double[] chances = Array.ConvertAll(risks, risk => 1 / (1 + (1 / (tilt * risk))));
        double[] centre = Array.ConvertAll(x[..size], column => Vectors.Dot(chances, column.Take(members)) / dead.Length);

        // moments[·][n]: the chance of n deaths so far, and the first and second moments, on that event, of the sum of x over the dead.
        double[][] moments = Columns.New(Width(size), dead.Length + 1), next = Columns.New(Width(size), dead.Length + 1);
        moments[0][0] = 1;
        var own = new double[size];
        for (int i = 0; i < members.Length; i++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            for (int j = 0; j < size; j++) own[j] = x[j][members[i]] - centre[j];
            Admit(chances[i], 1 / (1 + (tilt * risks[i])), own, moments, next);
            (moments, next) = (next, moments);
        }

        double chance = moments[0][^1];
        totals[0] += dead.Sum(row => Math.Log(tilt * untied.Risk[row])) - risks.Sum(risk => Math.Log(1 + (tilt * risk))) - Math.Log(chance);
        for (int j = 0, pair = 1 + size; j < size; j++)
        {
            double mean = moments[1 + j][^1] / chance;
            totals[1 + j] += x[j].Take(dead).Sum() - (dead.Length * centre[j]) - mean;
            for (int k = 0; k <= j; k++, pair++) totals[pair] += (moments[pair][^1] - (mean * moments[1 + k][^1])) / chance;
        }
    }

    // One more life: if it dies the count goes up by one and its own x joins the sum.
    private static void Admit(double dies, double survives, double[] own, double[][] moments, double[][] next)
    {
        for (int m = 0; m < moments.Length; m++)
        {
            TensorPrimitives.Multiply<double>(moments[m], survives, next[m]);
            Shift(m, m, 1);
        }
        for (int j = 0, pair = 1 + own.Length; j < own.Length; j++)
        {
            Shift(1 + j, 0, own[j]);
            for (int k = 0; k <= j; k++, pair++)
            {
                Shift(pair, 0, own[j] * own[k]);
                Shift(pair, 1 + j, own[k]);
                Shift(pair, 1 + k, own[j]);
            }
        }

        void Shift(int target, int source, double factor) =>
            TensorPrimitives.MultiplyAdd<double>(moments[source].AsSpan(..^1), dies * factor, next[target].AsSpan(1),
                next[target].AsSpan(1));
    }

    // Solves Σ λr/(1 + λr) = deaths, roughly. The sum is concave in λ, so Newton's steps rise to the root from zero.
    private static double Tilt(double[] risks, int deaths)
    {
        double tilt = 0;
        for (int step = 0; step < 1000; step++)
        {
            double shortfall = deaths, slope = 0;
            foreach (double risk in risks)
            {
                double survives = 1 / (1 + (tilt * risk));
                (shortfall, slope) = (shortfall - (1 - survives), slope + (risk * survives * survives));
            }
            if (!(shortfall > 0.1)) break;
            tilt += shortfall / slope;
        }
        return tilt;
    }
}
