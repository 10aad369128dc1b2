using System.CommandLine;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Checking;

[Verb("check", "What is wrong or odd in the data")]
internal sealed class CheckVerb : Verb
{
    private const int BadInput = 2;

    private readonly Argument<string[]> files = Options.Files("file", "Member records, cells, visits or a table");
    private readonly DataOptions data = new();

    public override string[] Examples => ["graunt check members.csv", "graunt check members.xlsx --out problems.csv --out check.html"];

    public override void Define(Command command)
    {
        command.Add(files);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        ReadOptions options = data.Read(parsed);
        DataCheck check = DataCheck.Run(parsed.GetRequiredValue(files), options, execution);
        return new Outcome(check.ToReport()) { ExitCode = check.InvalidRows.Count > 0 && !options.SkipInvalid ? BadInput : 0 };
    }
}
