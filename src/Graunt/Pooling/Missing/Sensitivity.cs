using System.Numerics.Tensors;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>Refits with something held fixed: a term at zero, a parameter at a value, or the association of the factors.</summary>
internal sealed class Sensitivity(PooledSetup setup, PooledSolution solution, bool weak, Execution execution)
{
    private const int PointsEachSide = 6;

    private readonly PooledLikelihood likelihood = solution.Likelihood.With(setup.Layout).With(execution);
    private readonly CellLaw law = solution.Likelihood.Law;

    // Shares are lifted off any boundary, so that a refit may leave it.
    private double[] Start => likelihood.Join(solution.Maximum.Theta, solution.Shares, floor: weak ? 0.01 : 1e-6);

    /// <summary>The likelihood-ratio test of each term that is not part of a higher one. The composition keeps all its factors.</summary>
    public TermTest[] Tests() =>
    [
        .. setup.Terms.List
            .Where(term => !setup.Terms.List.Any(other => other != term && !term.Key.Split(':').Except(other.Key.Split(':')).Any()))
            .Select(term => term.ToString())
            .Select(term => (Name: term, Held: law.Structure.Design.Columns.Where(c => c.Term == term).Select(c => c.Name).ToArray()))
            .Where(term => term.Held.Length > 0 && term.Name != "age")
            .Select(term => Test(term.Name, term.Held)).OfType<TermTest>(),
    ];

    /// <summary>
    /// The greatest log-likelihood at each of some values of one parameter, from three standard errors below it to three above.
    /// </summary>
    public ProfilePoint[] Profile(int term, Estimate estimate)
    {
        int size = likelihood.Names.Count;
        double[] toUser = law.Scaling.ToUser(size).Row(term).ToArray();
        // Past about 1.5 on the scale of log rates, the quadratic picture behind a standard error has nothing left to say.
        double spacing = Math.Min(estimate.StandardError ?? 0, 1.5 * TensorPrimitives.Norm<double>(toUser)) * 3 / PointsEachSide;
        var points = new List<ProfilePoint> { new(estimate.Value, solution.Maximum.Value) };
        foreach (int side in (int[])[-1, 1])
        {
            double[] from = Start, before = from;
            for (int step = 1; step <= PointsEachSide; step++)
            {
                var held = new HeldCombination(likelihood, toUser, term, estimate.Value + (side * step * spacing));
                Maximum best = Best(held, held.Reduce, from);
                if (!double.IsFinite(best.Value)) break;
                points.Add(new(held.Value, best.Value));
                double[] reached = held.Expand(best.Theta);
                reached = likelihood.Join(reached, likelihood.Shares(reached), floor: weak ? 0.01 : 1e-6);
                // In a well-determined fit the maxima lie almost on a line, so the next is sought as far again along it.
                (from, before) = (weak ? reached : [.. reached.Zip(before, (now, then) => now + Math.Clamp(now - then, -1, 1))], reached);
            }
        }
        return [.. points.OrderBy(point => point.Value)];
    }

    /// <summary>
    /// The fit with the composition fixed at its own margins joined by a Gaussian copula, for each of a range of correlations.
    /// </summary>
    public SweepPoint[] Sweep()
    {
        FactorGrid grid = setup.Data.Grid;
        if (grid.Factors.Count < 2) return [];
        Matrix fitted = solution.Shares;
        double[][][] margins = [.. Enumerable.Range(0, fitted.Rows).Select(group => Association.Margins(grid, fitted.Row(group)))];
        // Independence needs no order of the levels, and supplies one: from the lightest mortality to the heaviest.
        int[][] order = [.. grid.Factors.Select(factor => Enumerable.Range(0, factor.Levels!.Count).ToArray())];
        double[] independent = Refit(0, solution.Maximum.Theta[..law.Size]).Theta;
        order = [.. order.Select((levels, factor) => levels.OrderBy(level => Enumerable.Range(0, grid.Cells)
            .Where(cell => grid.Codes(cell)[factor] == level).Sum(cell => law.Effect(cell, independent))).ToArray())];

        Matrix toUser = law.Scaling.ToUser(law.Size);
        return [.. Enumerable.Range(-4, 9).Select(step => step / 4.0).Where(correlation => correlation >= 0 || grid.Factors.Count == 2)
            .Select(correlation => (Correlation: correlation, Maximum: Refit(correlation, independent)))
            .Where(refit => refit.Maximum.Converged)
            .Select(refit => new SweepPoint(refit.Correlation, refit.Maximum.Value,
                law.Structure.Names.Zip(toUser.Times(refit.Maximum.Theta)).ToDictionary().AsReadOnly()))];

        Maximum Refit(double correlation, double[] start)
        {
            double[] shares = [.. margins.SelectMany(margin => Association.GaussianCopula(grid, margin, order, correlation))];
            return Optimiser.Maximise(likelihood.With(ShareLayout.Known(new Matrix(fitted.Rows, grid.Cells, shares))), start, execution);
        }
    }

    private TermTest? Test(string name, string[] heldNames)
    {
        int[] free = Rows.Where(likelihood.Names.Count, i => i >= law.Size || !heldNames.Contains(law.Structure.Names[i]));
        Maximum without = Best(new RestrictedLikelihood(likelihood, new double[likelihood.Names.Count], free),
            theta => theta.Take(free), Start);
        if (!without.Converged) return null;
        double statistic = Math.Max(0, 2 * (solution.Maximum.Value - without.Value));
        return new(name, statistic, heldNames.Length, Distributions.ChiSquareTail(statistic, heldNames.Length));
    }

    // Along a flat ridge the best composition can jump from one end to the other, so a weak fit also starts from the middle.
    private Maximum Best(Likelihood restricted, Func<double[], double[]> reduce, double[] from)
    {
        Maximum best = Optimiser.Maximise(restricted, reduce(from), execution);
        if (!weak || likelihood.Layout.IsKnown) return best;
        Maximum other = Optimiser.Maximise(restricted, reduce(likelihood.Join(from, setup.Data.IndependentShares())), execution);
        return other.Value > best.Value + (other.Converged ? -1e-6 : 1e-6) ? other : best;
    }

    // A likelihood on the plane weights·θ = value, in every parameter but the pivot, which the others then determine.
    private sealed class HeldCombination(Likelihood full, double[] weights, int pivot, double value) : Likelihood
    {
        private readonly Matrix directions = Matrix.Of(weights.Length - 1, weights.Length, (i, j) =>
            j == pivot ? -weights[i < pivot ? i : i + 1] / weights[pivot] : j == (i < pivot ? i : i + 1) ? 1 : 0);

        public double Value => value;

        public override IReadOnlyList<string> Names { get; } = [.. full.Names.Where((_, i) => i != pivot)];

        public override double LongestStep => full.LongestStep;

        public double[] Reduce(double[] theta) => [.. theta.Where((_, i) => i != pivot)];

        public double[] Expand(double[] theta)
        {
            double[] all = directions.Transpose().Times(theta);
            all[pivot] += value / weights[pivot];
            return all;
        }

        public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
        {
            double[]? allGradient = gradient is null ? null : new double[weights.Length];
            Matrix? allInformation = information is null ? null : new Matrix(weights.Length, weights.Length);
            double logLikelihood = full.Evaluate(Expand(theta), allGradient, allInformation);
            if (gradient is not null) directions.Times(allGradient).CopyTo(gradient, 0);
            if (information is not null) directions.Sandwich(allInformation!).Values.CopyTo(information.Values, 0);
            return logLikelihood;
        }
    }
}
