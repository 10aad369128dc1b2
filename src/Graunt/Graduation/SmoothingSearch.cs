namespace Graunt.Graduation;

/// <summary>Chooses the λs that are not given, by minimising a criterion over their logarithms.</summary>
/// <param name="counts">The data.</param>
/// <param name="given">The λ for age and for the second axis; null where it is to be chosen.</param>
/// <param name="criterion">What to minimise.</param>
/// <param name="execution">Runs the candidates of each round side by side.</param>
internal sealed class SmoothingSearch(GridCounts counts, double?[] given, SmoothingCriterion criterion, Execution execution)
{
    private const int LowestPower = -3;
    private const double FinestStep = 1.0 / 256;

    private readonly int[] free = Rows.Where(given.Length, axis => given[axis] is null);
    private readonly Lazy<double[][]> eigenvalues = new(() => [counts.Surface.Age.PenaltyEigenvalues(), counts.Surface.Across.PenaltyEigenvalues()]);

    /// <summary>The largest λ tried, as a multiple of the deaths. The default leaves only the polynomial that the penalty does not touch.</summary>
    public double Stiffest { get; init; } = 1e6;

    private int HighestPower => (int)Math.Clamp(Math.Ceiling(Math.Log10(Stiffest * counts.UsedDeaths)), 0, 13);

    /// <summary>The best fit for a known dispersion.</summary>
    public SplineSolution Run(double dispersion = 1)
    {
        double[] middle = [.. given.Select(_ => Math.Min(2.0, HighestPower))];
        SplineSolution start = Model(middle).Require(null, execution);
        if (free.Length == 0) return start;
        var best = new Candidate(middle, start, Score(start, dispersion));
        HashSet<(double, double)> tried = [(middle[0], middle[1])];

        // A criterion can have several minima, so each axis is scanned whole before a compass search closes in.
        foreach (int axis in free) Improve(Enumerable.Range(LowestPower, HighestPower - LowestPower + 1).Select(power => Moved(axis, power)));
        for (double step = 1; step >= FinestStep;)
        {
            if (!Improve(free.SelectMany(axis => new[] { Moved(axis, best.Powers[axis] - step), Moved(axis, best.Powers[axis] + step) }))) step /= 2;
            execution.Report("Smoothing", (long)-Math.Log2(step), 1 - (long)Math.Log2(FinestStep));
        }
        return best.Solution;

        double[] Moved(int axis, double to) => [.. best.Powers.Select((power, i) => i == axis ? Math.Clamp(to, LowestPower, HighestPower) : power)];

        bool Improve(IEnumerable<double[]> points)
        {
            double[][] fresh = [.. points.Where(powers => tried.Add((powers[0], powers[1])))];
            var candidates = new Candidate?[fresh.Length];
            execution.For(fresh.Length, i => candidates[i] = Model(fresh[i]).Maximise(best.Solution.Theta, execution) is { } solution
                ? new Candidate(fresh[i], solution, Score(solution, dispersion))
                : null);
            if (candidates.OfType<Candidate>().MinBy(candidate => candidate.Score) is not { } lowest || !(lowest.Score < best.Score)) return false;
            best = lowest;
            return true;
        }
    }

    /// <summary>The fit and the dispersion, never below 1, each estimated in turn from the other until they agree.</summary>
    public (SplineSolution Solution, double Dispersion) RunWithDispersion()
    {
        for (double dispersion = 1, round = 0; ; round++)
        {
            SplineSolution solution = Run(dispersion);
            double next = Math.Max(1, solution.Dispersion
                ?? throw new InputException("The spline passes through every cell, which leaves nothing to estimate overdispersion from. Raise --lambda."));
            if (free.Length == 0 || Math.Abs(next - dispersion) < 1e-3 * dispersion || round == 30) return (solution, next);
            dispersion = next;
        }
    }

    private PenalisedPoisson Model(double[] powers) => new(counts, [.. given.Select((lambda, axis) => lambda ?? Math.Pow(10, powers[axis]))]);

    private double Score(SplineSolution solution, double dispersion) => criterion == SmoothingCriterion.Reml
        ? (-2 * solution.Value / dispersion) + solution.Factor.LogDeterminant - LogPenaltyDeterminant(solution.Model.Lambdas)
        : (counts.Deviance(solution.Rates) / dispersion)
            + (solution.EffectiveParameters * (criterion == SmoothingCriterion.Aic ? 2 : Math.Log(counts.Used.Length)));

    // S is a Kronecker sum, so its eigenvalues are λ₁a + λ₂b for each pair of the axes' own. The zeros are left out.
    private double LogPenaltyDeterminant(double[] lambdas) =>
        eigenvalues.Value[0].SelectMany(a => eigenvalues.Value[1].Select(b => (lambdas[0] * a) + (lambdas[1] * b))).Where(v => v > 0).Sum(Math.Log);

    private sealed record Candidate(double[] Powers, SplineSolution Solution, double Score);
}
