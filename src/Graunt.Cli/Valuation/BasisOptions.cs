using System.CommandLine;
using System.Globalization;
using Graunt.IO;
using Graunt.Reports;
using Graunt.Simulation;
using Graunt.Valuation;

namespace Graunt.Cli.Valuation;

/// <summary>The options that every command on a basis shares: whom it is for, when, and how a table is carried forward.</summary>
internal sealed class BasisOptions
{
    private readonly Option<Profile?> set = Options.Set();
    private readonly Option<string?> state =
        Options.Text("--state", "STATE", "With several states, the one at the start, or a mix such as single:0.3,married:0.7");
    private readonly Option<string?> improvement =
        Options.Text("--improvement", "SCALE", "A file with an improvement scale to apply; needs --base-year");
    private readonly Option<int?> baseYear =
        Options.Whole("--base-year", "YEAR", "The calendar year to which the rates apply before improvement");
    private readonly Option<bool> period = Options.Flag("--period", "Hold the rates of --year for ever, in place of following the cohort");
    private readonly List<InputFile> inputs = [];
    private readonly List<Warning> warnings = [];

    public Option<double?> Year { get; } =
        Options.Number("--year", "YEAR", "Calendar time at the start, where the rates depend on it; 2026.5 is mid-year");

    public Option[] All => [set, state, Year, period, improvement, baseYear];

    public static Option<double?> Duration() =>
        Options.Number("--duration", "YEARS", "Years since selection or onset (default ultimate in a select table, else 0)");

    public static Option<DateOnly?> Date(string name, string description) => Options.Parsed<DateOnly?>(name, "DATE", description, text =>
        DateOnly.TryParseExact(text, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date
            : throw new InputException($"'{text}' is not a date. Write it as in 2026-01-01."));

    /// <summary>"F:0.6,M:0.4" as levels and numbers; a level without a number has 1.</summary>
    public static (string Level, double Value)[] ToShares(string text) => [.. Options.Split(text).Select(item =>
        item.LastIndexOfAny([':', '=']) is > 0 and int mark ? (item[..mark].Trim(), Options.ToNumber(item[(mark + 1)..])) : (item, 1))];

    /// <summary>"sex=F:0.6,M:0.4".</summary>
    public static ByLevel ToLevels(string text) => new(Options.ToPair(text).Name, ToShares(Options.ToPair(text).Value));

    /// <summary>Opens a saved model or a table as it stands, and keeps its files and warnings for the report.</summary>
    public Basis Open(string path, ReadOptions? reading = null)
    {
        FittedModel model = BasisFile.Read(path, reading);
        inputs.AddRange(BasisFile.Inputs(path, model));
        warnings.AddRange(model.Warnings.Select(warning => warning with { Message = $"{Path.GetFileName(path)}: {warning.Message}" }));
        return model.Basis;
    }

    /// <summary>Opens a basis, and applies the improvement scale and <c>--period</c>.</summary>
    public Basis Read(ParseResult parsed, string path, ReadOptions? reading = null)
    {
        if (BasisFile.IsModel(path) && reading is not (null
            or { Columns.Count: 0, SkipInvalid: false, Sheet: null, Encoding: null, DecimalMark: null }))
        {
            throw new InputException(
                "--column, --sheet, --encoding, --decimal and --skip-invalid apply to a table, not to a saved model. Leave them out.");
        }
        Basis basis = Open(path, reading);
        if (parsed.GetValue(improvement) is { } file)
        {
            ImprovementScale scale = TableFile.ReadScale(file);
            inputs.AddRange(scale.Inputs);
            warnings.AddRange(scale.Warnings);
            basis = basis.Improved(scale, parsed.GetValue(baseYear)
                ?? throw new InputException("--improvement needs the year to which the table applies, as in --base-year 2012."));
        }
        else
        {
            parsed.Refuse("without --improvement", baseYear);
        }
        if (!parsed.GetValue(period)) return basis;
        return (parsed.GetValue(Year) ?? basis.DefaultYear) is { } year && double.IsInteger(year) && Math.Abs(year) < 10_000
            ? basis.InYear((int)year)
            : throw new InputException("--period needs a whole calendar year on a basis that depends on it, as in --year 2026.");
    }

    /// <summary>The year from which lives follow their cohort; none once <c>--period</c> has used it.</summary>
    public double? CohortYear(ParseResult parsed) => parsed.GetValue(period) ? null : parsed.GetValue(Year);

    /// <summary>The covariates set, with the state if one alone is given.</summary>
    public Profile Profile(ParseResult parsed, Basis basis)
    {
        Profile given = parsed.GetValue(set) ?? Bases.Profile.Empty;
        if (parsed.GetValue(state) is not { } text || StateMix(parsed).Length > 0) return given;
        Requests.RequireStates(basis, "--state");
        return new Profile(given.Values.Append((MultiStateBasis.StateVariable, text)));
    }

    public (string, double)[] StateMix(ParseResult parsed) =>
        parsed.GetValue(state) is { } text && text.AsSpan().ContainsAny(":=,") ? ToShares(text) : [];

    /// <summary>The report with the files behind the bases, and the warnings that they were saved with.</summary>
    public Outcome Finish(Report report) => new(report.Data(inputs).Warn(warnings));
}
