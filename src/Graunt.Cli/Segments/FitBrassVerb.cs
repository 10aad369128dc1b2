using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Reports;
using Graunt.Segments;

namespace Graunt.Cli.Segments;

[Verb("fit brass", "Fit a table to a standard by Brass's relation between logits")]
internal sealed class FitBrassVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly StandardOptions standard = new();
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit brass members.csv --where sex=M --standard population.csv --save basis.json",
        "graunt fit brass cells.csv --standard table.xml --ages 60-95 --objective least-squares",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        standard.AddTo(command);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Basis table = standard.Read(parsed);
        MortalityData records = data.Records(parsed, files, [], execution);
        BrassFit fit = Brass.Fit(records, table, new BrassOptions { Objective = standard.Objective(parsed) }, execution);
        return new Outcome(data.WithSql(fit.ToReport(execution)), fit);
    }
}
