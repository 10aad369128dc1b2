using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Reports;
using Graunt.Segments;

namespace Graunt.Cli.Segments;

[Verb("fit cox", "Fit Cox's proportional hazards, with late entry")]
internal sealed class FitCoxVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly TermsOptions terms = new("Covariates, as in \"sex + benefit + log(amount)\"");
    private readonly Option<CoxTies?> ties =
        Options.Choice<CoxTies>("--ties", "Rule for deaths at the same age (default efron; cells take breslow)");
    private readonly Option<string[]?> strata =
        Options.List("--strata", "COLUMNS", "Factors whose levels each have a baseline of their own");
    private readonly Option<string?> cluster =
        Options.Text("--cluster", "COLUMN", "Robust errors, with rows that agree in this column (usually id) as one life");
    private readonly Option<double[]?> at = Options.At("Ages at which to give the cumulative baseline");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit cox members.csv --terms \"sex + benefit\" --out report.html --save basis.json",
        "graunt fit cox policies.csv --terms product --strata sex --cluster id",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        terms.AddTo(command);
        command.AddAll(ties, strata, cluster, at);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Terms covariates = terms.Read(parsed);
        var options = new CoxOptions
        {
            Ties = parsed.GetValue(ties),
            Strata = parsed.GetList(strata) ?? [],
            Cluster = parsed.GetValue(cluster),
        };
        IEnumerable<string> columns = covariates.ColumnsAndAxes().Concat(options.Strata).Append(options.Cluster).OfType<string>();
        MortalityData records = data.Records(parsed, files, columns, execution);
        CoxFit fit = Cox.Fit(records, covariates, options, execution);
        return new Outcome(data.WithSql(fit.ToReport(execution, parsed.GetList(at))), fit);
    }
}
