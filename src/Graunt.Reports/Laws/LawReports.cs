using Graunt.Laws;

namespace Graunt.Reports;

/// <summary>The report on a fitted law.</summary>
public static class LawReports
{
    // More levels than this on one chart cannot be told apart.
    private const int MostLevelsCharted = 8;

    /// <summary>The data, crude against fitted rates, parameters, tests, residuals and values by segment.</summary>
    public static Report ToReport(this LawFit fit, Execution? execution = null)
    {
        Report report =
            new Report(fit.Options.TryGetValue("terms", out string? terms) ? $"{fit.Basis.Name}: {terms}" : fit.Basis.Name).About(fit)
            .Statistic("law", "Law", fit.Law.Name).Totals(fit.Data);
        if (fit.Ranking.Count > 0) AddRanking(report, fit);

        report.Section("Fitted rates").Note(Formula(fit.Structure)).Charts(() => RateCharts(fit));
        AddParameters(report, fit);
        AddResiduals(report, fit);
        return report.Values(fit.Basis, execution);
    }

    /// <summary>The report on a law that was defined, not fitted.</summary>
    internal static Report Defined(FittedModel model, Execution execution)
    {
        Report report = new Report(model.Basis.Name + ", as defined").Section("Parameters")
            .Note(Formula(((LawBasis)model.Basis).Structure));
        report.Table("parameters", "Parameters, taken as known", model.Parameters).Text("term", "Term", p => p.Term)
            .Number("estimate", "Value", p => p.Estimate?.Value);
        if (model.Basis.Axes.HasFlag(BasisAxes.Year))
            return report.Note("The rates depend on the year: see them with 'graunt table --year'.");
        double[] ages = [.. Enumerable.Range(20, 91).Select(age => (double)age)];
        return report.Chart(() =>
            Profiles.All(model.Basis).Take(MostLevelsCharted).Aggregate(new Chart("Rates", "Age", "Force of mortality") { LogY = true },
            (chart, profile) => chart.Line(profile.ToString(), ages, ages.Select(age => model.Basis.Rate(age, profile)))))
                .Values(model.Basis, execution);
    }

    internal static string Formula(LawStructure structure) =>
        $"The force of mortality at exact age x is {structure.Law.Formula}" + structure.Law.Curve switch
        {
            AgeCurve.Linear => $", where η = intercept + age·x{(structure.Design.Columns.Count > 0 ? " + terms" : "")}.",
            AgeCurve.Hermite =>
                $", where the cubics h run from age {Words.Number(structure.HermiteFrom)} to {TimeFunction.HermiteTo} and are level beyond.",
            _ => ".",
        };

    private static void AddRanking(Report report, LawFit fit) => report.Section("Choice of law").Table("laws", "Laws by AIC", fit.Ranking)
        .Text("law", "Law", r => r.Law.Name)
        .Number("free_parameters", "Parameters", r => r.Criteria?.FreeParameters, Format.Count)
        .Number("log_likelihood", "Log-likelihood", r => r.Criteria?.LogLikelihood, Format.Fixed(2))
        .Number("aic", "AIC", r => r.Criteria?.Aic, Format.Fixed(2))
        .Number("bic", "BIC", r => r.Criteria?.Bic, Format.Fixed(2))
        .Number("aic_difference", "Above best", r => r.Criteria?.Aic - fit.Criteria.Aic, Format.Fixed(2))
        .Text("remark", "Remark", r => r.Remark)
        .Caption("The rest of this report is on the first. Laws within about 2 of its AIC fit equally well, "
            + "but may differ beyond the ages of the data.");

    private static void AddParameters(Report report, LawFit fit)
    {
        report.Section("Parameters")
            .Parameters(fit.Parameters, term => term is not ("intercept" or "oldest" or "makeham" or "beard")).Main()
            .Caption("Errors are from the observed information." + References(fit));
        if (fit.BootstrapParameters.Count > 0)
        {
            report.Statistic("bootstrap_samples", "Bootstrap refits kept", fit.Basis.StoredDraws, Format.Count)
                .Statistic("failed_refits", "Refits that failed", fit.FailedRefits, Format.Count)
                .Table("bootstrap", "Bootstrap errors", fit.BootstrapParameters).Text("term", "Term", p => p.Term)
                    .Estimate("estimate", "Estimate", p => p.Estimate)
                .Caption("The limits are percentiles of the refits, which also give the limits of every value.");
        }
        ReportTable<string> covariance = report.Table("covariance", "Covariance of the estimates", fit.Estimated).Key("term", term => term)
            .NotInTerminal().Folded();
        foreach (string other in fit.Estimated) covariance.Number(other, other, term => fit.Covariance(term, other), Format.Significant(4));
    }

