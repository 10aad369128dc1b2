using System.CommandLine;
using Graunt.Reports.Rendering;

namespace Graunt.Cli;

/// <summary>The text of <c>--help</c>.</summary>
internal sealed class Help(TextWriter writer, int width)
{
    private const int WidestName = 28;

    public static string Placeholder(Argument argument)
    {
        string name = (argument.HelpName ?? argument.Name).ToUpperInvariant() + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{name}]" : name;
    }

    /// <summary>Lists all the verbs, or those of one family such as <c>fit</c>.</summary>
    public void WriteVerbs(string[] family)
    {
        VerbEntry[] verbs = Verbs.Under(family);
        string parent = string.Join(' ', family.Prepend("graunt"));
        writer.WriteLine("Graunt: from member records to a mortality basis, its uncertainty and its price.");
        writer.WriteLine($"\nUsage: {parent} COMMAND [options]");
        WriteList("Commands", verbs.Select(verb => (string.Join(' ', verb.Names[family.Length..]), verb.Description)));
        WriteExamples(verbs.Where(verb => family.Length > 0 || verb.Path is "check" or "expose" or "fit law" or "value")
            .Select(verb => verb.Create().Examples[0]));
        writer.WriteLine($"\n'{parent} COMMAND --help' gives a command's options, and 'graunt --version' the version.");
    }

    public void WriteVerb(Invocation invocation)
    {
        Command command = invocation.Command;
        foreach (string line in TerminalRenderer.Wrap(invocation.Entry.Description.TrimEnd('.') + ".", width)) writer.WriteLine(line);
        string usage = string.Join(' ', invocation.Entry.Names.Concat(command.Arguments.Select(Placeholder)));
        writer.WriteLine($"\nUsage: graunt {usage} [options]");
        WriteExamples(invocation.Verb.Examples);
        WriteList("Arguments", command.Arguments.Select(argument => (Placeholder(argument), argument.Description ?? "")));
        WriteList("Options", command.Options.Except(invocation.Common).Where(option => !option.Hidden).Select(Describe));
        WriteList("Output and running", invocation.Common.Select(Describe));
    }

    private static (string, string) Describe(Option option) => (
        option.ValueType == typeof(bool) ? option.Name : $"{option.Name} {option.HelpName ?? "VALUE"}",
        option.Description?.TrimEnd('.') + (option.Required ? " (required)" : ""));

    private void WriteExamples(IEnumerable<string> examples)
    {
        writer.WriteLine("\nExamples:");
        foreach (string example in examples) writer.WriteLine("  " + example);
    }

    private void WriteList(string heading, IEnumerable<(string Name, string Text)> items)
    {
        (string Name, string Text)[] all = [.. items];
        if (all.Length == 0) return;
        writer.WriteLine($"\n{heading}:");
        int column = all.Max(item => item.Name.Length <= WidestName ? item.Name.Length : 0);
        foreach ((string name, string text) in all)
        {
            if (name.Length > column) writer.WriteLine("  " + name);
            foreach ((int i, string line) in TerminalRenderer.Wrap(text, Math.Max(width - column - 4, 30)).Index())
                writer.WriteLine($"  {(i == 0 && name.Length <= column ? name : "").PadRight(column)}  {line}");
        }
    }
}
