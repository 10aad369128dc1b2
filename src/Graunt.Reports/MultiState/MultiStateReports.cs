using Graunt.MultiState;

namespace Graunt.Reports;

/// <summary>Reports of multi-state models.</summary>
public static class MultiStateReports
{
    /// <summary>
    /// The tables <c>observed_moves</c>, <c>parameters</c>, <c>initial_states</c> and <c>survival</c>, with those of the fit's projection.
    /// The main table is <c>intensities</c>.
    /// </summary>
    public static Report ToReport(this MultiStateFit fit, ProjectionOptions? options = null, Execution? execution = null)
    {
        StateProjection projection = fit.Basis.Project(options, execution);
        Report report = Titled(fit.Basis).About(fit)
            .Statistic("lives", "Lives", fit.LifeCount, Format.Count)
            .Statistic("visits", "Rows", fit.RowCount, Format.Count)
            .Statistic("deaths", "Deaths", fit.Deaths, Format.Count)
            .Statistic("likelihood", "Likelihood", fit.Options["likelihood"]);

        report.Section("Fit").Criteria(fit.Criteria)
            .Statistic("observations", "Observations, for BIC", fit.Criteria.Observations, Format.Count);
        report.Table("observed_moves", "Observed moves", fit.ObservedMoves)
            .Text("from", "From", move => move.From)
            .Text("to", "To", move => move.To)
            .Number("count", "Pairs of rows", move => move.Count, Format.Count)
            .Caption("The states in consecutive rows of a life. Other moves may have happened unseen between them.");
        AddParameters(report, fit);
        ProjectionSections.Add(report, projection, options?.Profile ?? Profile.Empty);
        AddSurvival(report, fit.Survival);
        return report;
    }

    /// <summary>
    /// The tables <c>intensities</c>, <c>probabilities</c>, <c>shares</c>, <c>mortality</c>,
    /// <c>crossings</c> and <c>expected_years</c>, with charts.
    /// </summary>
    public static Report ToReport(this StateProjection projection) =>
        ProjectionSections.Add(Titled(projection.Basis), projection, projection.Profile);

    /// <summary>The report of a model that was defined and not fitted.</summary>
    internal static Report Defined(FittedModel model, ProjectionOptions options, Execution execution)
    {
        StateProjection projection = ((MarkovBasis)model.Basis).Project(options, execution);
        Report report = Titled(projection.Basis).About(model)
            .Note("The parameters were given, not fitted, so nothing here has limits.").Section("Definition");
        AddParameters(report, model);
        return ProjectionSections.Add(report, projection, options.Profile);
    }

    private static Report Titled(MarkovBasis basis) => new($"Model of the states {Words.List(basis.States, most: 6)}");

    private static void AddParameters(Report report, FittedModel model)
    {
        var basis = (MarkovBasis)model.Basis;
        ParameterLayout layout = basis.Layout;
        HashSet<string> levels = [.. basis.Model.Transitions.SelectMany((t, move) => layout.Names.Skip(layout.Start(move)).Take(t.Pieces))];
        report.Parameters(model.Parameters.Take(layout.Initial), term => !levels.Contains(term))
            .Caption("Each adds to the logarithm of its move's intensity, so e to a covariate's estimate is a ratio of intensities.");

        Transition[] weibull = [.. basis.Model.Transitions.Where(t => t.Law == IntensityLaw.Weibull)];
        if (weibull.Length > 0)
        {
            report.Table("weibull", "Weibull laws as shape and scale", weibull)
                .Text("from", "From", t => t.From)
                .Text("to", "To", t => t.To)
                .Number("shape", "Shape", t => Shape(t))
                .Number("scale", "Scale", t => Math.Exp((Math.Log(Shape(t)) - Value(t, "intercept")) / Shape(t)))
                .Caption("The intensity is shape / scale × (age / scale)^(shape − 1), where every covariate is zero.");
        }
        if (layout.StartAge is not { } age) return;
        report.Table("initial_states", $"States at age {Words.Number(age)}", model.Parameters.Skip(layout.Initial))
            .Text("state", "State", p => p.Term[ParameterLayout.InitialPrefix.Length..])
            .Estimate("share", "Share", p => p.Estimate, Format.Fixed(4));

        double Shape(Transition transition) => 1 + Value(transition, "log(age)");

        double Value(Transition transition, string term) =>
            model.Parameters.First(p => p.Term == $"{transition.Move}:{term}").Estimate?.Value ?? double.NaN;
    }

    private static void AddSurvival(Report report, IReadOnlyList<SurvivalComparison> rows)
    {
        if (rows.Count == 0) return;
        report.Section("Survival against Kaplan-Meier").Chart(() => MultiStateCharts.Survival(rows));
        report.Table("survival", $"Survival from age {Words.Number(rows[0].Age)}", rows)
            .Number("age", "Age", row => row.Age, Format.Plain)
            .Number("at_risk", "At risk", row => row.Age > rows[0].Age ? row.AtRisk : null, Format.Count)
            .Number("fitted", "Fitted", row => row.Fitted, Format.Fixed(4))
            .Number("kaplan_meier", "Kaplan-Meier", row => row.KaplanMeier.Value, Format.Fixed(4))
            .Limits(row => row.KaplanMeier, Format.Fixed(4))
            .NotInTerminal().Folded();
        int outside = rows.Count(row => row.KaplanMeier.Value < 1
            && (row.Fitted < row.KaplanMeier.Lower || row.Fitted > row.KaplanMeier.Upper));
        report.Note($"Fitted survival is outside the 95% limits of Kaplan-Meier at {outside} of {Words.Count(rows.Count - 1, "age")}.");
    }
}
