using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>What a user must be told about a pooled maximum: above all, whether the data determines it.</summary>
internal sealed class PooledWarnings(PooledSetup setup, PooledSolution solution, PooledEstimates estimates)
{
    private const string Remedies = "To settle it, add even a small sample in which all the factors are recorded, give a known "
        + "--composition, or use 'fit latent'.";

    // A share spread evenly between its Fréchet bounds has a deviation of 0.29 of their distance.
    private const double VagueShare = 0.2;

    // Half the 95% point of chi-square on one degree: a maximum within this of the best cannot be rejected.
    private const double RivalMaximum = 1.92;

    private readonly CellLaw law = solution.Likelihood.Law;

    public IEnumerable<Warning> All()
    {
        Warning?[] warnings = [WeakComposition(), WeakLaw(), ZeroShares(), SlowEm(), .. OnLawBoundary(), .. SingleLevels(), .. Unlike()];
        return warnings.OfType<Warning>().Concat(SchemeRecords.WarnIfRenamed(setup.Lives, setup.Columns));
    }

    private Warning? WeakComposition()
    {
        if (!setup.Data.HasUnknowns) return null;
        string? cause = NeverTogether() ?? VagueShares() ?? RivalMaxima();
        if (cause is null) return null;
        IEnumerable<string> doubtful = law.FactorTerms.Select(term => law.Structure.Names[term]).Prepend("intercept");
        return new(Identification.WeakCode,
            $"{cause} Do not rely on {Words.List(setup.Layout.IsKnown ? doubtful : doubtful.Append("the composition"))}, on their limits "
            + "and tests, or on rates for combinations of levels that are seldom recorded. The age slope, and rates for lives described as "
            + $"their own scheme records them, are much less affected. {Remedies}");
    }

    // Records give the margins of whichever factors appear together, so the cells follow only where some life has them all.
    private string? NeverTogether()
    {
        if (setup.Layout.IsKnown) return null;
        int[] groups = Rows.Where(setup.Data.Groups,
            group => !setup.Data.Patterns.Any(pattern => pattern.Group == group && pattern.Cells.Length == 1));
        if (groups.Length == 0) return null;
        string where = setup.ByScheme ? $" in {Words.List(groups.Select(group => setup.Schemes.Levels[group]), "or")}" : "";
        return $"No life{where} has {Words.List(setup.Columns.Select(column => column.Name))} "
            + $"recorded{(setup.Columns.Length > 1 ? " together" : "")}, so the composition is told only by the shape of the law, and the "
            + "model is nearly redundant.";
    }

    private string? VagueShares()
    {
        string[] vague = [.. estimates.Shares(estimates.Draws)
            .Where(cell => cell.Share.StandardError > VagueShare * (setup.Columns.Length > 1 ? cell.FrechetUpper - cell.FrechetLower : 1)
                && cell.Share.StandardError > 2 * Math.Sqrt(cell.Share.Value * (1 - cell.Share.Value) / setup.Data.GroupLives.Min()))
            .Select(cell => $"({cell.Levels})")];
        return vague.Length == 0
            ? null
            : $"Too few lives have all the factors recorded to determine the share of {Words.List(vague, most: 3)}.";
    }

    private string? RivalMaxima()
    {
        Maximum best = solution.Maximum;
        Maximum? rival = solution.Starts.Where(start => start.Converged && start.Value > best.Value - RivalMaximum).FirstOrDefault(start =>
            law.FactorTerms.Any(term =>
                Math.Abs(start.Theta[term] - best.Theta[term]) > 0.5 * Math.Sqrt(estimates.Identification.Covariance[term, term])));
        return rival is null
            ? null
            : $"Another maximum, only {Words.Number(best.Value - rival.Value, 2)} lower in log-likelihood, gives other estimates.";
    }

