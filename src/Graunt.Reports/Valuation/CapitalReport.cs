using Graunt.Valuation;

namespace Graunt.Reports;

/// <summary>The report of <c>graunt capital</c>.</summary>
internal static class CapitalReport
{
    private const int MostBars = 20;
    private static readonly Format Ratio = Format.Percentage(2);
    private static readonly double[] Probabilities = [0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995];

    public static Report Build(CapitalResult result)
    {
        (ValueDistribution value, CapitalOptions options) = (result.Value, result.Options);
        string level = Words.Number(100 * options.Level) + "%";
        Report report = new Report("Mis-estimation capital").Data(result.Book.Provenance).Data(options.Interest.Inputs)
            .Warn(result.Warnings)
            .Statistic("best_estimate", "Best estimate", value.BestEstimate, Format.Money)
            .Statistic("capital_ratio", $"Capital ratio at {level}", value.CapitalRatio, Ratio)
            .Statistic("capital_ratio_se", "Its Monte Carlo error", value.MonteCarloError, Format.Percentage(3))
            .Statistic("capital", "Capital", value.Quantile - value.Mean, Format.Money);
        if (result.ModelRisk is { } risk) report.Statistic("model_risk", "Model risk", risk, Ratio);
        if (result.BestEstimateWithoutMoves is { } fixedStates)
            report.Statistic("best_estimate_without_moves", "Best estimate without moves", fixedStates, Format.Money);
        report.Note(Terms(result, level));
        if (value.Mean is not null) AddDistribution(report, result, level);
        if (result.Bases.Count > 1) AddModels(report, result, level);
        if (result.Segments.Count > 0) AddSegments(report, result, level);
        AddConcentration(report, result);
        return report;
    }

    private static string Terms(CapitalResult result, string level)
    {
        CapitalOptions options = result.Options;
        string amounts = options.Product is not null ? $"units of the product, paid {options.Payments}"
            : options.Benefit == BookBenefit.Annuity ? $"yearly pensions, paid {options.Payments}"
            : $"sums assured, paid {options.Payments.OnDeath}";
        string when = result.Book.Date is { } date ? $" on {Words.Date(date.DayNumber)}"
            : options.Year is { } year ? $" in {Words.Number(year)}"
            : "";
        string draws = ValuationReports.Draws(result.Basis, result.Value.Draws.Length);
        return $"Basis: {result.Basis.Name}. The amounts are {amounts}, and are valued{when} at {options.Interest}."
            + (result.Value.Mean is null ? "" : $" Capital is the {level} quantile of the book's value less its mean, over {draws}.");
    }

    private static void AddDistribution(Report report, CapitalResult result, string level)
    {
        ValueDistribution value = result.Value;
        report.Section("The book's value over the draws")
            .Statistic("mean", "Mean", value.Mean, Format.Money)
            .Statistic("standard_deviation", "Standard deviation", value.StandardDeviation, Format.Money)
            .Statistic("quantile", $"{level} quantile", value.Quantile, Format.Money)
            .Statistic("level", "Level", result.Options.Level, Format.Percentage(2)).FilesOnly()
            .Statistic("draws", "Draws", value.Draws.Length, Format.Count).FilesOnly()
            .Statistic("sharing_error", "Error from sharing work between lives", result.SharingError).FilesOnly()
            .Chart(() =>
                new Chart("Distribution of the book's value", "Value, % above the best estimate", "Share of draws") { PercentY = true }
                .Histogram(null, value.Sorted.Select(draw => Above(draw, value)))
                .VerticalLine(0, "Best estimate").VerticalLine(Above(value.Quantile!.Value, value), level));
        report.Table("distribution", "Quantiles", Probabilities.Append(result.Options.Level).Distinct().Order())
            .Number("probability", "Probability", p => p, Format.Percentage(2))
            .Number("value", "Value", p => Distributions.Quantile(value.Sorted, p), Format.Money)
            .Number("over_mean", "Above the mean", p => (Distributions.Quantile(value.Sorted, p) / value.Mean) - 1, Ratio)
            .NotInTerminal().Folded();
    }

