namespace Graunt.Data;

/// <summary>A file or warehouse table that data came from, as a report and a saved model record it.</summary>
public sealed class InputFile
{
    private readonly Lazy<string> sha256;

    /// <summary>The hash is computed when first asked for, since most runs never show it.</summary>
    internal InputFile(string name, long rows, Func<string> sha256) => (Name, Rows, this.sha256) = (name, rows, new Lazy<string>(sha256));

    /// <summary>The name without its folder.</summary>
    public string Name { get; }

    /// <summary>The rows of data in it, before any selection.</summary>
    public long Rows { get; }

    /// <summary>The SHA-256 of its bytes, in lower-case hexadecimal.</summary>
    public string Sha256 => sha256.Value;

    /// <summary>For each role, such as <c>birth</c>, the header that it was read from.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The full path, where there is one, so that no output is written over it. It is never saved or shown.</summary>
    internal string? Path { get; init; }
}

/// <summary>Consecutive rows that stand on consecutive lines of one input.</summary>
internal readonly record struct LineRun(int FirstRow, int Input, long FirstLine);

/// <summary>Where a dataset's rows came from, so that any later error can name the file and line.</summary>
/// <param name="Inputs">The files read.</param>
/// <param name="Runs">Runs in order of their first row; none for data built in memory.</param>
/// <param name="Warnings">What reading and selecting the data found.</param>
internal sealed record Provenance(IReadOnlyList<InputFile> Inputs, IReadOnlyList<LineRun> Runs, IReadOnlyList<Warning> Warnings)
{
    public static Provenance None { get; } = new([], [], []);

    /// <summary>The selections applied since reading, in words.</summary>
    public IReadOnlyList<string> Selections { get; init; } = [];

    /// <summary>Each row's number as read, once rows have been picked.</summary>
    private int[]? Original { get; init; }

    public Provenance Take(int[] rows) => this with { Original = Original?.Take(rows) ?? rows };

    public Provenance With(Warning warning) => this with { Warnings = [.. Warnings, warning] };

    /// <summary>The row's index in <see cref="Inputs"/> and its line there; -1 and the row's number for data built in memory.</summary>
    public (int Input, long Line) Locate(int row)
    {
        row = Original?[row] ?? row;
        if (Runs.Count == 0) return (-1, row + 1);
        int low = 0, high = Runs.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (Runs[middle].FirstRow <= row) low = middle;
            else high = middle - 1;
        }
        return (Runs[low].Input, Runs[low].FirstLine + row - Runs[low].FirstRow);
    }

    /// <summary>"members.csv, line 4".</summary>
    public string Describe(int row) => Describe([row]);

    /// <summary>"members.csv, lines 4, 9 and 12", shortened for many rows.</summary>
    public string Describe(IEnumerable<int> rows) =>
        string.Join("; ", rows.Select(Locate).GroupBy(place => place.Input, place => place.Line).Select(lines =>
            (lines.Key < 0 ? "Row" : Inputs[lines.Key].Name + ", line") + (lines.Skip(1).Any() ? "s " : " ")
            + Words.List(lines.Select(line => Words.Exact(line)), most: 10)));

    /// <summary>The inputs' names, for a message about the data as a whole.</summary>
    public string Name => Inputs.Count == 0 ? "the data" : Words.List(Inputs.Select(input => input.Name));
}
