using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The report on tables for segments.</summary>
public static class SegmentsReports
{
    /// <summary>The chosen tables, then every method side by side: its back-test and its estimation risk in rates and in values.</summary>
    public static Report ToReport(this SegmentsFit fit, Execution? execution = null)
    {
        Report report = new Report(fit.Basis.Name).About(fit)
            .Statistic("method", "Method", fit.Options["method"])
            .Statistic("base", "Base segment", fit.Base)
            .Statistic("deaths", "Deaths", fit.Counts.Deaths.Values.Sum(), Format.Count)
            .Statistic("exposure", "Exposure in years", fit.Counts.Exposure.Values.Sum(), Format.Fixed(1))
            .Statistic("draws", "Refits", fit.Basis.StoredDraws, Format.Count);
        AddTables(report, fit);
        AddBackTest(report, fit);
        AddRisk(report, fit);
        return report.Values(fit.Basis, execution);
    }

    private static void AddTables(Report report, SegmentsFit fit)
    {
        (SegmentModel model, string segment) = (fit.Model, fit.Counts.Segment.Name);
        report.Section("Tables");
        report.Parameters(fit.Parameters, term => term.StartsWith(segment + "=", StringComparison.Ordinal))
            .Caption(model.Basis.Method switch
            {
                SegmentMethod.Cox => $"The intercept and slope give the Brass table of {fit.Base}. The others are log hazard ratios to it.",
                SegmentMethod.Additive =>
                    $"The intercept and slope give the Brass table of {fit.Base}. The others are added to its force of mortality.",
                SegmentMethod.Separate => "Each segment has its own intercept and slope: they are not differences.",
                _ => "One intercept and slope serve all the segments.",
            });
        report.Test("likelihood_ratio", "No difference: likelihood-ratio", model.Tests?.LikelihoodRatio)
            .Test("wald", "No difference: Wald", model.Tests?.Wald)
            .Test("proportional_hazards", "Change with age", model.Tests?.ProportionalHazards);
        if (model.Lines[0].Line.Regression is not null)
        {
            report.Table("regressions", "Least squares on logits", model.Lines).Text("experience", "Experience", line => line.Name)
                .Number("adjusted_r_squared", "Adjusted R²", line => line.Line.Regression!.AdjustedRSquared, Format.Percent)
                .Number("f_statistic", "F", line => line.Line.Regression!.FStatistic, Format.Fixed(2))
                .Number("p_value", "p-value", line => line.Line.Regression!.PValue, Format.PValue);
        }
        report.Charts(() => Enumerable.Range(0, fit.Counts.Count).Take(SegmentSections.MostPanels)
            .Select(level => SegmentsCharts.Rates(fit, level)));
        report.Table("rates", "Rates at the ages of the data",
                fit.Counts.Segment.Levels.SelectMany(level => Enumerable.Range(fit.Counts.FirstAge, fit.Counts.Ages)
                    .Select(age => (Level: level, Age: age))))
            .Key(segment, row => row.Level).Number("age", "Age", row => row.Age, Format.Plain)
            .Number("qx", "qx", row => StandardTable.Probability(fit.Basis.Rate(row.Age, new Profile((segment, row.Level)))), Format.Rate)
            .Main().NotInTerminal().Folded();
    }

    private static void AddBackTest(Report report, SegmentsFit fit) =>
        SideBySide(report.Section("Back-test"), fit, "back_test", "Actual against predicted deaths")
        .Number("deaths", "Actual", r => r.BackTest.Deaths, Format.Count)
        .Number("expected", "Predicted", r => r.BackTest.Expected, Format.Fixed(1))
        .Number("difference", "Difference", r => (r.BackTest.Expected / r.BackTest.Deaths) - 1, Format.Percent)
        .Caption("The difference is predicted over actual, less 1. The pooled rows show what ignoring the segments would cost.");

    private static void AddRisk(Report report, SegmentsFit fit)
    {
        EstimationRisk measures = fit.Measures;
        string expectancy = $"Life expectancy from {measures.Age} to {measures.Until}";
        string liability = $"Assurance of 1 for {Words.Count(measures.Term, "year")} from age {measures.Age}, at {measures.Interest}";
        report.Section("Estimation risk")
            .Note("The crude rates were resampled, and every method refitted to the same draws. A dispersion is the root "
            + "mean square difference of the refits from the fitted value, as a share of it. It measures noise only: a method that ties "
            + "the segments together trades some of that for the risk that the tie is wrong.");
        Dispersions(report.Table("estimation_risk", "Estimation risk of the chosen tables",
            fit.Results.Where(r => r.Method == fit.Model.Basis.Method))
            .Key(fit.Counts.Segment.Name, r => r.Level));
        Dispersions(SideBySide(report, fit, "comparison", "Estimation risk of each method"))
            .Caption("An additive table that is not above zero at every age of the data has no c(ψ).");
        report.Chart(() => SegmentsCharts.Dispersions(fit));
        Spread(SideBySide(report, fit, "life_expectancy", expectancy), r => r.LifeExpectancy, Format.Fixed(3)).NotInTerminal();
        report.Charts(() => fit.Results.GroupBy(r => r.Level).Take(SegmentSections.MostPanels)
            .Select(level => SegmentsCharts.Densities(fit, level, expectancy)));
        Spread(SideBySide(report, fit, "liability", liability), r => r.Liability, Format.Significant(4)).NotInTerminal()
            .Caption("The sum is paid in the middle of the year of death. The dispersion is c(Υ).");
    }

    private static ReportTable<SegmentResult> SideBySide(Report report, SegmentsFit fit, string name, string title) =>
        report.Table(name, title, fit.Results).Key(fit.Counts.Segment.Name, r => r.Level)
            .Text("method", "Method", r => SegmentTables.NameOf(r.Method));

    private static ReportTable<SegmentResult> Dispersions(ReportTable<SegmentResult> table) => table
        .Number("rate_dispersion", "Rates, c(ψ)", r => r.RateDispersion, Format.Percentage(2))
        .Number("life_expectancy_dispersion", "Life expectancy", r => r.LifeExpectancy.Dispersion, Format.Percentage(2))
        .Number("liability_dispersion", "Assurance, c(Υ)", r => r.Liability.Dispersion, Format.Percentage(2));

    private static ReportTable<SegmentResult> Spread(
        ReportTable<SegmentResult> table, Func<SegmentResult, ResampledValue> value, Format format) => table
        .Number("best_estimate", "Fitted", r => value(r).Value, format)
        .Number("mean", "Mean of refits", r => value(r).Mean, format)
        .Number("quantile_0_5", "0.5%", r => value(r).Quantile(0.005), format)
        .Number("quantile_5", "5%", r => value(r).Quantile(0.05), format)
        .Number("quantile_95", "95%", r => value(r).Quantile(0.95), format)
        .Number("quantile_99_5", "99.5%", r => value(r).Quantile(0.995), format)
        .Number("dispersion", "Dispersion", r => value(r).Dispersion, Format.Percentage(2));
}
