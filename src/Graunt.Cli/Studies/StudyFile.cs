using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Graunt.Cli.Studies;

/// <summary>Reads a study from TOML. It walks the syntax tree, so that every key keeps its line and none is passed over.</summary>
internal sealed class StudyFile
{
    private const int FormatVersion = 1, LargestFile = 1 << 20;
    private static readonly string[] TopKeys = ["format", "title", "seed"];

    private readonly string name;

    private StudyFile(string name) => this.name = name;

    public static Study Read(string path)
    {
        if (!File.Exists(path)) throw new InputException($"There is no file {path}. Check its name, or write a study with 'graunt init'.");
        if (new FileInfo(path).Length > LargestFile)
            throw new InputException($"{path} is too large to be a study. To start one from data, use 'graunt init'.");
        return new StudyFile(Path.GetFileName(path)).Parse(File.ReadAllText(path), Path.GetFullPath(path));
    }

    private static string Text(BareKeyOrStringValueSyntax? key) =>
        key is BareKeySyntax bare ? bare.Key?.Text ?? "" : (key as StringValueSyntax)?.Value ?? "";

    private static string Text(KeySyntax? key) =>
        key is null ? "" : string.Join('.', key.DotKeys.Select(part => Text(part.Key)).Prepend(Text(key.Key)));

    private Study Parse(string text, string path)
    {
        DocumentSyntax document = Syntax(text);
        Dictionary<string, Setting> top = document.KeyValues.Select(Read).ToDictionary(setting => setting.Key);
        if (top.GetValueOrDefault("format") is { } format && Whole(format) > FormatVersion)
            throw format.Refuse($"this study is in format {format.Single}, from a newer version of Graunt. Update Graunt.");
        if (top.Values.FirstOrDefault(setting => !TopKeys.Contains(setting.Key)) is { } unknown) throw unknown.Unknown("a study", TopKeys);

        List<Setting> data = [];
        List<StudyStep> steps = [];
        foreach (TableSyntaxBase table in document.Tables)
        {
            string heading = Text(table.Name), place = Place(table.Name!.Span);
            if (heading == "data" && table is TableSyntax) data.AddRange(table.Items.Select(Read));
            else if (heading == "step" && table is TableArraySyntax) steps.Add(new StudyStep(place, [.. table.Items.Select(Read)]));
            else throw new InputException(
                $"{place}: a study has no such table. The nearest valid name is '{Words.Nearest(heading, ["[data]", "[[step]]"])}'.");
        }
        if (steps.Count == 0)
            throw new InputException($"{name} has no steps. Add a [[step]] with a command, or write a study with 'graunt init'.");
        return new Study(path, top.GetValueOrDefault("title")?.Single ?? Path.GetFileNameWithoutExtension(path),
            top.GetValueOrDefault("seed") is { } seed ? Whole(seed) : null, data, steps);
    }

    private DocumentSyntax Syntax(string text)
    {
        const string Advice = "Put text in quotes, and a Windows path in 'single' ones.";
        try
        {
            DocumentSyntax document = SyntaxParser.Parse(text, name, validate: true);
            return document.Diagnostics.FirstOrDefault(fault => fault.Kind == DiagnosticMessageKind.Error) is { } fault
                ? throw new InputException($"{Place(fault.Span)}: this is not valid TOML ({fault.Message.TrimEnd('.')}). {Advice}")
                : document;
        }
        catch (Tomlyn.TomlException error)
        {
            throw new InputException($"{name} is not valid TOML: {error.Message}", error);
        }
    }

    private static long Whole(Setting setting) =>
        long.TryParse(setting.Single, System.Globalization.CultureInfo.InvariantCulture, out long number)
            ? number
            : throw setting.Refuse($"{setting.Key} must be a whole number.");

    private Setting Read(KeyValueSyntax pair)
    {
        string key = Text(pair.Key), place = Place(pair.Key!.Span);
        return new Setting(key, pair.Value switch
        {
            ArraySyntax array => [.. array.Items.Select(item => Plain(item.Value))],
            InlineTableSyntax table => [.. table.Items.Select(item => $"{Text(item.KeyValue!.Key)}={Plain(item.KeyValue.Value)}")],
            var value => [Plain(value)],
        }, (pair.Value as BooleanValueSyntax)?.Value, place);

        string Plain(ValueSyntax? value) => value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => whole.Value.ToString(System.Globalization.CultureInfo.InvariantCulture),
            FloatValueSyntax number => Words.Exact(number.Value),
            BooleanValueSyntax flag => flag.Value ? "true" : "false",
            DateTimeValueSyntax date => date.Token?.Text ?? "",
            _ => throw new InputException(
                $"{place}: {key} has a list inside a list. Write each item as the command line would, in quotes."),
        };
    }

    private string Place(SourceSpan span) => $"{name}, line {span.Start.Line + 1}";
}
