using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The report on an additive model.</summary>
public static class AdditiveReports
{
    /// <summary>The differences in rates, their tests, Aalen's curves if they were fitted, and values by segment.</summary>
    public static Report ToReport(this AdditiveFit fit, Execution? execution = null)
    {
        Report report = new Report(fit.Title(fit.Aalen is null ? "Lin-Ying additive model" : "Aalen's additive model")).About(fit)
            .Totals(fit.Data);
        ReportTable<Parameter> parameters = report.Section("Parameters").Parameters(fit.Parameters, _ => true)
            .Caption("Each estimate is the extra deaths a year for each life, against the reference level or for a rise of 1 in a number. "
                + "Errors are from the sandwich variance."
                + (fit.Aalen is null ? "" : " These are averages over all ages; the basis uses those of each span of ages."));
        report.Section("Tests").Test("wald", "Wald", fit.Overall.Wald).TermTests(fit.Tests);
        if (fit.Aalen is { } aalen) AddAalen(report, fit, aalen);
        else parameters.Main();
        return report.BandedRates((BandedBasis)fit.Basis, execution);
    }

    private static void AddAalen(Report report, AdditiveFit fit, AalenEstimates aalen)
    {
        report.Section("Effects by age")
            .Statistic("skipped_deaths", "Deaths at ages too thin to regress", aalen.SkippedDeaths, Format.Count);
        report.Table("aalen_tests", "Aalen's tests of no effect at any age", aalen.Tests)
            .Text("term", "Term", t => t.Key).Number("statistic", "χ²", t => t.Value.Statistic, Format.Fixed(2))
            .Number("p_value", "p-value", t => t.Value.PValue, Format.PValue);
        report.Charts(() => aalen.Cumulative.GroupBy(effect => effect.Term).Take(SegmentSections.MostPanels)
            .Select(term => Curve(fit, term)));
        report.Table("cumulative_effects", "Cumulative effects", aalen.Cumulative)
            .Text("term", "Term", e => e.Term).Number("age", "Age", e => e.Age, Format.Plain)
            .Estimate("estimate", "Cumulative effect", e => e.Estimate).Main().NotInTerminal().Folded();

        report.Table("effects_by_age", "Effects in the basis", ((BandedBasis)fit.Basis).EffectsBySpan())
            .Text("term", "Term", e => e.Term).Number("first_age", "From age", e => e.From, Format.Plain)
            .Number("last_age", "To age", e => e.To, Format.Plain)
            .Estimate("estimate", "Estimate", e => e.Value)
            .Caption("Each span has at least five years and ten deaths for each coefficient. The first and last hold beyond the data.");
    }

    private static Chart Curve(AdditiveFit fit, IGrouping<string, EffectAtAge> term)
    {
        double[] ages = [.. term.Select(effect => effect.Age)];
        Estimate? constant = fit.Parameters.FirstOrDefault(p => p.Term == term.Key)?.Estimate;
        Chart chart = new Chart(constant is null ? "Baseline" : term.Key, "Age", "Cumulative effect")
        {
            HalfWidth = true,
            Caption = "The slope is the effect at each age, and the band gives 95% limits."
                + (constant is null ? "" : " A constant effect would follow the dashes."),
        }
        .Band("Aalen", ages, term.Select(e => e.Estimate.Lower!.Value), term.Select(e => e.Estimate.Upper!.Value))
        .Line("Aalen", ages, term.Select(e => e.Estimate.Value));
        return constant is { } slope
            ? chart.Line("Lin-Ying", ages, ages.Select(age => slope.Value * (age - ages[0])), dashed: true)
            : chart;
    }
}
