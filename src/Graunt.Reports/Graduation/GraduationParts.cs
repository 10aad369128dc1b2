using Graunt.Graduation;

namespace Graunt.Reports;

/// <summary>What the reports on splines and on coherent fits share.</summary>
internal static class GraduationParts
{
    public const string Force = "Force of mortality";

    // More lines than this on one chart cannot be told apart.
    private const int MostLines = 5;

    /// <summary>The columns that place a cell: age, and duration or year if any row has one.</summary>
    public static ReportTable<T> Place<T>(this ReportTable<T> table, BasisAxes axes, Func<T, GraduatedRate> cell)
    {
        table.Number("age", "Age", row => cell(row).Age, Format.Plain);
        if (axes == BasisAxes.Duration) table.Number("duration", "Duration", row => cell(row).Duration, Format.Plain);
        return axes == BasisAxes.Year ? table.Number("year", "Year", row => cell(row).Year, Format.Plain) : table;
    }

    public static ReportTable<T> Smoothing<T>(this ReportTable<T> table, Func<T, SmoothedAxis> axis) => table
        .Text("axis", "Along", row => axis(row).Axis)
        .Number("knot_spacing", "Knot spacing", row => axis(row).KnotSpacing, Format.Plain)
        .Number("order", "Order", row => axis(row).Order, Format.Plain)
        .Number("lambda", "Lambda", row => axis(row).Lambda)
        .Text("chosen_by", "Chosen by", row => axis(row).ChosenBy?.ToString().ToUpperInvariant() ?? "given");

    /// <summary>One curve in age: its band, its line and the crude rates that it was fitted to.</summary>
    public static Chart Curve(this Chart chart, string group, IEnumerable<GraduatedRate> curve)
    {
        GraduatedRate[] cells = [.. curve], fitted = Array.FindAll(cells, cell => cell.Fitted);
        return chart
            .Band(group, Ages(cells), cells.Select(cell => cell.Rate.Lower ?? double.NaN),
                cells.Select(cell => cell.Rate.Upper ?? double.NaN))
            .Line(group, Ages(cells), cells.Select(cell => cell.Rate.Value))
            .Points(group, Ages(fitted), fitted.Select(Crude));
    }

    /// <summary>
    /// A vertical range that holds the rates and crude rates, so that a band that flares far from the data does not flatten them.
    /// </summary>
    public static (double?, double?) Range(IEnumerable<GraduatedRate> cells)
    {
        double[] shown = [.. cells.SelectMany(cell => new[] { cell.Rate.Value, Crude(cell) }).Where(rate => rate > 0)];
        return (shown.Min() / 2, shown.Max() * 2);
    }

    public static IEnumerable<double> Ages(IEnumerable<GraduatedRate> cells) => cells.Select(cell => (double)cell.Age);

    public static double Crude(GraduatedRate cell) => cell.Experience.Deaths / cell.Experience.Exposure;

    /// <summary>A surface cut both ways, and its residuals.</summary>
    public static IEnumerable<Chart> Surface(string subject, IReadOnlyList<GraduatedRate> cells)
    {
        string axis = cells[0].Year is null ? "duration" : "year", label = cells[0].Year is null ? "Duration" : "Year";
        IGrouping<int, GraduatedRate>[] columns = [.. cells.GroupBy(Across)], ages = [.. cells.GroupBy(cell => cell.Age)];
        IGrouping<int, GraduatedRate>[] withData = Array.FindAll(ages, age => age.Any(cell => cell.Fitted));

        // Mortality changes fastest just after onset, so the durations shown crowd there.
        IGrouping<int, GraduatedRate>[] lines = [.. Spread(columns, cells[0].Year is null ? 2 : 1)];
        var byAge = new Chart($"{subject} by age", "Age", Force)
        {
            LogY = true,
            YRange = Range(lines.SelectMany(line => line)),
            Caption = "Lines are graduated rates with 95% bands, and points are deaths over exposure.",
        };
        foreach (IGrouping<int, GraduatedRate> line in lines) byAge.Curve($"{axis} {line.Key}", line);
        yield return byAge;

        var across = new Chart($"{subject} by {axis}", label, Force) { LogY = true, Caption = "Each line holds the attained age fixed." };
        foreach (IGrouping<int, GraduatedRate> age in Spread(withData, 1))
        {
            double[] at = [.. age.Select(cell => (double)Across(cell))];
            across.Line($"age {age.Key}", at, age.Select(cell => cell.Rate.Value)).Points($"age {age.Key}", at, age.Select(Crude));
        }
        yield return across;

        GraduatedRate[][] grid = [.. withData.Select(age => age.ToArray())];
        yield return new Chart($"Residuals by age and {axis}", "Age", label)
        { Caption = "Patches of one colour show a feature that the surface misses." }
            .HeatMap("Deviance residual", withData.Select(age => (double)age.Key), columns.Select(column => (double)column.Key),
                (age, column) => grid[age][column].Fitted ? grid[age][column].Experience.DevianceResidual : double.NaN);
    }

    /// <summary>Adds the deviance residuals of the totals by age.</summary>
    public static Chart Residuals(this Chart chart, string? group, IEnumerable<GraduatedRate> cells)
    {
        IGrouping<int, Residual>[] ages = [.. cells.Where(cell => cell.Fitted).GroupBy(cell => cell.Age, cell => cell.Experience)];
        return chart.Points(group, ages.Select(age => (double)age.Key),
            ages.Select(age => age.Aggregate((a, b) => a.Plus(b)).DevianceResidual));
    }

    private static int Across(GraduatedRate cell) => cell.Duration ?? cell.Year ?? 0;

    private static IEnumerable<T> Spread<T>(T[] items, double power) =>
        Enumerable.Range(0, MostLines).Select(i => (int)Math.Round((items.Length - 1) * Math.Pow(i / (MostLines - 1.0), power))).Distinct()
            .Select(i => items[i]);
}
