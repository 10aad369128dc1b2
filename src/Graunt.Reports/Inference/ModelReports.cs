using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>Reports on models of any kind.</summary>
public static class ModelReports
{
    /// <summary>The ranking, the likelihood-ratio tests, and what the choice of model does to annuity values.</summary>
    public static Report ToReport(this ModelComparison comparison, Execution? execution = null)
    {
        var report = new Report("Comparison of models");
        foreach (ComparedModel model in comparison.Models)
            report.Data(model.Model.Inputs)
                .Warn(model.Model.Warnings.Select(warning => warning with { Message = $"{model.Name}: {warning.Message}" }));
        report.Statistic("best_by_aic", "Best by AIC", comparison.Models[0].Name)
            .Statistic("best_by_bic", "Best by BIC", comparison.Models.MinBy(m => m.Model.Criteria!.Bic)!.Name)
            .Section("Ranking");
        report.Table("models", "Models by AIC", comparison.Models)
            .Text("model", "Model", m => m.Name)
            .Text("description", "Description", m =>
                m.Model.Basis.Name + (m.Model.Options.TryGetValue("terms", out string? terms) ? ", " + terms : ""))
            .Number("free_parameters", "Parameters", m => m.Model.Criteria!.FreeParameters, Format.Count)
            .Number("log_likelihood", "Log-likelihood", m => m.Model.Criteria!.LogLikelihood, Format.Fixed(2))
            .Number("aic", "AIC", m => m.Model.Criteria!.Aic, Format.Fixed(2))
            .Number("bic", "BIC", m => m.Model.Criteria!.Bic, Format.Fixed(2))
            .Number("aic_difference", "Above best", m => m.AicDifference, Format.Fixed(2))
            .Number("weight", "Weight", m => m.AkaikeWeight, Format.Percent)
            .Caption("Lower is better. Models within about 2 of the best AIC fit equally well for their size.");
        string[] names = [.. comparison.Models.Select(m => m.Name)];
        report.Chart(() => new Chart("AIC above the best model's", "Model", "Difference in AIC") { XCategories = names }
            .Bars(null, comparison.Models.Select((_, i) => (double)i), comparison.Models.Select(m => m.AicDifference)));

        report.Section("Likelihood-ratio tests");
        if (comparison.Tests.Count == 0) report.Note("No model is a special case of another, so there is no test; go by AIC and BIC.");
        report.Table("tests", "Nested pairs", comparison.Tests)
            .Text("smaller", "Smaller", t => t.Smaller)
            .Text("larger", "Larger", t => t.Larger)
            .Number("likelihood_ratio", "Statistic", t => t.Statistic, Format.Fixed(2))
            .Number("degrees_of_freedom", "Degrees", t => t.DegreesOfFreedom, Format.Count)
            .Number("p_value", "p-value", t => t.PValue, Format.PValue)
            .Text("verdict", "Verdict", t => (t.PValue < 0.05 ? "The larger model fits significantly better" : "The smaller model is enough")
                + (t.OnBoundary ? " (boundary test)." : "."));
        AddModelRisk(report, comparison.Models, execution);
        return report;
    }

    // One life that every model can value: the best model's first profile, filled in from the others.
    private static void AddModelRisk(Report report, IReadOnlyList<ComparedModel> models, Execution? execution)
    {
        if (models.Any(m => m.Model.Basis is MultiStateBasis)) return;
        var profile = new Profile(models.SelectMany(m => m.Model.Basis.Variables).DistinctBy(v => v.Name.ToUpperInvariant()).Select(v =>
            (v.Name, v.Example)));
        double age = ValueSection.DefaultAge(models[0].Model.Basis);
        Interest interest = Interest.Annual(0.03);
        (string Name, Estimate Expectancy, Estimate Annuity)[] values = [.. models.Select(m =>
        {
            Life life = m.Model.Basis.For(profile.Values.Where(value => m.Model.Basis.Variables.Any(v => v.Name == value.Name)));
            return (m.Name, life.LifeExpectancy(age, execution: execution), life.Annuity(age, interest, execution: execution));
        })];
        report.Section("Model risk").Table("values", $"Values at age {Words.Number(age)} for {profile}", values)
            .Text("model", "Model", v => v.Name)
            .Number("life_expectancy", "Life expectancy", v => v.Expectancy.Value, Format.Fixed(2))
            .Limits(v => v.Expectancy, Format.Fixed(2), "life_expectancy_")
            .Number("annuity", $"Annuity at {interest}", v => v.Annuity.Value, Format.Fixed(3))
            .Limits(v => v.Annuity, Format.Fixed(3), "annuity_")
            .Caption("A model without one of these covariates averages over it. For a whole book under several models, "
                + "use 'graunt capital'.");
        report.Chart(() => ValueSection.Intervals("Annuity under each model", $"Annuity of 1 a year at {interest}",
            [.. values.Select(v => (v.Name, v.Annuity))]));
    }
}
