using Graunt.Forecasting;

namespace Graunt.Reports.Forecasting;

/// <summary>Crude against fitted rates along each axis, and maps of the residuals over each pair of axes.</summary>
internal sealed class FitCharts(LeeCarterFit fit)
{
    private static readonly string[] Labels = ["Age", "Duration", "Year"];

    private readonly (int[] Place, Residual Residual)[] cells =
        [.. fit.Residuals.Select(cell => (new[] { cell.Age, cell.Duration ?? 0, cell.Year ?? 0 }, cell.Residual))];

    public IEnumerable<Chart> All()
    {
        int[] axes = Rows.Where(Labels.Length, axis => Levels(axis).Length > 1);
        foreach (int axis in axes) yield return Rates(axis);
        foreach (int across in axes.Reverse())
        {
            foreach (int up in axes.Where(up => up < across)) yield return Map(across, up, axes.Length > 2);
        }
    }

    private int[] Levels(int axis) => [.. cells.Select(cell => cell.Place[axis]).Distinct().Order()];

    private Dictionary<TKey, Residual> Totals<TKey>(Func<int[], TKey> key) where TKey : notnull =>
        cells.AggregateBy(cell => key(cell.Place), default(Residual), (sum, cell) => sum.Plus(cell.Residual)).ToDictionary();

    private Chart Rates(int axis)
    {
        Dictionary<int, Residual> totals = Totals(place => place[axis]);
        int[] levels = Levels(axis);
        double[] positions = [.. levels];
        return new Chart($"Rates by {Labels[axis].ToLowerInvariant()}", Labels[axis], "Force of mortality")
        {
            LogY = true,
            HalfWidth = true,
            Caption = "Each point is over all the other axes, and is not standardised for them.",
        }
        .Points("Crude", positions, levels.Select(level => totals[level].Deaths / totals[level].Exposure))
        .Line("Fitted", positions, levels.Select(level => totals[level].Expected / totals[level].Exposure));
    }

    private Chart Map(int across, int up, bool summed)
    {
        Dictionary<(int, int), Residual> totals = Totals(place => (place[across], place[up]));
        (int[] columns, int[] rows) = (Whole(across), Whole(up));
        string title = $"Residuals by {Labels[up].ToLowerInvariant()} and {Labels[across].ToLowerInvariant()}";
        return new Chart(title, Labels[across], Labels[up])
        {
            Caption = "Red is more deaths than fitted. Where the model holds there is no pattern"
                + (Labels[across] == "Year" && Labels[up] == "Age" ? "; rising diagonal streaks point to a cohort effect." : ".")
                + (summed ? " Deaths are summed over the third axis." : ""),
        }
        .HeatMap("Deviance residual", [.. columns], [.. rows],
            (i, j) => totals.TryGetValue((columns[i], rows[j]), out Residual total) ? total.DevianceResidual : double.NaN);
    }

    private int[] Whole(int axis)
    {
        int[] levels = Levels(axis);
        return [.. Enumerable.Range(levels[0], levels[^1] - levels[0] + 1)];
    }
}
