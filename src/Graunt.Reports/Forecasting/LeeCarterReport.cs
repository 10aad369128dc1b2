using Graunt.Forecasting;

namespace Graunt.Reports.Forecasting;

/// <summary>Lays out a Lee-Carter fit.</summary>
internal static class LeeCarterReport
{
    public static Report Of(LeeCarterFit fit)
    {
        Report report = new Report($"Lee-Carter model: {fit.Structure}").About(fit)
            .Statistic("cells", "Cells", fit.Goodness.Cells, Format.Count)
            .Statistic("deaths", "Deaths", fit.Study.Data.TotalDeaths, Format.Count)
            .Statistic("deviance", "Deviance", fit.Deviance, Format.Fixed(2))
            .Statistic("free_parameters", "Free parameters", fit.FreeParameters, Format.Count)
            .Statistic("dispersion", "Dispersion", fit.Dispersion, Format.Fixed(2));
        if (fit.Criteria is not null) report.Statistic("bic", "BIC", fit.Criteria.Bic, Format.Fixed(2));
        if (fit.Ranking.Count > 0) AddRanking(report, fit);
        AddModel(report, fit);
        report.Section("Effects");
        new EffectTables(fit).AddTo(report);
        return report.Section("Fitted against actual").Charts(() => new FitCharts(fit).All());
    }

    /// <summary>What a basis does outside the range of the data, other than in time.</summary>
    public static string Reach(SurfaceBasis basis)
    {
        (Grid data, Surface surface) = (basis.Layout.Data, basis.Surface);
        return $"The data covers ages {data.FirstAge} to {data.LastAge}. Above that, "
            + (surface.Offset is not null
                ? "the ratio to the offset stays as it is at the last age."
                : $"the rate rises by {Words.Percent(Math.Exp(surface.OldAgeSlope) - 1)} a year, as over the oldest ages, until "
                    + "it reaches 1.")
            + (basis.Layout.Structure.Uses(Axis.Duration) ? $" Duration {data.LastDuration} serves for all longer ones." : "");
    }

    private static void AddModel(Report report, LeeCarterFit fit)
    {
        report.Section("The model")
            .Note($"log μ = {(fit.Study.Offset is { } offset ? $"log μ({offset.Basis.Name}) + " : "")}{fit.Structure.Formula}"
                + (fit.Constraints.Count > 0 ? $", where {string.Join("; ", fit.Constraints)}." : "."))
            .Note(Reach(fit.Rates) + (fit.Structure.Uses(Axis.Year)
                ? $" As a basis, the fit has no trend after {fit.Rates.Layout.Data.LastYear}: 'graunt forecast' adds one."
                : ""))
            .Statistic("structure", "Structure", fit.Structure.ToString())
            .Statistic("method", "Method", fit.Options["method"])
            .Statistic("exposure", "Exposure in years", fit.Study.Data.TotalExposure, Format.Fixed(1))
            .Statistic("empty_cells", "Cells without exposure, left out", fit.EmptyCells, Format.Count);
        if (fit.Criteria is { } criteria)
        {
            report.Statistic("log_likelihood", "Log-likelihood", criteria.LogLikelihood, Format.Fixed(2))
                .Statistic("aic", "AIC", criteria.Aic, Format.Fixed(2))
                .Statistic("starts", "Starts", fit.Starts, Format.Count)
                .Statistic("agreeing_starts", "Starts that reached this maximum", fit.AgreeingStarts, Format.Count);
        }
        if (fit.Basis.StoredDraws is { } refits)
        {
            report.Statistic("bootstrap_samples", "Bootstrap refits kept", refits, Format.Count)
                .Statistic("failed_refits", "Refits that failed", fit.FailedRefits, Format.Count);
        }
        report.Table("constraints", "Constraints", fit.Constraints).Text("constraint", "Constraint", text => text).NotInTerminal().Folded();
    }

    private static void AddRanking(Report report, LeeCarterFit fit)
    {
        int heldOut = StructureRanking.HeldOut(fit.Study);
        IReadOnlyList<RankedStructure> ranking = fit.Ranking;
        ReportTable<RankedStructure> table = report.Section("Choice of structure").Table("structures", "Structures by BIC", ranking)
            .Text("structure", "Structure", r => r.Structure.ToString())
            .Number("free_parameters", "Parameters", r => r.Criteria?.FreeParameters, Format.Count)
            .Number("deviance", "Deviance", r => r.Deviance, Format.Fixed(1))
            .Number("bic", "BIC", r => r.Criteria?.Bic, Format.Fixed(1))
            .Number("bic_rank", "Rank", r => Rank(ranking, r, other => other.Criteria?.Bic), Format.Count);
        if (heldOut > 0)
        {
            RankedStructure? best = ranking.Where(r => r.BackTestDeviance is not null).MinBy(r => r.BackTestDeviance);
            report.Statistic("back_test_years", "Years held out", heldOut, Format.Count)
                .Statistic("best_by_back_test", "Best in the back-test", best?.Structure.ToString());
            table.Number("back_test_deviance", "Back-test deviance", r => r.BackTestDeviance, Format.Fixed(1))
                .Number("back_test_rank", "Rank", r => Rank(ranking, r, other => other.BackTestDeviance), Format.Count)
                .Number("back_test_actual_over_expected", "Back-test A/E", r => r.BackTestActualOverExpected, Format.Percent);
        }
        table.Text("remark", "Remark", r => r.Remark).Caption("Lower is better, and the rest of this report is on the first."
            + (heldOut > 0 ? " The back-test refits without the last years, and compares their deaths with its central forecast." : ""));
    }

    private static int? Rank(IEnumerable<RankedStructure> all, RankedStructure one, Func<RankedStructure, double?> score) =>
        score(one) is { } own ? 1 + all.Count(other => score(other) < own) : null;
}
