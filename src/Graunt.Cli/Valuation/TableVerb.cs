using System.CommandLine;
using Graunt.IO;
using Graunt.Reports;
using Graunt.Valuation;

namespace Graunt.Cli.Valuation;

[Verb("table", "A life table for each profile of a basis, with limits")]
internal sealed class TableVerb : Verb
{
    private const string Xtbml = ".xml";

    private readonly Argument<string> file = Options.File("BASIS", "A saved model or a standard table");
    private readonly Option<double?> duration = BasisOptions.Duration();
    private readonly Option<int?> draws = Options.Draws("Draws behind the limits (default 1,000; 0 for none)");
    private readonly BasisOptions bases = new();
    private readonly DataOptions data = new(DataOptionSet.Format);

    private readonly Option<WholeRange?> ages = Options.Parsed<WholeRange?>("--ages", "60-110",
        "Ages of the table (default from the start of the data to the end of the basis)", text => WholeRange.Parse(text));

    public override string[] Examples =>
    [
        "graunt table basis.json --out table.csv --out table.html",
        "graunt table basis.json --set sex=F --out female.xml",
    ];

    public override string[] ExtraExtensions => [Xtbml];

    public override void Define(Command command)
    {
        command.Add(file);
        command.AddAll([ages, .. bases.All, duration, draws]);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Basis basis = bases.Read(parsed, parsed.GetRequiredValue(file), data.Read(parsed));
        LifeTable table = basis.Tabulate(new LifeTableOptions
        {
            Ages = parsed.GetValue(ages),
            Profile = bases.Profile(parsed, basis),
            StateMix = bases.StateMix(parsed),
            Duration = parsed.GetValue(duration),
            Year = bases.CohortYear(parsed),
            Draws = parsed.GetValue(draws) ?? DrawSet.Usual,
        }, execution);
        // Refused now, so that no other output is written first.
        if (Invocation.Outputs(parsed).Any(path => path.EndsWith(Xtbml, StringComparison.OrdinalIgnoreCase)))
            XtbmlFile.RequireOneProfile(table);
        Outcome outcome = bases.Finish(table.ToReport());
        outcome.Writers[Xtbml] = table.SaveXtbml;
        return outcome;
    }
}
