namespace Graunt.IO.Warehouse;

/// <summary>
/// The Gregorian calendar in integer SQL, since the server's own functions stop at 1970. Years here start on 1 March and days count from
/// 1 March of year 0. A leap day is then the last of its year, so an anniversary is always the same number of days into the year, and that
/// of 29 February runs over to 1 March by itself.
/// </summary>
internal static class SqlCalendar
{
    /// <summary>The days from 1 March to 1 January, and so from <see cref="DateOnly.DayNumber"/> to the days here.</summary>
    public const int January = 306;

    public const int UnixEpoch = 719_468;

    /// <summary>What stands for a blank, which is later than any date, and for something that is not a date.</summary>
    public const string Blank = "9999999", Unreadable = "-2";

    /// <summary>A date from this day on, such as 9999-12-31, means that there is none.</summary>
    public static int Never { get; } = Calendar.YearStart(2999) + January;

    public static int Day(int year, int month, int day) => new DateOnly(year, month, day).DayNumber + January;

    /// <summary>The day of 1 March in a year: four years have 1,461 days, and three centuries in four drop one.</summary>
    public static string March(string year) => $"(intDiv(1461 * ({year}), 4) - intDiv(3 * intDiv({year}, 100) + 3, 4))";

    /// <summary>The inverse of <see cref="March"/>: the year of the last 1 March on or before a day.</summary>
    public static string YearOf(string day) => $"intDiv(4 * ({day} + intDiv(3 * intDiv(4 * ({day}) + 3, 146097) + 3, 4)) + 3, 1461)";
}

/// <summary>The anniversaries of a day, which is given as its year and the days since 1 March of that year.</summary>
internal sealed record SqlAnniversaries(string Year, string Offset)
{
    /// <summary>Counted from 1 January of year 0, completed years are calendar years.</summary>
    public static SqlAnniversaries NewYears { get; } = new("(-1)", Words.Exact(SqlCalendar.January));

    public static SqlAnniversaries Of(Query query, string name, string day)
    {
        string year = query.Let($"{name}_march", SqlCalendar.YearOf(day));
        return new(year, query.Let($"{name}_offset", $"{day} - {SqlCalendar.March(year)}"));
    }

    public SqlAnniversaries Carried(Query query, string name) => new(query.Carry($"{name}_y", Year), query.Carry($"{name}_d", Offset));

    /// <summary>The year of the last anniversary on or before a day.</summary>
    public string LastBy(string day) => SqlCalendar.YearOf($"{day} - {Offset}");

    /// <summary>The day of the anniversary in a year.</summary>
    public string In(string year) => $"({SqlCalendar.March(year)} + {Offset})";

    /// <summary>Completed years plus the elapsed share of the days between two anniversaries.</summary>
    public string Elapsed(Query query, string name, string day)
    {
        string year = query.Let($"{name}_march", LastBy(day)), last = query.Let($"{name}_last", In(year));
        return query.Let(name, $"{year} - {Year} + ({day} - {last}) / ({In($"{year} + 1")} - {last})");
    }
}
