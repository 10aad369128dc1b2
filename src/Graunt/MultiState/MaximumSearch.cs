namespace Graunt.MultiState;

/// <summary>Climbs the likelihood of some visits from one start or several, and keeps the highest maximum.</summary>
internal sealed class MaximumSearch(RestrictedLikelihood likelihood, VisitsProblem problem, Execution execution)
{
    private const int MostStarts = 1000, StartsAfterFailure = 4, MostIterations = 500, Substream = -30;

    // Log-likelihoods this close belong to the same maximum.
    private const double Same = 1e-3;

    // The deviation by which a further start moves each log intensity, and each effect of one deviation in age or a covariate.
    private const double Scatter = 0.5;

    /// <summary>With no number of starts there is one, and a few more if it fails.</summary>
    public (Maximum Maximum, Warning? Warning) Run(int? starts)
    {
        if (starts is < 1 or > MostStarts) throw new InputException($"--starts takes from 1 to {MostStarts}, not {starts}.");
        List<Maximum> maxima = [];
        List<FitException> failures = [];
        for (int start = 0; start < (starts ?? (failures.Count > 0 ? StartsAfterFailure : 1)); start++)
        {
            try
            {
                var watched = new WatchedLikelihood(likelihood, problem, execution);
                maxima.Add(Optimiser.Maximise(watched, Start(start), execution, MostIterations)
                    .Require("The multi-state model", WatchedLikelihood.Advice));
            }
            catch (FitException failure)
            {
                failures.Add(failure);
            }
        }
        double highest = maxima.Count > 0 ? maxima.Max(maximum => maximum.Value) : throw failures[0];
        List<Maximum> best = maxima.FindAll(maximum => maximum.Value > highest - Same);
        return (best[0], Warn(maxima.Count + failures.Count, best.Count, failures.Count));
    }

    private static Warning? Warn(int starts, int agreeing, int failed) => failed > 0 || (agreeing == 1 && starts > 1)
        ? new Warning("local-maxima", $"Only {agreeing} of {starts} starts reached this maximum"
            + (failed > 0 ? $", and {failed} did not converge, as when the likelihood rises without end" : "")
            + $". There may be a higher one: raise --starts to look for it. {WatchedLikelihood.Advice}")
        : null;

    private double[] Start(int number)
    {
        if (number == 0) return likelihood.Start;
        var random = new RandomStream(execution.Seed, number, Substream);
        return Array.ConvertAll(likelihood.Start, value => value + (Scatter * random.NextNormal()));
    }
}
