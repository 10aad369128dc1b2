using System.CommandLine;
using System.CommandLine.Parsing;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli;

/// <summary>A verb with its arguments, parsed and checked. It prints nothing, so a study can run its steps through it.</summary>
internal sealed class Invocation
{
    private readonly Option<bool> json = new("--json") { Description = "Print the result as JSON" };
    private readonly Option<string?> save = Options.Text("--save", "MODEL.json", "Save the model, for value, table, capital and the rest");
    private readonly Option<long?> seed =
        Options.Parsed<long?>("--seed", "N", "Seed of the random draws (default 1)", text => Options.ToLong(text));
    private readonly Option<int?> threads =
        Options.Whole("--threads", "N", "Most threads to use (default all); results do not depend on it", 1);
    private readonly Option<string[]> outputs;
    private readonly string[] extensions;
    private readonly string[] arguments;

    /// <summary>Finds and builds the verb that the arguments start with. The rest of them are parsed when first needed.</summary>
    public Invocation(params string[] arguments)
    {
        this.arguments = arguments;
        Entry = Verbs.Match(arguments) ?? throw Verbs.Unknown(arguments);
        Verb = Entry.Create();
        extensions = [.. ReportOutput.Extensions.Union(Verb.ExtraExtensions)];
        outputs = Options.Repeated("--out", "FILE", $"Write the result to a {Words.List(extensions, "or")} file");
        Command = new Command(Entry.Names[^1], Entry.Description);
        Verb.Define(Command);
        Common = Verb.MakesModel ? [save, outputs, json, seed, threads] : [outputs, json, seed, threads];
        foreach (Option option in Common) Command.Add(option);
    }

    public VerbEntry Entry { get; }

    public Verb Verb { get; }

    /// <summary>All the arguments and options that the verb takes.</summary>
    public Command Command { get; }

    /// <summary>The options that the shell added.</summary>
    public Option[] Common { get; }

    public bool Json => Parsed.GetValue(json);

    private ParseResult Parsed => field ??= Parse();

    private string? ModelPath => Verb.MakesModel ? Parsed.GetValue(save) : null;

    /// <summary>The paths given to <c>--out</c>, for a verb whose work depends on them.</summary>
    public static string[] Outputs(ParseResult parsed) => parsed.GetValue<string[]>("--out") ?? [];

    /// <summary>
    /// Checks the arguments and output paths, then does the work. <c>--seed</c> and <c>--threads</c> override the execution's.
    /// </summary>
    public Outcome Run(Execution execution)
    {
        CheckOutputs();
        Outcome outcome = Verb.Run(Parsed, execution with
        {
            Seed = Parsed.GetValue(seed) ?? execution.Seed,
            Threads = Parsed.GetValue(threads) ?? execution.Threads,
        });
        execution.Cancellation.ThrowIfCancellationRequested();
        return outcome;
    }

    /// <summary>Writes the files that <c>--save</c> and <c>--out</c> name, and returns their paths.</summary>
    public string[] Write(Outcome outcome, CancellationToken cancellation)
    {
        string[] paths = Outputs(Parsed);
        if (paths.Length > 0) outcome.Report.Detail("Command", CommandLine());
        if (ModelPath is { } model)
            ModelFile.Save(outcome.Model ?? throw new InputException("These options give no model to save. Leave out --save."), model);
        foreach (string path in paths)
        {
            cancellation.ThrowIfCancellationRequested();
            if (outcome.Writers.TryGetValue(ReportOutput.ExtensionOf(path, extensions), out Action<string>? write)) write(path);
            else outcome.Report.Save(path, cancellation);
        }
        return ModelPath is null ? paths : [ModelPath, .. paths];
    }

    /// <summary>The command as a report records it: without folders, and without the options that cannot change a number.</summary>
    public string CommandLine()
    {
        List<string> words = ["graunt", .. Entry.Names];
        bool skipping = false;
        foreach (Token token in Parsed.Tokens)
        {
            bool skip = skipping || token.Value is "--json";
            skipping = token.Type == TokenType.Option && token.Value is "--out" or "--save" or "--threads";
            if (skip || skipping) continue;
            string word = File.Exists(token.Value) ? Path.GetFileName(token.Value) : token.Value;
            words.Add(word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_.,=:/+%".Contains(c)) ? word : $"\"{word}\"");
        }
        return string.Join(' ', words);
    }

    private ParseResult Parse()
    {
        string[] rest = arguments[Entry.Names.Length..];
        string help = $"\nSee 'graunt {Entry.Path} --help'.";
        if (FindSlip(rest) is { } slip) throw new InputException(slip + help);
        ParseResult parsed = Command.Parse(rest, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Errors.Count == 0) return parsed;
        throw new InputException(string.Join('\n', parsed.Errors.Select(Explain).Distinct()) + help);
    }

    // The parser would take a mistyped option for a file name, and the option after a forgotten value for that value.
    private string? FindSlip(string[] words)
    {
        for (int i = 0; i < words.Length && words[i] != "--"; i++)
        {
            if (words[i] is not ['-', '-' or (>= 'a' and <= 'z'), ..]) continue;
            string name = words[i].Split('=')[0];
            if (Command.Options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name)) is not { } known)
                return $"'graunt {Entry.Path}' has no option '{name}'.{Words.Suggest(name, Command.Options.Select(option => option.Name))}";
            if (name != words[i] || known.Arity.MinimumNumberOfValues == 0) continue;
            if (++i == words.Length || words[i].StartsWith("--", StringComparison.Ordinal))
                return $"{name} needs a value: {name} {known.HelpName}.";
        }
        return null;
    }

    private string Explain(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing =>
            $"'graunt {Entry.Path}' needs {Help.Placeholder(missing.Argument)}. {missing.Argument.Description}".TrimEnd(' ', '.') + ".",
        _ => error.Message,
    };

    // Any argument that names an existing file is taken for an input, so no verb has to list its own.
    private void CheckOutputs()
    {
        List<(string Path, string[] Extensions)> targets = [.. Outputs(Parsed).Select(path => (path, extensions))];
        if (ModelPath is { } model) targets.Add((model, [".json"]));
        if (targets.Count == 0) return;
        List<string> inputs = [.. Parsed.Tokens.Select(token => token.Value)];
        foreach ((string path, _) in targets) inputs.Remove(path);
        var places = new HashSet<string>();
        foreach ((string path, string[] choices) in targets)
        {
            ReportOutput.ExtensionOf(path, choices);
            OutputFile.Check(path, inputs);
            if (!places.Add(OutputFile.Resolve(path)))
                throw new InputException($"'{path}' is named for two outputs. Give each its own file.");
        }
    }
}
