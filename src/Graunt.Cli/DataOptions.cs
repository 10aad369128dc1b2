using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Graunt.IO;
using Graunt.IO.Warehouse;

namespace Graunt.Cli;

/// <summary>The options that select data and say how to read it. A command leaves out those that it has no use for.</summary>
[Flags]
internal enum DataOptionSet
{
    /// <summary>--column, --skip-invalid, --sheet, --encoding and --decimal, which every file may need.</summary>
    Format = 0,

    /// <summary>--date-format and --last-year.</summary>
    Dates = 1,

    /// <summary>--dead and --alive.</summary>
    Statuses = 2,

    Deduplicate = 4,

    Where = 8,

    /// <summary>--ages, --years, --from and --to.</summary>
    Window = 16,

    /// <summary>Everything but the selection.</summary>
    Reading = Dates | Statuses | Deduplicate,

    All = Reading | Where | Window,
}

/// <summary>Turns the options for selecting and reading data into <see cref="ReadOptions"/>.</summary>
internal sealed class DataOptions(DataOptionSet set = DataOptionSet.All)
{
    private readonly Option<string[]> where =
        Many("--where", "COLUMN=VALUE", "Keep the rows with this value. Repeat it for alternatives or more columns");
    private readonly Option<string> ages = One("--ages", "60-95", "Keep these ages last birthday");
    private readonly Option<string> years = One("--years", "2015-2019", "Keep these calendar years");
    private readonly Option<string> from = One("--from", "DATE", "First day of the study, as yyyy-mm-dd");
    private readonly Option<string> to = One("--to", "DATE", "Last day of the study; lives without an exit are in force until then");
    private readonly Option<string[]> column = Many("--column", "ROLE=HEADER", "The column for a role, such as birth=DOB");
    private readonly Option<string> dateFormat =
        One("--date-format", "dmy|mdy|ymd", "Order of day, month and year, where the file leaves it open");
    private readonly Option<int?> lastYear =
        new("--last-year") { HelpName = "YEAR", Description = "The latest year that a two-digit year can mean" };
    private readonly Option<string[]> dead = Many("--dead", "VALUES", "The statuses that mean death, separated by commas");
    private readonly Option<string[]> alive = Many("--alive", "VALUES", "More statuses that mean alive, separated by commas");
    private readonly Option<string[]> deduplicate =
        Many("--deduplicate", "COLUMNS", "Merge the rows that agree in these columns into one life");
    private readonly Option<bool> skipInvalid =
        new("--skip-invalid") { Description = "Leave out invalid rows, with a warning", Arity = ArgumentArity.Zero };
    private readonly Option<string> sheet = One("--sheet", "NAME", "The sheet of a workbook, by name or number");
    private readonly Option<string> encoding = One("--encoding", "NAME", "The encoding, if not Unicode or Windows-1252");
    private readonly Option<string> decimalMark = One("--decimal", "point|comma", "The decimal mark, where the file leaves it open");

    /// <summary>Whether the verb reads a ClickHouse table as well as files.</summary>
    public bool TakesTables { get; init; }

    public void AddTo(Command command)
    {
        Add(DataOptionSet.Where, where);
        Add(DataOptionSet.Window, ages, years, from, to);
        Add(DataOptionSet.Format, column, skipInvalid);
        Add(DataOptionSet.Statuses, dead, alive);
        Add(DataOptionSet.Deduplicate, deduplicate);
        Add(DataOptionSet.Dates, dateFormat, lastYear);
        Add(DataOptionSet.Format, sheet, encoding, decimalMark);

        void Add(DataOptionSet part, params Option[] options)
        {
            if (!set.HasFlag(part)) return;
            foreach (Option option in options) command.Options.Add(option);
        }
    }

    /// <summary>The options given. With <paramref name="neededCovariates"/>, no other covariate is read.</summary>
    public ReadOptions Read(ParseResult parsed, IEnumerable<string>? neededCovariates = null)
    {
        foreach (Token token in parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens))
        {
            if (TakesTables || !TableAddress.IsOne(token.Value)) continue;
            throw new InputException($"This command reads only files, and {TableAddress.Parse(token.Value).Name} is a table in a "
                + "warehouse. 'graunt expose' and the fits that work on cells can read it.");
        }
        return Given(parsed, neededCovariates);
    }

    private ReadOptions Given(ParseResult parsed, IEnumerable<string>? neededCovariates) => new()
    {
        Selection = new Selection
        {
            Where = Pairs(parsed, where),
            Ages = parsed.GetValue(ages) is { } ageRange ? WholeRange.Parse(ageRange) : null,
            Years = parsed.GetValue(years) is { } yearRange ? WholeRange.Parse(yearRange) : null,
            From = Date(parsed, from),
            To = Date(parsed, to),
        },
        Columns = Pairs(parsed, column),
        Covariates = neededCovariates?.ToArray(),
        DateFormat = parsed.GetValue(dateFormat),
        LastYear = parsed.GetValue(lastYear),
        DeadValues = List(parsed, dead),
        AliveValues = List(parsed, alive),
        Deduplicate = List(parsed, deduplicate),
        SkipInvalid = parsed.GetValue(skipInvalid),
        Sheet = parsed.GetValue(sheet),
        Encoding = parsed.GetValue(encoding),
        DecimalMark = parsed.GetValue(decimalMark) switch
        {
            null => null,
            "point" or "." => DecimalMark.Point,
            "comma" or "," => DecimalMark.Comma,
            string other => throw new InputException($"--decimal '{other}' is not a decimal mark. Write point or comma."),
        },
    };

    private static Option<string> One(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static Option<string[]> Many(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static string[] List(ParseResult parsed, Option<string[]> option) =>
        string.Join(',', parsed.GetValue(option) ?? []).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static (string, string)[] Pairs(ParseResult parsed, Option<string[]> option) =>
        Array.ConvertAll(parsed.GetValue(option) ?? [], pair =>
        pair.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, string value]
            ? (name, value)
            : throw new InputException($"{option.Name} '{pair}' is not of the form {option.HelpName}."));

    private static DateOnly? Date(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : DateOnly.TryParseExact(text, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date) ? date
        : throw new InputException($"{option.Name} '{text}' is not a date. Write it as in 2020-12-31.");
}
