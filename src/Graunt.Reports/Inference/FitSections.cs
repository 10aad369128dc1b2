namespace Graunt.Reports;

/// <summary>The parts of a report that every kind of fit shares.</summary>
internal static class FitSections
{
    /// <summary>Records a model's inputs, selections and warnings.</summary>
    public static Report About(this Report report, FittedModel model)
    {
        foreach (string selection in model.Selections) report.Detail("Selection", selection);
        return report.Data(model.Inputs).Warn(model.Warnings);
    }

    /// <summary>The number of rows, the deaths and the exposure.</summary>
    public static Report Totals(this Report report, MortalityData data) => report
        .Statistic(data is Lives ? "lives" : "cells", data is Lives ? "Lives" : "Cells", data.Count, Format.Count)
        .Statistic("deaths", "Deaths", data.TotalDeaths, Format.Count)
        .Statistic("exposure", "Exposure in years", data.TotalExposure, Format.Fixed(1));

    public static Report Criteria(this Report report, FitCriteria criteria) => report
        .Statistic("log_likelihood", "Log-likelihood", criteria.LogLikelihood, Format.Fixed(2))
        .Statistic("free_parameters", "Free parameters", criteria.FreeParameters, Format.Count)
        .Statistic("aic", "AIC", criteria.Aic, Format.Fixed(2))
        .Statistic("bic", "BIC", criteria.Bic, Format.Fixed(2));

    /// <summary>The table <c>parameters</c>. It has Wald tests for the terms of which <paramref name="zeroIsNoEffect"/> holds.</summary>
    public static ReportTable<Parameter> Parameters(this Report report, IEnumerable<Parameter> parameters,
        Func<string, bool>? zeroIsNoEffect = null)
    {
        ReportTable<Parameter> table = report.Table("parameters", "Parameters", parameters).Text("term", "Term", p => p.Term)
            .Estimate("estimate", "Estimate", p => p.Estimate);
        return zeroIsNoEffect is null
            ? table
            : table.Number("p_value", "p-value", p => zeroIsNoEffect(p.Term) && p.Estimate is { StandardError: > 0 and var error } estimate
                ? Distributions.TwoSidedNormal(estimate.Value / error)
                : null, Format.PValue);
    }

    /// <summary>The table <c>tests</c>, with a verdict on each.</summary>
    public static ReportTable<GraduationTest> Tests(this Report report, IEnumerable<GraduationTest> tests) =>
        report.Table("tests", "Tests of the fit by age", tests)
            .Text("test", "Test", t => t.Name)
            .Number("statistic", "Statistic", t => t.Statistic, Format.Count)
            .Number("degrees_of_freedom", "Degrees", t => t.DegreesOfFreedom, Format.Count)
            .Number("p_value", "p-value", t => t.PValue, Format.PValue)
            .Text("verdict", "Verdict", t => t.Verdict)
            .Caption("Each test is at the 5% level, with neighbouring ages pooled to at least five expected deaths.");

    /// <summary>The columns of actual against expected deaths.</summary>
    public static ReportTable<T> Residuals<T>(this ReportTable<T> table, Func<T, Residual> residual) => table
        .Number("exposure", "Exposure", row => residual(row).Exposure, Format.Fixed(1))
        .Number("deaths", "Deaths", row => residual(row).Deaths, Format.Count)
        .Number("expected", "Expected", row => residual(row).Expected, Format.Fixed(1))
        .Number("actual_over_expected", "A/E", row => residual(row).Deaths / residual(row).Expected, Format.Percent)
        .Number("residual", "Deviance residual", row => residual(row).DevianceResidual, Format.Fixed(2));

    /// <summary>An empty chart for deviance residuals, with the lines inside which 95% of them should lie.</summary>
    public static Chart ResidualChart(string title, string axis) =>
        new Chart(title, axis, "Deviance residual")
        {
            Caption = "Where the model holds, residuals show no pattern and about 95% lie between the outer lines.",
        }.HorizontalLine(0).HorizontalLine(Distributions.Z95).HorizontalLine(-Distributions.Z95);
}
