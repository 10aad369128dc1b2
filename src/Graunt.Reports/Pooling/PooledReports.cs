using Graunt.Pooling;
using Graunt.Pooling.Factors;
using Graunt.Pooling.Missing;
using Graunt.Reports.Pooling;

namespace Graunt.Reports;

/// <summary>The report on a pooled fit.</summary>
public static class PooledReports
{
    private const int MostProfiles = 12;

    /// <summary>The missingness, parameters, composition, tests, identifiability and values.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="members">
    /// Whether to add each member's posterior weights and most likely levels. The report then holds members' data.
    /// </param>
    /// <param name="execution">The seed and threads of the refits and the values' limits.</param>
    public static Report ToReport(this PooledFit fit, bool members = false, Execution? execution = null)
    {
        execution ??= Execution.Default;
        PooledSetup setup = fit.Setup;
        Report report = new Report($"{fit.Basis.Name}: {setup.Terms}").About(fit)
            .Statistic("law", "Law", setup.Options.Law.Name)
            .Statistic("schemes", "Schemes", setup.Schemes.Levels.Count, Format.Count)
            .Totals(setup.Lives).Criteria(fit.Criteria)
            .Missingness(fit.Missingness, setup.Columns);
        AddParameters(report, fit, execution, main: !members);
        AddComposition(report, fit);
        report.Section("Fitted rates").Note(LawReports.Formula(fit.Solution.Likelihood.Law.Structure))
            .FittedRates(setup.Lives, fit.Basis, setup.Columns, setup.Schemes);
        AddIdentifiability(report, fit, execution);
        if (setup.Data.HasUnknowns && fit.SweepCorrelation(execution) is [_, ..] sweep) AddSweep(report, fit, sweep);
        report.Values(fit.Basis, execution).PartlyKnownValues(fit.Basis, execution);
        if (members) AddMembers(report, fit);
        return report;
    }

    private static void AddParameters(Report report, PooledFit fit, Execution execution, bool main)
    {
        ReportTable<Parameter> table = report.Section("Parameters")
            .Parameters(fit.Parameters, term => term is not ("intercept" or "oldest" or "makeham" or "beard"))
            .Caption("Errors are from the observed information, and allow for the unknown levels. "
                + "A level is measured against its factor's reference level.");
        if (main) table.Main();
        if (fit.BootstrapParameters.Count > 0)
        {
            report.Statistic("bootstrap_samples", "Bootstrap refits kept", fit.Basis.StoredDraws, Format.Count)
                .Statistic("failed_refits", "Refits that failed", fit.FailedRefits, Format.Count)
                .Table("bootstrap", "Bootstrap errors", fit.BootstrapParameters)
                .Text("term", "Term", p => p.Term).Estimate("estimate", "Estimate", p => p.Estimate)
                .Caption("The limits are percentiles of the refits, which also give the limits of the composition and of every value.");
        }
        report.Table("tests", "Likelihood-ratio tests", fit.TestTerms(execution))
            .Text("term", "Term", test => test.Term)
            .Number("likelihood_ratio", "Statistic", test => test.Statistic, Format.Fixed(2))
            .Number("degrees_of_freedom", "Degrees", test => test.DegreesOfFreedom, Format.Count)
            .Number("p_value", "p-value", test => test.PValue, Format.PValue)
            .Number("aic_change", "AIC without it", test => test.Statistic - (2 * test.DegreesOfFreedom), Format.Fixed(2))
            .Number("bic_change", "BIC without it", test => test.Statistic - (Math.Log(fit.Criteria.Observations) * test.DegreesOfFreedom),
                Format.Fixed(2))
            .Caption("Each row drops one term from the law. A criterion's column is its change: above zero, the term is worth keeping.");
    }

