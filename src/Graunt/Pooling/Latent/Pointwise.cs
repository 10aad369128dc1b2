using System.Numerics;

namespace Graunt.Pooling.Latent;

/// <summary>What a posterior sample says life by life: WAIC, and each life's class probabilities.</summary>
/// <param name="Waic">-2·(Σ log mean likelihood - <paramref name="Penalty"/>), for survival given the known levels.</param>
/// <param name="Penalty">The effective number of parameters: Σ posterior variance of the log-likelihood.</param>
/// <param name="Allocation">Each life's (a row's) probability of each class, averaged over the draws.</param>
internal sealed record Pointwise(double Waic, double Penalty, Matrix Allocation)
{
    // More draws would move WAIC by about 0.1.
    private const int MostDraws = 2000;

    private const int VectorsInBlock = 128;

    public static Pointwise Of(LatentProblem problem, IReadOnlyList<double[]> sample, Execution execution)
    {
        int count = Math.Min(sample.Count, MostDraws);
        double[][] draws = [.. Enumerable.Range(0, count).Select(i => sample[(int)((long)i * sample.Count / count)])];
        (int Group, int First)[] blocks = [.. problem.Data.Groups.SelectMany((spells, group) =>
            Enumerable.Range(0, (spells.Weights.Length + VectorsInBlock - 1) / VectorsInBlock)
                .Select(block => (group, block * VectorsInBlock)))];
        var allocation = new Matrix(problem.Data.Count, problem.Layout.Classes);
        var totals = new (double Fit, double Penalty)[blocks.Length];
        execution.For(blocks.Length, i => totals[i] = Block(problem, draws, blocks[i].Group, blocks[i].First, allocation), "WAIC");
        double penalty = totals.Sum(total => total.Penalty);
        return new(-2 * (totals.Sum(total => total.Fit) - penalty), penalty, allocation);
    }

    private static (double Fit, double Penalty) Block(LatentProblem problem, double[][] draws, int group, int first, Matrix allocation)
    {
        LatentLayout layout = problem.Layout;
        SpellGroup spells = problem.Data.Groups[group];
        var kernel = new ClassKernel(layout);
        int vectors = Math.Min(VectorsInBlock, spells.Weights.Length - first), classes = layout.Classes;
        // Log-likelihoods are summed as differences from the first draw's, which keeps their digits.
        var sums = new (Vector<double> Origin, Vector<double> Likelihood, Vector<double> Log, Vector<double> Square)[vectors];
        var posterior = new Vector<double>[vectors * classes];
        for (int draw = 0; draw < draws.Length; draw++)
        {
            kernel.SetDraw(draws[draw]);
            double[] weights = layout.Table.ClassWeights(problem.Involved[spells.Pattern], layout.Shares(draws[draw]));
            kernel.SetWeights(Array.ConvertAll(weights, Math.Log), spells.Died);
            for (int vector = 0; vector < vectors; vector++)
            {
                Vector<double> log = kernel.Mix(spells, first + vector);
                if (draw == 0) sums[vector].Origin = log;
                log -= sums[vector].Origin;
                sums[vector].Likelihood += Vector.Exp(log);
                sums[vector].Log += log;
                sums[vector].Square += log * log;
                for (int k = 0; k < classes; k++) posterior[(vector * classes) + k] += kernel.Posterior[k];
            }
        }

        double fit = 0, penalty = 0, count = draws.Length;
        int[] rows = problem.Data.GroupRows[group];
        for (int life = first * Vector<double>.Count; life < Math.Min(rows.Length, (first + vectors) * Vector<double>.Count); life++)
        {
            (int vector, int lane) = Math.DivRem(life - (first * Vector<double>.Count), Vector<double>.Count);
            fit += sums[vector].Origin[lane] + Math.Log(sums[vector].Likelihood[lane] / count);
            penalty += (sums[vector].Square[lane] - (Math.Pow(sums[vector].Log[lane], 2) / count)) / Math.Max(count - 1, 1);
            for (int k = 0; k < classes; k++) allocation[rows[life], k] = posterior[(vector * classes) + k][lane] / count;
        }
        return (fit, penalty);
    }
}
