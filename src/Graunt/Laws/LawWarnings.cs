namespace Graunt.Laws;

/// <summary>What a user must be told about a law's maximum.</summary>
internal static class LawWarnings
{
    public static IEnumerable<Warning?> For(LawStructure asked, LawSolution solution, Identification identification)
    {
        foreach (string name in asked.Names.Except(solution.Structure.Names))
        {
            yield return new Warning("boundary",
                (name == "makeham" ? "The Makeham constant goes to zero" : "The rates show no levelling off at high ages")
                + $", so {name} has no finite estimate and the fit is the {solution.Structure.Law.Title} law's. "
                + $"Use --law {solution.Structure.Law.Name}.");
        }

        // Beyond an error of 1 in their logarithms, the limits of the Makeham constant and of the plateau reach zero.
        int[] weak = [.. identification.Weak.Union(Rows.Where(solution.Structure.Terms.Count, i =>
            i >= asked.LinearTerms && identification.Covariance[i, i] > 1))];
        yield return (identification with { Weak = weak }).Warn(solution.Structure.Names, "Use a simpler law, fewer terms or more data.");

        MortalityData data = solution.Likelihood.Data;
        if (data.TotalDeaths < 5 * solution.Structure.Terms.Count)
        {
            yield return new Warning("few-deaths",
                $"There are only {Words.Number(data.TotalDeaths)} deaths for {Words.Count(solution.Structure.Terms.Count, "parameter")}, "
                + "so the normal limits are rough. Use fewer terms, or --bootstrap.");
        }
        if (asked.Law.Curve is AgeCurve.Linear or AgeCurve.Power && solution.Estimates[1] < 0 && !asked.Design.Uses(TimeAxis.Age))
            yield return new Warning("falling-hazard",
                "The fitted rates fall with age, so they will be far too low if carried to ages beyond the data.");
    }
}
