using Graunt.Laws;

namespace Graunt.Pooling.Missing;

/// <summary>The best maximum found, and where each start ended.</summary>
/// <param name="Likelihood">The likelihood, which is a simpler law's where the maximum lies on the asked law's boundary.</param>
/// <param name="Maximum">The best maximum.</param>
/// <param name="Starts">Where each start ended.</param>
/// <param name="FinishedByNewton">Whether EM was too slow to get there alone.</param>
internal sealed record PooledSolution(PooledLikelihood Likelihood, Maximum Maximum, Maximum[] Starts, bool FinishedByNewton)
{
    public Matrix Shares => Likelihood.Shares(Maximum.Theta);
}

/// <summary>
/// Finds the maximum without starting values. A mixture can have several maxima, so it climbs from several starts. A law with a Makeham
/// constant or a plateau starts from the simpler laws inside it, and falls back on them where nothing is gained.
/// </summary>
internal sealed class PooledSolver(PooledData data, Design design, ShareLayout layout, PooledOptions options, Execution execution)
{
    /// <summary>A share at which fewer lives than this are expected is on its way to zero.</summary>
    private const double NoLives = 1e-3;

    private const double NegligibleGain = 1e-6;

    private readonly Dictionary<MortalityLaw, PooledSolution> solved = [];

    public PooledSolution Solve(MortalityLaw law)
    {
        if (solved.TryGetValue(law, out PooledSolution? known)) return known;
        var structure = LawStructure.For(law, design, data.Lives);
        var scaling = new LawScaling(structure, data.Lives, execution);
        var likelihood = new PooledLikelihood(data, new CellLaw(structure, scaling, data), layout, execution);
        return solved[law] = law.Limits.Any() ? FromLimits(likelihood) : FromStarts(likelihood, AtCrudeRate(likelihood));
    }

    /// <summary>
    /// Newton's climb. The likelihood is flat in the coordinates of a share near zero, so the climb can stop there though the share should
    /// grow; it is then lifted and the climb resumed.
    /// </summary>
    public static Maximum Climb(PooledLikelihood likelihood, double[] start, Execution execution)
    {
        Maximum maximum = Optimiser.Maximise(likelihood, start, execution);
        for (int attempt = 0; attempt < 3 && (!maximum.Converged || ShouldGrow(likelihood, maximum.Theta)); attempt++)
        {
            Maximum again = Optimiser.Maximise(likelihood, likelihood.Join(maximum.Theta, likelihood.Shares(maximum.Theta), floor: 0.01),
                execution);
            if (!(again.Value > maximum.Value + NegligibleGain)) break;
            maximum = again;
        }
        return maximum;
    }

    /// <summary>
    /// The same maximum with the shares that are on their way to zero held there, so that the rest have a proper information matrix.
    /// </summary>
    public static PooledSolution OnBoundary(PooledSolution solution, Execution execution)
    {
        (PooledLikelihood full, Matrix shares) = (solution.Likelihood, solution.Shares);
        PooledLikelihood restricted = full.With(full.Layout.Restrict((group, cell) => !Vanishes(full, shares, group, cell)));
        if (restricted.Layout.Size == full.Layout.Size) return solution;
        Maximum maximum = Optimiser.Maximise(restricted, restricted.Join(solution.Maximum.Theta, shares), execution);
        int iterations = solution.Maximum.Iterations + maximum.Iterations;
        return solution with { Likelihood = restricted, Maximum = maximum with { Iterations = iterations } };
    }

    private static bool Vanishes(PooledLikelihood likelihood, Matrix shares, int group, int cell) =>
        shares[group, cell] * likelihood.Data.GroupLives[group] < NoLives;

    // A share should grow if more lives are expected in its cell, given their survival, than the share itself implies.
    private static bool ShouldGrow(PooledLikelihood likelihood, double[] theta)
    {
        Matrix shares = likelihood.Shares(theta);
        (int Group, int Cell)[] tiny = [.. likelihood.Layout.Support
            .SelectMany((support, group) => support.Where(cell => Vanishes(likelihood, shares, group, cell))
                .Select(cell => (group, cell)))];
        if (tiny.Length == 0) return false;
        Matrix lives = likelihood.Expect(theta, theta).Lives;
        return tiny.Any(at => lives[at.Group, at.Cell] > (1 + 1e-6) * shares[at.Group, at.Cell] * likelihood.Data.GroupLives[at.Group]);
    }

    private double[] AtCrudeRate(PooledLikelihood likelihood)
    {
        var law = new double[likelihood.Law.Size];
        foreach (int term in likelihood.Law.Scaling.Level(null)) law[term] = Math.Log(data.Lives.TotalDeaths / data.Lives.TotalExposure);
        double[] start = likelihood.Join(law, data.IndependentShares());
        Identification.RequireIndependent(likelihood.Expect(start, start).Information, likelihood.Law.Structure.Names);
        return start;
    }

