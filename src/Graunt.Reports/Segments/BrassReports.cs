using Graunt.Segments;

namespace Graunt.Reports;

/// <summary>The report on a Brass table.</summary>
public static class BrassReports
{
    /// <summary>Crude against fitted rates, the parameters, tests of the fit, and values.</summary>
    public static Report ToReport(this BrassFit fit, Execution? execution = null)
    {
        AgeCounts counts = fit.Line.Counts;
        Report report = new Report(fit.Basis.Name).About(fit)
            .Statistic("objective", "Fitted by", fit.Options["objective"])
            .Statistic("deaths", "Deaths", counts.Deaths.Sum(), Format.Count)
            .Statistic("expected_deaths", "Predicted deaths", fit.Residuals.Values.Sum(r => r.Expected), Format.Fixed(1))
            .Statistic("exposure", "Exposure in years", counts.Exposure.Sum(), Format.Fixed(1));
        report.Section("Parameters")
            .Note("logit q = intercept + slope · logit q of the standard. The standard itself has intercept 0 and slope 1.")
            .Parameters(fit.Parameters);

        report.Section("Fitted rates").Chart(() => RateChart(fit, (execution ?? Execution.Default).Seed)).Chart(() => LogitChart(fit.Line));
        report.Table("rates", "Rates at the ages of the data", counts.Ages)
            .Number("age", "Age", age => age, Format.Plain)
            .Number("qx", "qx", age => StandardTable.Probability(fit.Basis.Rate(age)), Format.Rate).Main().NotInTerminal().Folded();
        AddGoodness(report.Section("Goodness of fit"), fit);
        return report.Values(fit.Basis, execution);
    }

    private static void AddGoodness(Report report, BrassFit fit)
    {
        if (fit.Criteria is { } criteria) report.Criteria(criteria);
        if (fit.Regression is { } regression)
        {
            report.Statistic("r_squared", "R²", regression.RSquared, Format.Percentage(2))
                .Statistic("adjusted_r_squared", "Adjusted R²", regression.AdjustedRSquared, Format.Percentage(2))
                .Statistic("f_statistic", $"F on 1 and {fit.Residuals.Count - 2} degrees of freedom", regression.FStatistic,
                    Format.Fixed(2))
                .Statistic("f_p_value", "F p-value", regression.PValue, Format.PValue);
        }
        report.Statistic("deviance", "Deviance", fit.Residuals.Values.Sum(r => Residual.Deviance(r.Deaths, r.Expected)), Format.Fixed(2))
            .Tests(fit.Tests);
        report.Chart(() => FitSections.ResidualChart("Residuals by age", "Age")
            .Points(null, fit.Residuals.Keys.Select(age => (double)age), fit.Residuals.Values.Select(r => r.DevianceResidual)));
        report.Table("residuals_by_age", "Actual against expected by age", fit.Residuals)
            .Number("age", "Age", r => r.Key, Format.Plain).Residuals(r => r.Value).NotInTerminal().Folded();
    }

    private static Chart RateChart(BrassFit fit, long seed)
    {
        AgeCounts counts = fit.Line.Counts;
        double[] ages = [.. counts.Ages.Select(age => age + 0.5)];
        Estimate[] rates = SegmentSections.Limits(fit.Basis, Profile.Empty, ages, seed);
        return new Chart("Crude, fitted and standard rates", "Age", "Force of mortality")
        {
            LogY = true,
            HalfWidth = true,
            Caption = "Points are deaths over exposure; ages without deaths have none. The band gives 95% limits.",
        }
        .Band("Fitted", ages, rates.Select(rate => rate.Lower!.Value), rates.Select(rate => rate.Upper!.Value))
        .Line("Fitted", ages, rates.Select(rate => rate.Value))
        .Points("Crude", ages, counts.Deaths.Select((deaths, i) => deaths / counts.Exposure[i]))
        .Line("Standard", ages, counts.Logits.Select(StandardTable.ForceOf), dashed: true);
    }

    private static Chart LogitChart(BrassLine line)
    {
        AgeCounts counts = line.Counts;
        double[] ends = [counts.Logits.Min(), counts.Logits.Max()];
        return new Chart("Logits against the standard", "Logit of the standard's qx", "Logit of qx")
        {
            HalfWidth = true,
            Caption = "Where the standard has the right shape, the points lie about a straight line.",
        }
        .Line("Fitted", ends, ends.Select(logit => line.Estimates[0] + (line.Estimates[1] * logit)))
        .Points("Crude", counts.Logits, counts.Deaths.Select((deaths, i) => StandardTable.LogitOf(deaths / counts.Exposure[i])));
    }
}
