using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Reports;
using Graunt.Segments;
using Graunt.Valuation;

namespace Graunt.Cli.Segments;

[Verb("fit segments", "Fit tables for thin segments, and compare their estimation risk")]
internal sealed class FitSegmentsVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly Option<string?> segment = Options.Text("--segment", "COLUMN", "The column that names the segments (required)");
    private readonly Option<string?> baseLevel =
        Options.Text("--base", "LEVEL", "The segment that the others borrow from (default: the one with most deaths)");
    private readonly Option<SegmentMethod?> method =
        Options.Choice<SegmentMethod>("--method", "The tables to keep (default cox); all are compared");
    private readonly StandardOptions standard = new();
    private readonly Option<int?> draws = Options.Draws("Times to resample the crude rates and refit (default 1000)");
    private readonly Option<int?> age =
        Options.Whole("--age", "AGE", "Age at which the life expectancy and assurance start (default: the data's first)");
    private readonly Option<int?> until =
        Options.Whole("--until", "AGE", "Age at which the life expectancy stops (default: the end of the data)");
    private readonly Option<int?> term = Options.Whole("--term", "YEARS", "Term of the assurance (default 20)", 1);
    private readonly Option<double?> interest = Options.Interest("Annual effective interest on the assurance (default 3%)");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit segments members.csv --segment country --standard population.csv --out report.html --save basis.json",
        "graunt fit segments cells.csv --segment area --base G1 --standard table.xml --ages 60-90 --method separate",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(segment, baseLevel, method);
        standard.AddTo(command);
        command.AddAll(draws, age, until, term, interest);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string column = parsed.GetValue(segment)
            ?? throw new InputException("Name the column that holds the segments, as in --segment country.");
        var usual = new SegmentOptions();
        SegmentOptions options = usual with
        {
            Method = parsed.GetValue(method) ?? usual.Method,
            Base = parsed.GetValue(baseLevel),
            Objective = standard.Objective(parsed),
            Draws = parsed.GetValue(draws) ?? usual.Draws,
            Age = parsed.GetValue(age),
            Until = parsed.GetValue(until),
            Term = parsed.GetValue(term),
            Interest = parsed.GetValue(interest) is { } rate ? Interest.Annual(rate) : usual.Interest,
        };
        Basis table = standard.Read(parsed);
        MortalityData records = data.Records(parsed, files, [column], execution);
        SegmentsFit fit = SegmentTables.Fit(records, column, table, options, execution);
        return new Outcome(data.WithSql(fit.ToReport(execution)), fit);
    }
}
