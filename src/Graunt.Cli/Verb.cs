using System.CommandLine;
using Graunt.Reports;

namespace Graunt.Cli;

/// <summary>Names a verb, such as <c>expose</c> or <c>fit law</c>, so that it can be listed and found without being built.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class VerbAttribute(string path, string description) : Attribute
{
    public string Path => path;

    public string Description => description;
}

/// <summary>
/// One command. It declares its own arguments and options, and turns them into a report. The shell adds <c>--json</c>, <c>--out</c>,
/// <c>--seed</c> and <c>--threads</c>, and does all the printing and writing.
/// </summary>
internal abstract class Verb
{
    /// <summary>Whole command lines for the help, each starting with "graunt".</summary>
    public abstract string[] Examples { get; }

    /// <summary>Whether the outcome has a model, and so the verb takes <c>--save</c>.</summary>
    public virtual bool MakesModel => false;

    /// <summary>Further extensions that <c>--out</c> takes, such as ".xml"; the outcome has a writer for each.</summary>
    public virtual string[] ExtraExtensions => [];

    /// <summary>Adds the verb's arguments and options.</summary>
    public abstract void Define(Command command);

    public abstract Outcome Run(ParseResult parsed, Execution execution);
}

/// <summary>What a verb made.</summary>
internal sealed record Outcome(Report Report, FittedModel? Model = null)
{
    /// <summary>
    /// Writers by extension, such as ".xml", used in place of the report's own. Each is given the path and writes it whole.
    /// </summary>
    public Dictionary<string, Action<string>> Writers { get; } = [];

    /// <summary>The exit code once everything is written; not 0 where the report's own finding is that the input is bad.</summary>
    public int ExitCode { get; init; }
}
