using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>The section of a fit's report that shows what its basis means in years and in money.</summary>
internal static class ValueSection
{
    private const int MostProfiles = 24;
    private const double Rate = 0.03, UsualAge = 65;

    /// <summary>
    /// Adds "Life expectancy and annuities", with the table <c>values</c>: the first profiles at <paramref name="ages"/>, by default 65
    /// or the nearest age in the data. It adds nothing for a basis that needs a year when there is none.
    /// </summary>
    public static Report Values(this Report report, Basis basis, Execution? execution = null, IEnumerable<double>? ages = null,
        double? year = null)
    {
        execution ??= Execution.Default;
        year = basis.Axes.HasFlag(BasisAxes.Year) ? year ?? basis.DefaultYear : null;
        double[] shown = [.. (ages ?? [DefaultAge(basis)]).Where(age => age >= basis.FirstAge && age < basis.FinalAge)];
        if (shown.Length == 0 || (basis.Axes.HasFlag(BasisAxes.Year) && year is null)) return report;
        Profile[] profiles = [.. Profiles.All(basis).Take(MostProfiles + 1)];
        Position[] starts = Array.ConvertAll(shown, age => basis.Start(age, year: year));
        var draws = new DrawSet(basis, DrawSet.Usual, execution.Seed);
        Interest interest = Interest.Annual(Rate);
        List<Row> rows = [];
        foreach (Profile profile in profiles.Take(MostProfiles))
        {
            UncertainValue[] values = new Curves(basis, profile, starts, (hazard, age) =>
            [
                Payoff.Lifetime(hazard, age, basis.FinalAge, Payments.WholeLife),
                Payoff.Annuity(hazard, age, basis.FinalAge, interest, Payments.WholeLife),
            ]).Summarise(draws, execution);
            rows.AddRange(shown.Select((age, i) => new Row(profile, age, values[2 * i].Expected, values[(2 * i) + 1].Expected)));
        }
        report.Section("Life expectancy and annuities").Warn(draws.Warnings);
        ReportTable<Row> table = report.Table("values", basis.Variables.Count == 0 ? "Values" : "Values by segment", rows)
            .Keys(basis.Variables.Select(v => v.Name), row => row.Profile)
            .Number("age", "Age", row => row.Age, Format.Plain)
            .Number("life_expectancy", "Life expectancy", row => row.LifeExpectancy.Value, Format.Fixed(2));
        if (draws.Count > 0) table.Limits(row => row.LifeExpectancy, Format.Fixed(2), "life_expectancy_");
        table.Number("annuity", $"Annuity at {interest}", row => row.Annuity.Value, Format.Fixed(3));
        if (draws.Count > 0) table.Limits(row => row.Annuity, Format.Fixed(3), "annuity_");
        table.Caption($"The annuity is 1 a year, paid continuously until age {Words.Number(basis.FinalAge)} at most."
            + (year is { } start ? $" Each life follows its cohort from {Words.Number(start)}." : "")
            + (draws.Count > 0 ? $" The limits allow for estimation error, from {Words.Count(draws.Count)} draws." : "")
            + (profiles.Length > MostProfiles ? $" These are the first {MostProfiles} profiles;" : " For other ages and terms,")
            + (profiles.Length > MostProfiles ? " 'graunt value' gives them all." : " use 'graunt value'."));
        return profiles.Length > 1 ? report.Chart(() => Comparison([.. rows.Where(row => row.Age == shown[0])], interest)) : report;
    }

    /// <summary>65, or the whole age nearest to it that has data well beyond it.</summary>
    public static double DefaultAge(Basis basis)
    {
        (double from, double to) = basis.DataAges ?? (basis.FirstAge, basis.FinalAge);
        double lowest = Math.Ceiling(Math.Max(from, basis.FirstAge));
        return Math.Clamp(UsualAge, lowest, Math.Max(lowest, Math.Floor(Math.Min(to, basis.FinalAge) - 5)));
    }

    private static Chart Comparison(Row[] rows, Interest interest) =>
        Intervals($"Annuity at age {Words.Number(rows[0].Age)} by segment", $"Annuity of 1 a year at {interest}",
            [.. rows.Select(row => (row.Profile.ToString(), row.Annuity))]);

    /// <summary>Named estimates one above another, each with a line between its limits.</summary>
    public static Chart Intervals(string title, string label, (string Name, Estimate Value)[] rows) =>
        new Chart(title, label, "")
        {
            YCategories = [.. rows.Select(row => row.Name)],
            Caption = rows.Any(row => row.Value.Lower is not null) ? "Each line spans the 95% limits." : null,
        }
        .Segments(null,
            rows.Select((row, i) => (row.Value.Lower ?? row.Value.Value, (double)i, row.Value.Upper ?? row.Value.Value, (double)i)))
        .Points(null, rows.Select(row => row.Value.Value), rows.Select((_, i) => (double)i));

    private sealed record Row(Profile Profile, double Age, Estimate LifeExpectancy, Estimate Annuity);
}
