using Graunt.Experience;
using Graunt.IO.Reading;
using Graunt.IO.Records;
using Graunt.IO.Text;

namespace Graunt.IO.Warehouse;

/// <summary>A table's columns and their roles, recognised as the headers of a file are.</summary>
internal sealed class TableSchema
{
    private readonly TableColumn[] columns;

    public TableSchema(Connection connection, ReadOptions options)
    {
        (Address, Options, columns) = (connection.Address, options, connection.Open());
        Map = ColumnMap.Best(Array.ConvertAll(columns, column => column.Header), RecordReader.Layouts, options);
        CheckMapping();
        if (HoldsCells) RecordReader.RefuseOptionsForLives(options, Name);
        Map.ReleaseAmount(index => !columns[index].IsNumeric && !HasNumbers(connection, columns[index]));
    }

    public TableAddress Address { get; }

    public string Name => Address.Name;

    public ReadOptions Options { get; }

    public ColumnMap Map { get; }

    public bool HoldsCells => Map.Layout == CellsRows.Layout;

    public static void RefuseOptionsForFiles(ReadOptions options, string table)
    {
        (string Flag, string Way)? refused = options.Deduplicate.Count > 0 ? ("--deduplicate", "Merge the rows in a view on the server.")
            : options.Sheet is not null ? ("--sheet", "Leave it out.")
            : options.Encoding is not null ? ("--encoding", "Leave it out.")
            : options.DecimalMark is not null ? ("--decimal", "Leave it out; numbers held as text need a decimal point.")
            : options.LastYear is not null ? ("--last-year", "Leave it out; dates held as text need years of four digits.")
            : null;
        if (refused is var (flag, way)) throw new InputException($"{flag} applies to files, and {table} is a table in a warehouse. {way}");
    }

    /// <summary>The column that plays a role, if any does.</summary>
    public TableColumn? Role(string role)
    {
        RefuseRivals(rival => rival.Name == role);
        return Map.Column(role) is >= 0 and int index ? columns[index] : null;
    }

    public bool Has(string axis) => HoldsCells ? Role(axis) is not null
        : axis != Axes.YearName || Role("birth") is not null || Role("entry_year") is not null;

    /// <summary>The covariate that a user names, with the name that results give it; null if there is none.</summary>
    public (string Name, TableColumn Column)? Covariate(string name)
    {
        Role? role = Map.Layout.Roles.FirstOrDefault(r => r.Covariate && r.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (role is not null && Role(role.Name) is { } played) return (role.Name, played);
        return Map.Find(name) is >= 0 and int index && Map.RoleOf(index) is not { Covariate: false } ? (name, columns[index]) : null;
    }

    public InputException NoColumn(string name)
    {
        string[] names = [.. Map.Headers
            .Select((header, index) => Map.RoleOf(index) is { } role ? role.Covariate ? role.Name : null : header)
            .OfType<string>()];
        return new InputException($"There is no column '{name}' in {Name}.{Words.Suggest(name, names)} "
            + (names.Length == 0 ? "It has no covariates." : $"Its covariates are {Words.List(names)}."));
    }

    private void CheckMapping()
    {
        string[] roles = [.. Map.Layout.Roles.Select(role => role.Name)];
        if (Map.Missing.Count > 0 || Options.Columns.Any(column => column.Header.Length > 0 && Map.Find(column.Header) < 0))
            throw Map.Incomplete(Name, RecordReader.Layouts, Options);
        foreach ((string role, string header) in Options.Columns)
        {
            IEnumerable<Layout> layouts = header.Length > 0 ? [Map.Layout] : RecordReader.Layouts;
            if (layouts.SelectMany(layout => layout.Roles).Any(known => Names.Key(known.Name) == Names.Key(role))) continue;
            throw new InputException($"--column names '{role}', which is not a role in {Name}, a table of {Map.Layout.What}."
                + $"{Words.Suggest(role, roles)} The roles are {Words.List(roles)}.");
        }
        RefuseRivals(role => !role.Covariate);
    }

    private void RefuseRivals(Func<Role, bool> matters)
    {
        foreach ((Role role, string[] headers) in Map.Rivals.Where(rival => matters(rival.Role)))
        {
            throw new InputException($"{Name}: {Words.List(headers.Select(header => $"'{header}'"))} could each be {role.Name}. "
                + $"Choose one, as in --column \"{role.Name}={headers[0]}\".");
        }
    }

    private bool HasNumbers(Connection connection, TableColumn column)
    {
        var query = new Query(this);
        return connection.Select(query.Select([$"countIf(isFinite({column.Number(query, "amount")}))"])) is [[not "0"]];
    }
}
