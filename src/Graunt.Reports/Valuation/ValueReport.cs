using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>The report of <c>graunt value</c>.</summary>
internal static class ValueReport
{
    private const int MostLines = 8, MostIntervals = 40;

    private static readonly Format Years = Format.Fixed(3), Factor = Format.Fixed(4), Share = Format.Fixed(5);

    private static readonly Quantity[] Quantities =
    [
        new("annuity", "Annuity", row => row.Annuity, Factor),
        new("assurance", "Assurance", row => row.Assurance, Share),
        new("life_expectancy", "Life expectancy", row => row.LifeExpectancy, Years),
        new("joint_annuity", "Joint-life annuity", row => row.Joint?.JointLife, Factor),
        new("last_survivor_annuity", "Last-survivor annuity", row => row.Joint?.LastSurvivor, Factor),
        new("reversionary_annuity", "Reversionary annuity", row => row.Joint?.Reversionary, Factor),
        new("curtate_life_expectancy", "Curtate life expectancy", row => row.CurtateLifeExpectancy, Years) { Minor = true },
        new("annuity_without_moves", "Annuity without moves", row => row.States?.WithoutMoves.Annuity, Factor) { Minor = true },
        new("assurance_without_moves", "Assurance without moves", row => row.States?.WithoutMoves.Assurance, Share) { Minor = true },
        new("life_expectancy_without_moves", "Life expectancy without moves",
            row => row.States?.WithoutMoves.LifeExpectancy, Years) { Minor = true },
    ];

    public static Report Build(ValueResult result)
    {
        ValueRow first = result.Rows[0];
        bool single = result.Rows.Count == 1;
        Quantity[] quantities = [.. Quantities.Where(quantity => quantity.Of(first) is not null)];
        string who = first.Profile.Values.Count > 0 ? $", {first.Profile}" : "";
        Report report = new Report(single ? $"Values at age {Words.Number(first.Age)}{who}" : "Values by age and profile")
            .Data(result.Options.Interest?.Inputs ?? []).Warn(result.Warnings);
        if (single)
        {
            StateSections.Headline(report, first);
            foreach (Quantity quantity in quantities)
                AddStatistic(report, quantity.Name, quantity.Label, quantity.Of(first)!.Value.Expected, quantity.Format, !quantity.Minor);
        }
        report.Note(Terms(result));
        ReportTable<ValueRow> values = report.Table("values", "Values", result.Rows).Main().Keyed(result, row => row);
        if (first.Joint is not null) values.Number("second_age", "Second age", row => row.Joint!.SecondAge, Format.Plain);
        foreach (Quantity quantity in quantities)
        {
            values.Valued(quantity.Name, quantity.Label, row => quantity.Of(row)?.Expected, quantity.Format);
            if (quantity.Minor) values.FilesOnly(4);
            else if (first.Joint is not null) values.FilesOnly(2);
        }
        if (single) values.NotInTerminal().Folded();
        report.Charts(() => Charts(result, quantities));
        AddVariance(report, result, quantities);
        if (first.States is not null) StateSections.Add(report, result);
        return report;
    }

    /// <summary>The columns that say which life a row is about: its covariates and its age.</summary>
    public static ReportTable<T> Keyed<T>(this ReportTable<T> table, ValueResult result, Func<T, ValueRow> life, string age = "age")
    {
        table.Keys(result.Rows[0].Profile.Values.Select(value => value.Name), row => life(row).Profile)
            .Number(age, age == "age" ? "Age" : "Age at issue", row => life(row).Age, Format.Plain);
        return result.Rows.Count == 1 ? table.FilesOnly(result.Rows[0].Profile.Values.Count + 1) : table;
    }

    /// <summary>A figure, with its limits and standard error as statistics for programs; readers find those in a table.</summary>
    public static void AddStatistic(Report report, string name, string label, Estimate value, Format format, bool shown = true)
    {
        report.Statistic(name, label, value.Value, format);
        if (!shown) report.FilesOnly();
        if (value.StandardError is null) return;
        report.Statistic(name + "_se", label + ", standard error", value.StandardError, format)
            .Statistic(name + "_lower", label + ", lower 95%", value.Lower, format)
            .Statistic(name + "_upper", label + ", upper 95%", value.Upper, format)
            .FilesOnly(3);
    }

