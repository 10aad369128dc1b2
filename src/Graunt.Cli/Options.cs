using System.CommandLine;
using System.Globalization;

namespace Graunt.Cli;

/// <summary>
/// Makes options that refuse a bad value in plain words. An option that is not given is null, so the library's default holds; but the
/// parser makes a list that is not given empty, so lists are read with <see cref="GetList"/>.
/// </summary>
internal static class Options
{
    /// <summary><c>--at 70,80,90</c>; a range such as 60-65 stands for its whole ages.</summary>
    public static Option<double[]?> At(string description = "Ages at which to report") => Numbers("--at", "AGES", description);

    public static Option<string[]?> By(string description) => List("--by", "COLUMNS", description);

    public static Option<int?> Draws(string description) => Whole("--draws", "N", description, 0);

    public static Option<int?> Bootstrap(string description) =>
        Parsed<int?>("--bootstrap", "N|auto", description,
            text => text == "auto" ? Graunt.Inference.Bootstrap.Automatic : ToWhole(text, 0));

    public static Option<double?> StartAge(string description) => Number("--start-age", "AGE", description);

    /// <summary><c>--interest 0.03</c> or <c>--interest 3%</c>.</summary>
    public static Option<double?> Interest(string description = "Annual effective rate of interest, as 0.03 or 3%") =>
        Parsed<double?>("--interest", "RATE", description, text => text.EndsWith('%') ? ToNumber(text[..^1]) / 100 : ToNumber(text));

    /// <summary><c>--set sex=F --set benefit=High</c>, as a profile.</summary>
    public static Option<Profile?> Set(string description = "A covariate's value, as in sex=F") =>
        Repeated<Profile?>("--set", "NAME=VALUE", description, texts => new Profile(texts.Select(ToPair)));

    /// <summary>The argument that names one file.</summary>
    public static Argument<string> File(string name, string description) => new(name) { Description = description };

    /// <summary>The argument that names one or more files.</summary>
    public static Argument<string[]> Files(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string value, string description) =>
        Parsed<string?>(name, value, description, text => text);

    /// <summary>A finite number.</summary>
    public static Option<double?> Number(string name, string value, string description) =>
        Parsed<double?>(name, value, description, text => ToNumber(text));

    public static Option<int?> Whole(string name, string value, string description, int least = 0) =>
        Parsed<int?>(name, value, description, text => ToWhole(text, least));

    /// <summary>Words separated by commas; the option may also be repeated.</summary>
    public static Option<string[]?> List(string name, string value, string description) =>
        Make<string[]?>(name, value, description, texts => [.. texts.SelectMany(Split)]);

    /// <summary>Numbers and whole ranges separated by commas.</summary>
    public static Option<double[]?> Numbers(string name, string value, string description) =>
        Make<double[]?>(name, value, description, texts => [.. texts.SelectMany(Split).SelectMany(ToNumbers)]);

    /// <summary>A member of an enumeration, spelt as in <c>least-squares</c>.</summary>
    public static Option<T?> Choice<T>(string name, string description) where T : struct, Enum =>
        Parsed<T?>(name, string.Join('|', Enum.GetNames<T>().Select(Kebab)), description, text => ToChoice<T>(text));

    /// <summary>An option given at most once, read by a function that may throw <see cref="InputException"/>.</summary>
    public static Option<T> Parsed<T>(string name, string value, string description, Func<string, T> parse) =>
        Make(name, value, description,
            texts => texts.Length == 1 ? parse(texts[0]) : throw new InputException("it is given twice. Keep one."));

    /// <summary>An option that takes one value each time it is given; empty if it never is.</summary>
    public static Option<string[]> Repeated(string name, string value, string description) =>
        Repeated(name, value, description, texts => texts);

    /// <summary>An option that takes one value each time it is given, read all together.</summary>
    public static Option<T> Repeated<T>(string name, string value, string description, Func<string[], T> parse) =>
        Make(name, value, description + " (repeatable)", parse);

    /// <summary>The items of a list, or null if it was not given.</summary>
    public static T[]? GetList<T>(this ParseResult parsed, Option<T[]?> option) => parsed.Has(option) ? parsed.GetValue(option) : null;

    /// <summary>Whether the user typed the option.</summary>
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Refuses any of the options that was given: "--x does not apply " and then the reason.</summary>
    public static void Refuse(this ParseResult parsed, string reason, params Option[] options)
    {
        if (Array.Find(options, parsed.Has) is { } given) throw new InputException($"{given.Name} does not apply {reason}. Leave it out.");
    }

    public static void AddAll(this Command command, params Option[] options)
    {
        foreach (Option option in options) command.Add(option);
    }

    public static string[] Split(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries) is var items && !items.Contains("")
            ? items
            : throw new InputException($"'{text}' has an empty item. Separate the items by single commas, without spaces.");

    public static double ToNumber(string text) =>
        NumericCovariate.TryParse(text, out double number)
            ? number
            : throw new InputException($"'{text}' is not a number. Write it as in 0.5.");

    public static long ToLong(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new InputException($"'{text}' is not a whole number.");

    public static (string Name, string Value) ToPair(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, string value]
            ? (name, value)
            : throw new InputException($"'{text}' is not a name and a value. Write it as in sex=F.");

    public static T ToChoice<T>(string text) where T : struct, Enum
    {
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), Kebab);
        int found = Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return found >= 0
            ? Enum.GetValues<T>()[found]
            : throw new InputException($"'{text}' is not a choice.{Words.Suggest(text, names)} Choose {Words.List(names, "or")}.");
    }

    /// <summary>LeastSquares as least-squares.</summary>
    public static string Kebab(string name) =>
        string.Concat(name.Select((letter, i) => (i > 0 && char.IsUpper(letter) ? "-" : "") + char.ToLowerInvariant(letter)));

    private static int ToWhole(string text, int least) => ToLong(text) is long number and <= int.MaxValue && number >= least
        ? (int)number
        : throw new InputException($"{text} is out of range. Give a whole number from {least} to {Words.Count(int.MaxValue)}.");

    private static IEnumerable<double> ToNumbers(string text)
    {
        if (NumericCovariate.TryParse(text, out _) || text.IndexOf('-', 1) < 0) return [ToNumber(text)];
        WholeRange range = WholeRange.Parse(text);
        return Enumerable.Range(range.First, range.Last - range.First + 1).Select(whole => (double)whole);
    }

    private static Option<T> Make<T>(string name, string value, string description, Func<string[], T> parse) => new(name)
    {
        HelpName = value,
        Description = description,
        Arity = ArgumentArity.OneOrMore,
        CustomParser = result =>
        {
            try
            {
                return parse([.. result.Tokens.Select(token => token.Value)]);
            }
            catch (InputException error)
            {
                result.AddError($"{name}: {error.Message}");
                return default;
            }
        },
    };
}
