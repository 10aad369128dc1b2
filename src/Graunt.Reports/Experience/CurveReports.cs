using Graunt.Experience;

namespace Graunt.Reports;

/// <summary>Reports of survival curves.</summary>
public static class CurveReports
{
    private const int MostBands = 4, MostDrawn = 20;

    private static readonly Format Age = Format.Fixed(2), Share = Format.Fixed(4);

    /// <summary>
    /// Charts, the table <c>groups</c>, and the main table <c>curve</c>: at the given ages, or else at every death. An age past a
    /// curve's end has no values. An age before the start age is refused.
    /// </summary>
    public static Report ToReport(this SurvivalCurves curves, IEnumerable<double>? ages = null)
    {
        IReadOnlyList<SurvivalCurve> all = curves.Curves;
        string[] keys = [.. all[0].Profile.Values.Select(value => value.Name)];
        Report report = new Report("Survival by " + Words.List(keys.Prepend("age"))).Data(curves.Provenance)
            .Statistic("spells", "Spells observed", all.Sum(curve => curve.Spells), Format.Count)
            .Statistic("deaths", "Deaths", all.Sum(Deaths), Format.Count)
            .Statistic("start_age", "From age", all.Min(curve => curve.FirstAge), Age)
            .Statistic("last_age", "To age", all.Max(curve => curve.LastAge), Age);
        if (curves.StartAge is null && all.Max(curve => curve.FirstAge) - all.Min(curve => curve.FirstAge) > 1)
            report.Note("Each curve starts at its group's first entry. To compare them, give a --start-age at which all are observed.");

        report.Section("Curves").Charts(() => Charts(all));
        report.Table("groups", "Summary", all).Keys(keys, curve => curve.Profile)
            .Number("spells", "Spells", curve => curve.Spells, Format.Count)
            .Number("deaths", "Deaths", curve => Deaths(curve), Format.Count)
            .Number("start_age", "From age", curve => curve.FirstAge, Age)
            .Number("last_age", "To age", curve => curve.LastAge, Age)
            .Number("median_age", "Median age at death", curve => curve.MedianAge, Age);
        if (ages is not null)
        {
            double[] asked = [.. ages];
            if (Array.FindIndex(asked, age => !(age >= (curves.StartAge ?? 0) && age <= Lives.OldestAge)) is >= 0 and int bad)
            {
                throw new InputException($"--at {Words.Exact(asked[bad])} is outside the curve. "
                    + $"Give ages from {Words.Exact(curves.StartAge ?? 0)} to {Lives.OldestAge}.");
            }
            Row[] rows = [.. all.SelectMany(curve => asked.Select(age => new Row(curve, age, curve.At(age))))];
            AddPoints(report, "curve", "Survival at the chosen ages", keys, rows, Format.Plain).Main();
            if (Array.Exists(rows, row => row.Point is null))
                report.Note("There is no estimate past the last age at which a group was observed.");
            return report;
        }
        AddPoints(report, "every_five_years", "Survival at every fifth age", keys, all.SelectMany(curve => Enumerable.Range(0, 31)
            .Where(i => 5 * i > curve.FirstAge && 5 * i <= curve.LastAge)
            .Select(i => new Row(curve, 5 * i, curve.At(5 * i)))), Format.Plain);
        AddPoints(report, "curve", "Survival at each death", keys,
            all.SelectMany(curve => curve.Steps.Select(step => new Row(curve, step.Age, step))), Share)
            .Main().NotInTerminal().Folded();
        return report;
    }

    private static int Deaths(SurvivalCurve curve) => curve.Steps.Count == 0 ? 0 : curve.Steps[^1].CumulativeDeaths;

    private static ReportTable<Row> AddPoints(Report report, string name, string title, string[] keys, IEnumerable<Row> rows,
        Format ages) =>
        report.Table(name, title, rows).Keys(keys, row => row.Curve.Profile)
            .Number("age", "Age", row => row.Age, ages)
            .Number("at_risk", "At risk", row => row.Point?.AtRisk ?? 0, Format.Count)
            .Number("cumulative_deaths", "Deaths so far", row => row.Point?.CumulativeDeaths, Format.Count)
            .Estimate("survival", "Survival", row => row.Point?.Survival, Share)
            .Estimate("cumulative_hazard", "Cumulative hazard", row => row.Point?.CumulativeHazard, Share, "cumulative_hazard_")
            .FilesOnly(2)
            .Caption("Survival is Kaplan-Meier, with Greenwood's error and log(-log) limits. The cumulative hazard is Nelson-Aalen.");

    private static IEnumerable<Chart> Charts(IReadOnlyList<SurvivalCurve> curves)
    {
        bool bands = curves.Count <= MostBands;
        var survival = new Chart(bands ? "Kaplan-Meier survival, with 95% limits" : "Kaplan-Meier survival", "Age", "Still alive")
        {
            PercentY = true,
            YRange = (0, 1.01),
            Caption = curves.Count > MostDrawn ? $"The {MostDrawn} largest of {Words.Count(curves.Count)} groups." : null,
        };
        var hazard = new Chart("Nelson-Aalen cumulative hazard", "Age", "Cumulative hazard (log scale)") { LogY = true, HalfWidth = true };
        var atRisk = new Chart("Lives at risk", "Age", "Lives") { HalfWidth = true, YRange = (0, null) };
        HashSet<SurvivalCurve> largest = [.. curves.OrderByDescending(curve => curve.Spells).Take(MostDrawn)];
        foreach (SurvivalCurve curve in curves.Where(largest.Contains))
        {
            string? group = curve.Profile.Values.Count == 0 ? null : curve.Profile.ToString();
            SurvivalPoint[] points = [new() { Age = curve.FirstAge, Product = 1 }, .. curve.Steps, curve.At(curve.LastAge)!.Value];
            survival.Step(group, points.Select(point => point.Age), points.Select(point => point.Product));
            hazard.Step(group, points.Select(point => point.Age), points.Select(point => point.Hazard));
            double[] grid = [.. Enumerable.Range(1, 300).Select(i => curve.FirstAge + ((curve.LastAge - curve.FirstAge) * i / 300))];
            atRisk.Line(group, grid, grid.Select(age => (double)(curve.At(age)?.AtRisk ?? 0)));
            if (!bands) continue;
            // Each step's limits hold until the next age.
            Estimate[] limits = [.. points.SkipLast(1).SelectMany(point => Enumerable.Repeat(point.Survival, 2))];
            survival.Band(group, limits.Select((_, i) => points[(i + 1) / 2].Age),
                limits.Select(limit => limit.Lower ?? double.NaN), limits.Select(limit => limit.Upper ?? double.NaN));
        }
        return [survival, hazard, atRisk];
    }

    private sealed record Row(SurvivalCurve Curve, double Age, SurvivalPoint? Point);
}
