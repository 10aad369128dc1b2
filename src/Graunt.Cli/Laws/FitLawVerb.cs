using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Laws;
using Graunt.Reports;

namespace Graunt.Cli.Laws;

[Verb("fit law", "Fit Gompertz, Makeham or another law, with covariates")]
internal sealed class FitLawVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly Option<string?> law = Options.Text("--law", "NAME",
        $"{Words.List(MortalityLaw.All.Select(l => l.Name), "or")}; auto takes the best by AIC (default gompertz)");
    private readonly TermsOptions terms = new("Covariates, as in \"sex + benefit + age:benefit + year\"");
    private readonly Option<int?> bootstrap = Options.Bootstrap("Take draws from so many bootstrap refits, not the normal approximation");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit law members.csv --terms \"sex + benefit\" --out report.html --save basis.json",
        "graunt fit law cells.csv --law auto --ages 60-100",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.Add(law);
        terms.AddTo(command);
        command.Add(bootstrap);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string name = parsed.GetValue(law) ?? MortalityLaw.Gompertz.Name;
        MortalityLaw? chosen = name.Equals("auto", StringComparison.OrdinalIgnoreCase) ? null : MortalityLaw.Parse(name);
        Terms covariates = terms.Read(parsed);
        var options = new LawOptions { BootstrapSamples = parsed.GetValue(bootstrap) ?? 0 };
        MortalityData records = data.Records(parsed, files, covariates.ColumnsAndAxes(), execution);
        LawFit fit = chosen?.Fit(records, covariates, options, execution) ?? MortalityLaw.FitBest(records, covariates, options, execution);
        return new Outcome(data.WithSql(fit.ToReport(execution)), fit);
    }
}
