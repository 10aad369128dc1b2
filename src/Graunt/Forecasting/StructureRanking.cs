using Graunt.Forecasting.Fitting;
using Graunt.Forecasting.Projection;

namespace Graunt.Forecasting;

/// <summary>One structure's place among those fitted to the same cells.</summary>
public sealed record RankedStructure
{
    internal RankedStructure(Structure structure) => Structure = structure;

    /// <summary>The structure.</summary>
    public Structure Structure { get; }

    /// <summary>Its log-likelihood, AIC and BIC; null if it could not be fitted, or was fitted by SVD.</summary>
    public FitCriteria? Criteria { get; internal init; }

    /// <summary>Its deviance on all the cells; null if it could not be fitted.</summary>
    public double? Deviance { get; internal init; }

    /// <summary>The deviance of the held-out years about the central forecast from the earlier ones; null without a back-test.</summary>
    public double? BackTestDeviance { get; internal init; }

    /// <summary>Actual over forecast deaths in the held-out years; null without a back-test.</summary>
    public double? BackTestActualOverExpected { get; internal init; }

    /// <summary>Why it has no fit or no back-test; otherwise null.</summary>
    public string? Remark { get; internal init; }
}

/// <summary>Ranks structures by BIC, and tests how each would have forecast the last years of the data.</summary>
internal static class StructureRanking
{
    private const int UsualHeldOut = 5, LeastKept = 4;

    public static (Solution Best, IReadOnlyList<RankedStructure> Ranking) Of(Study study, Structure[] structures, Execution execution)
    {
        int heldOut = HeldOut(study);
        var ranked = new RankedStructure[structures.Length];
        var solutions = new Solution[structures.Length];
        for (int i = 0; i < structures.Length; i++)
        {
            execution.Report("Structures", i, structures.Length);
            ranked[i] = new RankedStructure(structures[i]);
            try
            {
                solutions[i] = Solution.Find(study.Cells, structures[i], study.Options, execution with { Progress = null });
            }
            catch (FitException) when (structures.Length > 1)
            {
                ranked[i] = ranked[i] with { Remark = "It did not converge." };
                continue;
            }
            var goodness = new GoodnessOfFit(solutions[i], study.Cells);
            FitCriteria? criteria = study.Options.Method == LeeCarterMethod.Poisson ? study.Criteria(solutions[i], goodness) : null;
            ranked[i] = ranked[i] with { Criteria = criteria, Deviance = goodness.Deviance };
            if (heldOut > 0) ranked[i] = BackTest(study, ranked[i], heldOut, execution with { Progress = null });
        }
        int[] order = [.. Enumerable.Range(0, ranked.Length).OrderBy(i => ranked[i].Criteria?.Bic ?? double.PositiveInfinity)];
        return ranked[order[0]].Deviance is not null
            ? (solutions[order[0]], Array.AsReadOnly(ranked.Take(order)))
            : throw new FitException("None of the structures converged. Leave out thin ages and years, or add one without products, such "
                + "as \"age + year\".");
    }

    /// <summary>The number of years that the back-test holds out.</summary>
    public static int HeldOut(Study study)
    {
        int years = study.Cells.Grid.Years, most = Math.Max(0, years - LeastKept);
        int heldOut = study.Options.BackTest ?? Math.Min(Math.Min(UsualHeldOut, years / 4), most);
        return heldOut >= 0 && heldOut <= most
            ? heldOut
            : throw new InputException($"--back-test cannot hold out {Words.Count(heldOut, "year")}: the data has {years}, and "
                + $"{LeastKept} must be left to fit. Give {(most > 0 ? $"from 0 to {most}" : "more years, or leave it out")}.");
    }

    private static RankedStructure BackTest(Study study, RankedStructure ranked, int heldOut, Execution execution)
    {
        CellGrid all = study.Cells, early = all.FirstYears(all.Grid.Years - heldOut);
        if (early.Deaths.Sum() == 0) return ranked with { Remark = "The earlier years have no deaths." };
        try
        {
            Solution solution = Solution.Find(early, ranked.Structure, study.Options, execution);
            var surface = new Surface(solution.Layout, solution.Predictor.Known, null, 0);
            double[][] values = new Scenario(surface, IndexModels.Usual(ranked.Structure), surface.Values(solution.Theta)).Through(heldOut);
            double deviance = 0, deaths = 0, forecast = 0;
            for (int cell = early.Grid.Count; cell < all.Grid.Count; cell++)
            {
                if (all.Exposure[cell] == 0) continue;
                (int x, int d, int t) = all.Grid.Position(cell);
                double expected = all.Baseline[cell] * Math.Exp(solution.Layout.Sum(values, x, d, t));
                deviance += Residual.Deviance(all.Deaths[cell], expected);
                (deaths, forecast) = (deaths + all.Deaths[cell], forecast + expected);
            }
            return double.IsFinite(deviance)
                ? ranked with { BackTestDeviance = deviance, BackTestActualOverExpected = deaths / forecast }
                : ranked with { Remark = "Its forecast from the earlier years runs away." };
        }
        catch (GrauntException error)
        {
            string cause = error is FitException ? "It did not converge." : error.Message;
            return ranked with { Remark = $"On the earlier years: {cause}" };
        }
    }
}
