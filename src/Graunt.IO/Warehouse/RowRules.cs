using Graunt.IO.Reading;

namespace Graunt.IO.Warehouse;

/// <summary>A condition in SQL that makes a row invalid. One with a <c>Remedy</c> is refused even when invalid rows are skipped.</summary>
internal sealed record RowFault(string Condition, string Cause, string? Remedy = null);

/// <summary>A condition in SQL that earns a valid row a warning.</summary>
internal sealed record RowNote(string Condition, string Code, string Remark);

/// <summary>The rules for one kind of row, in SQL: which rows are invalid, and which lie inside the selection.</summary>
internal abstract class RowRules(TableSchema schema, Query query)
{
    /// <summary>In order; a row's first cause stands.</summary>
    public List<RowFault> Faults { get; } = [];

    public List<RowNote> Notes { get; } = [];

    public List<Warning> Warnings { get; } = [];

    /// <summary>Whether a valid row has anything inside the ages and dates selected.</summary>
    public string Inside { get; protected init; } = "1";

    public TableSchema Schema => schema;

    public Query Query => query;

    protected Selection Selection => schema.Options.Selection;

    /// <summary>The number in a role, NaN where it is blank; null if the table lacks the role.</summary>
    protected string? Number(string role, bool blanks = false)
    {
        if (schema.Role(role)?.Number(query, role) is not { } number) return null;
        if (!blanks) Reject($"isNaN({number})", $"{role} is blank");
        Reject($"isInfinite({number})", $"{role} is not a number");
        return number;
    }

    protected void Reject(string condition, string cause) => Faults.Add(new RowFault(condition, cause));
}

/// <summary>What lives by dates and lives by ages share.</summary>
internal abstract class LifeRules : RowRules
{
    protected LifeRules(Connection connection, TableSchema schema, Query query, bool readsAmounts) : base(schema, query)
    {
        Amount = readsAmounts ? Number("amount", blanks: true) : null;
        if (Amount is not null) Reject($"{Amount} < 0", "amount is negative");
        if (schema.Role("status") is not { } column) return;

        var levels = new ColumnLevels(connection, schema, "status", column);
        var statuses = new Statuses(schema.Options, [column.Header]);
        Dictionary<string, bool?> meanings = levels.Factor.Levels.ToDictionary(level => level, statuses.MeansDeath);
        SaidDead = query.Let("said_dead", levels.Is(level => level is not null && meanings[level] == true));
        SaidAlive = query.Let("said_alive", levels.Is(level => level is not null && meanings[level] == false));
        SaidNothing = levels.Is(level => level is null);
        string[] unknown = [.. meanings.Where(meaning => meaning.Value is null).Select(meaning => $"'{Text.Cell.Shorten(meaning.Key)}'")];
        Reject($"NOT ({SaidDead} OR {SaidAlive} OR {SaidNothing})",
            $"status {Words.List(unknown, "or", most: 6)} is not known to mean dead or alive (say which with --dead or --alive)");
        Warnings.AddRange(statuses.Warnings());
    }

    /// <summary>The amount, NaN where it is blank; null if amounts are not read.</summary>
    public string? Amount { get; }

    protected string SaidDead { get; } = "0";

    protected string SaidAlive { get; } = "0";

    protected string SaidNothing { get; } = "0";

    /// <summary>Turns each row that meets a condition into a row for each of its years of age, and drops the others.</summary>
    public abstract YearOfAge SplitByAge(string counted);

    protected void NoteBlankOnset(string condition) =>
        Notes.Add(new RowNote(condition, "blank-onset", "onset is blank, so duration counts from entry."));
}
