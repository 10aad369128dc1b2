using System.CommandLine;

namespace Graunt.Cli;

/// <summary><c>--terms</c>, <c>--factor</c> and <c>--reference</c>, as every fit with covariates takes them.</summary>
internal sealed class TermsOptions(string description = "Covariates, as in \"sex + benefit + age:benefit\"")
{
    private readonly Option<string?> terms = Options.Text("--terms", "TERMS", description);
    private readonly Option<string[]?> factors =
        Options.List("--factor", "COLUMNS", "Numeric columns to take as levels rather than slopes");
    private readonly Option<string[]> references =
        Options.Repeated("--reference", "NAME=LEVEL", "A factor's reference level, if not its first");

    public Option[] All => [terms, factors, references];

    public void AddTo(Command command) => command.AddAll(All);

    /// <summary>The terms given, which are none without <c>--terms</c>.</summary>
    public Terms Read(ParseResult parsed)
    {
        if (parsed.GetValue(terms) is not { } text)
        {
            parsed.Refuse("without --terms", factors, references);
            return Terms.None;
        }
        Terms result = Terms.Parse(text);
        foreach (string column in parsed.GetValue(factors) ?? []) result = result.WithFactor(column);
        foreach ((string column, string level) in (parsed.GetValue(references) ?? []).Select(Options.ToPair))
            result = result.WithReference(column, level);
        return result;
    }
}
