using System.Reflection;

namespace Graunt.Cli;

/// <summary>The verbs there are.</summary>
internal static class Verbs
{
    // The order of a study, which the help follows.
    private static readonly string[] Order =
    [
        "check", "expose", "curve", "lexis", "band", "fit", "compare", "forecast", "define", "table", "value", "capital", "simulate", "init", "run",
    ];

    public static IReadOnlyList<VerbEntry> All { get; } = [.. typeof(Verb).Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(Verb)))
        .Select(type => new VerbEntry(type, type.GetCustomAttribute<VerbAttribute>()!))];

    /// <summary>The verbs whose names start with some words, in the order of a study.</summary>
    public static VerbEntry[] Under(string[] words) => [.. All.Where(verb => verb.Names.Take(words.Length).SequenceEqual(words))
        .OrderBy(verb => (uint)Array.IndexOf(Order, verb.Names[0]))
        .ThenBy(verb => verb.Path == "fit law" ? "" : verb.Path, StringComparer.Ordinal)];

    /// <summary>The verb with the longest name that the arguments start with, if any.</summary>
    public static VerbEntry? Match(string[] arguments)
    {
        VerbEntry? best = null;
        foreach (VerbEntry verb in All)
        {
            if (arguments.Take(verb.Names.Length).SequenceEqual(verb.Names) && verb.Names.Length > (best?.Names.Length ?? 0)) best = verb;
        }
        return best;
    }

    /// <summary>The leading arguments that name a family of verbs, such as <c>fit</c>.</summary>
    public static string[] Family(string[] arguments) => arguments.Length > 0 && Under([arguments[0]]).Length > 0 ? [arguments[0]] : [];

    /// <summary>The refusal of arguments that name no verb.</summary>
    public static InputException Unknown(string[] arguments)
    {
        string[] family = Family(arguments), choices = [.. Under(family).Select(verb => verb.Names[family.Length]).Distinct()];
        string typed = arguments.ElementAtOrDefault(family.Length) ?? "", parent = string.Join(' ', family.Prepend("graunt"));
        string hint = family.Length == 0 && All.FirstOrDefault(verb => verb.Names[^1] == typed) is { } nested
            ? $" Did you mean '{nested.Path}'?"
            : Words.Suggest(typed, choices);
        return new InputException((typed.Length == 0 ? $"'{parent}' needs a command." : $"'{typed}' is not a command of '{parent}'.{hint}")
            + $"\nChoose {Words.List(choices, "or", most: 30)}; see '{parent} --help'.");
    }
}

internal sealed class VerbEntry(Type type, VerbAttribute attribute)
{
    public string Path => attribute.Path;

    public string Description => attribute.Description;

    public string[] Names { get; } = attribute.Path.Split(' ');

    public Verb Create() => (Verb)Activator.CreateInstance(type)!;
}
