using System.Runtime.CompilerServices;

namespace Graunt.IO.Reading;

/// <summary>
/// Rows read under a layout: a typed column for each role, and the covariates. Rows with an unreadable cell are already rejected.
/// A reader calls <see cref="Reject"/> for its own rules and then <see cref="Valid"/>, which refuses the file or drops those rows.
/// </summary>
internal sealed class Frame : Dataset
{
    /// <summary>A blank in a column of dates.</summary>
    public const int NoDate = int.MinValue;

    private readonly Dictionary<string, object> roles;
    private bool[]? rejected;

    public Frame(FrameReader reader, int count, Dictionary<string, object> roles, IReadOnlyList<Covariate> covariates,
        Provenance provenance)
        : base(count, covariates, provenance) => (Reader, this.roles) = (reader, roles);

    /// <summary>The layout that the files matched.</summary>
    public Layout Layout => Reader.Layout;

    public FrameReader Reader { get; }

    /// <summary>Whether no batch follows. The last batch has the row counts and warnings of the whole reading.</summary>
    public bool IsLast { get; init; } = true;

    /// <summary>Reads and stacks files under the first of the layouts that they match. The selection is left to the caller.</summary>
    public static Frame Read(IEnumerable<string> paths, IReadOnlyList<Layout> layouts, ReadOptions? options = null,
        Execution? execution = null) =>
        FrameReader.Open(paths, layouts, options, execution).ReadAll();

    /// <summary>Whether any file has the role. In the rows of a file that lacks it, it is blank.</summary>
    public bool Has(string role) => roles.ContainsKey(role);

    /// <summary>A column of numbers, NaN where blank.</summary>
    public double[] Numbers(string role) => ((NumericCovariate)roles[role]).Values;

    /// <summary>A column of day numbers, <see cref="NoDate"/> where blank.</summary>
    public int[] Dates(string role) => (int[])roles[role];

    /// <summary>A column of text or statuses.</summary>
    public Factor Text(string role) => ((Covariate)roles[role]).AsFactor();

    /// <summary>Whether each status means death; a blank does not. Rows with an unknown status are rejected.</summary>
    public bool[] Died(string role)
    {
        Factor status = Text(role);
        bool?[] meanings = [false, .. status.Levels.Select(Reader.Statuses.MeansDeath)];
        for (int row = Array.IndexOf(meanings, null) < 0 ? Count : 0; row < Count; row++)
        {
            if (meanings[status.Codes[row] + 1] is null) RejectStatus(row, status);
        }
        return LookUp(status.Codes, Array.ConvertAll(meanings, dead => dead == true));
    }

    /// <summary>Marks a row as invalid. The cause starts in lower case and has no full stop; a row's first cause stands.</summary>
    public void Reject(int row, string cause)
    {
        if (IsRejected(row)) return;
        (rejected ??= new bool[Count])[row] = true;
        Reader.Findings.Reject(Locate(row, cause));
    }

    public bool IsRejected(int row) => rejected?[row] == true;

    /// <summary>Adds a row to a warning that lists all the lines with the same remark, which is one or more full sentences.</summary>
    public void Note(int row, string code, string remark) => Reader.Findings.Note(code, Locate(row, remark));

    /// <summary>The rows not rejected, with the reading's warnings. Invalid rows are refused unless the options say to skip them.</summary>
    public Frame Valid()
    {
        Provenance provenance = IsLast ? Provenance with { Warnings = Reader.Finish() } : Provenance;
        if (rejected is null) return new Frame(Reader, Count, roles, Covariates, provenance) { IsLast = IsLast };
        int[] rows = Rows.Where(Count, row => !rejected[row]);
        return Take(rows, provenance.Take(rows));
    }

    /// <summary>The rows that meet the options' <c>--where</c>. Call it after <see cref="Valid"/>.</summary>
    public Frame Where()
    {
        var selection = new Selection { Where = Reader.Options.Selection.Where };
        if (selection.IsEverything) return this;
        bool[] keep = selection.Matches(this);
        int[] rows = Rows.Where(Count, row => keep[row]);
        return Take(rows, selection.Apply(Provenance, rows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[] LookUp(int[] codes, bool[] blankThenLevels)
    {
        var values = new bool[codes.Length];
        for (int row = 0; row < codes.Length; row++) values[row] = blankThenLevels[codes[row] + 1];
        return values;
    }

    private void RejectStatus(int row, Factor status) =>
        Reject(row, $"{status.Name} '{IO.Text.Cell.Shorten(status.Text(row)!)}' is not known to mean dead or alive "
            + "(say which with --dead or --alive)");

    private Finding Locate(int row, string cause)
    {
        (int input, long line) = Provenance.Locate(row);
        return new Finding(input, line, cause);
    }

    private static object Take(object column, int[] rows) => column is int[] days ? days.Take(rows) : ((Covariate)column).Take(rows);

    private Frame Take(int[] rows, Provenance provenance) => new(Reader, rows.Length,
        roles.ToDictionary(role => role.Key, role => Take(role.Value, rows)),
        TakeCovariates(rows), provenance)
    { IsLast = IsLast };
}
