using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Experience;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Experience;

[Verb("expose", "Deaths, exposure, crude rates and actual over expected, split as you choose")]
internal sealed class ExposeVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("file", "Member records, or cells of deaths and exposure");
    private readonly Option<string[]?> by =
        Options.By("Any of age, year, duration and the file's columns, separated by commas (default age)");
    private readonly Option<string?> expected =
        Options.Text("--expected", "BASIS", "A standard table or saved model, for actual over expected");
    private readonly Option<Profile?> set = Options.Set("A covariate of the expected basis to use for every row, as in sex=M");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt expose members.csv --by age,sex --out experience.html",
        "graunt expose members.csv --by year --from 2015-01-01 --to 2019-12-31 --expected table.csv",
        "graunt expose clickhouse://analyst@warehouse:8123/study.members --by age,year,sex --show-sql",
    ];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(by, expected, set);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string[] paths = parsed.GetRequiredValue(files);
        string? basisPath = parsed.GetValue(expected);
        FittedModel? model = basisPath is null ? null : BasisFile.Read(basisPath);
        var options = new ExposureOptions
        {
            By = parsed.GetList(by) ?? [Axes.AgeName],
            Expected = model?.Basis,
            Profile = parsed.GetValue(set),
        };
        ReadOptions reading = data.Read(parsed, options.Columns);
        ExposureTable table = data.FromTable(parsed, paths, source => source.Expose(options, reading, execution))
            ?? ExposeFiles(paths, options, reading, execution);
        Report report = data.WithSql(table.ToReport());
        if (model is null) return new Outcome(report);
        Warning[] inherited = [.. model.Warnings.Except(report.Warnings)
            .Select(w => w with { Message = $"From the expected basis: {w.Message}" })];
        return new Outcome(report.Data(BasisFile.Inputs(basisPath!, model)).Warn(inherited));
    }

    private static ExposureTable ExposeFiles(string[] paths, ExposureOptions options, ReadOptions reading, Execution execution) =>
        DataFile.KindOf(paths[0], reading) == DataKind.Lives
            ? LivesFile.ReadBatches(paths, reading, execution).Expose(options, execution)
            : DataFile.Read(paths, reading with { Covariates = [.. options.Columns, .. Measures.AmountColumns] }, execution)
                .Expose(options, execution);
}