    private static void AddModels(Report report, CapitalResult result, string level)
    {
        report.Section("Model risk")
            .Statistic("combined_capital_ratio", "Capital ratio with every basis equally likely", result.CombinedCapitalRatio, Ratio);
        report.Table("models", "The book under each basis", result.Bases)
            .Text("model", "Basis", basis => basis.Name)
            .Number("difference", "Against the first", basis => (basis.Value.BestEstimate / result.Value.BestEstimate) - 1, Ratio)
            .Distribution(basis => basis.Value, level)
            .Caption("Model risk is the highest best estimate over the first, less 1.");
        report.Chart(() => ValueSection.Intervals("The book under each basis", "Value, % above the first best estimate",
            [.. result.Bases.Select(basis => (basis.Name, Estimate.FromDraws(Above(basis.Value.BestEstimate, result.Value),
                basis.Value.Sorted.Select(draw => Above(draw, result.Value)).ToArray())))]));
    }

    private static void AddSegments(Report report, CapitalResult result, string level)
    {
        report.Section("Segments").Table("segments", "By segment", result.Segments).Main()
            .Keys(result.Segments[0].Profile.Values.Select(value => value.Name), segment => segment.Profile)
            .Number("lives", "Lives", segment => segment.Lives, Format.Count)
            .Number("amount", "Amount", segment => segment.Amount, Format.Money)
            .Distribution(segment => segment.Value, level)
            .Caption("Each segment's capital is what it would need alone. "
                + "The book needs less than their sum, unless their errors move together.");
        BookSegment[] largest = [.. result.Segments.OrderByDescending(segment => segment.Value.BestEstimate).Take(MostBars)];
        if (result.Value.CapitalRatio is not { } whole || largest.Length < 2) return;
        report.Chart(() => new Chart("Capital ratio by segment", "Capital ratio, %", "")
        {
            YCategories = [.. largest.Select(segment => segment.Profile.ToString())],
            XRange = (0, null),
            Caption = "The segments run from the largest value down.",
        }.Points(null, largest.Select(segment => 100 * segment.Value.CapitalRatio ?? double.NaN), largest.Select((_, i) => (double)i))
            .VerticalLine(100 * whole, "Whole book"));
    }

    private static void AddConcentration(Report report, CapitalResult result)
    {
        IReadOnlyList<AmountDecile> deciles = result.Concentration;
        report.Section("Concentration of amounts")
            .Statistic("lives", "Lives", result.Book.Count, Format.Count)
            .Statistic("amount", "Total amount", result.Book.Amount.Sum(), Format.Money)
            .Statistic("effective_lives", "Equal amounts that would diversify as well", result.EffectiveLives, Format.Fixed(0))
            .Statistic("top_decile_share", "Share of the amount held by the top tenth", deciles.Count == 10 ? deciles[0].AmountShare : null,
                Format.Percent)
            .Statistic("lifetime_deviation", "Deviation from the lives' own randomness", result.LifetimeDeviation, Format.Money)
            .Chart(() =>
                new Chart("Share of the book by tenth of the lives", "Tenth, from the largest amounts", "Share") { PercentY = true }
                .Bars("Amount", deciles.Select((_, i) => i + 1.0), deciles.Select(decile => decile.AmountShare))
                .Bars("Value", deciles.Select((_, i) => i + 1.0), deciles.Select(decile => decile.ValueShare)));
        report.Table("concentration", "Lives ranked by amount", deciles.Index())
            .Number("decile", "Tenth", row => row.Index + 1, Format.Plain)
            .Number("lives", "Lives", row => row.Item.Lives, Format.Count)
            .Number("smallest_amount", "Smallest amount", row => row.Item.Smallest, Format.Money)
            .Number("amount_share", "Share of amount", row => row.Item.AmountShare, Format.Percent)
            .Number("value_share", "Share of value", row => row.Item.ValueShare, Format.Percent)
            .NotInTerminal().Folded();
    }

    private static ReportTable<T> Distribution<T>(this ReportTable<T> table, Func<T, ValueDistribution> value, string level) => table
        .Number("best_estimate", "Best estimate", row => value(row).BestEstimate, Format.Money)
        .Number("mean", "Mean", row => value(row).Mean, Format.Money).FilesOnly()
        .Number("quantile", $"{level} quantile", row => value(row).Quantile, Format.Money)
        .Number("capital_ratio", "Capital ratio", row => value(row).CapitalRatio, Ratio)
        .Number("capital_ratio_se", "Monte Carlo error", row => value(row).MonteCarloError, Format.Percentage(3));

    private static double Above(double value, ValueDistribution basis) => 100 * ((value / basis.BestEstimate) - 1);
}