    // Beyond an error of 1 in their logarithms, the limits of the Makeham constant and of the plateau reach zero.
    private Warning? WeakLaw()
    {
        Identification all = estimates.Identification;
        int[] weak = Rows.Where(law.Size, term => all.Weak.Contains(term)
            || (term >= law.Structure.LinearTerms && all.Covariance[term, term] > 1));
        return (all with { Weak = weak }).Warn(law.Structure.Names, "Use a simpler law, fewer terms or more data.");
    }

    private Warning? ZeroShares()
    {
        string[] zero = [.. setup.Layout.Support.SelectMany((support, group) =>
            support.Except(solution.Likelihood.Layout.Support[group]).Select(cell => $"({setup.Label(group, cell)})"))];
        return zero.Length == 0
            ? null
            : new("boundary-share",
                $"The share of {Words.List(zero, most: 4)} is estimated at zero. Standard errors take that as known, so they are too "
                + "small if such lives may exist. Use --bootstrap, or give a --composition.");
    }

    private Warning? SlowEm() => solution.FinishedByNewton
        ? new("slow-em", "EM was still crawling when it ran out of steps, as it does on a flat ridge or near a share of zero. "
            + "Newton steps finished the climb.")
        : null;

    private IEnumerable<Warning> OnLawBoundary() => estimates.Parameters.Where(parameter => parameter.Estimate is null).Select(parameter =>
        new Warning("boundary",
            $"The likelihood is greatest with no {(parameter.Term == "makeham" ? "Makeham constant" : "plateau")}, so {parameter.Term} "
            + $"has no finite estimate and the fit is the {law.Structure.Law.Title} law's. Use --law {law.Structure.Law.Name}."));

    private IEnumerable<Warning> SingleLevels() => setup.Design.Variables.Where(variable => variable.Levels is [_]).Select(variable =>
        new Warning("single-level", $"{variable.Name} is {variable.Levels![0]} wherever it is recorded, so it has no effect to estimate."));

    private IEnumerable<Warning> Unlike()
    {
        if (!setup.Data.HasUnknowns) return [];
        IEnumerable<Warning> between = setup.ByScheme ? [] : SchemeRecords.WarnIfUnlike(setup.Schemes, setup.Columns,
            "Estimates may be biased. Check that the schemes code it alike, and consider a composition for each scheme (--composition).");
        return setup.Layout.IsKnown ? between.Concat(AgainstKnown()) : between;
    }

    // Pearson's test of the recorded levels against the given margins, at 0.1%, passing over gaps that rounding a published share explains.
    private IEnumerable<Warning> AgainstKnown()
    {
        for (int group = 0; group < setup.Data.Groups; group++)
        {
            foreach ((int factor, double[] margin) in Association.Margins(setup.Data.Grid, solution.Shares.Row(group)).Index())
            {
                var counts = new double[margin.Length];
                foreach (Pattern pattern in setup.Data.Patterns.Where(p => p.Group == group && p.Codes[factor] != Factor.Blank))
                    counts[pattern.Codes[factor]] += pattern.Count;
                double total = counts.Sum();
                if (total == 0 || counts.Zip(margin).All(level => Math.Abs((level.First / total) - level.Second) < 0.01)) continue;
                double statistic = counts.Zip(margin).Where(level => level.Second > 0)
                    .Sum(level => Math.Pow(level.First - (total * level.Second), 2) / (total * level.Second));
                if (Distributions.ChiSquareTail(statistic, margin.Length - 1) > 0.001) continue;
                yield return new Warning("composition-differs", "The recorded mix of "
                    + $"{setup.Columns[factor].Name}{(setup.ByScheme ? $" in {setup.Schemes.Levels[group]}" : "")} is "
                    + $"{Percentages(counts.Select(count => count / total))}, but the given composition has {Percentages(margin)}. "
                    + "Estimates may be biased: check that it describes these lives.");
            }
        }

        static string Percentages(IEnumerable<double> shares) => Words.List(shares.Select(share => Words.Percent(share)));
    }
}
