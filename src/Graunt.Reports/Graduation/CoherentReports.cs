using Graunt.Graduation;

namespace Graunt.Reports;

/// <summary>The report on a coherent fit.</summary>
public static class CoherentReports
{
    /// <summary>
    /// The curves with and without coherence, its error, the states' shares, tests and values. Its main table is the rates.
    /// </summary>
    public static Report ToReport(this CoherentFit fit, Execution? execution = null)
    {
        Report report = new Report(fit.Basis.Name).About(fit)
            .Statistic("weight", "Weight", fit.Weight)
            .Statistic("coherence_error", "Coherence error", fit.CoherenceError, Format.Significant(4))
            .Statistic("separate_error", "Error when fitted apart", fit.ErrorByWeight[0].Error, Format.Significant(4))
            .Statistic("project_from", "Shares projected from age", fit.ProjectFrom, Format.Plain);
        AddRates(report, fit);
        AddCoherence(report, fit);
        AddFit(report, fit);
        // Following lives by duration through every draw would take far longer than the fit, so that is left to the value command.
        return fit.Basis.Axes == BasisAxes.Duration ? report : report.Values(fit.Basis, execution);
    }

    private static void AddRates(Report report, CoherentFit fit)
    {
        BasisAxes axes = fit.Basis.Axes;
        report.Section("Mortality by state").Note("Each rate is a force, constant from one birthday to the next. " + Limits(fit))
            .Chart(() => CoherentCharts.WithAndWithout(fit));
        if (axes == BasisAxes.Duration) report.Charts(() => GraduationParts.Surface("Disabled mortality", fit.Disabled.Rates));
        // Active lives are written at duration 0, as they are in cells.
        IEnumerable<GraduatedRate> active = fit.Active.Rates.Select(cell => axes == BasisAxes.Duration ? cell with { Duration = 0 } : cell);
        (string State, GraduatedRate Cell)[] rows =
            [.. active.Select(cell => (fit.Active.Name, cell)), .. fit.Disabled.Rates.Select(cell => (fit.Disabled.Name, cell))];
        report.Table("rates", "Rates", rows).Text("state", "State", row => row.State).Place(axes, row => row.Cell)
            .Estimate("rate", "Rate", row => row.Cell.Rate, Format.Rate).Main().NotInTerminal();
        double[] separate = [.. fit.Active.SeparateRates, .. fit.Disabled.SeparateRates];
        report.Table("separate_rates", "Rates without coherence", rows.Length).Text("state", "State", i => rows[i].State)
            .Place(axes, i => rows[i].Cell)
            .Number("rate", "Rate", i => separate[i], Format.Rate).NotInTerminal().Folded();
        report.Table("summary", "Every tenth age",
            rows.Index().Where(row => row.Item.Cell.Age % 10 == 0 && (row.Item.Cell.Duration ?? 0) == 0))
            .Text("state", "State", row => row.Item.State).Place(axes, row => row.Item.Cell)
            .Number("rate", "Rate", row => row.Item.Cell.Rate.Value, Format.Rate).Limits(row => row.Item.Cell.Rate, Format.Rate)
            .Number("separate_rate", "Without coherence", row => separate[row.Index], Format.Rate);
        report.Table("experience", "Actual against expected", rows.Where(row => row.Cell.Experience.Exposure > 0))
            .Text("state", "State", row => row.State).Place(axes, row => row.Cell).Residuals(row => row.Cell.Experience)
            .Flag("fitted", "Fitted", row => row.Cell.Fitted).NotInTerminal().Folded();
        if (fit.Incidence is not { } incidence) return;

        report.Section("Incidence").Chart(() => CoherentCharts.Incidence(incidence));
        report.Table("incidence", "Incidence of care", incidence.Rates).Place(BasisAxes.None, cell => cell)
            .Number("exposure", "Exposure", cell => cell.Experience.Exposure, Format.Fixed(1))
            .Number("onsets", "Onsets", cell => cell.Experience.Deaths, Format.Count)
            .Estimate("rate", "Rate", cell => cell.Rate, Format.Rate).NotInTerminal();
        report.Note("Incidence is graduated from the onsets among active lives. Its log rate is extended in a straight line, and its "
            + "uncertainty is part of every limit.");
    }

    private static string Limits(CoherentFit fit) => fit.Basis.StoredDraws is { } refits
        ? $"The limits are from {Words.Count(refits)} bootstrap refits. "
            + "They show chance in the deaths, but no error in general mortality or in the shape of the extension."
        : "The limits are from a normal approximation that takes general mortality and the smoothing as known.";

    private static void AddCoherence(Report report, CoherentFit fit)
    {
        report.Section("Coherence")
            .Note("The coherence error is the sum over ages of the squared difference between general mortality and the "
            + "states' mortality weighted by their shares."
            + (fit.General?.CloseAges is { } ages ? $" General mortality is a spline of all the lives, closed on ages {ages}." : ""));
        report.Charts(() => [CoherentCharts.Implied(fit), CoherentCharts.Shares(fit), CoherentCharts.Error(fit)]);
        report.Table("weights", "Error against weight", fit.ErrorByWeight)
            .Number("weight", "Weight", step => step.Weight, Format.Count)
            .Number("coherence_error", "Coherence error", step => step.Error, Format.Significant(4));
        report.Table("coherence", "Implied against general mortality", fit.Ages)
            .Number("age", "Age", age => age.Age, Format.Plain)
            .Number("general", "General", age => age.General, Format.Rate)
            .Number("implied", "Implied", age => age.Implied, Format.Rate)
            .Number("separate_implied", "Without coherence", age => age.SeparateImplied, Format.Rate)
            .Number("incidence", "Incidence", age => age.Incidence, Format.Rate)
            .Number("active_share", "Active", age => 1 - age.DisabledShare, Format.Percent)
            .Number("disabled_share", "Disabled", age => age.DisabledShare, Format.Percent)
            .Flag("projected", "Projected", age => age.Projected).NotInTerminal();
    }

    private static void AddFit(Report report, CoherentFit fit)
    {
        report.Section("Goodness of fit").Table("curves", "Curves", fit.Curves)
            .Text("curve", "Curve", curve => curve.Name)
            .Number("events", "Events", curve => curve.Rates.Where(cell => cell.Fitted).Sum(cell => cell.Experience.Deaths), Format.Count)
            .Number("deviance", "Deviance", curve => curve.Deviance, Format.Fixed(2))
            .Number("separate_deviance", "Without coherence", curve => curve.SeparateDeviance, Format.Fixed(2))
            .Number("effective_parameters", "Effective parameters", curve => curve.EffectiveParameters, Format.Fixed(2));
        report.Table("smoothing", "Penalties", fit.Curves.SelectMany(curve => curve.Smoothing.Select(axis => (curve.Name, Axis: axis))))
            .Text("curve", "Curve", row => row.Name).Smoothing(row => row.Axis);
        report.Criteria(fit.Criteria!);
        report.Table("tests", "Tests of the fit by age",
            fit.Curves.SelectMany(curve => curve.Tests.Select(test => (curve.Name, Test: test))))
            .Text("curve", "Curve", row => row.Name)
            .Text("test", "Test", row => row.Test.Name)
            .Number("statistic", "Statistic", row => row.Test.Statistic, Format.Count)
            .Number("p_value", "p-value", row => row.Test.PValue, Format.PValue)
            .Text("verdict", "Verdict", row => row.Test.Verdict);
        report.Chart(() => fit.Curves.Aggregate(FitSections.ResidualChart("Residuals by age", "Age"),
            (chart, curve) => chart.Residuals(curve.Name, curve.Rates)));
    }
}
