namespace Graunt.IO.Warehouse;

/// <summary>Counts the table's rows by what is wrong with them. A table has no lines, so causes stand for them.</summary>
internal sealed class Audit
{
    private readonly RowRules rules;
    private readonly SortedDictionary<int, long> invalid = [];
    private readonly Dictionary<string, long> counts = [];

    /// <summary>
    /// <paramref name="wanted"/> is the condition of <c>--where</c>. Of the valid rows selected, those that meet each of
    /// <paramref name="others"/> are counted too.
    /// </summary>
    public Audit(Connection connection, RowRules rules, string wanted, IEnumerable<string> others)
    {
        this.rules = rules;
        Query query = rules.Query;
        string fault = query.Let("fault", $"multiIf({string.Concat(rules.Faults.Select((f, i) => $"\n    {f.Condition}, {i + 1},"))} 0)");
        string selected = query.Let("selected", Sql.All(wanted, rules.Inside));
        Counted = $"{fault} = 0 AND {selected}";
        string[] conditions = [.. rules.Notes.Select(note => note.Condition), .. others];
        string[] columns = [fault, selected, "count()", .. conditions.Select(condition => $"countIf({condition})")];
        foreach (string?[] row in connection.Select(query.Select(columns, groups: [fault, selected])))
        {
            (int cause, bool inside, long rows) = ((int)Connection.Count(row[0]), Connection.Count(row[1]) != 0, Connection.Count(row[2]));
            Rows += rows;
            if (cause > 0) invalid[cause - 1] = invalid.GetValueOrDefault(cause - 1) + rows;
            else if (inside) CountedRows += rows;
            foreach ((int i, string condition) in conditions.Index().DistinctBy(condition => condition.Item))
            {
                if (cause == 0 && (inside || i < rules.Notes.Count)) counts[condition] = Count(condition) + Connection.Count(row[3 + i]);
            }
        }
        Refuse();
    }

    /// <summary>The SQL condition that a row is valid and selected.</summary>
    public string Counted { get; }

    public long Rows { get; }

    public long CountedRows { get; }

    private string Name => rules.Schema.Name;

    private long InvalidRows => invalid.Values.Sum();

    private string Share => $"{Words.Count(InvalidRows)} of {Words.Count(Rows, "row")} {(InvalidRows == 1 ? "is" : "are")} invalid";

    public long Count(string condition) => counts.GetValueOrDefault(condition);

    /// <summary>"clickhouse://host:8123/members, 4 rows", where a file would give its lines.</summary>
    public string Place(long rows) => $"{Name}, {Words.Count(rows, "row")}";

    public IEnumerable<Warning> Warnings()
    {
        if (InvalidRows > 0) yield return new Warning("invalid-rows", $"{Share} and left out. {Causes(" ")}");
        foreach (RowNote note in rules.Notes.Where(note => Count(note.Condition) > 0))
            yield return new Warning(note.Code, $"{Place(Count(note.Condition))}: {note.Remark}");
    }

    private string Causes(string separator) =>
        string.Join(separator, invalid.Select(fault => $"{Place(fault.Value)}: {rules.Faults[fault.Key].Cause}."));

    private void Refuse()
    {
        if (Rows == 0) throw new InputException($"{Name} has no rows.");
        foreach ((int index, long rows) in invalid)
        {
            if (rules.Faults[index] is { Remedy: { } remedy } fault) throw new InputException($"{Place(rows)}: {fault.Cause}. {remedy}");
        }
        if (InvalidRows == Rows) throw new InputException($"{Causes("\n")}\n{Share}. Correct the table, or the choice of columns.");
        if (InvalidRows > 0 && !rules.Schema.Options.SkipInvalid)
            throw new InputException($"{Causes("\n")}\n{Share}. Correct the table, or pass --skip-invalid to leave out such rows.");
        if (CountedRows > 0) return;
        Selection selection = rules.Schema.Options.Selection;
        throw new InputException(selection.IsEverything
            ? $"No row of {Name} has any time at risk."
            : $"Nothing in {Name} lies inside the selection ({selection.Describe()}). Widen it.");
    }
}
