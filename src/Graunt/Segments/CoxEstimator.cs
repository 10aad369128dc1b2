using System.Collections.Concurrent;

namespace Graunt.Segments;

/// <summary>Maximises a partial likelihood, and again without each term for its likelihood-ratio test.</summary>
internal sealed class CoxEstimator(RiskSets sets, ScaledDesign design, CoxTies ties, Execution execution)
{
    private const int MostSteps = 100;

    /// <summary>The scaled columns in the order of the sets' rows.</summary>
    public double[][] X { get; } = sets.Arrange(design.Values, execution);

    /// <summary>The log-likelihood with every coefficient at zero, once <see cref="Maximise"/> has run.</summary>
    public double NullValue { get; private set; }

    private Likelihood Full => field ??= Create(execution);

    /// <summary>The estimates. An infinite one is refused by name.</summary>
    public Maximum Maximise()
    {
        double[] zero = new double[design.Size];
        var information = new Matrix(design.Size, design.Size);
        NullValue = Full.Evaluate(zero, null, information);
        if (design.Size == 0) return new Maximum(zero, NullValue, information, 0, null);
        design.RequireIdentified(information, sets.EventDeaths.Sum());

        // Where the likelihood rises for ever, the climb ends with the information along that direction all but gone, or in overflow.
        Maximum maximum = Optimiser.Maximise(Full, zero, execution, MostSteps);
        double[] before = Identification.Of(information).Covariance.Diagonal(), after = Identification.Of(maximum.Information).Covariance.Diagonal();
        double furthest = maximum.Theta.Max(Math.Abs);
        int[] infinite = Rows.Where(design.Size, j => maximum.Converged
            ? after[j] > Math.Max(1e5, 1e4 * before[j])
            : Math.Abs(maximum.Theta[j]) > Math.Max(10, furthest / 3));
        if (infinite.Length == 0) return maximum.Require("The Cox model", "Simplify the terms, or take the logarithm of a very skewed one.");
        throw new FitException($"The coefficient of {Words.List(infinite.Select(j => Full.Names[j]), "and that of")} is infinite: at every age, those "
            + "who die are at one extreme of it among the lives at risk, so the likelihood rises for ever. Leave the term out, or merge levels with group(...).");
    }

    /// <summary>The risk sets at the estimates, for the baseline and the residuals. Exact ties have neither, and use Efron's.</summary>
    public PartialLikelihood At(double[] theta)
    {
        PartialLikelihood state = Full as PartialLikelihood ?? new PartialLikelihood(sets, X, Full.Names, efron: true, execution);
        state.Evaluate(theta, null, new Matrix(theta.Length, theta.Length));
        return state;
    }

    /// <summary>For each term, twice the log-likelihood lost by leaving it out; null if that fit fails.</summary>
    public double?[] LikelihoodRatios(Maximum maximum)
    {
        (string Term, int[] Columns)[] terms = design.Terms;
        var ratios = new double?[terms.Length];
        // A likelihood holds arrays as long as the data, so there is one for each thread rather than for each term.
        var idle = new ConcurrentStack<Likelihood>();
        execution.For(terms.Length, t =>
        {
            int[] kept = [.. Enumerable.Range(0, design.Size).Except(terms[t].Columns)];
            double? without = NullValue;
            if (kept.Length > 0)
            {
                Likelihood likelihood = idle.TryPop(out Likelihood? free) ? free : Create(execution.Nested);
                without = Refit(new RestrictedLikelihood(likelihood, new double[design.Size], kept), maximum, kept);
                idle.Push(likelihood);
            }
            ratios[t] = without is { } value ? Math.Max(0, 2 * (maximum.Value - value)) : null;
        }, "Testing terms");
        return ratios;
    }

    private double? Refit(Likelihood reduced, Maximum full, int[] kept)
    {
        // The full model's quadratic approximation gives a start, and a curvature good enough to spare computing another.
        Matrix curvature = full.Information.Part(kept);
        double[] start = Cholesky.OfSemiDefinite(curvature).Solve(full.Information.Times(full.Theta).Take(kept));
        Maximum maximum = Optimiser.Maximise(new Guided(reduced, curvature), start, execution.Nested, 20, observedInformation: false);
        if (!maximum.Converged) maximum = Optimiser.Maximise(reduced, new double[kept.Length], execution.Nested, MostSteps);
        return maximum.Converged ? maximum.Value : null;
    }

    private Likelihood Create(Execution how) => ties == CoxTies.Exact
        ? new ExactLikelihood(sets, X, design.Design.Names, how)
        : new PartialLikelihood(sets, X, design.Design.Names, ties == CoxTies.Efron, how);

    private sealed class Guided(Likelihood likelihood, Matrix curvature) : Likelihood
    {
        public override IReadOnlyList<string> Names => likelihood.Names;

        public override Curvature Curvature => Curvature.Approximate;

        public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
        {
            if (information is not null) curvature.Values.CopyTo(information.Values, 0);
            return likelihood.Evaluate(theta, gradient, null);
        }
    }
}
