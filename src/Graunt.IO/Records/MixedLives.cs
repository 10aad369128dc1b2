using Graunt.IO.Reading;

namespace Graunt.IO.Records;

/// <summary>Stacks lives given by dates with lives given by ages, by turning the dates into ages.</summary>
internal static class MixedLives
{
    /// <summary>Fills in the frame's ages for its dated rows, and returns the onset ages and entry years of all rows.</summary>
    public static (double[]? Onset, double[]? Years) FillAges(Frame frame, LifeDates dates, bool[] died, double[]? onset, double[]? years)
    {
        double[] entry = frame.Numbers("entry_age"), exit = frame.Numbers("exit_age");
        if (frame.Has("onset")) onset ??= [.. entry];
        for (int row = 0; row < frame.Count; row++)
        {
            if (dates.Birth[row] == Frame.NoDate || frame.IsRejected(row)) continue;
            var birthdays = new Anniversaries(dates.Birth[row]);
            (entry[row], exit[row]) = (birthdays.Elapsed(dates.Entry[row]), birthdays.Elapsed(dates.Exit[row], noon: died[row]));
            onset?[row] = birthdays.Elapsed(dates.Onset[row]);
            years?[row] = Calendar.DecimalYear(dates.Entry[row]);
        }
        return (onset, years);
    }
}
