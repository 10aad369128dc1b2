namespace Graunt.IO.Warehouse;

/// <summary>
/// One flat SELECT, built from named expressions. There is no subquery, since the server would run the outer query on one node and
/// fetch every row from the shards to feed it.
/// </summary>
internal sealed class Query
{
    private readonly string table;
    private readonly string prefix = "g_";
    private readonly List<string> definitions = [];
    private readonly List<string> carried = [];

    public Query(TableSchema schema)
    {
        table = schema.Address.Quoted;
        // An alias would hide a column of the same name.
        while (schema.Map.Headers.Any(header => header.StartsWith(prefix, StringComparison.Ordinal))) prefix = "g" + prefix;
    }

    /// <summary>Names an expression.</summary>
    public string Let(string name, string expression)
    {
        definitions.Add($"({expression}) AS {prefix}{name}");
        return prefix + name;
    }

    /// <summary>
    /// Makes a column of an expression. The server writes each name from <see cref="Let"/> out in full wherever it is used, so a long
    /// chain of them grows exponentially; a column ends the chain. One carried expression cannot use another.
    /// </summary>
    public string Carry(string name, string expression)
    {
        carried.Add($"[{expression}] AS {prefix}{name}");
        return prefix + name;
    }

    /// <summary>The text of the query, with the names given so far.</summary>
    public string Select(IEnumerable<string> columns, string? where = null, IReadOnlyList<string>? groups = null, int? limit = null) =>
        string.Join('\n', ((string?[])
        [
            List("WITH", definitions),
            List("SELECT", columns),
            "FROM " + table,
            List("ARRAY JOIN", carried),
            where is null ? null : "WHERE " + where,
            groups is not [_, ..] ? null : $"GROUP BY {string.Join(", ", groups)}\nORDER BY {string.Join(", ", groups)}",
            limit is null ? null : $"LIMIT {limit}",
        ]).OfType<string>());

    private static string? List(string keyword, IEnumerable<string> items) =>
        items.Any() ? $"{keyword}\n  {string.Join(",\n  ", items)}" : null;
}
