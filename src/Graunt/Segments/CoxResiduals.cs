using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Graunt.Segments;

/// <summary>What the residuals of a Cox fit say: whether its effects change with age, and its errors when rows are not independent.</summary>
/// <param name="sets">The risk sets.</param>
/// <param name="x">The scaled columns in the order of the sets' rows.</param>
/// <param name="state">The likelihood, last evaluated with information at the estimates.</param>
/// <param name="execution">Threads and cancellation.</param>
internal sealed class CoxResiduals(RiskSets sets, double[][] x, PartialLikelihood state, Execution execution)
{
    private const int MostAgeGroups = 12, DeathsInAgeGroup = 25, SampledAges = 2000;

    private readonly double[] scratch = GC.AllocateUninitializedArray<double>(sets.Order.Length);

    private double[] EventAges => field ??= AgesOfEvents();

    // Schoenfeld's residuals: for each column, each event's own value less the mean of its risk set.
    private double[][] Schoenfeld => field ??= Array.ConvertAll([.. Enumerable.Range(0, x.Length)], Deviations);

    /// <summary>
    /// Grambsch and Therneau's score test that adds x·age to the model, as a function of the columns tested. It gives null where the
    /// risk sets say nothing about a change with age.
    /// </summary>
    public Func<int[], ChiSquareTest?> ProportionalHazards(double[] theta)
    {
        double mean = Columns.Dot(EventAges, state.Deaths) / state.Deaths.Sum();
        double[] ages = Array.ConvertAll(EventAges, age => age - mean), products = new double[ages.Length], score = new double[x.Length];
        var information = new Matrix(x.Length, x.Length);
        state.Evaluate(theta, score, information);
        Matrix cross = state.WeightedInformation(ages, scratch);
        Columns.Multiply(ages, ages, products);
        Matrix squares = state.WeightedInformation(products, scratch), inverse = Cholesky.OfSemiDefinite(information).Inverse();
        Columns.Multiply(ages, state.Deaths, products);

        // The score and variance of the new terms, net of what refitting the old ones would take up.
        double[] net = Columns.Totals(Schoenfeld, products, execution).Minus(cross.Times(inverse.Times(score)));
        Matrix variance = squares.Minus(cross.Sandwich(inverse));
        return columns => Array.FindAll(columns, j => variance[j, j] > 1e-9 * (squares[j, j] + information[j, j])) is [_, ..] varying
            ? ChiSquareTest.Of(net, variance, varying)
            : null;
    }

    /// <summary>Each coefficient in groups of ages with about equal deaths: one Newton step from the estimates, on the group's residuals.</summary>
    public EffectAtAge[] EffectsByAge(ScaledDesign design, double[] theta, Matrix covariance)
    {
        double deaths = state.Deaths.Sum();
        double[] edges = AgeGroupEdges((int)Math.Clamp(deaths / DeathsInAgeGroup, 2, MostAgeGroups), deaths);
        return [.. SumByAgeGroup(edges).Where(sums => sums[0] > 0).SelectMany(sums =>
        {
            Matrix wider = Matrix.Of(x.Length, x.Length, (i, j) => covariance[i, j] * deaths / sums[0]);
            double[] local = [.. wider.Times(sums.AsSpan(2)).Select((step, j) => theta[j] + step)];
            return design.Parameters(local, wider).Select(p => new EffectAtAge(p.Term, sums[1] / sums[0], p.Estimate!.Value));
        })];
    }

    /// <summary>Lin and Wei's sandwich, with the score residuals (d − e)·x − d·x̄ + Σ x̄·de of each cluster's rows added together.</summary>
    public Matrix RobustCovariance(Matrix covariance, Factor clusters)
    {
        double[][] scores = Columns.New(x.Length, clusters.Levels.Count);
        int[] cluster = clusters.Codes.Take(sets.Order);
        for (int j = 0; j < x.Length; j++)
        {
            state.Expose(state.Means[j], scratch);
            for (int row = 0; row < scratch.Length; row++) scores[j][cluster[row]] += scratch[row] - (state.Expected[row] * x[j][row]);
            for (int set = 0; set < sets.Count; set++)
            {
                // Tied deaths have no order, so each is set against the average of their means.
                int first = sets.EventStart[set], end = sets.EventStart[set + 1];
                double mean = TensorPrimitives.Average<double>(state.Means[j].AsSpan(first..end));
                foreach (int row in sets.EventRow.AsSpan(first..end)) scores[j][cluster[row]] += x[j][row] - mean;
            }
        }
        return covariance.Sandwich(Columns.CrossProducts(scores, Columns.Ones(clusters.Levels.Count), execution));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] AgesOfEvents()
    {
        var ages = new double[state.Deaths.Length];
        for (int i = 0; i < ages.Length; i++) ages[i] = sets.Ages[sets.SetOf(i)];
        return ages;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Deviations(int column)
    {
        (double[] values, double[] means, int[] rows) = (x[column], state.Means[column], sets.EventRow);
        double[] deviations = GC.AllocateUninitializedArray<double>(rows.Length);
        for (int i = 0; i < rows.Length; i++) deviations[i] = values[rows[i]] - means[i];
        return deviations;
    }

    // The ages of evenly spaced deaths stand for all of them.
    private double[] AgeGroupEdges(int groups, double deaths)
    {
        var sample = new List<double>();
        double passed = 0;
        for (int i = 0; i < EventAges.Length; i++)
        {
            for (passed += state.Deaths[i]; (sample.Count + 0.5) * deaths < passed * SampledAges;) sample.Add(EventAges[i]);
        }
        sample.Sort();
        return [.. Enumerable.Range(1, groups - 1).Select(group => sample[sample.Count * group / groups]).Distinct()];
    }

    // For each group: its deaths, their total age, and their total of each residual.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] SumByAgeGroup(double[] edges)
    {
        (double[] ages, double[] deaths, double[][] residuals) = (EventAges, state.Deaths, Schoenfeld);
        double[][] sums = Columns.New(edges.Length + 1, 2 + x.Length);
        for (int i = 0; i < ages.Length; i++)
        {
            int group = 0;
            while (group < edges.Length && ages[i] > edges[group]) group++;
            sums[group][0] += deaths[i];
            sums[group][1] += deaths[i] * ages[i];
            for (int j = 0; j < residuals.Length; j++) sums[group][2 + j] += deaths[i] * residuals[j][i];
        }
        return sums;
    }
}
