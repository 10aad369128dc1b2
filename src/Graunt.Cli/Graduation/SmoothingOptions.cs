using System.CommandLine;
using Graunt.Graduation;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Graduation;

/// <summary>The options that <c>fit spline</c> and <c>fit coherent</c> share.</summary>
/// <param name="each">How a list of values is read, as in "age, then duration or year".</param>
internal sealed class SmoothingOptions(string each)
{
    private readonly Option<string[]?> knotSpacing =
        Options.List("--knot-spacing", "YEARS", $"Years between knots (default 5; 1 for duration). {each}");
    private readonly Option<string[]?> order = Options.List("--order", "N", $"Order of the penalty, 1 to 4 (default 2). {each}");
    private readonly Option<string[]?> lambda =
        Options.List("--lambda", "VALUE", $"Weight of the smoothing penalty (default auto). {each}");
    private readonly List<(string Path, FittedModel Model)> tables = [];

    public Option<SmoothingCriterion?> Criterion { get; } =
        Options.Choice<SmoothingCriterion>("--criterion", "What chooses lambda (default bic)");

    public Option<int?> LastDuration { get; } = Options.Whole("--last-duration", "YEARS", "Pool this duration with all later ones", 1);

    public Option<int?> MinimumDeaths { get; } = Options.Whole("--min-deaths", "N", "Leave ages with fewer deaths out of the likelihood");

    public Option<int?> ExtendTo { get; } = Options.Whole("--extend-to", "AGE", "The last age to give a rate for");

    public Option<WholeRange?> CloseAges { get; } =
        Options.Parsed<WholeRange?>("--close-ages", "75-90", "The ages across which the curve passes onto the standard",
            text => WholeRange.Parse(text));

    /// <summary>The axis besides age that <c>--by</c> names, or null.</summary>
    public static string? SecondAxis(string[]? by, params string[] choices)
    {
        string[] named = [.. (by ?? []).Select(name => name.ToLowerInvariant()).Where(name => name != "age").Distinct()];
        return named.Length < 2 && named.All(choices.Contains)
            ? named.FirstOrDefault()
            : throw new InputException($"--by takes {Words.List(choices, "or")} besides age, not {Words.List(named)}. "
                + "To fit one group of lives, use --where.");
    }

    public void AddTo(Command command) =>
        command.AddAll(knotSpacing, order, lambda, Criterion, LastDuration, MinimumDeaths, ExtendTo, CloseAges);

    /// <summary>The smoothing of each of the named axes. An option has one value for all of them, or one for each.</summary>
    public Smoothing[] Read(ParseResult parsed, params string[] axes)
    {
        return [.. axes.Select((_, axis) => new Smoothing
        {
            KnotSpacing = Value(knotSpacing, axis),
            Order = Value(order, axis) is not { } number ? 2
                : number == (int)number ? (int)number
                : throw new InputException($"--order {Words.Number(number)} is not a whole number. Give 1, 2, 3 or 4."),
            Lambda = Value(lambda, axis),
        })];

        double? Value(Option<string[]?> option, int axis)
        {
            if (parsed.GetList(option) is not { } texts) return null;
            if (texts.Length != 1 && texts.Length != axes.Length)
            {
                throw new InputException($"{option.Name} has {texts.Length} values. "
                    + $"Give one{(axes.Length > 1 ? $", or one each for {Words.List(axes)}" : "")}.");
            }
            string text = texts[Math.Min(axis, texts.Length - 1)];
            return option == lambda && text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? null
                : NumericCovariate.TryParse(text, out double value) ? value
                : throw new InputException($"{option.Name}: '{text}' is not a number.");
        }
    }

    /// <summary>The table or saved model that an option names; null if it is not given.</summary>
    public Basis? Table(ParseResult parsed, Option<string?> option)
    {
        if (parsed.GetValue(option) is not { } path) return null;
        tables.Add((path, BasisFile.Read(path)));
        return tables[^1].Model.Basis;
    }

    /// <summary>Records the tables that were read, with what reading them found.</summary>
    public Report Record(Report report) => tables.Aggregate(report, (so, table) =>
        so.Data(BasisFile.Inputs(table.Path, table.Model)).Warn(table.Model.Basis is RateTable ? table.Model.Warnings : []));
}
