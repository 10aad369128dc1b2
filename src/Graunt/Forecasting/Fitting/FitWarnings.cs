namespace Graunt.Forecasting.Fitting;

/// <summary>What a user should know of a fit before relying on it.</summary>
internal static class FitWarnings
{
    private const int MostNamed = 8;

    public static IEnumerable<Warning> Of(Solution solution, GoodnessOfFit goodness, EstimationError error, bool[] weak)
    {
        if (solution.Layout.Names(i => solution.Deathless[i]) is [_, ..] deathless)
        {
            yield return new Warning("no-deaths", $"There are no deaths behind {Words.List(deathless, most: MostNamed)}, so no "
                + "finite estimate. The deviance counts those cells as fitted exactly, and the basis takes their effects from the "
                + "neighbouring levels. Narrow the data with --ages or --years to avoid this.");
        }
        if (solution.Layout.Names(i => weak[i]) is [_, ..] names)
        {
            yield return new Warning(Identification.WeakCode, $"The data hardly determines {Words.List(names, most: MostNamed)}: do "
                + "not rely on the rates, forecasts or limits that involve them. Leave out thin ages or years, or use a "
                + "simpler structure.");
        }
        if (error.Constraints.Unusual.Count > 0 || error.Normal.Unconstrained > 0)
        {
            yield return new Warning(Identification.WeakCode, "The data cannot tell some of the terms apart, as when an age is seen "
                + "in one year only. Other parameters fit as well, and may give other rates outside the data. Narrow the data, or use a "
                + "simpler structure.");
        }
        if (solution.Outrun)
        {
            yield return new Warning("local-maxima", "A start that did not converge reached a higher likelihood, with estimates that kept "
                + "growing. This is the best maximum found, but the structure suits the data poorly: prefer a simpler one.");
        }
        else if (solution is { Starts: > 1, Agreeing: 1 })
        {
            yield return new Warning("local-maxima", $"Only one of {solution.Starts} starts reached this maximum, so there may be a "
                + "higher one. Raise --starts to look for it.");
        }
        if (goodness.IsOverdispersed && error.Method == LeeCarterMethod.Poisson)
        {
            yield return new Warning("overdispersion", $"Deaths vary about the fit {Words.Number(goodness.Dispersion!.Value, 3)} "
                + "times as much as Poisson counts would. Standard errors and draws are widened to match, but AIC and BIC are not, and so "
                + "favour larger structures. The residual maps show whether a term is missing.");
        }
    }
}
