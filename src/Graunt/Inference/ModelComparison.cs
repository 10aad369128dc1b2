namespace Graunt.Inference;

/// <summary>One model's place in a comparison.</summary>
/// <param name="Name">The name that it was given.</param>
/// <param name="Model">The model.</param>
/// <param name="AicDifference">Its AIC less the lowest.</param>
/// <param name="AkaikeWeight">Its share of the evidence, in proportion to exp(-difference / 2).</param>
public sealed record ComparedModel(string Name, FittedModel Model, double AicDifference, double AkaikeWeight);

/// <summary>A likelihood-ratio test of a model against a larger one that contains it.</summary>
/// <param name="Smaller">The name of the smaller model.</param>
/// <param name="Larger">The name of the larger model.</param>
/// <param name="Statistic">Twice the gain in log-likelihood.</param>
/// <param name="DegreesOfFreedom">The extra parameters.</param>
/// <param name="PValue">The chance of such a gain if the smaller model holds.</param>
/// <param name="OnBoundary">Whether the smaller model lies on the edge of the larger, as Gompertz does of Makeham; the p-value allows for
/// it.</param>
public sealed record LikelihoodRatioTest(string Smaller, string Larger, double Statistic, double DegreesOfFreedom, double PValue,
    bool OnBoundary);

/// <summary>Models of the same data, ranked by AIC, with a test for each nested pair.</summary>
public sealed class ModelComparison
{
    private ModelComparison(IReadOnlyList<ComparedModel> models, IReadOnlyList<LikelihoodRatioTest> tests) =>
        (Models, Tests) = (models, tests);

    /// <summary>The models, lowest AIC first.</summary>
    public IReadOnlyList<ComparedModel> Models { get; }

    /// <summary>A test for each pair of which one is a special case of the other.</summary>
    public IReadOnlyList<LikelihoodRatioTest> Tests { get; }

    /// <summary>
    /// Compares two or more models. Models of different observations, or with likelihoods of different kinds, are refused.
    /// </summary>
    public static ModelComparison Of(params IEnumerable<(string Name, FittedModel Model)> models)
    {
        (string Name, FittedModel Model)[] all = [.. models];
        if (all.Length < 2) throw new InputException("A comparison needs at least two models.");
        foreach ((string name, FittedModel model) in all) RequireComparable(all[0], name, model);

        double lowest = all.Min(m => m.Model.Criteria!.Aic), total = all.Sum(m => Math.Exp((lowest - m.Model.Criteria!.Aic) / 2));
        return new ModelComparison(
            [.. all.Select(m => new ComparedModel(m.Name, m.Model, m.Model.Criteria!.Aic - lowest,
                Math.Exp((lowest - m.Model.Criteria!.Aic) / 2) / total)).OrderBy(m => m.AicDifference)],
            [.. all.SelectMany(smaller => all.Select(larger =>
                Test(smaller.Name, smaller.Model.Criteria!, larger.Name, larger.Model.Criteria!))).OfType<LikelihoodRatioTest>()]);
    }

    private static void RequireComparable((string Name, FittedModel Model) first, string name, FittedModel model)
    {
        const string Instead = "To set their values side by side, give them all to 'graunt capital'.";
        if (model.Criteria is not { } criteria)
            throw new InputException($"{name} has no maximised likelihood, so it has no AIC to compare. {Instead}");
        if (criteria.Data != first.Model.Criteria!.Data)
        {
            throw new InputException($"{first.Name} and {name} were fitted to different data ({Source(first.Model)}, "
                + $"against {Source(model)}), so their "
                + $"likelihoods cannot be compared. Fit both to the same records with the same selection. {Instead}");
        }
        if (criteria.Kind != first.Model.Criteria.Kind)
            throw new InputException($"{first.Name} and {name} have likelihoods of different kinds ({first.Model.Criteria.Kind}, "
                + $"against {criteria.Kind}), which are not on one scale. {Instead}");
    }

    private static string Source(FittedModel model) => string.Join(", ",
        [.. model.Inputs.Select(input => input.Name), .. model.Selections, Words.Count((long)model.Criteria!.Observations, "observation")]);

    private static LikelihoodRatioTest? Test(string smallerName, FitCriteria smaller, string largerName, FitCriteria larger)
    {
        int boundaries = 0;
        double degrees = larger.FreeParameters - smaller.FreeParameters, statistic = 2 * (larger.LogLikelihood - smaller.LogLikelihood);
        bool nested = smaller.Form is not null
            && (smaller.Form == larger.Form || larger.Contains.TryGetValue(smaller.Form, out boundaries));
        if (!nested || smaller.Terms.Except(larger.Terms).Any() || degrees <= 0 || statistic < -1e-3) return null;

        // On a boundary the statistic is an even mixture of chi-squares on k - 1 and k degrees; with two boundaries that is an upper bound.
        statistic = Math.Max(statistic, 0);
        double chance = Distributions.ChiSquareTail(statistic, degrees);
        if (boundaries > 0 && statistic > 0)
            chance = (chance + (degrees > 1 ? Distributions.ChiSquareTail(statistic, degrees - 1) : 0)) / 2;
        return new LikelihoodRatioTest(smallerName, largerName, statistic, degrees, chance, boundaries > 0);
    }
}
