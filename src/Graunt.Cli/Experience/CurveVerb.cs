using System.CommandLine;
using Graunt.Experience;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Experience;

[Verb("curve", "Survival by age with no model: Kaplan-Meier and Nelson-Aalen")]
internal sealed class CurveVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("file", "Member records");
    private readonly Option<string[]?> by = Options.By("Columns whose groups each get a curve, separated by commas");
    private readonly Option<double?> startAge = Options.StartAge("Measure survival from this age (default the first entry)");
    private readonly Option<double[]?> at = Options.At("Ages at which to report, as in 70,80,90 (default every death)");
    private readonly DataOptions data = new();

    public override string[] Examples => ["graunt curve members.csv --by sex --start-age 65 --at 75,85,95"];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(by, startAge, at);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        var options = new CurveOptions { By = parsed.GetList(by) ?? [], StartAge = parsed.GetValue(startAge) };
        Lives lives = LivesFile.Read(parsed.GetRequiredValue(files), data.Read(parsed, options.By), execution);
        return new Outcome(lives.Curves(options, execution).ToReport(parsed.GetList(at)));
    }
}
