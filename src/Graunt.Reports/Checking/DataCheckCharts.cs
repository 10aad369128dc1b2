using Graunt.IO;

namespace Graunt.Reports;

/// <summary>The pictures in which late reporting, heaped dates and odd ages show.</summary>
internal static class DataCheckCharts
{
    public static IEnumerable<Chart> Of(DataCheck check)
    {
        if (check.Months.Count > 0) yield return Months(check.Months);
        if (check.Data is Lives lives)
        {
            yield return Counts("Age at entry", "Age", "Lives", lives.Entry.Select(age => (Math.Floor(age), 1.0)));
            yield return Counts("Age at death", "Age", "Deaths",
                lives.Exit.Where((_, row) => lives.Dead[row]).Select(age => (Math.Floor(age), 1.0)));
            if (lives.Dates is not { } dates) yield break;
            yield return Counts("Births by day of the month", "Day", "Lives", dates.Birth.Select(DayOfMonth));
            yield return Counts("Deaths by day of the month", "Day", "Deaths",
                dates.Exit.Where((_, row) => lives.Dead[row]).Select(DayOfMonth));
        }
        else if (check.Data is Cells { AgeOrNull: { } ages } cells)
        {
            yield return Counts("Exposure by age", "Age", "Years", ages.Zip(cells.Exposed));
            yield return Counts("Deaths by age", "Age", "Deaths", ages.Zip(cells.Dead));
        }
    }

    private static (double, double) DayOfMonth(int day) => (DateOnly.FromDayNumber(day).Day, 1);

    private static Chart Months(IReadOnlyList<MonthlyDeaths> months)
    {
        double[] middles = [.. months.Select(month => month.Month.Year + ((month.Month.Month - 0.5) / 12))];
        return new Chart("Deaths by month", "Year", "Deaths")
        {
            Caption = "Expected deaths follow the lives at risk and their ages, at the level of the three years before. "
                + "A shortfall in the last months is a sign of late reporting.",
        }
            .Bars("Recorded", middles, months.Select(month => (double)month.Deaths), width: 1.0 / 14)
            .Line("Expected", middles, months.Select(month => month.Expected ?? double.NaN));
    }

    private static Chart Counts(string title, string xLabel, string yLabel, IEnumerable<(double At, double Weight)> values)
    {
        KeyValuePair<double, double>[] totals =
            [.. values.AggregateBy(v => v.At, 0.0, (total, v) => total + v.Weight).OrderBy(total => total.Key)];
        return new Chart(title, xLabel, yLabel) { HalfWidth = true }.Bars(null, totals.Select(t => t.Key), totals.Select(t => t.Value),
            width: 0.9);
    }
}