    private static void AddComposition(Report report, PooledFit fit)
    {
        IReadOnlyList<CellShare> cells = fit.Composition;
        report.Section("Composition").Table("composition", fit.Setup.Layout.IsKnown ? "Given shares at entry" : "Shares at entry", cells)
            .Keys(cells[0].Levels.Values.Select(level => level.Name), cell => cell.Levels)
            .Estimate("share", "Share", cell => cell.Share, Format.Fixed(4))
            .Number("frechet_lower", "Least possible", cell => cell.FrechetLower, Format.Fixed(4))
            .Number("frechet_upper", "Most possible", cell => cell.FrechetUpper, Format.Fixed(4))
            .Caption("The last two columns are the Fréchet bounds: all that the separate factors' shares say about a combination.");
        if (cells.Count > 40 || fit.Setup.Columns.Length < 2) return;
        report.Chart(() => new Chart("Shares within their Fréchet bounds", "Share", "")
        {
            YCategories = [.. cells.Select(cell => cell.Levels.ToString())],
            Caption = "An estimate at an end of its bounds, or limits that fill them, mean that the data says little about how the factors "
                + "go together.",
        }
        .Segments("Fréchet bounds", cells.Select((cell, i) => (cell.FrechetLower, i + 0.15, cell.FrechetUpper, i + 0.15)), dashed: true)
        .Segments("Share",
            cells.Select((cell, i) => (cell.Share.Lower ?? cell.Share.Value, (double)i, cell.Share.Upper ?? cell.Share.Value, (double)i)))
        .Points("Share", cells.Select(cell => cell.Share.Value), cells.Select((_, i) => (double)i)));
    }

    private static void AddIdentifiability(Report report, PooledFit fit, Execution execution)
    {
        (PooledLikelihood likelihood, Maximum best, Maximum[] starts, _) = fit.Solution;
        (double[] values, Matrix vectors) = fit.Eigen;
        report.Section("Identifiability")
            .Statistic("smallest_eigenvalue", "Smallest eigenvalue", values[0])
            .Statistic("boundary_shares", "Shares estimated at zero",
                fit.Setup.Layout.IsKnown ? 0 : fit.Composition.Count(c => c.Share.Value == 0), Format.Count)
            .Statistic("starts_at_maximum", $"Starts, of {starts.Length}, that reached the maximum",
                starts.Count(s => s.Value > best.Value - 1e-3), Format.Count)
            .Statistic("iterations", "Iterations", best.Iterations, Format.Count);
        report.Table("eigenvalues", "Eigenvalues of minus the Hessian", values.Length)
            .Number("eigenvalue", "Eigenvalue", i => values[i])
            .Text("direction", "Mostly in", i => Direction(likelihood.Names, vectors.Row(i).ToArray()))
            .Caption("The parameters are centred and scaled, and 1 over the root of an eigenvalue is the standard error in its direction.")
            .NotInTerminal().Folded();
        report.Table("starts", "Where each start ended", starts.Length)
            .Number("start", "Start", i => i + 1, Format.Count)
            .Number("log_likelihood", "Log-likelihood", i => starts[i].Value, Format.Fixed(3))
            .Number("iterations", "Iterations", i => starts[i].Iterations, Format.Count)
            .Flag("converged", "Converged", i => starts[i].Converged)
            .NotInTerminal().Folded();
        report.Charts(() => likelihood.Law.FactorTerms.Take(MostProfiles)
            .Select((term, i) => ProfileChart(fit, likelihood.Names[term], i == 0, execution)));
    }

    // The parameters that carry a fair part of a unit vector's squared length, the largest first.
    private static string Direction(IReadOnlyList<string> names, double[] vector) => Words.List(names.Zip(vector)
        .GroupBy(part => part.First, part => part.Second * part.Second)
        .Where(name => name.Sum() > 0.15)
        .OrderByDescending(name => name.Sum())
        .Select(name => name.Key)
        .DefaultIfEmpty("many parameters"));

