namespace Graunt.IO.Warehouse;

/// <summary>A column of a table, and the SQL that reads it as text, a number or a day, whatever its type.</summary>
internal sealed class TableColumn(string header, string declaredType)
{
    private const string BlankPattern = @"(?i)^\s*(|\.|NA|N/A|#N/A|#NV|<NA>|NULL|\(NULL\)|NAN|NAT|\\N)\s*$";
    private const string NumberPattern = @"^\s*\+?(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*$";
    private const string DatePattern = @"^\s*[1-9][0-9]{3}[-/.](0?[1-9]|1[0-2])[-/.](0?[1-9]|[12][0-9]|3[01])([ T][0-9]+:.*)?\s*$";
    private const string YearLastPattern = @"^\s*([0-9][0-9]?)[-/.]([0-9][0-9]?)[-/.]([0-9]{4})";

    private readonly string quoted = Sql.Identifier(header);
    private readonly bool nullable = declaredType.Contains("Nullable(", StringComparison.Ordinal);

    public string Header => header;

    /// <summary>The name of the type without its wrappers and arguments.</summary>
    public string Type { get; } = declaredType.Split('(').First(part => part is not ("LowCardinality" or "Nullable"));

    public bool IsWhole => Type.StartsWith("Int", StringComparison.Ordinal) || Type.StartsWith("UInt", StringComparison.Ordinal);

    public bool IsNumeric =>
        IsWhole || Type.StartsWith("Float", StringComparison.Ordinal) || Type.StartsWith("Decimal", StringComparison.Ordinal);

    /// <summary>Whether the type has no room for a day before 1970, and stores one as zero.</summary>
    public bool StartsIn1970 => Type is "Date" or "DateTime";

    /// <summary>The value as text, empty where it is null.</summary>
    public string Text => OrElse($"toString({quoted})", "''");

    /// <summary>For a date or a whole number, the days since 1970 as they are stored; null where it is null.</summary>
    public string StoredDays => IsWhole ? $"toInt64({quoted})" : $"toInt64(toInt32({(Type == "DateTime" ? $"toDate({quoted})" : quoted)}))";

    /// <summary>A Float64: NaN where the column is blank, and infinite where it is not a number.</summary>
    public string Number(Query query, string name)
    {
        // Through its text, a Float32 is the number that an export would show.
        if (IsNumeric && Type != "Float32") return query.Let(name, OrElse($"toFloat64({quoted})", "nan"));
        string digits = query.Let($"{name}_digits", $"extract({Text}, {Sql.Text(NumberPattern)})");
        return query.Let(name, $"multiIf(notEmpty({digits}), toFloat64OrZero({digits}), {IsBlank}, nan, inf)");
    }

    /// <summary>A day of <see cref="SqlCalendar"/>. <paramref name="yearFirst"/> rearranges text that ends in the year.</summary>
    public string Day(Query query, string name, string? yearFirst)
    {
        string days = StoredDays, day = $"{days} + {SqlCalendar.UnixEpoch}";
        if (IsWhole)
        {
            string inRange = $"{day} >= {SqlCalendar.Day(1000, 1, 1)} AND {day} <= {SqlCalendar.Day(9999, 12, 31)}";
            return query.Let(name, OrElse($"if({inRange}, {day}, {SqlCalendar.Unreadable})", SqlCalendar.Blank));
        }
        if (!StartsIn1970 && Type != "Date32") return DayFromText(query, name, yearFirst);
        // The server stores 9999-12-31 as the last day that the type can hold.
        int last = Type switch { "Date" => ushort.MaxValue, "DateTime" => 49_710, _ => 120_529 };
        string zero = StartsIn1970 ? $"{days} = 0, {SqlCalendar.Blank}, " : "";
        return query.Let(name, OrElse($"multiIf({zero}{days} >= {last}, {SqlCalendar.Never}, {day})", SqlCalendar.Blank));
    }

    private string IsBlank => $"match({Text}, {Sql.Text(BlankPattern)})";

    private string DayFromText(Query query, string name, string? yearFirst)
    {
        string text = yearFirst is null
            ? Text
            : query.Let($"{name}_text", $"replaceRegexpOne({Text}, {Sql.Text(YearLastPattern)}, {Sql.Text(yearFirst)})");
        string parts = query.Let($"{name}_parts", $"extractAll({text}, '[0-9]+')");
        string year = Part("year", 1), month = Part("month", 2), day = Part("day", 3);
        string leap = $"({year} % if({year} % 100 = 0, 400, 4) = 0)";
        string exists = $"{day} <= if({month} = 2, 28 + {leap}, 31 - ({month} IN (4, 6, 9, 11)))";
        // From March on, every five months have 153 days.
        string days = $"{SqlCalendar.March($"{year} - ({month} < 3)")} + intDiv(153 * (({month} + 9) % 12) + 2, 5) + {day} - 1";
        return query.Let(name, $"multiIf(match({text}, {Sql.Text(DatePattern)}) AND {exists}, {days}, "
            + $"{IsBlank}, {SqlCalendar.Blank}, {SqlCalendar.Unreadable})");

        string Part(string part, int index) => query.Let($"{name}_{part}", $"toInt64OrZero({parts}[{index}])");
    }

    private string OrElse(string value, string ifNull) => nullable ? $"ifNull({value}, {ifNull})" : value;
}
