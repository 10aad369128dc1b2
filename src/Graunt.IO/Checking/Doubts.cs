namespace Graunt.IO.Checking;

/// <summary>Collects doubtful rows, and a warning for each kind of doubt.</summary>
internal sealed class Doubts(Provenance provenance)
{
    private readonly List<(int Row, string Code, string Cause)> found = [];

    public List<Warning> Warnings { get; } = [];

    public List<RowProblem> Rows => [.. found.OrderBy(doubt => doubt.Row).Select(doubt =>
    {
        (int input, long line) = provenance.Locate(doubt.Row);
        return new RowProblem(provenance.Inputs[input].Name, line, doubt.Code, doubt.Cause);
    })];

    /// <summary>
    /// Adds the rows with one kind of doubt, if there are any. <paramref name="summary"/> follows the list of their lines.
    /// </summary>
    public void Add(string code, string summary, IEnumerable<(int Row, string Cause)> rows)
    {
        int before = found.Count;
        found.AddRange(rows.Select(doubt => (doubt.Row, code, doubt.Cause)));
        if (found.Count > before)
        {
            Warnings.Add(new Warning(code,
                $"{provenance.Describe(found.Skip(before).Select(doubt => doubt.Row).Distinct().Order())}: {summary}"));
        }
    }

    /// <summary>Another row as seen from one: "line 4", with the file's name if that differs.</summary>
    public string Place(int other, int from) =>
        provenance.Locate(other) is var (input, line) && input == provenance.Locate(from).Input
            ? $"line {line}"
            : provenance.Describe(other);

    /// <summary>Each row that agrees with an earlier one in all the columns, with that earlier row.</summary>
    public static IEnumerable<(int Row, int Earlier)> Repeats(int count, IEnumerable<Covariate> columns)
    {
        Covariate[] all = [.. columns];
        var seen = new HashSet<int>(count, EqualityComparer<int>.Create(
            (a, b) => Array.TrueForAll(all, column => Value(column, a).Equals(Value(column, b))), Hash));
        for (int row = 0; row < count; row++)
        {
            if (!seen.Add(row) && seen.TryGetValue(row, out int earlier)) yield return (row, earlier);
        }

        int Hash(int row)
        {
            var hash = default(HashCode);
            foreach (Covariate column in all) hash.Add(Value(column, row));
            return hash.ToHashCode();
        }

        static double Value(Covariate column, int row) =>
            column is Factor factor ? factor.Codes[row] : ((NumericCovariate)column).Values[row];
    }
}
