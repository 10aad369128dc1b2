using System.Numerics.Tensors;

namespace Graunt.Segments;

/// <summary>
/// What the residuals of a Cox fit say: whether its effects change with age, and its errors when rows are not independent.
/// </summary>
/// <param name="sets">The risk sets.</param>
/// <param name="x">The scaled columns in the order of the sets' rows.</param>
/// <param name="state">The likelihood, last evaluated with information at the estimates.</param>
/// <param name="execution">Threads and cancellation.</param>
internal sealed class CoxResiduals(RiskSets sets, double[][] x, PartialLikelihood state, Execution execution)
{
    private const int MostAgeGroups = 12, DeathsInAgeGroup = 25, SampledAges = 2000;

    private readonly double deaths = Columns.Sum(state.Deaths);

    /// <summary>
    /// Grambsch and Therneau's score test that adds x·age to the model, as a function of the columns tested. It gives null where the
    /// risk sets say nothing about a change with age.
    /// </summary>
    public Func<int[], ChiSquareTest?> ProportionalHazards(double[] theta)
    {
        double[] ages = sets.Ages.Take(sets.EventSet), score = new double[x.Length];
        double mean = Vectors.Dot(ages, state.Deaths) / deaths;
        for (int i = 0; i < ages.Length; i++) ages[i] -= mean;
        var information = new Matrix(x.Length, x.Length);
        state.Evaluate(theta, score, information);
        double[] slopes = execution.Sum(ages.Length, x.Length, (start, end, totals) =>
        {
            Span<double> residuals = stackalloc double[end - start];
            for (int j = 0; j < x.Length; j++) totals[j] += Vectors.Dot(Schoenfeld(j, start, residuals), ages.AsSpan(start));
        }, Columns.Block);
        Matrix cross = state.WeightedInformation(ages), inverse = Cholesky.OfSemiDefinite(information).Inverse();
        Vectors.Multiply(ages, ages, ages);
        Matrix squares = state.WeightedInformation(ages);

        // The score and variance of the new terms, net of what refitting the old ones would take up.
        double[] net = slopes.Minus(cross.Times(inverse.Times(score)));
        Matrix variance = squares.Minus(cross.Sandwich(inverse));
        return columns => Array.FindAll(columns, j => variance[j, j] > 1e-9 * (squares[j, j] + information[j, j])) is [_, ..] varying
            ? ChiSquareTest.Of(net, variance, varying)
            : null;
    }

    /// <summary>
    /// Each coefficient in groups of ages with about equal deaths: one Newton step from the estimates, on the group's residuals.
    /// </summary>
    public EffectAtAge[] EffectsByAge(ScaledDesign design, double[] theta, Matrix covariance)
    {
        double[] edges = AgeGroupEdges((int)Math.Clamp(deaths / DeathsInAgeGroup, 2, MostAgeGroups));
        int width = 2 + x.Length;
        double[] totals = execution.Sum(state.Deaths.Length, (edges.Length + 1) * width,
            (start, end, sums) => AddByAgeGroup(edges, start, end, sums), Columns.Block);
        return [.. totals.Chunk(width).Where(sums => sums[0] > 0).SelectMany(sums =>
        {
            Matrix wider = Matrix.Of(x.Length, x.Length, (i, j) => covariance[i, j] * deaths / sums[0]);
            double[] local = [.. wider.Times(sums.AsSpan(2)).Select((step, j) => theta[j] + step)];
            return design.Parameters(local, wider).Select(p => new EffectAtAge(p.Term, sums[1] / sums[0], p.Estimate!.Value));
        })];
    }

    /// <summary>
    /// Lin and Wei's sandwich, with the score residuals (d − e)·x − d·x̄ + Σ x̄·de of each cluster's rows added together.
    /// </summary>
    public Matrix RobustCovariance(Matrix covariance, Factor clusters)
    {
        double[][] scores = Columns.New(x.Length, clusters.Levels.Count);
        double[] expected = new double[sets.Order.Length], expectedMeans = new double[sets.Order.Length];
        int[] cluster = clusters.Codes.Take(sets.Order);
        state.Expose(null, 0, (start, values, _) => values.CopyTo(expected.AsSpan(start)));
        for (int j = 0; j < x.Length; j++)
        {
            state.Expose(state.Means[j], 0, (start, values, _) => values.CopyTo(expectedMeans.AsSpan(start)));
            for (int row = 0; row < expected.Length; row++) scores[j][cluster[row]] += expectedMeans[row] - (expected[row] * x[j][row]);
            for (int set = 0; set < sets.Count; set++)
            {
                // Tied deaths have no order, so each is set against the average of their means.
                Range tied = sets.EventStart[set]..sets.EventStart[set + 1];
                double mean = TensorPrimitives.Average<double>(state.Means[j].AsSpan(tied));
                foreach (int row in sets.EventRow.AsSpan(tied)) scores[j][cluster[row]] += x[j][row] - mean;
            }
        }
        return covariance.Sandwich(Columns.CrossProducts(scores, Columns.Ones(clusters.Levels.Count), execution));
    }

    // Schoenfeld's residuals d·(x − x̄) of a column, for the events from a start.
    private Span<double> Schoenfeld(int column, int start, Span<double> residuals)
    {
        (double[] values, double[] means, double[] died, int[] rows) = (x[column], state.Means[column], state.Deaths, sets.EventRow);
        for (int i = 0; i < residuals.Length; i++) residuals[i] = died[start + i] * (values[rows[start + i]] - means[start + i]);
        return residuals;
    }

    // The ages of evenly spaced deaths stand for all of them.
    private double[] AgeGroupEdges(int groups)
    {
        var sample = new List<double>();
        double passed = 0;
        for (int i = 0; i < state.Deaths.Length; i++)
        {
            for (passed += state.Deaths[i]; (sample.Count + 0.5) * deaths < passed * SampledAges;) sample.Add(sets.Ages[sets.EventSet[i]]);
        }
        sample.Sort();
        return [.. Enumerable.Range(1, groups - 1).Select(group => sample[sample.Count * group / groups]).Distinct()];
    }

    // For each group: its deaths, their total age, and their total of each residual.
    private void AddByAgeGroup(double[] edges, int start, int end, double[] sums)
    {
        Span<int> offsets = stackalloc int[end - start];
        for (int i = start; i < end; i++)
        {
            double age = sets.Ages[sets.EventSet[i]];
            int group = 0;
            while (group < edges.Length && age > edges[group]) group++;
            int offset = offsets[i - start] = group * (2 + x.Length);
            sums[offset] += state.Deaths[i];
            sums[offset + 1] += state.Deaths[i] * age;
        }
        Span<double> residuals = stackalloc double[end - start];
        for (int j = 0; j < x.Length; j++)
        {
            Schoenfeld(j, start, residuals);
            for (int i = 0; i < offsets.Length; i++) sums[offsets[i] + 2 + j] += residuals[i];
        }
    }
}