    private static string Terms(ValueResult result)
    {
        ValueOptions options = result.Options;
        List<string> sentences = [$"Basis: {result.Basis.Name}."];
        if (options.Interest is { } interest)
        {
            sentences.Add($"Interest: {interest}. The annuity is 1 a year, paid {options.Payments}.");
            sentences.Add($"The assurance is 1, paid {options.Payments.OnDeath}.");
        }
        else
        {
            sentences.Add("No rate of interest was given, so there are no annuities or assurances; --interest adds them.");
        }
        if ((options.Payments.Term ?? options.Payments.Until) is not null)
            sentences.Add("Life expectancy is counted until the payments end.");
        if (options.Duration is { } duration) sentences.Add($"The duration is {Words.Number(duration)}.");
        else if (result.Basis.Axes.HasFlag(BasisAxes.Duration))
            sentences.Add(result.Basis is RateTable { SelectPeriod: > 0 } ? "Lives are past the select period." : "No duration was given.");
        if (result.Year is { } year) sentences.Add($"Each life follows its cohort from {Words.Number(year)}.");
        if (options.StateMix.Count > 0)
            sentences.Add($"Lives start as {Words.List(options.StateMix.Select(part => $"{part.State} ({Words.Number(part.Share)})"))}.");
        if (options.Second is { } second)
        {
            sentences.Add(
                $"The second life is aged {Words.Number(second.Age)}"
                + (options.Ages.Count > 1 ? $" when the first is {Words.Number(options.Ages[0])}" : "")
                + $"{(second.Profile.Values.Count > 0 ? $", with {second.Profile}" : "")}"
                + $"{(second.Basis is null ? "" : $", on {second.Basis.Name}")}; it gets the reversionary annuity after the first dies.");
        }
        return string.Join(' ', sentences.Append(ValuationReports.Limits(result.Basis, result.Draws)));
    }

    private static void AddVariance(Report report, ValueResult result, Quantity[] quantities)
    {
        bool single = result.Rows.Count == 1;
        ReportTable<(ValueRow Life, Quantity Quantity, UncertainValue Value)> table = report.Section("Uncertainty")
            .Table("variance", "Limits and variance",
                result.Rows.SelectMany(row => quantities.Select(q => (Life: row, Quantity: q, Value: q.Of(row)!.Value))))
            .Keyed(result, row => row.Life)
            .Text("quantity", "Quantity", row => row.Quantity.Name).FilesOnly()
            .Text("label", "Quantity", row => row.Quantity.Label)
            .Estimate("value", "Value", row => row.Value.Expected, Factor)
            .Number("lifetime_variance", "Lifetime variance", row => row.Value.LifetimeVariance, Format.Significant(4))
            .Number("parameter_variance", "Parameter variance",
                row => result.Draws > 0 ? row.Value.ParameterVariance : null, Format.Significant(4))
            .Caption(result.Draws == 0 ? "The variance is that of one life's outcome, and falls away in a large book."
                : "The two variances add up to that of one life's outcome. "
                + "The first falls away in a large book; the second is shared by all its lives.");
        if (!single) table.NotInTerminal().Folded();
    }

    private static IEnumerable<Chart> Charts(ValueResult result, Quantity[] quantities)
    {
        IGrouping<Profile, ValueRow>[] profiles = [.. result.Rows.GroupBy(row => row.Profile)];
        foreach (Quantity quantity in quantities.Where(quantity => !quantity.Minor && result.Rows.Count > 1))
        {
            if (result.Options.Ages.Count == 1)
            {
                yield return ValueSection.Intervals($"{quantity.Label} at age {Words.Number(result.Rows[0].Age)}", quantity.Label,
                    [.. result.Rows.Take(MostIntervals).Select(row => (row.Profile.ToString(), quantity.Of(row)!.Value.Expected))]);
                continue;
            }
            var chart = new Chart($"{quantity.Label} by age", "Age", quantity.Label)
            {
                HalfWidth = true,
                Caption = profiles.Length > MostLines ? $"The first {MostLines} of {Words.Count(profiles.Length)} profiles." : null,
            };
            foreach (IGrouping<Profile, ValueRow> profile in profiles.Take(MostLines))
                chart.WithLimits(profiles.Length > 1 ? profile.Key.ToString() : null,
                    profile.Select(row => (row.Age, quantity.Of(row)!.Value.Expected)));
            yield return chart;
        }
    }

    private sealed record Quantity(string Name, string Label, Func<ValueRow, UncertainValue?> Of, Format Format)
    {
        /// <summary>Whether it is left out of the headline and the charts.</summary>
        public bool Minor { get; init; }
    }
}
