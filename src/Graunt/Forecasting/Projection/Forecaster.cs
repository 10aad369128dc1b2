using Graunt.Forecasting.Fitting;

namespace Graunt.Forecasting.Projection;

/// <summary>Checks a request for a forecast, and makes it.</summary>
internal static class Forecaster
{
    /// <summary>Fewer years than this say little about a trend.</summary>
    private const int FewYears = 10;

    public static MortalityForecast Forecast(FittedModel model, ForecastOptions options, Execution execution)
    {
        LeeCarterBasis fit = Checked(model, options);
        List<Warning> warnings = [.. model.Warnings];
        var rules = new ForecastRules(IndexModels.Chosen(fit.Layout.Structure, options.Indices), options.JumpOff, options.Uncertainty);
        var basis = new ForecastBasis(fit, rules);
        if (options.BootstrapSamples != 0)
        {
            (EstimationError error, BootstrapSample refits) = fit.Error.Bootstrapped(options.BootstrapSamples, execution);
            basis = new ForecastBasis(fit.With(error), rules);
            warnings.AddRange(refits.Warnings);
        }
        IndexSeries[] series = [.. basis.Scenario.Processes.SelectMany(process => process.Series)];
        var sample = new ForecastSample(basis, options.Horizon, options.Draws, execution);
        var provenance = new Provenance(model.Inputs, [], []) { Selections = model.Selections };
        return new MortalityForecast(sample, provenance, warnings.Concat(Warnings(basis, series)))
        {
            Rates = sample.Rates(execution),
            Parameters = [.. series.SelectMany(Parameters)],
            Options = Describe(model, basis),
        };
    }

    private static LeeCarterBasis Checked(FittedModel model, ForecastOptions options)
    {
        if (model.Basis is not LeeCarterBasis fit)
        {
            throw new InputException(model.Basis is ForecastBasis
                ? "This model is a forecast already. Give the fit that it was made from, or tabulate it with 'graunt table'."
                : $"Only a Lee-Carter fit can be forecast, and this is: {model.Basis.Name}. Make one with 'graunt fit lee-carter --save'.");
        }
        if (!fit.Layout.Structure.Uses(Axis.Year))
            throw new InputException($"The structure '{fit.Layout.Structure}' does not change with time. Fit one with a term in year, "
                + "such as age*year.");
        if (options.Horizon is < 1 or > ForecastBasis.MostYears)
            throw new InputException($"--horizon takes from 1 to {ForecastBasis.MostYears} years after the data, not {options.Horizon}.");
        if (options.Draws is not (0 or >= 20))
            throw new InputException($"--draws takes at least 20 draws, or 0 for no limits, not {options.Draws}.");
        return options.BootstrapSamples == 0 || options.Uncertainty == ForecastUncertainty.Full
            ? fit
            : throw new InputException("--bootstrap applies only to --uncertainty full, as the others take the fitted effects as known. "
                + "Leave one out.");
    }

    private static IEnumerable<Parameter> Parameters(IndexSeries series)
    {
        double error = series.TrendError * series.Volatility;
        if (series.Model == IndexModel.Drift) yield return new($"{series.Name}.drift", Estimate.Normal(series.Drift, error));
        if (series.Model == IndexModel.Ar1)
        {
            yield return new($"{series.Name}.mean", Estimate.Normal(series.Mean, error));
            yield return new($"{series.Name}.persistence", Estimate.Normal(series.Persistence, series.PersistenceError));
        }
        yield return new($"{series.Name}.volatility", Estimate.Known(series.Volatility));
    }

    private static Dictionary<string, string> Describe(FittedModel model, ForecastBasis basis)
    {
        var flags = new Dictionary<string, string>(model.Options)
        {
            ["index"] = string.Join(", ", basis.Layout.Effects.Index().Where(effect => effect.Item.IsIndex)
                .Select(effect => $"{effect.Item.Name}={IndexModels.Names[(int)basis.Rules.Models[effect.Index]]}")),
            ["jump-off"] = basis.Rules.JumpOff.ToString().ToLowerInvariant(),
            ["uncertainty"] = basis.Rules.Uncertainty.ToString().ToLowerInvariant(),
        };
        if (basis.Fit.StoredDraws is { } refits) flags["bootstrap"] = Words.Exact(refits);
        return flags;
    }

    private static IEnumerable<Warning> Warnings(ForecastBasis basis, IndexSeries[] series)
    {
        if (basis.Layout.Grid.Years < FewYears)
        {
            yield return new Warning("few-years", $"The trend and its noise rest on only {basis.Layout.Grid.Years} years, and the "
                + "limits take the size of the noise as known, so they are too narrow. Fit more years if there are any.");
        }
        string[] persistent = [.. series.Where(s => s.Model == IndexModel.Ar1 && Math.Abs(s.Persistence) >= IndexSeries.MostPersistence)
            .Select(s => s.Name)];
        if (persistent.Length > 0)
        {
            yield return new Warning("not-stationary", $"The data shows no return to a mean in {Words.List(persistent)}, so the "
                + $"persistence is held at {Words.Exact(IndexSeries.MostPersistence)}. A random walk may suit better: choose it "
                + "with --index.");
        }
        if (basis.Rules.JumpOff == JumpOff.Observed && basis.Fit.LastYearResiduals.Count(double.IsNaN) is > 0 and int missing)
        {
            yield return new Warning("jump-off-fitted", $"In {basis.Layout.Data.LastYear}, {Words.Count(missing, "cell")} had no "
                + "deaths and so start from the fitted rate. Crude rates this thin carry their noise into every year: prefer "
                + "--jump-off fitted.");
        }
        if (basis.Surface.Offset?.Basis is { DrawKind: DrawKind.Forecast } offset)
        {
            yield return new Warning("offset-known", $"The offset, {offset.Name}, follows its central path in every draw. The limits cover "
                + "mortality relative to it, and leave out the uncertainty of its own trend.");
        }
    }
}
