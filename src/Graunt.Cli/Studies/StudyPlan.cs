using System.CommandLine;
using Graunt.IO.Warehouse;

namespace Graunt.Cli.Studies;

/// <summary>A step made into a command line.</summary>
/// <param name="Name">Its name, which its files take.</param>
/// <param name="Place">Where it stands in the study file.</param>
/// <param name="Arguments">The command line.</param>
/// <param name="MakesModel">Whether it leaves a model.</param>
internal sealed record PlannedStep(string Name, string Place, List<string> Arguments, bool MakesModel);

/// <summary>Turns a study's steps into command lines that write into a working folder, and checks all of them before any is run.</summary>
internal sealed class StudyPlan
{
    /// <summary>The files that every study writes.</summary>
    public static readonly string[] Results = ["report.html", "results.xlsx", "results.json"];

    private static readonly string[] OwnKeys = ["name", "command", "files"];
    private static readonly string[] FilePlaceholders = ["FILE", "BASIS", "TABLE", "SCALE"];

    private readonly Study study;
    private readonly string working;

    public StudyPlan(Study study, string working)
    {
        (this.study, this.working) = (study, working);
        Inputs.Add(study.Path);
        foreach (StudyStep step in study.Steps) Steps.Add(Plan(step));
        if (study.Data.Count > 0 && study.Steps.All(step => step.Find("files") is not null))
            throw study.Data[0]
                .Refuse("no step uses [data], which is for the steps that name no files. Remove it, or remove files from those steps.");
    }

    public List<PlannedStep> Steps { get; } = [];

    /// <summary>The full paths of the files that the study reads from outside itself.</summary>
    public List<string> Inputs { get; } = [];

    /// <summary>The names of the files that the study may write.</summary>
    public HashSet<string> Outputs { get; } = new(Results, StringComparer.OrdinalIgnoreCase);

    private PlannedStep Plan(StudyStep step)
    {
        Setting command = step.Find("command")
            ?? throw step.Settings.FirstOrDefault(s => Words.Suggest(s.Key, ["command"]).Length > 0)?.Unknown("a step", OwnKeys)
            ?? new InputException($"{step.Place}: this step has no command. Add one, as in command = \"fit law\".");
        List<string> arguments = [.. command.Single.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        Invocation verb = At(command.Place, () => new Invocation([.. arguments]));
        if (verb.Entry.Names.Length != arguments.Count || verb.Verb is RunVerb or InitVerb)
            throw command.Refuse($"'{command.Single}' cannot be a step. Give a command's name alone, and its files and options as keys.");

        string name = Name(step, verb);
        Dictionary<string, Option> options = verb.Command.Options.Where(o => o.Name is not ("--json" or "--save" or "--threads"))
            .ToDictionary(o => o.Name[2..]);
        bool usesData = step.Find("files") is null && verb.Command.Arguments.Any(argument => argument.Arity.MinimumNumberOfValues > 0);
        Setting[] settings = [.. step.Settings.Concat(usesData ? study.Data : []).DistinctBy(setting => setting.Key)];
        arguments.AddRange(settings.Where(setting => setting.Key == "files").SelectMany(files =>
            files.Values.Select(file => Input(files, file))));
        foreach (Setting setting in settings.Where(setting => !OwnKeys.Contains(setting.Key)))
        {
            Option option = options.GetValueOrDefault(setting.Key)
                ?? throw setting.Unknown($"the step '{name}' ({verb.Entry.Path})", [.. OwnKeys, .. options.Keys]);
            arguments.AddRange(Arguments(setting, option));
        }
        try
        {
            _ = new Invocation([.. arguments]).CommandLine();
        }
        catch (InputException error)
        {
            string place = settings.FirstOrDefault(setting =>
                error.Message.StartsWith($"--{setting.Key}:", StringComparison.Ordinal))?.Place ?? step.Place;
            throw new InputException($"{place}: {error.Message}", error);
        }
        if (verb.Verb.MakesModel && !Outputs.Add(name + ".json"))
            throw new InputException($"{step.Place}: the study already writes {name}.json. Rename the step.");
        return new PlannedStep(name, step.Place, arguments, verb.Verb.MakesModel);
    }

    private string Name(StudyStep step, Invocation verb)
    {
        string name = step.Find("name")?.Single ?? verb.Entry.Names[^1], place = step.Find("name")?.Place ?? step.Place;
        if (name.Length is 0 or > 60 || !name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_'))
            throw new InputException($"{place}: '{name}' cannot name a step, since its files are named after it. Use up to 60 letters, "
                + "digits, '-' and '_'.");
        return Steps.Any(earlier => earlier.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ? throw new InputException($"{place}: an earlier step is also named '{name}'. Give this one its own name.")
            : name;
    }

    private IEnumerable<string> Arguments(Setting setting, Option option)
    {
        if (option is Option<bool>)
        {
            return setting.Flag is { } on
                ? (on ? [option.Name] : [])
                : throw setting.Refuse($"{setting.Key} is true or false, without quotes.");
        }
        return setting.Values.SelectMany(value =>
            new[] { option.Name, option.Name == "--out" ? Output(setting, value) : WithPath(setting, option, value) });
    }

    // An option's placeholder in the help says whether it takes a file: FILE, BASIS=AMOUNT, or common|FILE where a word may stand instead.
    private string WithPath(Setting setting, Option option, string value)
    {
        string[] forms = option.HelpName?.Split('|') ?? [];
        bool plain = forms.Contains(value) || (forms.Contains("N") && NumericCovariate.TryParse(value, out _));
        if (plain || !forms.Any(form => FilePlaceholders.Contains(form.Split('=')[0]))) return value;
        int end = option.HelpName!.Contains('=') && value.Contains('=') ? value.LastIndexOf('=') : value.Length;
        return Input(setting, value[..end]) + value[end..];
    }

    private string Output(Setting setting, string file) =>
        file != Path.GetFileName(file)
            ? throw setting.Refuse($"out takes a file name without a folder, not '{file}'. It is written among the study's results.")
        : Outputs.Add(file) ? Path.Combine(working, file)
        : throw setting.Refuse($"the study already writes {file}. Choose another name.");

    // "@fit" is an earlier step's model, or its main table if it makes no model; "@fit.csv" is always the table.
    private string Input(Setting setting, string file)
    {
        if (TableAddress.IsOne(file))
        {
            _ = At(setting.Place, () => TableAddress.Parse(file));
            return file;
        }
        if (!file.StartsWith('@'))
        {
            string path = Path.GetFullPath(file.Replace('\0', '?'), study.Folder);
            if (!File.Exists(path))
            {
                throw setting.Refuse(
                    $"there is no file {file}. Paths count from the study's folder, and an earlier step's result is \"@name\".");
            }
            Inputs.Add(path);
            return path;
        }
        bool table = file.EndsWith(".csv", StringComparison.Ordinal);
        string name = table ? file[1..^4] : file[1..];
        PlannedStep source = Steps.Find(step => step.Name == name)
            ?? throw setting.Refuse($"no earlier step is named '{name}'.{Words.Suggest(name, Steps.Select(step => step.Name))} A step can "
                + "use only the steps above it.");
        if (source.MakesModel && !table) return Path.Combine(working, name + ".json");
        string csv = Path.Combine(working, name + ".csv");
        if (!source.Arguments.Contains(csv)) source.Arguments.AddRange("--out", Output(setting, name + ".csv"));
        return csv;
    }

    private static T At<T>(string place, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (InputException error)
        {
            throw new InputException($"{place}: {error.Message}", error);
        }
    }
}
