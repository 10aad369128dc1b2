using Graunt.MultiState;

namespace Graunt.Reports;

/// <summary>Reports of Aalen-Johansen curves.</summary>
public static class StateCurveReports
{
    private const int MostDrawn = 8, MostCorners = 600;

    private static readonly Format Age = Format.Fixed(2), Share = Format.Fixed(4);

    /// <summary>
    /// Charts, the tables <c>observed_moves</c> and <c>expected_years</c>, and the main table <c>curve</c>: at the given ages, or else at
    /// every move. An age outside a curve has no values.
    /// </summary>
    public static Report ToReport(this StateCurves curves, IEnumerable<double>? ages = null)
    {
        IReadOnlyList<StateCurve> all = curves.Curves;
        string[] keys = [.. all[0].Profile.Values.Select(value => value.Name)];
        double first = all.Min(curve => curve.FirstAge), last = all.Max(curve => curve.LastAge);
        Report report = new Report("States by " + Words.List(keys.Prepend("age"))).Data(curves.Provenance)
            .Statistic("moves", "Moves", all.Sum(curve => curve.ObservedMoves.Sum(move => move.Count)), Format.Count)
            .Statistic("start_age", "From age", first, Age)
            .Statistic("last_age", "To age", last, Age);

        report.Section("Curves").Charts(() => all.Take(MostDrawn).Select(curve => Chart(curve, all.Count > 1)));
        if (all.Count > MostDrawn) report.Note($"Only the first {MostDrawn} groups are drawn.");
        report.Table("observed_moves", "Observed moves",
            all.SelectMany(curve => curve.ObservedMoves.Select(move => (curve.Profile, Move: move))))
            .Keys(keys, row => row.Profile)
            .Text("from", "From", row => row.Move.From)
            .Text("to", "To", row => row.Move.To)
            .Number("count", "Moves", row => row.Move.Count, Format.Count);
        report.Table("expected_years", "Expected years in each state",
            all.SelectMany(curve => curve.States.Select(state => (Curve: curve, State: state))))
            .Keys(keys, row => row.Curve.Profile)
            .Text("state", "State", row => row.State)
            .Number("start_age", "From age", row => row.Curve.FirstAge, Age)
            .Number("last_age", "To age", row => row.Curve.LastAge, Age)
            .Number("years", "Years", row => row.Curve.Years(row.State), Age);
        if (ages is not null)
        {
            double[] asked = [.. ages];
            if (asked.Select(Visits.Fault).OfType<string>().FirstOrDefault() is { } fault) throw new InputException($"--at {fault}.");
            AddPoints(report, "curve", "States at the chosen ages", keys, Points(all, _ => asked), Format.Plain).Main();
            if (all.Any(curve => asked.Any(age => curve.At(0, age) is null)))
                report.Note("There is no estimate outside the ages at which a group was observed.");
            return report;
        }
        double[] round = StateProjection.RoundAges(first, last);
        AddPoints(report, "round_ages", "States at round ages", keys,
            Points(all, curve => round.Where(age => curve.At(0, age) is not null)), Format.Plain);
        AddPoints(report, "curve", "States at each move", keys, Points(all, curve => curve.MoveAges), Share).Main().NotInTerminal()
            .Folded();
        return report;
    }

    private static IEnumerable<Row> Points(IEnumerable<StateCurve> curves, Func<StateCurve, IEnumerable<double>> ages) =>
        curves.SelectMany(curve => ages(curve).SelectMany(age => curve.States.Select((_, state) => new Row(curve, state, age))));

    private static ReportTable<Row> AddPoints(Report report, string name, string title, string[] keys, IEnumerable<Row> rows,
        Format ages) =>
        report.Table(name, title, rows).Keys(keys, row => row.Curve.Profile)
            .Number("age", "Age", row => row.Age, ages)
            .Text("state", "State", row => row.Curve.States[row.State])
            .Number("at_risk", "At risk", row => row.Point?.AtRisk ?? 0, Format.Count)
            .Estimate("probability", "Probability", row => row.Point?.Probability, Share)
            .Caption("The Aalen-Johansen estimate. For a state that no life leaves, it is the cumulative incidence of that exit.");

    private static Chart Chart(StateCurve curve, bool oneOfSeveral)
    {
        var chart = new Chart(oneOfSeveral ? curve.Profile.ToString() : "Aalen-Johansen probabilities, with 95% limits", "Age",
            "In the state")
        { PercentY = true, YRange = (0, 1.01), HalfWidth = oneOfSeveral };
        int stride = 1 + (curve.MoveAges.Count / MostCorners);
        double[] ages = [curve.FirstAge, .. curve.MoveAges.Where((_, i) => i % stride == 0), curve.LastAge];
        for (int state = 0; state < curve.States.Count; state++)
        {
            Estimate[] values = [.. ages.Select(age => curve.At(state, age)!.Value.Probability)];
            chart.Step(curve.States[state], ages, values.Select(value => value.Value));
            // Each step's limits hold until the next age.
            Estimate[] corners = [.. values[..^1].SelectMany(value => new[] { value, value })];
            chart.Band(curve.States[state], ages.SelectMany(age => new[] { age, age }).Skip(1).SkipLast(1),
                corners.Select(value => value.Lower ?? value.Value), corners.Select(value => value.Upper ?? value.Value));
        }
        return chart;
    }

    private readonly record struct Row(StateCurve Curve, int State, double Age)
    {
        public StatePoint? Point => Curve.At(State, Age);
    }
}
