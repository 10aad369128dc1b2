using Graunt.Forecasting.Fitting;
using Graunt.Forecasting.Projection;

namespace Graunt.Forecasting;

/// <summary>How a Lee-Carter model is estimated.</summary>
public enum LeeCarterMethod
{
    /// <summary>Maximum likelihood, with Poisson deaths.</summary>
    Poisson,

    /// <summary>
    /// The singular value decomposition of the log rates, with no second-stage adjustment. It fits the classic structure only.
    /// </summary>
    Svd,
}

/// <summary>How to fit a model of the Lee-Carter family.</summary>
public sealed record LeeCarterOptions
{
    /// <summary>The method; Poisson likelihood by default.</summary>
    public LeeCarterMethod Method { get; init; }

    /// <summary>
    /// A basis that the rates are relative to, such as one for healthy lives. It is read at the middle of each cell, at its ultimate
    /// rates if it is select, and is taken as known. Its covariates become the model's.
    /// </summary>
    public Basis? Offset { get; init; }

    /// <summary>
    /// The number of starting points. By default: 1 without products, 2 for the classic model on ample data, and otherwise 8.
    /// </summary>
    public int? Starts { get; init; }

    /// <summary>The number of bootstrap refits behind the errors and draws, at least 20; 0 for the normal approximation.</summary>
    public int BootstrapSamples { get; init; }

    /// <summary>
    /// The last years to hold out and forecast; 0 for no back-test. By default there is none for one structure, and among several it is
    /// a quarter of the years, up to 5.
    /// </summary>
    public int? BackTest { get; init; }
}

/// <summary>Fits and forecasts log rates that are sums of additive and multiplicative terms in age, duration and year.</summary>
public static class LeeCarter
{
    internal const string MethodName = "lee-carter";

    /// <summary>
    /// Fits a structure, the classic one by default. Rows that share an age, duration and year are added together, and cells without
    /// exposure are left out.
    /// </summary>
    /// <exception cref="FitException">No start converged.</exception>
    public static LeeCarterFit Fit(MortalityData data, Structure? structure = null, LeeCarterOptions? options = null,
        Execution? execution = null) =>
        FitBest(data, [structure ?? Structure.Classic], options, execution);

    /// <summary>
    /// Fits each structure to the same cells, and returns the fit with the lowest BIC. <see cref="LeeCarterFit.Ranking"/> lists them all,
    /// with their back-tests and any that failed.
    /// </summary>
    /// <exception cref="FitException">No structure converged.</exception>
    public static LeeCarterFit FitBest(MortalityData data, IEnumerable<Structure> structures, LeeCarterOptions? options = null,
        Execution? execution = null)
    {
        (options, execution) = (options ?? new LeeCarterOptions(), execution ?? Execution.Default);
        Structure[] distinct = [.. structures.DistinctBy(structure => structure.ToString())];
        if (distinct.Length == 0) throw new InputException("There is no structure to fit. Give at least one.");
        var study = new Study(data, distinct, options, execution);
        if (distinct.Length == 1 && options.BackTest is null or 0)
            return LeeCarterFitter.Fit(study, Solution.Find(study.Cells, distinct[0], options, execution), [], execution);
        (Solution best, IReadOnlyList<RankedStructure> ranking) = StructureRanking.Of(study, distinct, execution);
        return LeeCarterFitter.Fit(study, best, ranking, execution);
    }

    /// <summary>Projects the indices of a Lee-Carter fit, new or reopened. Any other model, or one without an index, is refused.</summary>
    public static MortalityForecast Forecast(this FittedModel model, ForecastOptions? options = null, Execution? execution = null) =>
        Forecaster.Forecast(model, options ?? new ForecastOptions(), execution ?? Execution.Default);
}
