using Graunt.MultiState;

namespace Graunt.Reports;

/// <summary>The charts of a multi-state model.</summary>
internal static class MultiStateCharts
{
    /// <summary>Close ages from one age to the end of the data, with both sides of each jump in an intensity.</summary>
    public static double[] Grid(StateProjection projection, double from)
    {
        double to = Math.Max(projection.Span.To, projection.Ages[^1]);
        if (to <= from) to = Math.Max(projection.Until, from);
        IEnumerable<double> jumps = projection.Basis.Model.Transitions.SelectMany(t => t.Cuts.Append(t.Until ?? 0))
            .Where(age => age > from && age < to);
        return [.. Enumerable.Range(0, 121).Select(i => from + ((to - from) * i / 120))
            .Concat(jumps.SelectMany(age => new[] { age * (1 - 1e-9), age })).Order()];
    }

    /// <summary>A chart for the moves out of each living state.</summary>
    public static IEnumerable<Chart> Intensities(StateProjection projection)
    {
        List<MoveIntensity> rows = projection.IntensitiesAt(Grid(projection, projection.Span.From), projection.Profile);
        foreach (IGrouping<string, MoveIntensity> state in rows.GroupBy(row => row.Move.From))
        {
            var chart = new Chart($"Moves out of {state.Key}", "Age", "Intensity (log scale)")
            { LogY = true, HalfWidth = projection.StartShares.Count > 1 };
            foreach (IGrouping<string, MoveIntensity> move in state.GroupBy(row => row.Move.To))
                Add(chart, $"to {move.Key}", move.Select(row => (row.Age, Drawable(row.Rate))));
            yield return chart;
        }
    }

    public static Chart Shares(StatePath path)
    {
        var chart = new Chart("Each state's share of the survivors", "Age", "Share") { PercentY = true, YRange = (0, 1.01) };
        foreach (IGrouping<string, StateAtAge> state in path.States.GroupBy(row => row.State))
            Add(chart, state.Key, state.Select(row => (row.Age, row.Share)));
        return chart;
    }

    public static Chart Mortality(StatePath path, IReadOnlyList<MortalityCrossing> crossings)
    {
        var chart = new Chart("Mortality in each state and in aggregate", "Age", "Force of mortality (log scale)")
        { LogY = true, Caption = "The dashed aggregate follows the state that most survivors are in, which need not be the healthiest." };
        foreach (IGrouping<string, StateAtAge> state in path.States.GroupBy(row => row.State))
            Add(chart, state.Key, state.Select(row => (row.Age, Drawable(row.Mortality))));
        chart.Line("aggregate", path.Aggregate.Select(row => row.Age), path.Aggregate.Select(row => row.Mortality.Value), dashed: true);
        (double first, double last) = (path.Aggregate[0].Age, path.Aggregate[^1].Age);
        foreach (MortalityCrossing crossing in crossings.Where(c => c.Age.Value > first && c.Age.Value < last).Take(3))
            chart.VerticalLine(crossing.Age.Value, $"{crossing.LowerBefore} and {crossing.LowerAfter} cross");
        return chart;
    }

    public static Chart Survival(IReadOnlyList<SurvivalComparison> rows)
    {
        double[] ages = [.. rows.Select(row => row.Age)];
        return new Chart("Fitted survival against Kaplan-Meier", "Age", "Still alive")
        {
            PercentY = true,
            YRange = (0, 1.01),
            Caption = "Kaplan-Meier ignores the states. The line is for the lives observed, given their first states and covariates.",
        }
            .Points("Kaplan-Meier", ages, rows.Select(row => row.KaplanMeier.Value),
                rows.Select(row => row.KaplanMeier.Lower ?? double.NaN), rows.Select(row => row.KaplanMeier.Upper ?? double.NaN))
            .Line("Fitted", ages, rows.Select(row => row.Fitted));
    }

    // Limits that span many powers of ten would flatten every other line; the tables and a warning carry them.
    private static Estimate Drawable(Estimate rate) => rate.Upper < 1e3 * rate.Value ? rate : Estimate.Known(rate.Value);

    private static void Add(Chart chart, string group, IEnumerable<(double Age, Estimate Estimate)> points)
    {
        (double Age, Estimate Estimate)[] all = [.. points];
        double[] ages = [.. all.Select(point => point.Age)];
        chart.Line(group, ages, all.Select(point => point.Estimate.Value));
        if (all.Any(point => point.Estimate.Lower is not null))
            chart.Band(group, ages, all.Select(p => p.Estimate.Lower ?? double.NaN), all.Select(p => p.Estimate.Upper ?? double.NaN));
    }
}
