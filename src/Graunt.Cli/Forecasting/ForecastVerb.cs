using System.CommandLine;
using Graunt.Forecasting;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Forecasting;

[Verb("forecast", "Project a Lee-Carter fit into the future, as a basis")]
internal sealed class ForecastVerb : Verb
{
    private readonly Argument<string> model = Options.File("MODEL", "A model saved by 'graunt fit lee-carter'");
    private readonly Option<int?> horizon = Options.Whole("--horizon", "YEARS",
        "Years to tabulate (default 20); a saved forecast goes on past them", 1);
    private readonly Option<string[]?> indices = Options.List("--index", "NAME=MODEL",
        "An index's time series, as in k2=no-drift: drift, no-drift or ar1 (default drift, and ar1 for cohorts)");
    private readonly Option<JumpOff?> jumpOff = Options.Choice<JumpOff>("--jump-off",
        "Start from the last year's fitted (default) or crude rates");
    private readonly Option<ForecastUncertainty?> uncertainty = Options.Choice<ForecastUncertainty>("--uncertainty",
        "The indices' noise alone; with the error in their drifts; or with the error in the fit too (default)");
    private readonly Option<int?> draws = Options.Draws("Simulated paths behind the limits (default 2000; 0 for none)");
    private readonly Option<int?> bootstrap = Options.Bootstrap("Take the error in the fit from so many bootstrap refits");

    public override string[] Examples =>
    [
        "graunt forecast fit.json --horizon 30 --out fan.html --save forecast.json",
        "graunt forecast fit.json --index k2=ar1 --jump-off observed --bootstrap 500",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(model);
        command.AddAll(horizon, indices, jumpOff, uncertainty, draws, bootstrap);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        var usual = new ForecastOptions();
        var options = new ForecastOptions
        {
            Horizon = parsed.GetValue(horizon) ?? usual.Horizon,
            Indices = Array.ConvertAll(parsed.GetList(indices) ?? [], ToIndex),
            JumpOff = parsed.GetValue(jumpOff) ?? usual.JumpOff,
            Uncertainty = parsed.GetValue(uncertainty) ?? usual.Uncertainty,
            Draws = parsed.GetValue(draws) ?? usual.Draws,
            BootstrapSamples = parsed.GetValue(bootstrap) ?? 0,
        };
        string path = parsed.GetRequiredValue(model);
        MortalityForecast forecast = ModelFile.Open(path).Forecast(options, execution);
        return new Outcome(forecast.ToReport().Data([ModelFile.AsInput(path)]).Detail("Seed", Words.Exact(execution.Seed)), forecast);
    }

    private static (string, IndexModel) ToIndex(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [string name, string choice]
            ? (name, Options.ToChoice<IndexModel>(choice))
            : throw new InputException($"--index '{text}' is not an index and its model. Write it as in k=no-drift.");
}
