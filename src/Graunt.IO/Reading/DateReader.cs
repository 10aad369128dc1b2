using System.Buffers;
using Graunt.IO.Text;

namespace Graunt.IO.Reading;

/// <summary>
/// Reads the dates of one file. What a cell leaves open is settled by the options, else by the file's other dates, else refused.
/// </summary>
internal sealed class DateReader
{
    private static readonly SearchValues<byte> ZerosAndMarks = SearchValues.Create("0-./: "u8);

    // Spreadsheets count days from 30 December 1899, and wrongly so before March 1900. The last serial accepted is in 2119.
    private const int SerialOrigin = 693_593, FirstSerial = 61, LastSerial = 80_000, SerialOf9999 = 2_958_465;

    private readonly TextTable table;
    private readonly int[] columns;
    private readonly DateOrder? given;
    private readonly int? lastYear;
    private readonly Lazy<(DateOrder Order, string Reason)> surveyed;
    private readonly Lazy<(bool[] Serials, string? ShortYear)> habits;
    private readonly bool assumesLastYear;
    private bool metSerial, metShortYear;

    public DateReader(TextTable table, ReadOptions options)
    {
        this.table = table;
        columns = [.. table.Map.Layout.Roles.Where(role => role.Kind == RoleKind.Date).Select(role => table.Map.Column(role.Name))
            .Where(c => c >= 0)];
        given = options.DateFormat is { } format ? ParseFormat(format) : null;
        if (options.LastYear is < 1900 or > 2200)
            throw new InputException($"--last-year {options.LastYear} is not a year from 1900 to 2200.");
        assumesLastYear = options.LastYear is null && options.DateFormat is { } pattern
            && (pattern.Count(letter => letter is 'y' or 'Y') == 2 || pattern.Contains("%y", StringComparison.Ordinal));
        lastYear = assumesLastYear ? DateTime.UtcNow.Year : options.LastYear;
        surveyed = new(SurveyOrder);
        habits = new(SurveyHabits);
    }

    /// <summary>The day number in a trimmed cell: <see cref="Frame.NoDate"/> for a blank, and -1 if it is not a date.</summary>
    public int Read(ReadOnlySpan<byte> cell, int column)
    {
        // Databases write a missing date as 0000-00-00, 00.00.0000 or 00000000.
        if (cell.Length >= 8 && !cell.ContainsAnyExcept(ZerosAndMarks)) return Frame.NoDate;
        if (DateText.TrySplit(cell, out DateText date)) return Resolve(date);
        NumberForm form = NumberText.Read(cell, out double withPoint, out double withComma);
        if (form == NumberForm.Blank || cell is [(byte)'-']) return Frame.NoDate;
        if (form == NumberForm.Whole && withPoint is > 0 and < 1e8 && double.IsInteger(withPoint)
            && (cell.Length == 8 || (cell.Length == 6 && given is not null && lastYear is not null)))
        {
            var digits = DateText.FromDigits((int)withPoint, cell.Length, given ?? DateOrder.YearFirst);
            return digits.Day(given ?? DateOrder.YearFirst, lastYear ?? 0);
        }
        double serial = form == NumberForm.Comma ? withComma : withPoint;
        if (form == NumberForm.Either || serial is not ((>= FirstSerial and <= LastSerial) or SerialOf9999)) return -1;
        if (!habits.Value.Serials[column] && !(table.Document.Sheet is not null && serial >= 10_000)) return -1;
        metSerial = true;
        return SerialOrigin + (int)serial;
    }

    /// <summary>Why a cell is not a date, where that is not plain.</summary>
    public string Hint(ReadOnlySpan<byte> cell) =>
        !DateText.TrySplit(cell, out DateText date) ? ""
        : date.HasShortYear && lastYear is null ? " with a four-digit year"
        : date.Order is not null ? ""
        : given is not null ? " in the order that --date-format gives"
        : $" {surveyed.Value.Reason}";

    public IEnumerable<Warning> Warnings()
    {
        if (metSerial)
        {
            yield return new Warning("serial-dates", $"{table.Name} gives dates as plain numbers. They are read as a spreadsheet's days, "
                + "with 36526 for 1 January 2000; if they count from another day, save them as dates.");
        }
        if (metShortYear && assumesLastYear)
        {
            yield return new Warning("two-digit-years",
                $"Two-digit years in {table.Name} are read as {lastYear - 99} to {lastYear}. --last-year moves that.");
        }
    }

