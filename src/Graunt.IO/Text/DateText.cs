using System.Buffers;

namespace Graunt.IO.Text;

/// <summary>The order of the parts of a date.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>The three parts of a written date, before it is known which is which.</summary>
internal readonly struct DateText
{
    private static readonly SearchValues<byte> TimeBytes = SearchValues.Create("0123456789:.,+- TZAPMapmUCG\u202F"u8);

    private static readonly string[] Months =
    [
        " jan january janv janvier januar janner ", " feb february fev fevr fevrier februar ", " mar march mars marz maerz mrz ",
        " apr april avr avril ", " may mai ", " jun june juin juni ", " jul july juil juillet juli ", " aug august aou aout ",
        " sep sept september septembre ", " oct october octobre okt oktober ", " nov november novembre ",
            " dec december decembre dez dezember ",
    ];

    // Weekdays, and the small words of "the 1st of May" and "le 1er mai".
    private const string Fillers =
        " st nd rd th er of the le den mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday "
        + "lundi mardi mercredi jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag ";

    private readonly Part first, second, third;

    private DateText(Part first, Part second, Part third) => (this.first, this.second, this.third) = (first, second, third);

    public bool HasShortYear => first.Digits != 4 && third.Digits != 4;

    /// <summary>The order, where the spelling alone settles it.</summary>
    public DateOrder? Order =>
        first.Digits == 4 ? DateOrder.YearFirst
        : first.IsMonthName ? DateOrder.MonthFirst
        : !HasShortYear && (second.IsMonthName || first.Value == second.Value) ? DateOrder.DayFirst
        : null;

    /// <summary>Finds the parts of a trimmed cell. A time of day after them is ignored.</summary>
    public static bool TrySplit(ReadOnlySpan<byte> cell, out DateText date)
    {
        date = default;
        Span<Part> parts = stackalloc Part[3];
        int at = 0;
        for (int count = 0; count < 3;)
        {
            while (at < cell.Length && cell[at] is (byte)'/' or (byte)'-' or (byte)'.' or (byte)' ' or (byte)',' or (byte)'\'') at++;
            int start = at, value = 0;
            for (; at < cell.Length && char.IsAsciiDigit((char)cell[at]) && at - start < 5; at++) value = (value * 10) + cell[at] - '0';
            if (at - start is 3 or 5) return false;
            if (at > start)
            {
                parts[count++] = new Part(value, at - start);
                continue;
            }
            while (at < cell.Length && (char.IsAsciiLetter((char)cell[at]) || cell[at] >= 0x80)) at++;
            if (at == start) return false;
            string word = $" {Names.Key(Cell.Decode(cell[start..at]))} ";
            int month = Array.FindIndex(Months, names => names.Contains(word, StringComparison.Ordinal));
            if (month >= 0) parts[count++] = new Part(month + 1, 0);
            else if (word.Length > 2 && !Fillers.Contains(word, StringComparison.Ordinal)) return false;
        }
        date = new DateText(parts[0], parts[1], parts[2]);
        return at == cell.Length || IsTime(cell[at..]);
    }

    /// <summary>Splits eight digits, or six, in a given order.</summary>
    public static DateText FromDigits(int digits, int length, DateOrder order)
    {
        int yearDigits = length - 4, scale = yearDigits == 4 ? 10_000 : 100;
        return order == DateOrder.YearFirst
            ? new DateText(new Part(digits / 10_000, yearDigits), new Part(digits / 100 % 100, 2), new Part(digits % 100, 2))
            : new DateText(new Part(digits / scale / 100, 2), new Part(digits / scale % 100, 2), new Part(digits % scale, yearDigits));
    }

    /// <summary>
    /// The day number under an order, or -1. A two-digit year is the latest that is not after <paramref name="lastYear"/>.
    /// </summary>
    public int Day(DateOrder order, int lastYear)
    {
        (Part year, Part month, Part day) = order switch
        {
            DateOrder.DayFirst => (third, second, first),
            DateOrder.MonthFirst => second.IsMonthName ? (third, second, first) : (third, first, second),
            _ => (first, second, third),
        };
        if (year.Digits is not (2 or 4) || day.Digits is not (1 or 2) || month.Digits == 4) return -1;
        int fullYear = year.Digits == 4 ? year.Value : lastYear - ((lastYear - year.Value) % 100);
        return fullYear < 1 || month.Value is < 1 or > 12 || day.Value < 1 || day.Value > DateTime.DaysInMonth(fullYear, month.Value)
            ? -1
            : new DateOnly(fullYear, month.Value, day.Value).DayNumber;
    }

    private static bool IsTime(ReadOnlySpan<byte> rest) => rest[0] is (byte)' ' or (byte)'T' or (byte)':' or (byte)','
        && rest.Contains((byte)':') && !rest.ContainsAnyExcept(TimeBytes);

    private readonly record struct Part(int Value, int Digits)
    {
        public bool IsMonthName => Digits == 0;
    }
}
