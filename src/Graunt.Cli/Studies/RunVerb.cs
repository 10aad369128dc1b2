using System.CommandLine;
using Graunt.Reports;

namespace Graunt.Cli.Studies;

[Verb("run", "Run a whole study from one file, repeatably")]
internal sealed class RunVerb : Verb
{
    private readonly Argument<string> file = Options.File("STUDY", "A study in TOML, as 'graunt init' writes one");
    private readonly Option<string?> folder =
        Options.Text("--folder", "FOLDER", "Where the report, workbook and models go (default NAME-results, beside the study)");

    public override string[] Examples => ["graunt run study.toml", "graunt run study.toml --folder review"];

    public override void Define(Command command)
    {
        command.Add(file);
        command.Add(folder);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string path = parsed.GetRequiredValue(file), results = parsed.GetValue(folder) ?? Path.ChangeExtension(path, null) + "-results";
        Study study = StudyFile.Read(path);
        if (parsed.GetResult("--seed") is null && study.Seed is { } seed) execution = execution with { Seed = seed };
        Report report = new StudyRunner(study, Path.GetFullPath(results), execution).Run();
        return new Outcome(report.Note($"The report, the workbook and the models are in {results}."));
    }
}
