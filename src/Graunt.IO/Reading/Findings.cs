namespace Graunt.IO.Reading;

/// <summary>Something found on a line of one of the inputs.</summary>
internal readonly record struct Finding(int Input, long Line, string Cause);

/// <summary>The invalid rows and the warnings of one reading, over all its files and batches, in bounded memory.</summary>
/// <param name="files">The inputs' names.</param>
/// <param name="keepsAll">Whether to keep every invalid row, not just those that a message shows.</param>
internal sealed class Findings(IReadOnlyList<string> files, bool keepsAll)
{
    private const int Shown = 10;

    private readonly List<Finding> invalid = [];
    private readonly List<Warning> warnings = [];
    private readonly List<Repeated> repeated = [];

    public long InvalidCount { get; private set; }

    /// <summary>The invalid rows kept, in the order of the files.</summary>
    public IReadOnlyList<Finding> Invalid
    {
        get
        {
            invalid.Sort((a, b) => a.Input != b.Input ? a.Input.CompareTo(b.Input) : a.Line.CompareTo(b.Line));
            return invalid;
        }
    }

    public void Reject(Finding row)
    {
        InvalidCount++;
        invalid.Add(row);
        if (!keepsAll && invalid.Count > 4096) invalid.RemoveRange(Shown, Invalid.Count - Shown);
    }

    public void Warn(Warning warning)
    {
        if (!warnings.Contains(warning)) warnings.Add(warning);
    }

    /// <summary>Adds a line to the single warning that lists all the lines of a file with the same remark.</summary>
    public void Note(string code, Finding finding)
    {
        Repeated? same = repeated.Find(r => r.First.Input == finding.Input && r.First.Cause == finding.Cause);
        if (same is null) repeated.Add(same = new Repeated(code, finding));
        if (same.Count++ < Shown) same.Lines.Add(finding.Line);
    }

    /// <summary>The refusal of a reading with invalid rows.</summary>
    public InputException Refusal(long rows)
    {
        string count = $"{Words.Count(InvalidCount)} of {Words.Count(rows, "row")} {(InvalidCount == 1 ? "is" : "are")} invalid.";
        return new InputException($"{Lines(Shown, "\n")}\n{count} " + (InvalidCount == rows ? "Correct the file, or the choice of columns."
            : InvalidCount == 1 ? "Correct it, or pass --skip-invalid to leave it out."
            : "Correct them, or pass --skip-invalid to leave them out." + (InvalidCount > Shown ? " 'graunt check' lists them all." : "")));
    }

    public List<Warning> Warnings(long rows)
    {
        List<Warning> all = [.. warnings];
        foreach (Repeated note in repeated)
        {
            string lines = note.Count > Shown
                ? $"{string.Join(", ", note.Lines)} and {Words.Count(note.Count - Shown)} more"
                : Words.List(note.Lines.Select(line => Words.Exact(line)));
            all.Add(new Warning(note.Code, $"{files[note.First.Input]}, line{(note.Count == 1 ? "" : "s")} {lines}: {note.First.Cause}"));
        }
        if (InvalidCount > 0 && !keepsAll)
        {
            all.Insert(0, new Warning("invalid-rows", $"{Words.Count(InvalidCount)} of {Words.Count(rows, "row")} "
                + $"{(InvalidCount == 1 ? "is" : "are")} invalid and left out. {Lines(3, " ")}"));
        }
        return all;
    }

    private string Lines(int most, string separator) =>
        string.Join(separator, Invalid.Take(most).Select(row => $"{files[row.Input]}, line {row.Line}: {row.Cause}."));

    private sealed record Repeated(string Code, Finding First)
    {
        public List<long> Lines { get; } = [];

        public long Count { get; set; }
    }
}
