using System.CommandLine;
using Graunt.IO;
using Graunt.Segments;

namespace Graunt.Cli.Segments;

/// <summary><c>--standard</c> and <c>--objective</c>, as the fits that use Brass's relation take them.</summary>
internal sealed class StandardOptions
{
    private readonly Option<string?> standard =
        Options.Text("--standard", "TABLE", "The standard table, with one rate at each age (required)");
    private readonly Option<BrassObjective?> objective =
        Options.Choice<BrassObjective>("--objective", "What Brass's line is fitted by (default likelihood)");

    public void AddTo(Command command) => command.AddAll(standard, objective);

    public BrassObjective Objective(ParseResult parsed) => parsed.GetValue(objective) ?? default;

    public Basis Read(ParseResult parsed) => parsed.GetValue(standard) switch
    {
        null => throw new InputException("Name the standard table, as in --standard population.csv."),
        string path when path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) =>
            throw new InputException("--standard takes a table, not a saved model. "
                + $"Write one out with 'graunt table {path} --out standard.csv'."),
        string path => TableFile.Read(path),
    };
}
