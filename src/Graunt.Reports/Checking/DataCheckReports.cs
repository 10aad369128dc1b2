using Graunt.IO;

namespace Graunt.Reports;

/// <summary>The report of a check on data.</summary>
public static class DataCheckReports
{
    /// <summary>The invalid and doubtful rows, how the files were read, their blanks, and charts of their dates and ages.</summary>
    public static Report ToReport(this DataCheck check)
    {
        Report report = new Report("Check of " + Words.List(check.Inputs.Select(input => input.Name), most: 3)).Data(check.Inputs)
            .Warn(check.Warnings);
        foreach (string selection in check.Data?.Provenance.Selections ?? []) report.Detail("Selection", selection);
        report.Statistic("kind", "Kind of data", check.Kind.ToString().ToLowerInvariant())
            .Statistic("rows", "Rows", check.Inputs.Sum(input => input.Rows), Format.Count)
            .Statistic("invalid_rows", "Invalid rows", check.InvalidRows.Count, Format.Count)
            .Statistic("doubtful_rows", "Doubtful rows", check.DoubtfulRows.DistinctBy(row => (row.File, row.Line)).Count(), Format.Count);
        if (check.Data is { } data)
        {
            report.Statistic("deaths", "Deaths", data.TotalDeaths, Format.Count)
                .Statistic("exposure", "Exposure in years", data.TotalExposure, Format.Fixed(1));
        }
        if (check.Table is { } table) Describe(report, table);
        Problems(report, check);
        Reading(report, check);
        if (check.Data is { Count: > 0 }) report.Section("Dates and ages").Charts(() => DataCheckCharts.Of(check));
        if (check.Months.Count == 0) return report;
        report.Table("months", "Deaths by month", check.Months).NotInTerminal().Folded()
            .Text("month", "Month", month => Words.Date(month.Month.DayNumber)[..7])
            .Number("deaths", "Deaths", month => month.Deaths, Format.Count)
            .Number("expected", "Expected", month => month.Expected, Format.Fixed(1));
        return report;
    }

    private static void Describe(Report report, RateTable table) => report.Section(table.Name)
        .Statistic("first_age", "First age", table.FirstAge, Format.Plain)
        .Statistic("last_age", "Last age", table.LastAge, Format.Plain)
        .Statistic("select_period", "Select period in years", table.SelectPeriod, Format.Plain)
        .Statistic("years", "Calendar years", table.Years?.ToString())
        .Statistic("covariates", "Covariates", table.Variables.Count == 0
            ? null
            : Words.List(table.Variables.Select(variable => variable.Name)));

    private static void Problems(Report report, DataCheck check)
    {
        RowProblem[] problems = [.. check.InvalidRows, .. check.DoubtfulRows];
        report.Section("Problems").Note(check.InvalidRows.Count > 0
            ? "Other commands refuse the invalid rows. Correct them, or pass --skip-invalid to leave them out. "
                + "Any other rows listed are used as they stand."
            : problems.Length > 0 ? "No row is invalid. The doubtful rows are used as they stand." : "No row is invalid or doubtful.");
        ReportTable<RowProblem> table = report.Table("problems", "Invalid and doubtful rows", problems).Main()
            .Text("file", "File", row => row.File)
            .Number("line", "Line", row => row.Line, Format.Plain)
            .Text("problem", "Problem", row => row.Code)
            .Text("cause", "Cause", row => row.Cause);
        if (problems.Length == 0) table.NotInTerminal().Folded();
    }

    private static void Reading(Report report, DataCheck check)
    {
        (string File, string Role, string Header)[] columns =
            [.. check.Inputs.SelectMany(input => input.Columns.Select(c => (input.Name, c.Key, c.Value)))];
        if (columns.Length == 0) return;
        report.Section("How the data was read").Table("columns", "Columns", columns).Caption("--column ROLE=HEADER changes a choice.")
            .Text("file", "File", column => column.File)
            .Text("role", "Role", column => column.Role)
            .Text("header", "Header", column => column.Header);
        if (check.Statuses.Count > 0)
        {
            report.Table("statuses", "Statuses", check.Statuses).Caption("--dead and --alive change a meaning.")
                .Text("status", "Status", status => status.Key)
                .Text("meaning", "Meaning", status => status.Value ? "dead" : "alive");
        }
        if (check.Data?.Covariates is { Count: > 0 } covariates)
        {
            report.Table("covariates", "Covariates", covariates)
                .Text("column", "Column", column => column.Name)
                .Text("type", "Type", column => column is Factor ? "factor" : "number")
                .Text("values", "Values", Values);
        }
        if (check.Missing.Count == 0) return;
        report.Table("missing", "Missing values", check.Missing)
            .Text("file", "File", column => column.File)
            .Text("column", "Column", column => column.Column)
            .Number("missing", "Blank", column => column.Blank, Format.Count)
            .Number("share", "Share of rows", column => (double)column.Blank / column.Rows, Format.Percent);
    }

    private static string? Values(Covariate column)
    {
        if (column is Factor factor)
            return factor.Levels.Count <= 8 ? Words.List(factor.Levels) : Words.Count(factor.Levels.Count, "level");
        double[] values = Array.FindAll(((NumericCovariate)column).Values, double.IsFinite);
        return values.Length == 0 ? null : $"{Words.Number(values.Min())} to {Words.Number(values.Max())}";
    }
}
