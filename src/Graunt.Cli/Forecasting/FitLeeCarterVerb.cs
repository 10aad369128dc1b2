using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Forecasting;
using Graunt.IO;
using Graunt.IO.Warehouse;
using Graunt.Reports;

namespace Graunt.Cli.Forecasting;

[Verb("fit lee-carter", "Fit rates by age, duration and year, ready to forecast")]
internal sealed class FitLeeCarterVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE",
        "Cells, dated lives, or Human Mortality Database deaths and exposures");
    private readonly Option<string[]?> structures = Options.List("--structure", "TERMS",
        $"A sum such as \"age + duration + age*year\", or {Words.List(Structure.ShortNames.Keys, "or")} (default classic). "
        + "Give several to rank them and keep the best by BIC");
    private readonly Option<LeeCarterMethod?> method = Options.Choice<LeeCarterMethod>("--method",
        "Poisson likelihood (default), or SVD for the classic model");
    private readonly Option<string?> offset = Options.Text("--offset", "BASIS",
        "A table or saved model, such as for healthy lives, that the rates are relative to");
    private readonly Option<int?> backTest = Options.Whole("--back-test", "YEARS",
        "Last years to hold out and forecast (default up to 5 among several structures)");
    private readonly Option<int?> starts = Options.Whole("--starts", "N", "Starting points to climb from (default up to 8)", 1);
    private readonly Option<int?> bootstrap = Options.Bootstrap("Take draws from so many bootstrap refits, not the normal approximation");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit lee-carter Deaths_1x1.txt Exposures_1x1.txt --where sex=Female --ages 50-100 --save fit.json",
        "graunt fit lee-carter claims.csv --structure classic,duration-shift,duration-index --out report.html",
        "graunt fit lee-carter claims.csv --structure \"age + duration + age*year\" --offset healthy.json",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(structures, method, offset, backTest, starts, bootstrap);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Structure[] chosen = Array.ConvertAll(parsed.GetList(structures) ?? ["classic"], Structure.Parse);
        string? offsetPath = parsed.GetValue(offset);
        FittedModel? healthy = offsetPath is null ? null : BasisFile.Read(offsetPath);
        var options = new LeeCarterOptions
        {
            Method = parsed.GetValue(method) ?? LeeCarterMethod.Poisson,
            Offset = healthy?.Basis,
            BackTest = parsed.GetValue(backTest),
            Starts = parsed.GetValue(starts),
            BootstrapSamples = parsed.GetValue(bootstrap) ?? 0,
        };
        string[] covariates = ["sex", .. healthy?.Basis.Variables.Select(variable => variable.Name) ?? []];
        ReadOptions reading = data.Read(parsed, covariates) with { LeavesOutUnexposedDeaths = true };
        string[] axes = chosen.Any(structure => structure.Uses(Axis.Duration)) ? ["age", "duration"] : ["age"];
        MortalityData records =
            data.Records(parsed, files, new CellRequest(axes) { IfPresent = ["year", .. covariates] }, reading, execution);
        LeeCarterFit fit = LeeCarter.FitBest(records, chosen, options, execution);
        Report report = data.WithSql(fit.ToReport());
        if (healthy is not null) report.Data(BasisFile.Inputs(offsetPath!, healthy)).Warn(healthy.Warnings.Select(OfOffset));
        return new Outcome(report, fit);
    }

    private static Warning OfOffset(Warning warning) => warning with { Message = $"The offset: {warning.Message}" };
}
