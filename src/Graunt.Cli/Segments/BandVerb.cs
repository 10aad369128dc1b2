using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Reports;
using Graunt.Segments;

namespace Graunt.Cli.Segments;

[Verb("band", "Group a many-level factor or an amount into a few mortality bands")]
internal sealed class BandVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly Option<string?> by = Options.Text("--by", "COLUMN", "The column to band (required)");
    private readonly Option<int?> bands = Options.Whole("--bands", "N", "The number of bands (default 3)", 2);
    private readonly Option<int?> quantiles =
        Options.Whole("--quantiles", "N", "Equal groups that a number is first cut into (default 10)", 2);
    private readonly Option<BandWeights?> weights = Options.Choice<BandWeights>("--weights", "How much each level counts (default equal)");
    private readonly Option<string?> terms = Options.Text("--terms", "TERMS", "Other covariates to allow for, as in sex");
    private readonly Option<string[]?> factors =
        Options.List("--factor", "COLUMNS", "Numeric columns to take as levels, the banded one among them");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt band members.csv --by postcode_type --bands 3 --weights deaths --out bands.html",
        "graunt band members.csv --by amount --quantiles 4 --bands 2 --terms sex",
    ];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(by, bands, quantiles, weights, terms, factors);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string column = parsed.GetValue(by) ?? throw new InputException("Name the column to band, as in --by amount.");
        ILookup<bool, string> isBanded = (parsed.GetList(factors) ?? [])
            .ToLookup(name => name.Equals(column, StringComparison.OrdinalIgnoreCase));
        var usual = new BandOptions();
        BandOptions options = usual with
        {
            Bands = parsed.GetValue(bands) ?? usual.Bands,
            Quantiles = parsed.GetValue(quantiles),
            AsFactor = isBanded[true].Any(),
            Weights = parsed.GetValue(weights) ?? usual.Weights,
            Terms = isBanded[false].Aggregate(Terms.Parse(parsed.GetValue(terms) ?? ""), (all, name) => all.WithFactor(name)),
        };
        MortalityData records = data.Records(parsed, files, options.Terms.ColumnsAndAxes().Append(column), execution);
        return new Outcome(data.WithSql(Banding.Find(records, column, options, execution).ToReport()));
    }
}
