using Graunt.Graduation;

namespace Graunt.Reports;

/// <summary>The report on a graduation by splines.</summary>
public static class SplineReports
{
    /// <summary>The rates with their bands, the smoothing, tests, residuals and values. Its main table is the rates.</summary>
    public static Report ToReport(this SplineFit fit, Execution? execution = null)
    {
        Report report = new Report(fit.Basis.Name).About(fit)
            .Statistic("deaths", "Deaths fitted", fit.Rates.Where(cell => cell.Fitted).Sum(cell => cell.Experience.Deaths), Format.Count)
            .Statistic("exposure", "Exposure in years", fit.Rates.Where(cell => cell.Fitted).Sum(cell => cell.Experience.Exposure),
                Format.Fixed(1))
            .Statistic("deviance", "Deviance", fit.Deviance, Format.Fixed(2))
            .Statistic("effective_parameters", "Effective parameters", fit.EffectiveParameters, Format.Fixed(2))
            .Statistic("dispersion", "Dispersion", fit.Dispersion, Format.Fixed(2));
        AddRates(report, fit);
        report.Section("Smoothing").Table("smoothing", "Penalties", fit.Smoothing).Smoothing(axis => axis)
            .Caption("The penalty is lambda/2 times the sum of squared differences of the coefficients.");
        report.Criteria(fit.Criteria!);
        if (fit.CloseAges is { } ages) AddClosing(report, (SplineBasis)fit.Basis, ages);

        report.Section("Goodness of fit").Tests(fit.Tests);
        report.Chart(() => FitSections.ResidualChart("Residuals by age", "Age").Residuals(null, fit.Rates));
        report.Table("residuals", "Actual against expected", fit.Rates.Where(cell => cell.Experience.Exposure > 0))
            .Place(fit.Basis.Axes, cell => cell).Residuals(cell => cell.Experience).Flag("fitted", "Fitted", cell => cell.Fitted)
            .NotInTerminal().Folded();
        return report.Values(fit.Basis, execution);
    }

    private static void AddRates(Report report, SplineFit fit)
    {
        report.Section("Graduated rates")
            .Note("Each rate is the force of mortality, constant from one birthday to the next." + fit.Basis.Axes switch
            {
                BasisAxes.Duration => $" Those of duration {fit.Rates[^1].Duration} hold for all later durations.",
                BasisAxes.Year => $" Those of {fit.Rates[^1].Year} hold for all later years: nothing is forecast.",
                _ => "",
            });
        report.Charts(() => fit.Basis.Axes == BasisAxes.None ? [RateChart(fit)] : GraduationParts.Surface("Mortality", fit.Rates));
        ReportTable<GraduatedRate> table = report.Table("rates", "Rates", fit.Rates).Place(fit.Basis.Axes, cell => cell)
            .Estimate("rate", "Rate", cell => cell.Rate, Format.Rate).Main()
            .Caption("The limits hold at each age alone, and take the smoothing as known.");
        if (fit.Basis.Axes != BasisAxes.None) table.NotInTerminal();
    }

    private static Chart RateChart(SplineFit fit)
    {
        Chart chart = new Chart("Crude and graduated rates", "Age", GraduationParts.Force)
        {
            LogY = true,
            YRange = GraduationParts.Range(fit.Rates),
            Caption = "The line is the graduation with its 95% band. Points are deaths over exposure; ages without deaths have none.",
        }.Curve("graduated", fit.Rates);
        if (fit.Rates.Where(cell => !cell.Fitted && cell.Experience.Deaths > 0).ToArray() is [_, ..] unused)
            chart.Points("left out", GraduationParts.Ages(unused), unused.Select(GraduationParts.Crude));
        var basis = (SplineBasis)fit.Basis;
        if (basis.Closing is { } closing)
        {
            chart.Line("not closed", GraduationParts.Ages(fit.Rates), basis.Surface.Rates(basis.Theta), dashed: true)
                .Line("standard", closing.Logits.Select((_, i) => (double)closing.FirstAge + i), closing.Logits.Select(BrassClosing.Rate),
                    dashed: true);
        }
        int last = fit.Rates.Last(cell => cell.Fitted).Age;
        return last < fit.Rates[^1].Age ? chart.VerticalLine(last, "end of data") : chart;
    }

    private static void AddClosing(Report report, SplineBasis basis, WholeRange ages)
    {
        SplineSurface surface = basis.Surface;
        double[] unclosed = surface.Rates(basis.Theta);
        (double Intercept, double Slope)[] lines =
            [.. Enumerable.Range(0, surface.Columns).Select(column => basis.Closing!.Relation(surface, unclosed, column))];
        report.Section("Closing").Note($"Across ages {ages} the curve passes over to logit q = intercept + slope · logit q of "
            + $"{basis.Closing!.Standard}, fitted on those ages, and follows it after.");
        ReportTable<int> table = report.Table("closing", "Brass's relation", lines.Length);
        if (basis.Axes == BasisAxes.Duration) table.Number("duration", "Duration", column => surface.Across.First + column, Format.Plain);
        if (basis.Axes == BasisAxes.Year) table.Number("year", "Year", column => surface.Across.First + column, Format.Plain);
        table.Number("intercept", "Intercept", column => lines[column].Intercept).Number("slope", "Slope", column => lines[column].Slope);
    }
}