    private static string References(LawFit fit)
    {
        string[] terms = [.. fit.Parameters.Select(parameter => parameter.Term)];
        if (!Array.Exists(terms, term => term.Contains('='))) return "";
        string[] references = [.. fit.Basis.Variables
            .Select(variable => (variable.Levels ?? []).Select(level => $"{variable.Name}={level}").Except(terms).ToArray())
            .Where(unlisted => unlisted.Length == 1).Select(unlisted => unlisted[0])];
        return " A level's estimate is its difference from the reference level, which is not listed"
            + (references.Length == 0 ? "." : $": {Words.List(references)}.");
    }

    private static void AddResiduals(Report report, LawFit fit)
    {
        IReadOnlyList<(int Age, Residual Residual)> byAge = fit.ResidualsByAge;
        report.Section("Goodness of fit").Criteria(fit.Criteria);
        if (fit.Deviance is { } deviance) report.Statistic("deviance", "Deviance", deviance, Format.Fixed(2));
        report.Tests(fit.Tests);
        report.Chart(() => FitSections.ResidualChart("Residuals by age", "Age")
            .Points(null, byAge.Select(r => (double)r.Age), byAge.Select(r => r.Residual.DevianceResidual)));
        report.Table("residuals_by_age", "Actual against expected by age", byAge).Number("age", "Age", r => r.Age, Format.Plain)
            .Residuals(r => r.Residual).NotInTerminal().Folded();
        if (fit.ResidualsByLevel is not [_, ..] byLevel) return;

        report.Charts(() => Charted(fit.Residuals).Select(factor => factor.GroupBy(r => r.Level).Aggregate(
            FitSections.ResidualChart($"Residuals by age and {factor.Key}", "Age"),
            (chart, level) => chart.Points(level.Key, level.Select(r => (double)r.Age), level.Select(r => r.Residual.DevianceResidual)))));
        report.Table("residuals_by_factor", "Actual against expected by factor", byLevel)
            .Text("factor", "Factor", r => r.Factor).Text("level", "Level", r => r.Level).Residuals(r => r.Residual);
    }

    private static IEnumerable<Chart> RateCharts(LawFit fit)
    {
        AgeResidual[] residuals = fit.ResidualsWithErrors();
        return Charted(residuals).Select(factor => RateChart($"Crude and fitted rates by {factor.Key}", factor))
            .Prepend(RateChart("Crude and fitted rates", residuals.Where(r => r.Factor is null)));
    }

    private static IEnumerable<IGrouping<string?, AgeResidual>> Charted(IEnumerable<AgeResidual> residuals) =>
        residuals.Where(r => r.Factor is not null).GroupBy(r => r.Factor).Where(factor =>
            factor.DistinctBy(r => r.Level).Count() <= MostLevelsCharted);

    private static Chart RateChart(string title, IEnumerable<AgeResidual> residuals)
    {
        var chart = new Chart(title, "Age", "Force of mortality")
        {
            LogY = true,
            Caption = "Points are deaths over exposure; ages without deaths have none. Lines are the fitted rates of the lives at risk at "
                + "each age, with 95% bands.",
        };
        foreach (IGrouping<string?, AgeResidual> level in residuals.GroupBy(r => r.Level))
        {
            double[] ages = [.. level.Select(r => r.Age + 0.5)];
            chart.Band(level.Key, ages, Fitted(-Distributions.Z95), Fitted(Distributions.Z95)).Line(level.Key, ages, Fitted(0))
                .Points(level.Key, ages, level.Select(r => r.Residual.Deaths / r.Residual.Exposure));

            IEnumerable<double> Fitted(double errors) =>
                level.Select(r => r.Residual.Expected / r.Residual.Exposure * Math.Exp(errors * r.RelativeError));
        }
        return chart;
    }
}
