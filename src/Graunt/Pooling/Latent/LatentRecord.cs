namespace Graunt.Pooling.Latent;

/// <summary>The options of a latent-class fit as they took effect, by the names of the command's flags.</summary>
internal static class LatentRecord
{
    public static Dictionary<string, string> Of(string[] factors, LatentOptions options, LatentSample sample, Execution execution)
    {
        LatentProblem problem = sample.Problem;
        return new Dictionary<string, string>
        {
            ["factors"] = string.Join(",", factors),
            ["classes"] = string.Join(",", options.Classes),
            ["criterion"] = options.Classes.Count > 1 ? options.Criterion.ToString().ToLowerInvariant() : "",
            ["form"] = options.Form.ToString().ToLowerInvariant(),
            ["age-interaction"] = options.AgeInteraction ? "true" : "",
            ["centre"] = Words.Exact(problem.Layout.Centre),
            ["scheme"] = options.SchemeColumn ?? "",
            ["coded-by-scheme"] = string.Join(",", options.CodedByScheme),
            ["prior-intercept"] = Text(problem.Rates[0]),
            ["prior-step"] = string.Join("; ", problem.Rates.Skip(1).Select(Text)),
            ["prior-shares"] = string.Join("; ",
                options.Prior.ShareWeights.Select(share => $"{share.Key}: {Words.Exact(share.Value)}")
                    .Prepend(Words.Exact(options.Prior.Shares))),
            ["prior-interaction"] = options.AgeInteraction ? Words.Exact(options.Prior.InteractionDeviation) : "",
            ["sampler"] = options.Sampler.ToString().ToLowerInvariant(),
            ["chains"] = Words.Exact(options.Chains),
            ["draws"] = Words.Exact(options.Chains * sample.Run.Length),
            ["warm-up"] = options.WarmUp is { } iterations ? Words.Exact(iterations) : "",
            ["thin"] = Words.Exact(sample.Run.Thin),
            ["seed"] = execution.Seed.ToString(System.Globalization.CultureInfo.InvariantCulture),
        }.Where(option => option.Value.Length > 0).ToDictionary();
    }

    private static string Text(GammaPrior prior) => $"{Words.Number(prior.Shape, 12)},{Words.Number(prior.Rate, 12)}";
}
