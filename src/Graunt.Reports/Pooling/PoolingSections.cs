using Graunt.Pooling;
using Graunt.Pooling.Factors;
using Graunt.Valuation;

namespace Graunt.Reports.Pooling;

/// <summary>The parts of a report that both ways of pooling share.</summary>
internal static class PoolingSections
{
    // More levels than this on one chart cannot be told apart.
    private const int MostLevelsCharted = 8;

    private const int MostValues = 40;

    /// <summary>The table <c>missingness</c> and its chart.</summary>
    public static Report Missingness(this Report report, IReadOnlyList<MissingPattern> patterns, IEnumerable<Factor> factors)
    {
        ReportTable<MissingPattern> table = report.Section("What each scheme records")
            .Table("missingness", "Pattern of missingness", patterns)
            .Text("scheme", "Scheme", pattern => pattern.Scheme);
        foreach (Factor factor in factors)
            table.Key(factor.Name, pattern => pattern.Recorded.Contains(factor.Name) ? "recorded" : "missing");
        table.Number("lives", "Lives", pattern => pattern.Lives, Format.Count)
            .Number("deaths", "Deaths", pattern => pattern.Deaths, Format.Count)
            .Number("exposure", "Exposure", pattern => pattern.Exposure, Format.Fixed(1));
        return report.Chart(() =>
        {
            List<string> schemes = [.. patterns.Select(pattern => pattern.Scheme).Distinct()];
            var chart = new Chart("Lives by the factors recorded", "Scheme", "Lives") { XCategories = schemes };
            foreach (IGrouping<string, MissingPattern> kind in patterns.GroupBy(p => Words.List(p.Recorded.DefaultIfEmpty("none"))))
                chart.Stack(kind.Key, kind.Select(pattern => ((double)schemes.IndexOf(pattern.Scheme), (double)pattern.Lives)), width: 0.6);
            return chart;
        });
    }

    /// <summary>Crude against fitted rates, for all lives and by each recorded factor.</summary>
    public static Report FittedRates(this Report report, Lives lives, Basis basis, Factor[] factors, Factor schemes) =>
        report.Charts(() => RecordedRates.Of(lives, basis, factors, schemes)
            .GroupBy(level => level.Factor, level => (level.Level, level.Rates))
            .Where(factor => factor.Count() <= MostLevelsCharted)
            .Select(RateChart));

    /// <summary>The table <c>values_by_factor</c>: values for a life of which one factor is known, or none.</summary>
    public static Report PartlyKnownValues(this Report report, Basis basis, Execution execution)
    {
        double age = ValueSection.DefaultAge(basis);
        Interest interest = Interest.Annual(0.03);
        (string, string)[] required = [.. basis.Variables.Where(v => !v.Optional).Select(v => (v.Name, v.Example))];
        Profile[] known = [Profile.Empty,
            .. basis.Variables.Where(v => v.Optional).SelectMany(v => v.Levels!.Select(level => new Profile((v.Name, level))))];
        (Profile Known, Estimate Expectancy, Estimate Annuity)[] rows = [.. known.Take(MostValues).Select(profile =>
        {
            Life life = basis.For([.. profile.Values, .. required]);
            return (profile, life.LifeExpectancy(age, execution: execution), life.Annuity(age, interest, execution: execution));
        })];
        report.Section("Lives that are only partly known").Table("values_by_factor", "Values with one factor known", rows)
            .Text("known", "Known", row => row.Known.Values.Count == 0 ? "nothing" : row.Known.ToString())
            .Number("age", "Age", _ => age, Format.Plain)
            .Number("life_expectancy", "Life expectancy", row => row.Expectancy.Value, Format.Fixed(2))
            .Limits(row => row.Expectancy, Format.Fixed(2), "life_expectancy_")
            .Number("annuity", $"Annuity at {interest}", row => row.Annuity.Value, Format.Fixed(3))
            .Limits(row => row.Annuity, Format.Fixed(3), "annuity_")
            .Caption("The unknown factors are mixed in their shares at this age, and by survival after it."
                + (required.Length > 0 ? $" Every life here has {new Profile(required)}." : "")
                + (known.Length > MostValues ? $" These are the first {MostValues} rows." : ""));
        return report.Chart(() => ValueSection.Intervals($"Annuity at age {Words.Number(age)} with one factor known",
            $"Annuity of 1 a year at {interest}",
            [.. rows.Select(row => (row.Known.ToString(), row.Annuity))]));
    }

    /// <summary>Starts the table <c>members</c>, which a CSV file then holds, with the columns that say who each life is.</summary>
    public static ReportTable<int> Members(this Report report, Lives lives, Factor schemes)
    {
        ReportTable<int> table = report.Section("Members").Table("members", "Each member", lives.Count).Main().NotInTerminal()
            .Text("scheme", "Scheme", schemes.Text)
            .Number("line", "Line", row => lives.Provenance.Locate(row).Line, Format.Plain);
        return lives.Find("id") is { } id ? table.Text("id", "Id", id.Text) : table;
    }

    private static Chart RateChart(IGrouping<string?, (string? Level, RecordedRate[] Rates)> factor)
    {
        string title = factor.Key is null ? "Crude and fitted rates" : $"Crude and fitted rates by recorded {factor.Key}";
        var chart = new Chart(title, "Age", "Force of mortality")
        {
            LogY = true,
            HalfWidth = factor.Key is not null,
            Caption = factor.Key is null
                ? "Points are deaths over exposure. Lines are the fitted rates of the lives at risk, given what is recorded about them."
                : null,
        };
        foreach ((string? level, RecordedRate[] rates) in factor)
        {
            double[] ages = [.. rates.Select(rate => rate.Age + 0.5)];
            chart.Line(level, ages, rates.Select(rate => rate.Expected / rate.Exposure))
                .Points(level, ages, rates.Select(rate => rate.Deaths / rate.Exposure));
        }
        return chart;
    }
}