    private PooledSolution FromLimits(PooledLikelihood likelihood)
    {
        PooledSolution[] limits = [.. likelihood.Law.Structure.Law.Limits.Select(Solve).OrderByDescending(limit => limit.Maximum.Value)];
        double boundary = limits[0].Maximum.Value + NegligibleGain + (1e-13 * Math.Abs(limits[0].Maximum.Value));
        foreach (double[] start in limits.SelectMany(limit => new[] { Widen(likelihood, limit, 0), Widen(likelihood, limit, -4) }))
        {
            Maximum trial = Optimiser.Maximise(likelihood, start, execution, mostIterations: 15);
            if (!(trial.Value > boundary)) continue;
            PooledSolution inside = FromStarts(likelihood, trial.Theta);
            return inside with { Maximum = inside.Maximum with { Iterations = trial.Iterations + inside.Maximum.Iterations } };
        }
        return limits[0];
    }

    // A missing Makeham constant starts at a tenth of the crude rate and a missing plateau at 1; the shift moves both towards their
    // boundaries.
    private double[] Widen(PooledLikelihood likelihood, PooledSolution limit, double shift)
    {
        List<string> names = [.. limit.Likelihood.Law.Structure.Names];
        double[] law = [.. likelihood.Law.Structure.Names.Select(name => names.IndexOf(name) is >= 0 and int index
            ? limit.Maximum.Theta[index]
            : shift + (name == "makeham" ? Math.Log(0.1 * data.Lives.TotalDeaths / data.Lives.TotalExposure) : 0))];
        return [.. law, .. limit.Maximum.Theta.AsSpan(names.Count)];
    }

    private PooledSolution FromStarts(PooledLikelihood likelihood, double[] first)
    {
        var ends = new (Maximum Maximum, bool ByNewton)[data.HasUnknowns ? options.Starts : 1];
        var onSample = new Maximum?[ends.Length];
        PooledLikelihood? sample = Sample(likelihood);
        for (int start = 0; start < ends.Length; start++)
        {
            execution.Report("Starts", start, ends.Length);
            double[] from = start == 0 ? first : Scatter(likelihood, ends[0].Maximum.Converged ? ends[0].Maximum.Theta : first, start);
            // A maximum of the sample is near one of all the lives, unless the sample lacks some level's deaths and its rate has run off.
            if (sample is not null && Climb(sample, from, execution) is { Converged: true } near && near.Theta.All(x => Math.Abs(x) < 10))
                (onSample[start], from) = (near, near.Theta);
            int twin = Array.FindIndex(onSample, 0, start, other => other?.Value - onSample[start]?.Value is > -1e-6 and < 1e-6);
            ends[start] = twin >= 0 ? ends[twin] : Run(likelihood, from);
        }
        (Maximum best, bool byNewton) = ends[0];
        foreach ((Maximum other, bool otherByNewton) in ends.Where(end => end.Maximum.Converged))
        {
            bool better = best.Converged ? other.Value > best.Value + NegligibleGain : !(other.Value < best.Value - NegligibleGain);
            if (better) (best, byNewton) = (other, otherByNewton);
        }
        return new(likelihood, best, Array.ConvertAll(ends, end => end.Maximum), byNewton);
    }

    // Evenly spaced lives on which to take the long way from each start; null unless they are few of the whole and fix the composition.
    private PooledLikelihood? Sample(PooledLikelihood likelihood)
    {
        int stride = data.Lives.Count / options.SampleLives;
        if (stride < 3 || options.Algorithm != PooledAlgorithm.Newton) return null;
        PooledData sample = data.Take(Rows.Where(data.Lives.Count, row => row % stride == 0));
        bool settles = layout.Support.Index().All(group =>
            sample.Patterns.Where(p => p.Group == group.Index && p.Cells.Length == 1).Sum(p => p.Count) >= 20 * group.Item.Length);
        return settles ? new(sample, new CellLaw(likelihood.Law.Structure, likelihood.Law.Scaling, sample), layout, execution) : null;
    }

    private (Maximum Maximum, bool ByNewton) Run(PooledLikelihood likelihood, double[] start)
    {
        if (options.Algorithm == PooledAlgorithm.Newton) return (Climb(likelihood, start, execution), false);
        Maximum reached = ExpectationMaximisation.Maximise(likelihood, start, execution);
        if (reached.Converged && !ShouldGrow(likelihood, reached.Theta)) return (reached, false);
        Maximum finished = Climb(likelihood, reached.Theta, execution);
        return (finished with { Iterations = reached.Iterations + finished.Iterations }, true);
    }

    private double[] Scatter(PooledLikelihood likelihood, double[] around, int start)
    {
        var random = new RandomStream(execution.Seed, start, substream: -20);
        double[] law = around[..likelihood.Law.Size];
        foreach (int term in likelihood.Law.FactorTerms) law[term] += 0.3 * random.NextNormal();
        Matrix shares = data.IndependentShares();
        foreach (ref double share in shares.Values.AsSpan()) share *= Math.Exp(random.NextNormal());
        return likelihood.Join(law, shares);
    }
}
