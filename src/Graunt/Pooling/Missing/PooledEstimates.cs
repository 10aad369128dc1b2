using Graunt.Laws;

namespace Graunt.Pooling.Missing;

/// <summary>
/// A maximum carried to the user's scale: the law's parameters and the shares, with their covariance by the delta method.
/// </summary>
internal sealed class PooledEstimates
{
    // A scaled estimate this large, with next to no information, is on its way to infinity.
    private const double RunawayEstimate = 10, RunawayError = 100;

    private readonly PooledSetup setup;
    private readonly PooledSolution solution;
    private readonly LawStructure structure;
    private readonly List<string> fitted;

    public PooledEstimates(PooledSetup setup, PooledSolution solution)
    {
        (this.setup, this.solution, fitted) = (setup, solution, [.. solution.Likelihood.Law.Structure.Names]);
        structure = LawStructure.For(setup.Options.Law, setup.Design, setup.Lives);
        Identification = Identification.Of(solution.Maximum.Information);
        if (Runaway(solution.Maximum, fitted, Identification) is [_, ..] runaway)
        {
            throw new FitException($"The pooled model has no finite estimate of {Words.List(runaway)}: the likelihood goes on rising as "
                + "the rate of some lives runs off to zero, as when a level has no deaths. Merge levels, drop a term, or give a "
                + "--composition.");
        }
        solution.Maximum.Require("The pooled model", "Try fewer terms, a simpler law, more --starts, or a given --composition.");

        double[] theta = solution.Maximum.Theta;
        Matrix toUser = solution.Likelihood.Law.Scaling.ToUser(theta.Length), covariance = toUser.Sandwich(Identification.Covariance);
        double[] estimates = toUser.Times(theta), held = Held(solution.Likelihood, theta);
        Parameters = [.. structure.Names.Select(name =>
            new Parameter(name,
                fitted.IndexOf(name) is >= 0 and int i ? Estimate.Normal(estimates[i], Math.Sqrt(covariance[i, i])) : null))];

        int lawSize = structure.Terms.Count;
        Matrix logJacobian = solution.Likelihood.Layout.LogJacobian(solution.Shares);
        Matrix derivative = Matrix.Of(held.Length, theta.Length, (i, j) =>
            i >= lawSize ? (j < fitted.Count ? 0 : held[i] * logJacobian[i - lawSize, j - fitted.Count])
            : fitted.IndexOf(structure.Names[i]) != j ? 0
            : i < structure.LinearTerms ? 1 : held[i]);
        Draws = ParameterDraws.Normal(held, derivative.Sandwich(covariance));
        Shape = new PooledShape(structure, setup.Data.Grid,
            setup.ByScheme ? new BasisVariable(setup.Schemes.Name, setup.Schemes.Levels) { Optional = true } : null,
            setup.Data.GroupLives, setup.Lives.WholeAges, setup.Design.Uses(TimeAxis.Year) ? setup.Lives.EndYear() : null);
    }

    public Identification Identification { get; }

    /// <summary>The asked law's parameters; one that lies on its boundary has no estimate.</summary>
    public Parameter[] Parameters { get; }

    /// <summary>The normal approximation to the parameters as the basis holds them.</summary>
    public ParameterDraws Draws { get; }

    public PooledShape Shape { get; }

    /// <summary>Each cell's share and bounds, with errors from <paramref name="draws"/>.</summary>
    public CellShare[] Shares(ParameterDraws draws)
    {
        Matrix shares = solution.Shares;
        return [.. Enumerable.Range(0, shares.Rows).SelectMany(group =>
        {
            double[][] margins = Association.Margins(Shape.Grid, shares.Row(group));
            return Enumerable.Range(0, shares.Columns).Select(cell =>
            {
                (double lower, double upper) = Association.FrechetBounds(margins, Shape.Grid.Codes(cell));
                int index = structure.Terms.Count + (group * shares.Columns) + cell;
                Estimate share = setup.Layout.IsKnown ? Estimate.Known(shares[group, cell]) : draws.Summarise(index);
                return new CellShare(setup.Label(group, cell), draws.Sample is null ? WithinUnit(share) : share, lower, upper);
            });
        })];
    }

    /// <summary>Refits to each scheme's lives drawn with replacement.</summary>
    public BootstrapSample Resample(bool weak, Execution execution)
    {
        Func<RandomStream, PooledData> resample = setup.Data.Resampler();
        CellLaw law = solution.Likelihood.Law;
        Matrix shares = solution.Shares;
        return Bootstrap.Run(setup.Options.BootstrapSamples, solution.Maximum.Theta.Length, (random, nested) =>
        {
            PooledData data = resample(random);
            var likelihood = new PooledLikelihood(data, new CellLaw(law.Structure, law.Scaling, data), setup.Layout, nested);
            Maximum maximum = PooledSolver.Climb(likelihood, likelihood.Join(solution.Maximum.Theta, shares, floor: 0.01), nested);
            if (weak && !setup.Layout.IsKnown)
            {
                Maximum other = PooledSolver.Climb(likelihood, likelihood.Join(solution.Maximum.Theta, data.IndependentShares()), nested);
                if (other.Converged && !(maximum.Converged && maximum.Value >= other.Value)) maximum = other;
            }
            // A Makeham constant or a plateau may run off to its boundary, which is a proper refit; a level's effect may not.
            bool runsOff = Runaway(maximum, fitted[..structure.LinearTerms], Identification.Of(maximum.Information)).Length > 0;
            return maximum.Converged && !runsOff ? Held(likelihood, maximum.Theta) : null;
        }, execution);
    }

    private static string[] Runaway(Maximum maximum, List<string> names, Identification identification) =>
        [.. names.Where((_, i) => Math.Abs(maximum.Theta[i]) > RunawayEstimate
            && !(identification.Covariance[i, i] < RunawayError * RunawayError))];

    // Limits on the logit scale stay between 0 and 1.
    private static Estimate WithinUnit(Estimate share)
    {
        if (share is not { StandardError: { } error, Value: > 0 and < 1 }) return Estimate.Known(share.Value);
        double odds = (1 - share.Value) / share.Value, stretch = Math.Exp(Distributions.Z95 * error / (share.Value * (1 - share.Value)));
        return share with { Lower = 1 / (1 + (odds * stretch)), Upper = 1 / (1 + (odds / stretch)) };
    }

    private double[] Held(PooledLikelihood likelihood, double[] theta)
    {
        double[] estimates = likelihood.Law.Scaling.ToUser(theta.Length).Times(theta);
        IEnumerable<double> reported =
            structure.Names.Select(name => fitted.IndexOf(name) is >= 0 and int i ? estimates[i] : double.NegativeInfinity);
        return [.. LawBasis.Held(structure, reported), .. likelihood.Shares(theta).Values];
    }
}
