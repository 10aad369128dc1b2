using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The report on a Cox model.</summary>
public static class CoxReports
{
    private const int MostJumpsListed = 5000;

    private const string OddsAsHazards =
        " The basis takes the odds ratios as hazard ratios, which overstates them where tied deaths are a large share of those at risk.";

    /// <summary>Hazard ratios, tests, the check of proportional hazards, the baseline, and values by segment.</summary>
    /// <param name="fit">The model.</param>
    /// <param name="execution">The seed and threads for the limits of the values.</param>
    /// <param name="baselineAges">
    /// The ages of the baseline's table. By default they are the ages of death or, past 5,000 of those, whole ages.
    /// </param>
    public static Report ToReport(this CoxFit fit, Execution? execution = null, IEnumerable<double>? baselineAges = null)
    {
        Report report = new Report(fit.Title("Cox model")).About(fit).Totals(fit.Data).Statistic("ties", "Ties", fit.Options["ties"]);
        if (fit.Parameters.Count > 0) AddRatios(report, fit);
        report.Section("Tests").Criteria(fit.Criteria!)
            .Test("likelihood_ratio", "Likelihood-ratio", fit.Overall.LikelihoodRatio)
            .Test("wald", "Wald", fit.Overall.Wald);
        if (fit.Tests.Count > 0)
        {
            report.TermTests(fit.Tests).Test("likelihood_ratio", "Likelihood-ratio", t => t.LikelihoodRatio)
                .Caption("A term that is also in an interaction is tested at the other's reference level."
                    + (fit.Options.ContainsKey("cluster") ? " Only the Wald tests allow for the clusters." : ""));
            AddProportionality(report, fit);
        }
        AddBaseline(report, fit, baselineAges);
        return report.BandedRates((BandedBasis)fit.Basis, execution);
    }

    private static void AddRatios(Report report, CoxFit fit)
    {
        string ratio = fit.Ties == CoxTies.Exact ? "Odds ratio" : "Hazard ratio";
        report.Section("Parameters").Parameters(fit.Parameters, _ => true)
            .Number("ratio", ratio, p => p.Estimate is { } estimate ? Math.Exp(estimate.Value) : null, Format.Significant(4)).Main()
            .Caption("Each estimate is the logarithm of the ratio to the reference level, or for a rise of 1 in a number. "
                + (fit.Options.TryGetValue("cluster", out string? cluster)
                    ? $"Errors are robust, by {cluster}."
                    : "Errors are from the observed information.")
                + (fit.Ties == CoxTies.Exact ? OddsAsHazards : ""));
    }

    private static void AddProportionality(Report report, CoxFit fit)
    {
        report.Section("Proportional hazards").Test("proportional_hazards", "Change with age", fit.Overall.ProportionalHazards);
        report.Table("proportional_hazards", "Tests that each effect is the same at all ages", fit.Tests)
            .Text("term", "Term", t => t.Term)
            .Number("statistic", "χ²", t => t.ProportionalHazards?.Statistic, Format.Fixed(2))
            .Number("degrees_of_freedom", "Degrees", t => t.ProportionalHazards?.DegreesOfFreedom, Format.Count)
            .Number("p_value", "p-value", t => t.ProportionalHazards?.PValue, Format.PValue)
            .Caption("Each is the score test of adding the term times age. A small p-value says that the effect fades or grows with age.");
        report.Charts(() => fit.EffectsByAge.GroupBy(effect => effect.Term).Take(SegmentSections.MostPanels).Select(term =>
            new Chart($"{term.Key} by age", "Age", "Log hazard ratio")
            {
                HalfWidth = true,
                Caption = "The effect in groups of ages with about equal deaths, with 95% limits. It should stay about the fitted line.",
            }
            .Points(null, term.Select(e => e.Age), term.Select(e => e.Estimate.Value), term.Select(e => e.Estimate.Lower!.Value),
                term.Select(e => e.Estimate.Upper!.Value))
            .HorizontalLine(fit[term.Key].Value, "Fitted")));
        report.Table("effects_by_age", "Effects by group of ages", fit.EffectsByAge)
            .Text("term", "Term", e => e.Term).Number("age", "Mean age at death", e => e.Age, Format.Fixed(1))
            .Estimate("estimate", "Estimate", e => e.Estimate).NotInTerminal().Folded();
    }

    private static void AddBaseline(Report report, CoxFit fit, IEnumerable<double>? ages)
    {
        Baseline[] strata = ((BandedBasis)fit.Basis).Baselines;
        int first = strata.Min(stratum => stratum.Bands[0].From), end = strata.Max(stratum => stratum.Bands[^1].To);
        bool few = fit.Cumulative.Jumps <= MostJumpsListed;
        IEnumerable<double> wholeAges = Enumerable.Range(first + 1, end - first).Select(age => (double)age);
        IReadOnlyList<BaselinePoint> points = fit.Baseline(ages ?? (few ? null : wholeAges));
        report.Section("Baseline").Chart(() => BaselineChart(fit.Baseline(few ? null : wholeAges), steps: few));
        ReportTable<BaselinePoint> table = report.Table("baseline", "Cumulative baseline hazard", points)
            .Keys(strata[0].Stratum.Values.Select(level => level.Name), p => p.Stratum)
            .Number("age", "Age", p => p.Age, Format.Plain)
            .Number("deaths", "Deaths", p => p.Deaths, Format.Count)
            .Number("jump", "Rise", p => p.Jump)
            .Estimate("cumulative_hazard", "Cumulative hazard", p => p.CumulativeHazard)
            .Caption("For a life at every reference level and with every number at zero. Deaths and the rise are since the row before.");
        if (ages is null && fit.Parameters.Count > 0) table.NotInTerminal().Folded();
    }

    private static Chart BaselineChart(IEnumerable<BaselinePoint> points, bool steps)
    {
        var chart = new Chart("Cumulative baseline hazard", "Age", "Cumulative hazard")
        {
            LogY = true,
            Caption = "With 95% bands. A life counts only from its age at entry. Strata whose hazards are proportional run parallel.",
        };
        foreach (IGrouping<Profile, BaselinePoint> stratum in points.GroupBy(point => point.Stratum).Take(SegmentSections.MostCurves))
        {
            string? name = stratum.Key.Values.Count == 0 ? null : stratum.Key.ToString();
            double[] ages = [.. stratum.Select(point => point.Age)], values = [.. stratum.Select(point => point.CumulativeHazard.Value)];
            chart.Band(name, ages, stratum.Select(p => p.CumulativeHazard.Lower!.Value),
                stratum.Select(p => p.CumulativeHazard.Upper!.Value));
            if (steps) chart.Step(name, ages, values);
            else chart.Line(name, ages, values);
        }
        return chart;
    }
}
