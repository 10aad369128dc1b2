using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The parts that the reports on Brass, Cox, additive and segment fits share.</summary>
internal static class SegmentSections
{
    /// <summary>More curves than this on one chart cannot be told apart.</summary>
    public const int MostCurves = 8;

    /// <summary>The most small charts in a row of them.</summary>
    public const int MostPanels = 24;

    private const int ChartDraws = 400, YearsBeyondData = 10;

    public static string Title(this FittedModel model, string name) => model.Options.TryGetValue("terms", out string? terms)
        ? $"{name}: {terms}"
        : name;

    /// <summary>
    /// Three statistics: <paramref name="name"/>, and it with <c>_degrees_of_freedom</c> and <c>_p_value</c>. None for a null test.
    /// </summary>
    public static Report Test(this Report report, string name, string label, ChiSquareTest? test) => test is null
        ? report
        : report.Statistic(name, label + " χ²", test.Statistic, Format.Fixed(2))
            .Statistic(name + "_degrees_of_freedom", label + " degrees of freedom", test.DegreesOfFreedom, Format.Count)
            .Statistic(name + "_p_value", label + " p-value", test.PValue, Format.PValue);

    /// <summary>Two columns: <paramref name="name"/>, and it with <c>_p_value</c>.</summary>
    public static ReportTable<T> Test<T>(this ReportTable<T> table, string name, string label, Func<T, ChiSquareTest?> test) => table
        .Number(name, label + " χ²", row => test(row)?.Statistic, Format.Fixed(2))
        .Number(name + "_p_value", "p-value", row => test(row)?.PValue, Format.PValue);

    /// <summary>The table <c>term_tests</c> with its Wald columns.</summary>
    public static ReportTable<TermTests> TermTests(this Report report, IEnumerable<TermTests> tests) =>
        report.Table("term_tests", "Tests of each term, given the others", tests)
            .Text("term", "Term", t => t.Term)
            .Number("degrees_of_freedom", "Degrees", t => (t.LikelihoodRatio ?? t.Wald)?.DegreesOfFreedom, Format.Count)
            .Test("wald", "Wald", t => t.Wald);

    /// <summary>The rates of a Cox or additive basis, inside and beyond the data, and the values on it.</summary>
    public static Report BandedRates(this Report report, BandedBasis basis, Execution? execution)
    {
        Profile[] profiles = [.. Profiles.All(basis).Take(100)];
        Profile[] charted = [.. profiles.Where(profile => basis.BaselineOf(profile) is not null).Take(MostCurves)];
        report.Section("Rates of the basis")
            .Note("The basis holds the baseline by whole ages, joined until each band has five deaths. "
                + "Beyond the data it follows a Gompertz line through the nearest twenty years.")
            .Chart(() => RateChart(basis, charted, profiles.Length > charted.Length, (execution ?? Execution.Default).Seed));
        return profiles.All(profile => basis.BaselineOf(profile) is not null)
            ? report.Values(basis, execution)
            : report.Note("Some combinations of the strata have no baseline. For the others, use 'graunt value' with --set.");
    }

    /// <summary>The 95% limits over some draws of a profile's rate in each year of age.</summary>
    public static Estimate[] Limits(Basis basis, Profile profile, double[] ages, long seed)
    {
        Hazard[] draws = [.. Enumerable.Range(0, basis.StoredDraws ?? ChartDraws)
            .Select(i => basis.Draw(seed, i).Follow(profile, basis.Start(ages[0])))];
        Hazard fitted = basis.Follow(profile, basis.Start(ages[0]));
        return Array.ConvertAll(ages, age => Estimate.FromDraws(fitted.Rate(age), Array.ConvertAll(draws, draw => draw.Rate(age))));
    }

    /// <summary>The middles of the years of age from one whole age up to another.</summary>
    public static double[] Middles(double from, double to) => [.. Enumerable.Range((int)from, (int)(to - from)).Select(age => age + 0.5)];

    private static Chart RateChart(BandedBasis basis, Profile[] profiles, bool shortened, long seed)
    {
        int first = basis.Baselines.Min(baseline => baseline.Bands[0].From), end = basis.Baselines.Max(baseline => baseline.Bands[^1].To);
        double[] ages = Middles(first, Math.Min(end + YearsBeyondData, basis.FinalAge));
        var chart = new Chart("Rates by age", "Age", "Force of mortality")
        {
            LogY = true,
            Caption = "The band gives the 95% limits of the first curve."
                + (shortened ? $" These are the first {profiles.Length} profiles." : ""),
        };
        foreach (Profile profile in profiles)
        {
            if (profile == profiles[0] && Limits(basis, profile, ages, seed) is var limits)
                chart.Band(profile.ToString(), ages, limits.Select(rate => rate.Lower!.Value), limits.Select(rate => rate.Upper!.Value));
            chart.Line(profile.ToString(), ages, ages.Select(basis.Follow(profile, basis.Start(first)).Rate));
        }
        return chart.VerticalLine(end, "End of data");
    }
}
