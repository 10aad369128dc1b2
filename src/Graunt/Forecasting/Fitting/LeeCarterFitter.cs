namespace Graunt.Forecasting.Fitting;

/// <summary>Turns a solution into a fit: its basis, errors, criteria and warnings.</summary>
internal static class LeeCarterFitter
{
    /// <summary>The oldest ages and latest years whose rates set the slope above the last age.</summary>
    private const int SlopeAges = 20, SlopeYears = 5;

    public static LeeCarterFit Fit(Study study, Solution solution, IReadOnlyList<RankedStructure> ranking, Execution execution)
    {
        LeeCarterOptions options = study.Options;
        var goodness = new GoodnessOfFit(solution, study.Cells);
        double[] information = options.Method == LeeCarterMethod.Svd
            ? LeastSquaresInformation(solution, goodness)
            : PoissonInformation(solution, goodness);
        var error = new EstimationError(solution.Layout, options.Method, solution.Theta, information, solution.Predictor);
        (double[] standardErrors, bool[] weak) = error.Normal.Summarise();
        List<Warning> warnings = [.. study.Warnings, .. FitWarnings.Of(solution, goodness, error, weak)];
        if (ranking.Where(other => other.Deviance is null).Select(other => $"'{other.Structure}'").ToArray() is [_, ..] failed)
        {
            warnings.Add(new Warning("structure-left-out", $"The ranking leaves out {Words.List(failed)}, which did not converge. This "
                + "fit is the best of the rest, and may be too large for the data: add a structure without products to compare it with."));
        }
        BootstrapSample? sample = null;
        if (options.BootstrapSamples != 0)
        {
            (error, sample) = error.Bootstrapped(options.BootstrapSamples, execution);
            warnings.AddRange(sample.Warnings);
        }

        double slope = study.Offset is null ? OldAgeSlope(solution) : 0;
        var surface = new Surface(solution.Layout, solution.Predictor.Known, study.Offset, slope);
        var basis = new LeeCarterBasis(surface, solution.Theta, error, LastYearResiduals(solution));
        return new LeeCarterFit(basis, study, solution, goodness, warnings)
        {
            Parameters = Parameters(solution, standardErrors, sample?.Around(solution.Theta)),
            Criteria = options.Method == LeeCarterMethod.Poisson ? study.Criteria(solution, goodness) : null,
            Options = study.Describe(solution.Layout.Structure),
            Ranking = ranking,
            FailedRefits = sample?.Failed ?? 0,
        };
    }

    private static List<Parameter> Parameters(Solution solution, double[] standardErrors, ParameterDraws? refits)
    {
        List<string> names = solution.Layout.Names(_ => true);
        List<Parameter> parameters = [];
        for (int i = 0; i < names.Count; i++)
        {
            if (solution.Predictor.Known[i])
                parameters.Add(new(names[i], refits?.Summarise(i) ?? Estimate.Normal(solution.Theta[i], standardErrors[i])));
            else if (solution.Deathless[i]) parameters.Add(new(names[i], null));
        }
        return parameters;
    }

    private static double[] PoissonInformation(Solution solution, GoodnessOfFit goodness)
    {
        double dispersion = goodness.IsOverdispersed ? goodness.Dispersion!.Value : 1;
        var information = new double[solution.Ratios.Length];
        // The floor keeps a cell whose fitted deaths have vanished among those that were fitted.
        foreach (int cell in solution.Predictor.Cells)
            information[cell] = Math.Max(solution.Cells.Baseline[cell] * solution.Ratios[cell] / dispersion, 1e-30);
        return information;
    }

    private static double[] LeastSquaresInformation(Solution solution, GoodnessOfFit goodness)
    {
        double[] crude = SingularValueFit.LogCrudeRates(solution.Cells);
        double squares = crude.Select((logRate, cell) => Math.Pow(logRate - Math.Log(solution.Ratios[cell]), 2)).Sum();
        // With no residual to measure, as on two years of data, the variance of a log rate is about 1 / deaths.
        double variance = crude.Length > goodness.FreeParameters
            ? squares / (crude.Length - goodness.FreeParameters)
            : solution.Cells.Deaths.Average(deaths => 1 / deaths);
        return Array.ConvertAll(crude, _ => 1 / Math.Max(variance, 1e-30));
    }

    private static double[] LastYearResiduals(Solution solution)
    {
        CellGrid cells = solution.Cells;
        var residuals = new double[cells.Grid.Ages * cells.Grid.Durations];
        for (int i = 0, cell = cells.Grid.Count - residuals.Length; i < residuals.Length; i++, cell++)
            residuals[i] = cells.Deaths[cell] > 0 ? Math.Log(cells.Deaths[cell] / solution.Expected(cells, cell)) : double.NaN;
        return residuals;
    }

    // Least squares of the log fitted rate on age within each duration, weighted by fitted deaths; never below 0.
    private static double OldAgeSlope(Solution solution)
    {
        (CellGrid cells, Grid grid) = (solution.Cells, solution.Cells.Grid);
        double covariance = 0, variance = 0;
        for (int d = 0; d < grid.Durations; d++)
        {
            double weight = 0, ages = 0, logs = 0, squares = 0, products = 0;
            for (int x = Math.Max(0, grid.Ages - SlopeAges); x < grid.Ages; x++)
            {
                double deaths = 0, exposure = 0;
                for (int t = Math.Max(0, grid.Years - SlopeYears); t < grid.Years; t++)
                {
                    deaths += solution.Expected(cells, grid.Cell(x, d, t));
                    exposure += cells.Exposure[grid.Cell(x, d, t)];
                }
                if (!(deaths > 0)) continue;
                double log = Math.Log(deaths / exposure);
                (weight, ages, logs) = (weight + deaths, ages + (deaths * x), logs + (deaths * log));
                (squares, products) = (squares + (deaths * x * x), products + (deaths * x * log));
            }
            if (!(squares - (ages * ages / weight) > 1e-6 * weight)) continue;
            covariance += products - (ages * logs / weight);
            variance += squares - (ages * ages / weight);
        }
        return variance > 0 ? Math.Max(0, covariance / variance) : 0;
    }
}
