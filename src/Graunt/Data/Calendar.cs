using System.Runtime.CompilerServices;

namespace Graunt.Data;

/// <summary>The Gregorian calendar on day numbers, as in <see cref="DateOnly.DayNumber"/>.</summary>
internal static class Calendar
{
    /// <summary>Half a day in years, where no dates say how long the year is.</summary>
    public const double HalfDay = 0.5 / 365.25;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int YearStart(int year)
    {
        uint past = (uint)Math.Max(year - 1, 0), centuries = past / 100;
        return (int)((past * 365) + (past / 4) - centuries + (centuries / 4));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLeap(int year) => (year & 3) == 0 && ((year & 15) == 0 || (uint)year % 25 != 0);

    public static int Year(int day) => DateOnly.FromDayNumber(day).Year;

    /// <summary>The start of a day as a calendar year with its elapsed share: 2020.5 is early on 2 July 2020.</summary>
    public static double DecimalYear(int day)
    {
        int year = Year(day);
        return year + ((day - YearStart(year)) / (IsLeap(year) ? 366.0 : 365.0));
    }
}

/// <summary>The anniversaries of a birth or an onset. That of 29 February falls on 1 March in other years.</summary>
internal readonly struct Anniversaries
{
    private readonly int year;
    private readonly int dayOfCommonYear;
    private readonly bool afterFebruary;

    public Anniversaries(int day)
    {
        year = Calendar.Year(day);
        int dayOfYear = day - Calendar.YearStart(year);
        bool leap = Calendar.IsLeap(year);
        afterFebruary = dayOfYear >= (leap ? 60 : 59);
        dayOfCommonYear = leap && afterFebruary ? dayOfYear - 1 : dayOfYear;
    }

    /// <summary>The day on which so many years are completed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Day(int years) =>
        Calendar.YearStart(year + years) + dayOfCommonYear + (afterFebruary && Calendar.IsLeap(year + years) ? 1 : 0);

    /// <summary>The years completed on a day.</summary>
    public int Completed(int day)
    {
        int years = Calendar.Year(day) - year;
        return Day(years) > day ? years - 1 : years;
    }

    /// <summary>
    /// Completed years plus the elapsed share of the days between two anniversaries, at the start of a day or at its noon.
    /// </summary>
    public double Elapsed(int day, bool noon = false)
    {
        int years = Completed(day), last = Day(years);
        return years + ((day - last + (noon ? 0.5 : 0)) / (Day(years + 1) - last));
    }
}