    private static DateOrder ParseFormat(string format)
    {
        string letters = format.Equals("iso", StringComparison.OrdinalIgnoreCase) ? "ymd" : format.ToLowerInvariant().Replace('b', 'm');
        return string.Concat(letters.Where(letter => letter is 'd' or 'm' or 'y').Distinct()) switch
        {
            "dmy" => DateOrder.DayFirst,
            "mdy" => DateOrder.MonthFirst,
            "ymd" => DateOrder.YearFirst,
            _ => throw new InputException($"--date-format '{format}' is not an order of day, month and year. "
                + "Write dmy, mdy, ymd or a pattern such as dd/MM/yyyy."),
        };
    }

    private int Resolve(DateText date)
    {
        if (date.HasShortYear)
        {
            if (lastYear is null) return habits.Value.ShortYear is { } example ? throw OpenCentury(example) : -1;
            metShortYear = true;
        }
        return date.Day(date.Order ?? given ?? surveyed.Value.Order, lastYear ?? 0);
    }

    private InputException OpenCentury(string example) =>
        new($"{table.Name}, {example} has a two-digit year, which leaves its century open. "
        + "Save the file with four-digit years, or give the order and the latest year that can be meant, "
        + $"as in --date-format dmy --last-year {DateTime.UtcNow.Year}.");

    // Tells habits from slips by the first rows: which columns hold serials, and an example if two-digit years are the rule.
    // A year such as 1950 is also a serial, so only larger numbers count towards serials.
    private (bool[], string?) SurveyHabits()
    {
        string? shortYear = null;
        var serials = new bool[table.Width];
        foreach ((Block block, long firstLine) in table.Blocks().Take(1))
        {
            foreach (int column in columns)
            {
                int filled = 0, large = 0, shortYears = 0, example = 0;
                for (int row = block.Count - 1; row >= 0; row--)
                {
                    ReadOnlySpan<byte> cell = Cell.Trim(block[row, column]);
                    NumberForm form = NumberText.Read(cell, out double withPoint, out double withComma);
                    if (form != NumberForm.Blank) filled++;
                    if ((form == NumberForm.Comma ? withComma : withPoint) is (> 2200 and <= LastSerial) or SerialOf9999) large++;
                    if (DateText.TrySplit(cell, out DateText date) && date.HasShortYear) (shortYears, example) = (shortYears + 1, row);
                }
                serials[column] = 2 * large > filled;
                if (2 * shortYears > filled) shortYear ??= $"line {firstLine + block.Line(example)}: {Show(block, example, column)}";
            }
        }
        return (serials, shortYear);
    }

    // Reads on until some dates fit one order only. A few of the other order are slips, and become invalid rows.
    private (DateOrder, string) SurveyOrder()
    {
        int dayFirst = 0, monthFirst = 0;
        string? open = null, showsDay = null, showsMonth = null;
        foreach ((Block block, long firstLine) in table.Blocks())
        {
            for (int row = 0; row < block.Count; row++)
            {
                foreach (int column in columns)
                {
                    if (!DateText.TrySplit(Cell.Trim(block[row, column]), out DateText date) || date.Order is not null) continue;
                    if (date.HasShortYear && lastYear is null) continue;
                    bool asDay = date.Day(DateOrder.DayFirst, 2000) >= 0, asMonth = date.Day(DateOrder.MonthFirst, 2000) >= 0;
                    if (asDay && (asMonth || date.HasShortYear)) open ??= Place();
                    else if (asDay && dayFirst++ == 0) showsDay = Place();
                    else if (asMonth && !date.HasShortYear && monthFirst++ == 0) showsMonth = Place();

                    string Place() => $"line {firstLine + block.Line(row)}: {Show(block, row, column)}";
                }
            }
            if (dayFirst + monthFirst >= 1000) break;
        }
        if (Math.Min(dayFirst, monthFirst) * 20 > dayFirst + monthFirst)
        {
            throw new InputException($"{table.Name} mixes dates with the day first ({showsDay}) and with the month first ({showsMonth}). "
                + "Export it again with one order, or say which is right with --date-format dmy or --date-format mdy.");
        }
        if (dayFirst + monthFirst == 0 && open is not null)
        {
            throw new InputException($"{table.Name}, {open} can be read in more than one order, and no date in the file settles it. "
                + "Pass --date-format dmy if the day comes first, or --date-format mdy if the month does.");
        }
        return dayFirst >= monthFirst ? (DateOrder.DayFirst, "with the day first, as in the rest of the file")
            : (DateOrder.MonthFirst, "with the month first, as in the rest of the file");
    }

    private string Show(Block block, int row, int column) => $"{table.Map.Headers[column]} '{Cell.Shorten(Cell.Text(block[row, column]))}'";
}
