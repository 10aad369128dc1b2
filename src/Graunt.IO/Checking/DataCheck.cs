using Graunt.IO.Checking;

namespace Graunt.IO;

/// <summary>Something wrong or odd in one row.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">The line on which the row starts, from 1.</param>
/// <param name="Code">A stable name for the kind of problem: <c>invalid</c>, or a warning's code.</param>
/// <param name="Cause">The problem in words.</param>
public sealed record RowProblem(string File, long Line, string Code, string Cause);

/// <summary>The blanks in one column of one file, among its readable rows. A column that the file lacks is blank throughout.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Column">The column's role, or else its header.</param>
/// <param name="Blank">The number of rows in which it is blank.</param>
/// <param name="Rows">The number of readable rows in the file.</param>
public sealed record MissingValues(string File, string Column, int Blank, int Rows);

/// <summary>The deaths in a calendar month.</summary>
/// <param name="Month">The month's first day.</param>
/// <param name="Deaths">The deaths recorded in it.</param>
/// <param name="Expected">
/// Those expected from its lives and their ages, at the level of the three years before; null where there are none.
/// </param>
public sealed record MonthlyDeaths(DateOnly Month, int Deaths, double? Expected);

/// <summary>What is wrong or odd in some data.</summary>
public sealed record DataCheck
{
    internal DataCheck()
    {
    }

    /// <summary>What the files hold.</summary>
    public DataKind Kind { get; internal init; }

    /// <summary>The files, each with its number of rows and the header chosen for each role.</summary>
    public IReadOnlyList<InputFile> Inputs { get; internal init; } = [];

    /// <summary>The valid lives or cells inside the selection; null for other kinds of data.</summary>
    public MortalityData? Data { get; internal init; }

    /// <summary>The table of mortality, if the file is one.</summary>
    public RateTable? Table { get; internal init; }

    /// <summary>Every row that other commands would refuse, in the order of the files.</summary>
    public IReadOnlyList<RowProblem> InvalidRows { get; internal init; } = [];

    /// <summary>Rows that can be used but deserve a look: duplicates, overlapping spells, placeholder dates and unlikely ages.</summary>
    public IReadOnlyList<RowProblem> DoubtfulRows { get; internal init; } = [];

    /// <summary>The blanks by file and column, for each column that may have any.</summary>
    public IReadOnlyList<MissingValues> Missing { get; internal init; } = [];

    /// <summary>Each status in the files, and whether it is taken to mean death.</summary>
    public IReadOnlyDictionary<string, bool> Statuses { get; internal init; } = new Dictionary<string, bool>();

    /// <summary>The deaths of dated lives month by month, for up to the last ten years.</summary>
    public IReadOnlyList<MonthlyDeaths> Months { get; internal init; } = [];

    /// <summary>One warning for each kind of doubt, with those that reading gave.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>
    /// Checks some files. Invalid rows are listed and not refused, and a blank exit needs no end of study. A selection narrows the search
    /// for doubtful rows, but not for invalid ones. A file whose columns or conventions cannot be made out is still refused.
    /// </summary>
    public static DataCheck Run(IEnumerable<string> paths, ReadOptions? options = null, Execution? execution = null) =>
        Checker.Run([.. paths], options ?? ReadOptions.Default, execution ?? Execution.Default);

    /// <inheritdoc cref="Run(IEnumerable{string}, ReadOptions?, Execution?)"/>
    public static DataCheck Run(string path, ReadOptions? options = null, Execution? execution = null) => Run([path], options, execution);
}
