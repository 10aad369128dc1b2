using System.CommandLine;
using Graunt.Experience;
using Graunt.IO;
using Graunt.MultiState;
using Graunt.Reports;

namespace Graunt.Cli.Experience;

[Verb("curve", "Survival by age with no model: Kaplan-Meier, Nelson-Aalen and Aalen-Johansen")]
internal sealed class CurveVerb : Verb
{
    private readonly Argument<string[]> files =
        Options.Files("file", "Member records, or visits with a row at the exact age of every move");
    private readonly Option<string[]?> by = Options.By("Columns whose groups each get a curve, separated by commas");
    private readonly Option<double?> startAge = Options.StartAge("Measure survival from this age (default the first entry)");
    private readonly Option<double[]?> at = Options.At("Ages at which to report, as in 70,80,90 (default every death)");
    private readonly Option<string[]?> exits = Options.List("--exits", "STATUSES", "Statuses that are competing exits, as in dead,lapsed");
    private readonly Option<string?> cause = Options.Text("--cause", "COLUMN", "The column that gives competing causes of death");
    private readonly Option<string?> state =
        Options.Text("--state", "STATE", "For visits, the state in which lives start (default the mix observed)");
    private readonly DataOptions data = new();

    public override string[] Examples =>
    [
        "graunt curve members.csv --by sex --start-age 65 --at 75,85,95",
        "graunt curve policies.csv --exits dead,lapsed --start-age 40",
        "graunt curve moves.csv --state well --start-age 60 --at 70,80",
    ];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(by, startAge, at, exits, cause, state);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string[] paths = parsed.GetRequiredValue(files), groups = parsed.GetList(by) ?? [];
        double[]? ages = parsed.GetList(at);
        string? causes = parsed.GetValue(cause);
        ReadOptions reading = data.Read(parsed, causes is null ? groups : [.. groups, causes]);
        var states = new StateCurveOptions { By = groups, StartAge = parsed.GetValue(startAge), State = parsed.GetValue(state) };
        if (DataFile.KindOf(paths[0], reading) == DataKind.Visits)
        {
            parsed.Refuse("to visits, whose states are the exits", exits, cause);
            return new Outcome(VisitsFile.Read(paths, reading, execution).Curves(states, execution).ToReport(ages));
        }
        parsed.Refuse("to lives, which all start alive", state);
        if (parsed.GetList(exits) is { } statuses)
        {
            parsed.Refuse("with --exits", cause);
            Lives leaving = ExitsFile.Read(paths, statuses, reading, execution);
            return new Outcome(leaving.ExitCurves(ExitsFile.StatusColumn, states, execution).ToReport(ages));
        }
        Lives lives = LivesFile.Read(paths, reading, execution);
        return new Outcome(causes is null
            ? lives.Curves(new CurveOptions { By = groups, StartAge = states.StartAge }, execution).ToReport(ages)
            : lives.ExitCurves(causes, states, execution).ToReport(ages));
    }
}
