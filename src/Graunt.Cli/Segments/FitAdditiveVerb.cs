using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Reports;
using Graunt.Segments;

namespace Graunt.Cli.Segments;

[Verb("fit additive", "Fit Lin and Ying's additive hazards, or Aalen's age-varying ones")]
internal sealed class FitAdditiveVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly TermsOptions terms = new("Covariates, as in \"sex + benefit\"");
    private readonly Option<bool> ageVarying = Options.Flag("--age-varying", "Let the effects change with age (Aalen's model)");
    private readonly Option<string[]?> strata =
        Options.List("--strata", "COLUMNS", "Factors whose levels each have a baseline of their own");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit additive members.csv --terms \"sex + smoker\" --save basis.json",
        "graunt fit additive cells.csv --terms area --age-varying --out report.html",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        terms.AddTo(command);
        command.AddAll(ageVarying, strata);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Terms covariates = terms.Read(parsed);
        var options = new AdditiveOptions { AgeVarying = parsed.GetValue(ageVarying), Strata = parsed.GetList(strata) ?? [] };
        MortalityData records = data.Records(parsed, files, covariates.ColumnsAndAxes().Concat(options.Strata), execution);
        AdditiveFit fit = AdditiveHazards.Fit(records, covariates, options, execution);
        return new Outcome(data.WithSql(fit.ToReport(execution)), fit);
    }
}
