namespace Graunt.Reports;

/// <summary>Reports on models of any kind.</summary>
public static class ModelReports
{
    /// <summary>The ranking, the likelihood-ratio tests, and what the choice of model does to rates and values.</summary>
    public static Report ToReport(this ModelComparison comparison)
    {
        var report = new Report("Comparison of models");
        foreach (ComparedModel model in comparison.Models)
            report.Data(model.Model.Inputs).Warn(model.Model.Warnings.Select(warning => warning with { Message = $"{model.Name}: {warning.Message}" }));
        report.Statistic("best_by_aic", "Best by AIC", comparison.Models[0].Name)
            .Statistic("best_by_bic", "Best by BIC", comparison.Models.MinBy(m => m.Model.Criteria!.Bic)!.Name)
            .Section("Ranking");
        report.Table("models", "Models by AIC", comparison.Models)
            .Text("model", "Model", m => m.Name)
            .Text("description", "Description", m => m.Model.Basis.Name + (m.Model.Options.TryGetValue("terms", out string? terms) ? ", " + terms : ""))
            .Number("free_parameters", "Parameters", m => m.Model.Criteria!.FreeParameters, Format.Count)
            .Number("log_likelihood", "Log-likelihood", m => m.Model.Criteria!.LogLikelihood, Format.Fixed(2))
            .Number("aic", "AIC", m => m.Model.Criteria!.Aic, Format.Fixed(2))
            .Number("bic", "BIC", m => m.Model.Criteria!.Bic, Format.Fixed(2))
            .Number("aic_difference", "Above best", m => m.AicDifference, Format.Fixed(2))
            .Number("weight", "Weight", m => m.AkaikeWeight, Format.Percent)
            .Caption("Lower is better. Models within about 2 of the best AIC fit equally well for their size.");
        report.Chart(() => new Chart("AIC above the best model's", "Model", "Difference in AIC") { XCategories = [.. comparison.Models.Select(m => m.Name)] }
            .Bars(null, comparison.Models.Select((_, i) => (double)i), comparison.Models.Select(m => m.AicDifference)));

        report.Section("Likelihood-ratio tests");
        if (comparison.Tests.Count == 0) report.Note("No model is a special case of another, so there is no test; go by AIC and BIC.");
        report.Table("tests", "Nested pairs", comparison.Tests)
            .Text("smaller", "Smaller", t => t.Smaller)
            .Text("larger", "Larger", t => t.Larger)
            .Number("likelihood_ratio", "Statistic", t => t.Statistic, Format.Fixed(2))
            .Number("degrees_of_freedom", "Degrees", t => t.DegreesOfFreedom, Format.Count)
            .Number("p_value", "p-value", t => t.PValue, Format.PValue)
            .Text("verdict", "Verdict", t => (t.PValue < 0.05 ? "The larger model fits significantly better" : "The smaller model is enough") + (t.OnBoundary ? " (boundary test)." : "."));
        return report;
    }
}
