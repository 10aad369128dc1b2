namespace Graunt.IO;

/// <summary>The character between the whole and the fractional part of a number.</summary>
public enum DecimalMark
{
    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>What to read from a file, and how to settle what the file itself leaves open. The defaults suit most files.</summary>
public sealed record ReadOptions
{
    internal static ReadOptions Default { get; } = new();

    /// <summary>The part of the data to keep. Its end is also the exit of the lives whose exit is blank.</summary>
    public Selection Selection { get; init; } = new();

    /// <summary>
    /// The header for a role, such as ("birth", "DOB2"), where it is not a usual name. An empty header leaves the role unused.
    /// </summary>
    public IReadOnlyList<(string Role, string Header)> Columns { get; init; } = [];

    /// <summary>
    /// The only covariates to read, <c>id</c> and <c>amount</c> included; null for all. Those that the selection and
    /// <see cref="Deduplicate"/> name are added. A name that the file lacks is no error until the column is used.
    /// </summary>
    public IReadOnlyList<string>? Covariates { get; init; }

    /// <summary>The order of day, month and year: <c>dmy</c>, <c>mdy</c>, <c>ymd</c> or a pattern such as <c>dd/MM/yyyy</c>.</summary>
    public string? DateFormat { get; init; }

    /// <summary>The latest year that a two-digit year can mean: with 2025, 25 is 2025 and 26 is 1926.</summary>
    public int? LastYear { get; init; }

    /// <summary>
    /// The statuses that mean death, in place of the usual ones. Unless <see cref="AliveValues"/> is given, all others mean alive.
    /// </summary>
    public IReadOnlyList<string> DeadValues { get; init; } = [];

    /// <summary>Statuses that mean alive, besides the usual ones.</summary>
    public IReadOnlyList<string> AliveValues { get; init; } = [];

    /// <summary>Whether invalid rows are left out with a warning. By default they are refused.</summary>
    public bool SkipInvalid { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1. By default it is the only sheet with the columns needed.</summary>
    public string? Sheet { get; init; }

    /// <summary>The columns that together identify a person, whose rows are then merged into one life.</summary>
    public IReadOnlyList<string> Deduplicate { get; init; } = [];

    /// <summary>The name of a text file's encoding, such as <c>windows-1250</c>, where it is not Unicode or Windows-1252.</summary>
    public string? Encoding { get; init; }

    /// <summary>The decimal mark, where numbers such as 1,234 leave it open.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Whether cells with deaths but no exposure are left out with a warning, as suits national counts, and not refused.</summary>
    internal bool LeavesOutUnexposedDeaths { get; init; }
}
