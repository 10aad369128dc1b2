namespace Graunt.Valuation;

/// <summary>
/// A few lives that stand for a whole book. A draw multiplies each life's best estimate by a factor that is near 1 and smooth in age,
/// duration and numeric covariates, even where the value itself is not. That factor is interpolated between points on a grid, so the
/// book's value is a fixed weighted sum of the points' values.
/// </summary>
internal sealed class ModelPoints
{
    private readonly int segments;
    private readonly List<(Pricing Pricing, int First)> pricings = [];
    private readonly (int Point, int Segment, double Weight)[] weights;
    private readonly int count;

    /// <param name="risks">The book.</param>
    /// <param name="best">The value of each kind of life at the point estimates.</param>
    /// <param name="segmentOf">Each row's segment.</param>
    /// <param name="spacing">How close the points are. Without it, every life is a point.</param>
    /// <param name="execution">Runs the preparation.</param>
    public ModelPoints(BookRisks risks, Moments[] best, int[] segmentOf, Spacing? spacing, Execution execution)
    {
        segments = segmentOf.Max() + 1;
        var amounts = new Dictionary<(int Risk, int Segment), double>();
        for (int row = 0; row < segmentOf.Length; row++)
        {
            (int, int) key = (risks.RiskOf[row], segmentOf[row]);
            if (best[risks.RiskOf[row]].Mean > 0) amounts[key] = amounts.GetValueOrDefault(key) + risks.Book.Amount[row];
        }
        var sums = new Dictionary<(Risk Point, int Segment), double>();
        BasisVariable[] numbers = [.. risks.Basis.Variables.Where(variable => variable.Levels is null)];
        foreach (var group in amounts.GroupBy(entry => RiskGrid.Family(risks.All[entry.Key.Risk], numbers)))
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Risk[] members = [.. group.Select(entry => entry.Key.Risk).Distinct().Select(risk => risks.All[risk])];
            RiskGrid? grid = spacing is null ? null : RiskGrid.Over(members, numbers, spacing, point => BestValue(risks, point));
            var onGrid = new Dictionary<(int Point, int Segment), double>();
            foreach (((int risk, int segment), double amount) in group)
            {
                if (grid is null) Add(sums, (risks.All[risk], segment), amount);
                else grid.Spread(risks.All[risk], (point, weight) => Add(onGrid, (point, segment), amount * best[risk].Mean * weight));
            }
            foreach (((int point, int segment), double weight) in onGrid) Add(sums, (grid!.Points[point], segment), weight);
        }

        var numbering = new Dictionary<Risk, int>();
        foreach (IGrouping<Profile, Risk> profile in sums.Keys.Select(key => key.Point).Distinct().GroupBy(point => point.Profile))
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            pricings.Add((risks.Prepare(profile.Key, [.. profile.Select(point => point.Start)]), count));
            foreach (Risk point in profile) numbering[point] = count++;
        }
        weights = [.. sums.Select(sum => (numbering[sum.Key.Point], sum.Key.Segment, sum.Value))];
    }

    /// <summary>Each segment's value under a draw.</summary>
    public double[] Value(Basis rates)
    {
        var values = new Moments[count];
        foreach ((Pricing pricing, int first) in pricings) pricing(rates, values.AsSpan(first));
        var totals = new double[segments];
        foreach ((int point, int segment, double weight) in weights) totals[segment] += weight * values[point].Mean;
        return totals;
    }

    private static void Add<TKey>(Dictionary<TKey, double> sums, TKey key, double value) where TKey : notnull =>
        System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(sums, key, out _) += value;

    // A corner of the grid may lie where the basis has no rates, as an age at selection outside a select table does.
    private static double BestValue(BookRisks risks, Risk point)
    {
        try
        {
            var value = new Moments[1];
            risks.Prepare(point.Profile, [point.Start])(risks.Basis, value);
            return value[0].Mean;
        }
        catch (InputException)
        {
            return 0;
        }
    }
}