    private static Chart ProfileChart(PooledFit fit, string term, bool explain, Execution execution)
    {
        IReadOnlyList<ProfilePoint> points = fit.ProfileLikelihood(term, execution);
        Estimate estimate = fit[term];
        double[] values = [.. points.Select(point => point.Value)];
        return new Chart($"Profile likelihood of {term}", term, "Log-likelihood less its maximum")
        {
            HalfWidth = true,
            Caption = explain
                ? "Values above the level line are inside the 95% profile interval. Where the curves part, the standard error misleads."
                : null,
        }
        .Line("Profile", values, points.Select(point => point.LogLikelihood - fit.Criteria.LogLikelihood))
        .Line("Normal approximation", values,
            values.Select(value => -Math.Pow((value - estimate.Value) / estimate.StandardError!.Value, 2) / 2), dashed: true)
        .HorizontalLine(-Distributions.Z95 * Distributions.Z95 / 2);
    }

    private static void AddSweep(Report report, PooledFit fit, IReadOnlyList<SweepPoint> sweep)
    {
        CellLaw law = fit.Solution.Likelihood.Law;
        ReportTable<SweepPoint> table = report.Section("If the factors went together differently")
            .Table("sweep", "Sweep over the copula's correlation", sweep)
            .Number("correlation", "Correlation", point => point.Correlation, Format.Fixed(2))
            .Number("log_likelihood", "Log-likelihood", point => point.LogLikelihood, Format.Fixed(2))
            .Caption("Each row keeps the factors' separate shares and joins them by a Gaussian copula; above zero, levels of heavy "
                + "mortality go together. Rows within about 2 of the best log-likelihood fit equally well, so the data cannot choose "
                + "between their estimates.");
        foreach (string term in law.Structure.Names) table.Number(term, term, point => point.Estimates[term], Format.Significant(4));
        if (fit.Warnings.All(warning => warning.Code != Identification.WeakCode)) table.NotInTerminal();
        double[] correlations = [.. sweep.Select(point => point.Correlation)];
        report.Chart(() => law.FactorTerms.Take(8).Select(term => law.Structure.Names[term]).Aggregate(
            new Chart("Estimates by correlation", "Correlation", "Estimate") { HalfWidth = true },
            (chart, term) => chart.Line(term, correlations, sweep.Select(point => point.Estimates[term]))));
        report.Chart(() => new Chart("Log-likelihood by correlation", "Correlation", "Log-likelihood less the fit's") { HalfWidth = true }
            .Line(null, correlations, sweep.Select(point => point.LogLikelihood - fit.Criteria.LogLikelihood)));
    }

    private static void AddMembers(Report report, PooledFit fit)
    {
        FactorGrid grid = fit.Setup.Data.Grid;
        int[][] codes = [.. Enumerable.Range(0, grid.Cells).Select(grid.Codes)];
        ReportTable<int> table = report.Members(fit.Setup.Lives, fit.Setup.Schemes)
            .Caption("Probabilities are given each life's recorded levels and its survival. "
                + "A factor's own column holds its most likely level.");
        foreach ((int factor, Factor column) in fit.Setup.Columns.Index())
        {
            table.Key(column.Name, row =>
                column.Levels[Enumerable.Range(0, column.Levels.Count).MaxBy(level => Weight(row, cell => codes[cell][factor] == level))])
                .Flag($"{column.Name}_recorded", $"{column.Name} recorded", row => !column.IsBlank(row));
            foreach ((int code, string level) in column.Levels.Index())
                AddWeight($"{column.Name}={level}", cell => codes[cell][factor] == code);
        }
        foreach (int own in Enumerable.Range(0, grid.Factors.Count > 1 ? grid.Cells : 0))
            AddWeight(string.Join(":", grid.ProfileOf(own).Values.Select(level => $"{level.Name}={level.Value}")), cell => cell == own);

        void AddWeight(string name, Func<int, bool> counts) => table.Number(name, name, row => Weight(row, counts), Format.Fixed(3));

        double Weight(int row, Func<int, bool> counts)
        {
            (int[] cells, double[] weights) = fit.Member(row);
            return weights.Where((_, i) => counts(cells[i])).Sum();
        }
    }
}
