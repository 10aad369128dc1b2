namespace Graunt.Reports;

/// <summary>Simulated data as a report whose main table Graunt reads back.</summary>
internal static class SimulationReports
{
    public static Report Of(Dataset data, Basis basis, long seed)
    {
        var report = new Report("Simulated experience");
        ReportTable<int> table = data switch
        {
            Lives lives => Add(report, lives),
            Visits visits => Add(report, visits, (MultiStateBasis)basis),
            _ => Add(report, (Cells)data),
        };
        foreach (Covariate column in data.Covariates.Where(column => column != data.Find("id") || data is Cells)) table.Column(column);
        table.Main().NotInTerminal().Folded();
        return report.Data(data.Provenance)
            .Note($"Simulated from {basis.Name}, at its point estimates, with seed {seed}. --out FILE.csv writes the rows.");
    }

    private static ReportTable<int> Add(Report report, Lives lives)
    {
        Totals(report.Statistic("lives", "Lives", lives.Count, Format.Count), lives);
        report.Chart(() => AgesAtDeath(lives.Exit.Where((_, row) => lives.Dead[row])));
        ReportTable<int> table = report.Table("lives", "Simulated lives", lives.Count);
        if (lives.Find("id") is { } id) table.Column(id);
        if (lives.Dates is { } dates)
        {
            table.Text("birth", "Birth", row => Words.Date(dates.Birth[row]));
            if (!dates.Onset.SequenceEqual(dates.Entry)) table.Text("onset", "Onset", row => Words.Date(dates.Onset[row]));
            table.Text("entry", "Entry", row => Words.Date(dates.Entry[row])).Text("exit", "Exit", row => Words.Date(dates.Exit[row]));
        }
        else
        {
            if (!lives.OnsetAges.SequenceEqual(lives.Entry))
                table.Number("onset_age", "Onset age", row => lives.OnsetAges[row], Format.Plain);
            if (lives.EntryYears is { } years) table.Number("entry_year", "Entry year", row => years[row], Format.Plain);
            table.Number("entry_age", "Entry age", row => lives.Entry[row], Format.Plain)
                .Number("exit_age", "Exit age", row => lives.Exit[row], Format.Plain);
        }
        return table.Text("status", "Status", row => lives.Dead[row] ? "dead" : "alive");
    }

    private static ReportTable<int> Add(Report report, Cells cells)
    {
        Totals(report.Statistic("cells", "Cells", cells.Count, Format.Count), cells);
        ReportTable<int> table = report.Table("cells", "Simulated cells", cells.Count)
            .Number("age", "Age", row => cells.Age[row], Format.Plain);
        if (cells.Year is { } years) table.Number("year", "Year", row => years[row], Format.Plain);
        if (cells.Duration is { } durations) table.Number("duration", "Duration", row => durations[row], Format.Plain);
        return table.Number("deaths", "Deaths", row => cells.Dead[row], Format.Count)
            .Number("exposure", "Exposure", row => cells.Exposed[row], Format.Fixed(2));
    }

    private static ReportTable<int> Add(Report report, Visits visits, MultiStateBasis basis)
    {
        HashSet<string?> dead = [.. basis.States.Skip(basis.Graph.Living)];
        int[] deaths = Rows.Where(visits.Count, row => dead.Contains(visits.State.Text(row)));
        report.Statistic("lives", "Lives", visits.LifeCount, Format.Count)
            .Statistic("visits", "Rows", visits.Count, Format.Count)
            .Statistic("deaths", "Deaths", deaths.Length, Format.Count)
            .Chart(() => AgesAtDeath(visits.Age.Take(deaths)));
        report.Table("moves", "From each row of a life to its next", Rows.Where(visits.Count, row => !visits.IsFirst(row))
                .CountBy(row => (From: visits.State.Text(row - 1), To: visits.State.Text(row))).OrderBy(pair => pair.Key))
            .Text("from", "From", pair => pair.Key.From).Text("to", "To", pair => pair.Key.To)
            .Number("count", "Count", pair => pair.Value, Format.Count);
        return report.Table("visits", "Simulated visits", visits.Count)
            .Text("id", "id", visits.Id.Text).Number("age", "Age", row => visits.Age[row], Format.Plain)
            .Text("state", "State", visits.State.Text);
    }

    private static void Totals(Report report, MortalityData data) => report
        .Statistic("deaths", "Deaths", data.TotalDeaths, Format.Count)
        .Statistic("exposure", "Years at risk", data.TotalExposure, Format.Fixed(1));

    private static Chart AgesAtDeath(IEnumerable<double> ages) =>
        new Chart("Simulated ages at death", "Age", "Share of deaths") { PercentY = true }.Histogram(null, ages);

    private static void Column(this ReportTable<int> table, Covariate column)
    {
        if (column is NumericCovariate numbers) table.Number(column.Name, column.Name, row => numbers[row], Format.Plain);
        else table.Key(column.Name, column.Text);
    }
}
