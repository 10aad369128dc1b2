using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Studies;

[Verb("init", "Write a study that works on your own data, to run and then to edit")]
internal sealed class InitVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives, cells, visits or a table");
    private readonly Option<string?> study =
        Options.Text("--study", "STUDY.toml", "The study to write (default study.toml); it must not exist yet");
    private readonly DataOptions data = new();
    private Option[] dataOptions = [];

    public override string[] Examples => ["graunt init members.csv", "graunt init members.xlsx --to 2025-12-31 --study pensioners.toml"];

    public override void Define(Command command)
    {
        command.Add(files);
        command.Add(study);
        data.AddTo(command);
        dataOptions = [.. command.Options.Where(option => option != study)];
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string path = parsed.GetValue(study) ?? "study.toml";
        string[] inputs = parsed.GetRequiredValue(files);
        OutputFile.Check(path, inputs);
        if (File.Exists(path))
            throw new InputException($"{path} exists already, and may hold your edits. Remove it, or name another with --study.");
        if (inputs.Contains("-"))
            throw new InputException("A study needs files that it can read again. Save standard input to a file first.");

        var draft = new StudyDraft("Mortality study of " + Words.List(inputs.Select(input => Path.GetFileName(input))));
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        draft.Data([("files", inputs.Select(input => StudyPath(folder, input)).ToArray()), .. dataOptions.Where(parsed.Has).Select(option =>
            Given(option, parsed.GetResult(option)!))]);
        StudySuggestions.Add(draft, inputs, data.Read(parsed), execution);
        OutputFile.Write(path, inputs, stream => stream.Write(Encoding.UTF8.GetBytes(draft.ToString())));

        var report = new Report($"A study in {Path.GetFileName(path)}");
        report.Table("steps", "Steps", draft.Steps).Text("step", "Step", step => step.Name)
            .Text("command", "Command", step => step.Command).Text("purpose", "Purpose", step => step.Purpose);
        return new Outcome(report.Note($"Run it with: graunt run {(path.Contains(' ') ? $"\"{path}\"" : path)}"));
    }

    // A leading @ would name a step.
    private static string StudyPath(string folder, string file) =>
        Path.GetRelativePath(folder, file).Replace(Path.DirectorySeparatorChar, '/') is var relative && relative.StartsWith('@')
            ? "./" + relative
            : relative;

    private static (string, object) Given(Option option, OptionResult result) =>
        (option.Name[2..], option is Option<bool> ? true : result.Tokens.Select(token => token.Value).ToArray());
}
