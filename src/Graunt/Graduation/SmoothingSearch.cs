namespace Graunt.Graduation;

/// <summary>Chooses the λs that are not given, by minimising a criterion over their logarithms.</summary>
/// <param name="counts">The data.</param>
/// <param name="given">The λ for age and for the second axis; null where it is to be chosen.</param>
/// <param name="criterion">What to minimise.</param>
/// <param name="execution">Runs the candidates of each round side by side.</param>
internal sealed class SmoothingSearch(GridCounts counts, double?[] given, SmoothingCriterion criterion, Execution execution)
{
    private const int LowestPower = -3, Halvings = 7, MostRounds = 30;

    private readonly int[] free = Rows.Where(given.Length, axis => given[axis] is null);
    private readonly Dictionary<Powers, Trial?> tried = [];
    private readonly Lazy<double[][]> eigenvalues =
        new(() => [counts.Surface.Age.PenaltyEigenvalues(), counts.Surface.Across.PenaltyEigenvalues()]);

    /// <summary>About the largest λ tried, as a multiple of the deaths. The default leaves only what the penalty does not touch.</summary>
    public double Stiffest { get; init; } = 1e6;

    private int HighestPower => (int)Math.Clamp(Math.Ceiling(Math.Log10(Stiffest * counts.UsedDeaths)), 2, 13);

    /// <summary>The best fit for a known dispersion.</summary>
    public SplineSolution Run(double dispersion = 1)
    {
        var middle = new Powers(2, 2);
        SplineSolution start = Model(middle).Require(null, execution);
        if (free.Length == 0) return start;
        Trial best = tried[middle] = Measure(middle, start);

        // A criterion can have several minima, so each axis is scanned whole before a compass search closes in.
        foreach (int axis in free)
            Improve(Enumerable.Range(LowestPower, HighestPower - LowestPower + 1).Select(power => Moved(axis, power)));
        for (int halving = 0; halving <= Halvings; halving++)
        {
            double step = Math.ScaleB(1, -halving);
            do
            {
                execution.Report("Smoothing", halving, Halvings);
            }
            while (Improve(free.SelectMany(axis => new[] { Moved(axis, best.At[axis] - step), Moved(axis, best.At[axis] + step) })));
        }
        return Model(best.At).Require(best.Theta, execution);

        Powers Moved(int axis, double to) => best.At.With(axis, Math.Clamp(to, LowestPower, HighestPower));

        bool Improve(IEnumerable<Powers> points)
        {
            Trial? lowest = Try([.. points], best.Theta).MinBy(trial => trial.Score(dispersion));
            if (!(lowest?.Score(dispersion) < best.Score(dispersion))) return false;
            best = lowest;
            return true;
        }
    }

    /// <summary>The fit and the dispersion, never below 1, each estimated in turn from the other until they agree.</summary>
    public (SplineSolution Solution, double Dispersion) RunWithDispersion()
    {
        double dispersion = 1;
        for (int round = 0; ; round++)
        {
            SplineSolution solution = Run(dispersion);
            double next = Math.Max(1, solution.Dispersion ?? throw new InputException(
                "The spline passes through every cell, which leaves nothing to estimate overdispersion from. Raise --lambda."));
            if (free.Length == 0 || Math.Abs(next - dispersion) < 0.005 * dispersion || round == MostRounds) return (solution, next);
            dispersion = next;
        }
    }

    // A trial does not depend on the dispersion, so each is made once.
    private IEnumerable<Trial> Try(Powers[] points, double[] start)
    {
        Powers[] fresh = [.. points.Distinct().Where(point => !tried.ContainsKey(point))];
        var trials = new Trial?[fresh.Length];
        execution.For(fresh.Length, i => trials[i] = Model(fresh[i]).Maximise(start, execution) is { } fit ? Measure(fresh[i], fit) : null);
        for (int i = 0; i < fresh.Length; i++) tried[fresh[i]] = trials[i];
        return points.Select(point => tried[point]).OfType<Trial>();
    }

    private PenalisedPoisson Model(Powers powers) => new(counts, [.. given.Select((lambda, axis) => lambda ?? Math.Pow(10, powers[axis]))]);

    // REML is (deviance + θᵀ·S·θ)/φ + log|Bᵀ·W·B + S| - log|S|, up to a constant.
    private Trial Measure(Powers powers, SplineSolution fit) => criterion == SmoothingCriterion.Reml
        ? new(powers, fit.Theta, -2 * fit.Value, fit.Factor.LogDeterminant - LogPenaltyDeterminant(fit.Model.Lambdas))
        : new(powers, fit.Theta, counts.Deviance(fit.Rates),
            fit.EffectiveParameters * (criterion == SmoothingCriterion.Aic ? 2 : Math.Log(counts.Used.Length)));

    // S is a Kronecker sum, so its eigenvalues are λ₁a + λ₂b for each pair of the axes' own. The zeros are left out.
    private double LogPenaltyDeterminant(double[] lambdas) => eigenvalues.Value[0]
        .SelectMany(a => eigenvalues.Value[1].Select(b => (lambdas[0] * a) + (lambdas[1] * b))).Where(value => value > 0).Sum(Math.Log);

    /// <summary>The common logarithms of the two λs.</summary>
    private readonly record struct Powers(double Age, double Across)
    {
        public double this[int axis] => axis == 0 ? Age : Across;

        public Powers With(int axis, double power) => axis == 0 ? new(power, Across) : new(Age, power);
    }

    private sealed record Trial(Powers At, double[] Theta, double Misfit, double Complexity)
    {
        public double Score(double dispersion) => (Misfit / dispersion) + Complexity;
    }
}
