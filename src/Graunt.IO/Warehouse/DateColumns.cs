namespace Graunt.IO.Warehouse;

/// <summary>Refuses columns of dates that would give a plausible but wrong answer.</summary>
internal static class DateColumns
{
    private const string Safe = "text (yyyy-mm-dd), days since 1970-01-01 as an Int32, or Date32";

    private static readonly string[] Roles = ["birth", "entry", "exit", "onset", "death_date"];

    public static string Hint(TableColumn column) =>
        column.IsWhole ? "whole numbers count days from 1970-01-01" : "write yyyy-mm-dd, or give --date-format";

    /// <summary>For text that ends in the year, the replacement that puts its parts in order; null if no such order was given.</summary>
    public static string? YearFirst(TableSchema schema)
    {
        if (schema.Options.DateFormat is not { } format) return null;
        return string.Concat(format.ToLowerInvariant().Where(char.IsLetter).Distinct()) switch
        {
            "dmy" => @"\3-\2-\1",
            "mdy" => @"\3-\1-\2",
            "ymd" or "iso" => null,
            _ => throw new InputException($"--date-format '{format}' cannot be used with {schema.Name}. Write dmy, mdy or ymd."),
        };
    }

    public static void Check(Connection connection, TableSchema schema)
    {
        Doubt[] doubts = [.. Roles.SelectMany(role => schema.Role(role) is { } column ? Doubts(role, column) : [])];
        if (doubts.Length == 0) return;
        if (connection.Select(new Query(schema).Select(doubts.Select(doubt => doubt.Count))) is not [var counts]) return;
        foreach ((Doubt doubt, long rows) in doubts.Zip(counts.Select(Connection.Count)))
        {
            if (rows > 0) throw new InputException($"{schema.Name}, {Words.Count(rows, "row")}: {doubt.Message}");
        }
    }

    private static IEnumerable<Doubt> Doubts(string role, TableColumn column)
    {
        string days = column.StoredDays;
        if (role is "birth" or "entry" && (column.StartsIn1970 || column.Type == "Date32"))
        {
            int year = column.StartsIn1970 ? 1970 : 1900, floor = SqlCalendar.Day(year, 1, 1) - SqlCalendar.UnixEpoch;
            yield return new Doubt($"countIf(ifNull({days} <= {Words.Exact(floor)}, 0))",
                $"{role} is {year}-01-01, which is how a column of type {column.Type} stores any earlier date, "
                + $"so the true dates may be lost.\nLoad {column.Header} again from its source as "
                + (column.StartsIn1970 ? $"{Safe}." : "text (yyyy-mm-dd) or days since 1970-01-01."));
        }
        if (!column.IsWhole) yield break;
        yield return new Doubt(All($"{days} = 0 OR ({days} >= 1850 AND {days} <= 2100)"),
            $"{role} holds only numbers that look like years or zero, but whole numbers count days from 1970-01-01. Give dates as {Safe}.");
        if (role != "entry") yield break;
        yield return new Doubt(All($"{days} >= {SqlCalendar.Day(2050, 1, 1) - SqlCalendar.UnixEpoch}"),
            $"every entry is in 2050 or later, if whole numbers count days from 1970-01-01. Give dates as {Safe}.");

        string All(string condition) => $"if(countIf(ifNull(NOT ({condition}), 0)) = 0, countIf(ifNull({days} != 0, 0)), 0)";
    }

    private sealed record Doubt(string Count, string Message);
}
