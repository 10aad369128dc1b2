using System.CommandLine;

namespace Graunt.Cli;

/// <summary><c>--parameter TERM=VALUE</c>. The value follows the last equals sign, since a term such as <c>sex=M</c> has its own.</summary>
internal static class ParameterOption
{
    public static Option<(string, double)[]> Create(string description) =>
        Options.Repeated<(string, double)[]>("--parameter", "TERM=VALUE", description, texts => Array.ConvertAll(texts, Parse));

    private static (string, double) Parse(string text) => text.LastIndexOf('=') is > 0 and int split
        ? (text[..split].Trim(), Options.ToNumber(text[(split + 1)..]))
        : throw new InputException($"'{text}' is not a term and a value. Write it as in age=0.1 or sex=M=0.4.");
}
