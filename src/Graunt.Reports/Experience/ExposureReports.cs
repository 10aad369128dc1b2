using Graunt.Experience;

namespace Graunt.Reports;

/// <summary>Reports of exposure, crude rates and actual over expected.</summary>
public static class ExposureReports
{
    private const int MostSummaryRows = 25;

    private static readonly Format Years = Format.Fixed(2);

    /// <summary>
    /// The totals, the main table <c>cells</c>, a table <c>by_AXIS</c> for each axis where there are several, and charts.
    /// </summary>
    public static Report ToReport(this ExposureTable table)
    {
        Report report = new Report(table.By.Count == 0 ? "Mortality experience" : $"Mortality experience by {Words.List(table.By)}")
            .Data(table.Provenance);
        AddTotals(report, table.ByLives, "", "Deaths", "Exposure (years)", Format.Count, Format.Fixed(1));
        if (table.Expected is { } basis) report.Note($"Expected deaths are on this basis: {basis.Name}. The limits take it as known.");
        if (table.Expected is RateTable standard) report.Data(standard.Inputs).Warn(standard.Warnings);
        if (table.ByAmounts is { } amounts)
        {
            AddTotals(report.Section("By amounts"), amounts, "amount_", "Amounts ended by death", "Exposure (amount-years)", Format.Money,
                Format.Money);
            report.Note("Each life is weighted by its amount. The limits allow for the spread of amounts, through their squares.");
        }
        foreach (string axis in table.By)
        {
            ExposureTable margin = table.By.Count == 1 ? table : table.SumBy(axis);
            report.Section($"By {axis}").Charts(() => ExposureCharts.Along(axis, margin, table));
            if (table.By.Count == 1) continue;
            ReportTable<int> summary = AddCells(report, "by_" + axis, $"Totals by {axis}", margin);
            if (margin.Columns.Count > MostSummaryRows) summary.NotInTerminal().Folded();
        }
        if (table.By.Count != 1) report.Section("Cells");
        AddCells(report, "cells", "Cells", table).Main()
            .Caption("The rate is deaths over central exposure: a force of mortality. Limits by lives are exact Poisson 95% limits.");
        return report;
    }

    private static void AddTotals(Report report, Tally total, string prefix, string deaths, string exposure, Format counts, Format years)
    {
        report.Statistic(prefix + "deaths", deaths, total.Deaths, counts)
            .Statistic(prefix + "exposure", exposure, total.Exposure, years)
            .Statistic(prefix + "rate", "Crude rate", total.Rate?.Value, Format.Rate);
        if (total.Expected is null) return;
        Estimate? ratio = total.ActualOverExpected;
        report.Statistic(prefix + "expected", "Expected", total.Expected, years)
            .Statistic(prefix + "actual_over_expected", "Actual / expected", ratio?.Value, Format.Percent)
            .Statistic(prefix + "actual_over_expected_lower", "A/E lower 95%", ratio?.Lower, Format.Percent)
            .Statistic(prefix + "actual_over_expected_upper", "A/E upper 95%", ratio?.Upper, Format.Percent);
    }

    private static ReportTable<int> AddCells(Report report, string name, string title, ExposureTable table)
    {
        ReportTable<int> cells = report.Table(name, title, table.Columns.Count);
        foreach (string axis in table.By)
        {
            Covariate key = table.Columns.Key(axis);
            if (Axes.IsTime(axis)) cells.Number(axis, ExposureCharts.Label(axis), row => ((NumericCovariate)key)[row], Format.Plain);
            else cells.Key(axis, key.Text);
        }
        cells.Number("deaths", "Deaths", row => table.LivesIn(row).Deaths, Format.Count)
            .Number("exposure", "Exposure", row => table.LivesIn(row).Exposure, Years)
            .Number("rate", "Rate", row => table.LivesIn(row).Rate?.Value, Format.Rate)
            .Limits(row => table.LivesIn(row).Rate, Format.Rate);
        if (table.Expected is not null)
        {
            cells.Number("expected", "Expected", row => table.LivesIn(row).Expected, Years)
                .Number("actual_over_expected", "A/E", row => table.LivesIn(row).ActualOverExpected?.Value, Format.Percent)
                .Limits(row => table.LivesIn(row).ActualOverExpected, Format.Percent, "actual_over_expected_");
        }
        if (table.HasAmounts) AddAmounts(cells, table);
        return cells;
    }

    private static void AddAmounts(ReportTable<int> cells, ExposureTable table)
    {

        cells.Number(Measures.AmountColumns[0], "Amounts ended", row => table.AmountsIn(row).Deaths, Format.Money).FilesOnly()
            .Number(Measures.AmountColumns[1], "Amount-years", row => table.AmountsIn(row).Exposure, Format.Money).FilesOnly()
            .Number(Measures.AmountColumns[2], "Squared amount-years", row => table.AmountsIn(row).SquaredExposure).FilesOnly()
            .Number("amount_rate", "Rate by amounts", row => table.AmountsIn(row).Rate?.Value, Format.Rate)
            .Limits(row => table.AmountsIn(row).Rate, Format.Rate, "amount_");
        if (table.Expected is null) return;
        // Beside the ratios, the rates by amounts would make the table too wide to read.
        cells.Number("amount_expected", "Expected amounts", row => table.AmountsIn(row).Expected, Format.Money).FilesOnly(4)
            .Number("amount_actual_over_expected", "A/E by amounts", row => table.AmountsIn(row).ActualOverExpected?.Value, Format.Percent)
            .Limits(row => table.AmountsIn(row).ActualOverExpected, Format.Percent, "amount_actual_over_expected_");
    }
}
