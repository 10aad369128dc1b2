using MathNet.Numerics;

namespace Graunt.Inference;

/// <summary>One test of whether fitted rates follow the data.</summary>
/// <param name="Name">"chi-square", "signs", "runs" or "serial-correlation".</param>
/// <param name="Statistic">The chi-square sum, the number of positive deviations, the number of runs, or the lag-1 correlation.</param>
/// <param name="DegreesOfFreedom">For the chi-square test, its degrees of freedom.</param>
/// <param name="PValue">The chance of a result this bad if the model holds; null if there are too few deaths to test.</param>
/// <param name="Verdict">What it means, in plain words.</param>
public sealed record GraduationTest(string Name, double? Statistic, double? DegreesOfFreedom, double? PValue, string Verdict)
{
    /// <summary>Whether the test rejects the fit at the 5% level.</summary>
    public bool Fails => PValue < 0.05;
}

/// <summary>
/// The classical tests of a graduation, on deviations (d - e)/√e of neighbouring ages pooled to at least five expected deaths.
/// </summary>
internal static class GraduationTests
{
    private const double LeastExpected = 5;
    private const int FewestGroups = 5;

    /// <summary>Runs the four tests.</summary>
    /// <param name="byAge">Residuals in order of age.</param>
    /// <param name="parameters">The parameters, or effective parameters, that shape the curve in age.</param>
    /// <param name="dispersion">The variance of deaths over their mean.</param>
    public static GraduationTest[] Run(IEnumerable<Residual> byAge, double parameters, double dispersion = 1)
    {
        double[] deviations = [.. Pool(byAge).Select(group => (group.Deaths - group.Expected) / Math.Sqrt(dispersion * group.Expected))];
        return [ChiSquare(deviations, parameters), Signs(deviations), Runs(deviations), SerialCorrelation(deviations)];
    }

    /// <summary>The warning for tests that fail by more than running four of them explains; null if none does.</summary>
    public static Warning? Warn(IReadOnlyList<GraduationTest> tests, string advice) =>
        tests.Where(test => test.PValue < 0.05 / tests.Count).Select(test => test.Name).ToArray() is [_, ..] failed
            ? new Warning("poor-fit",
                $"The fitted rates fail the {Words.List(failed)} {(failed.Length == 1 ? "test" : "tests")} by age. {advice}")
            : null;

    private static List<Residual> Pool(IEnumerable<Residual> byAge)
    {
        var groups = new List<Residual>();
        Residual open = default;
        foreach (Residual age in byAge)
        {
            open = open.Plus(age);
            if (open.Expected < LeastExpected) continue;
            groups.Add(open);
            open = default;
        }
        if (groups.Count > 0) groups[^1] = groups[^1].Plus(open);
        return groups;
    }

    private static GraduationTest ChiSquare(double[] deviations, double parameters)
    {
        double degrees = deviations.Length - parameters, sum = deviations.Sum(z => z * z);
        if (degrees < 1) return TooFew("chi-square");
        GraduationTest test = Judge("chi-square", sum, Distributions.ChiSquareTail(sum, degrees),
            "the deviations are no larger than chance allows", "the deviations are larger than chance allows");
        return test with { DegreesOfFreedom = degrees };
    }

    private static GraduationTest Signs(double[] deviations)
    {
        int count = deviations.Length, positive = deviations.Count(z => z > 0), fewer = Math.Min(positive, count - positive);
        return count < FewestGroups
            ? TooFew("signs")
            : Judge("signs", positive, 2 * SpecialFunctions.BetaRegularized(count - fewer, fewer + 1, 0.5),
                "deaths lie above and below the curve about equally often",
                    $"the curve is too {(2 * positive > count ? "low" : "high")} at most ages");
    }

    // The exact chance of so few runs, given the numbers of each sign (Wald and Wolfowitz).
    private static GraduationTest Runs(double[] deviations)
    {
        int count = deviations.Length, above = deviations.Count(z => z > 0), below = count - above;
        if (count < FewestGroups) return TooFew("runs");
        if (above == 0 || below == 0) return new("runs", 1, null, null, "Not tested: every deviation has the same sign.");
        int runs = 1 + Enumerable.Range(1, count - 1).Count(i => (deviations[i] > 0) != (deviations[i - 1] > 0));
        double chance = Enumerable.Range(2, runs - 1).Sum(r => Arrangements(r / 2, (r + 1) / 2) + Arrangements((r + 1) / 2, r / 2));
        return Judge("runs", runs, chance, "deviations of one sign do not cluster",
            "deviations of one sign cluster, so the curve has the wrong shape");

        double Arrangements(int runsAbove, int runsBelow) => Math.Exp(SpecialFunctions.BinomialLn(above - 1, runsAbove - 1)
            + SpecialFunctions.BinomialLn(below - 1, runsBelow - 1) - SpecialFunctions.BinomialLn(count, above));
    }

    private static GraduationTest SerialCorrelation(double[] deviations)
    {
        int count = deviations.Length;
        if (count < FewestGroups) return TooFew("serial-correlation");
        double mean = deviations.Average(), squares = deviations.Sum(z => (z - mean) * (z - mean));
        double products = Enumerable.Range(1, count - 1).Sum(i => (deviations[i] - mean) * (deviations[i - 1] - mean));
        double correlation = squares > 1e-12 ? products / squares : 0;
        return Judge("serial-correlation", correlation, Distributions.NormalCdf(-correlation * Math.Sqrt(count)),
            "neighbouring ages deviate independently", "neighbouring ages deviate together, so the curve misses a feature of the data");
    }

    private static GraduationTest Judge(string name, double statistic, double chance, string pass, string fail) =>
        new(name, statistic, null, Math.Min(chance, 1), chance < 0.05 ? $"Fails: {fail}." : $"Passes: {pass}.");

    private static GraduationTest TooFew(string name) => new(name, null, null, null, "Not tested: too few ages have five expected deaths.");
}
