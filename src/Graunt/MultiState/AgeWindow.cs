namespace Graunt.MultiState;

/// <summary>
/// Cuts histories to a range of ages without biasing the likelihood. A life enters at its first known state inside the range, and one that
/// is seen after the range is known only to have been alive at its end, since a later state says nothing sure about an earlier one.
/// </summary>
internal sealed class AgeWindow
{
    private readonly Visits visits;
    private readonly ObservationScheme scheme;
    private readonly StateLabels labels;
    private readonly MultiStateOptions options;
    private readonly double low, high;
    private readonly List<(int Row, double Age, string? State)> kept = [];

    private AgeWindow(Visits visits, MultiStateModel model, MultiStateOptions options, WholeRange ages)
    {
        (this.visits, this.options, low, high) = (visits, options, ages.First, ages.Last + 1);
        scheme = new ObservationScheme(model, options);
        labels = new StateLabels(visits, scheme);
    }

    public static Visits Cut(Visits visits, MultiStateModel model, MultiStateOptions options)
    {
        if (options.Ages is not { } ages) return visits;
        if (options.StartAge is { } start && !ages.Contains(start))
            throw new InputException($"--start-age {Words.Exact(start)} is outside --ages {ages}. Leave out one of them.");
        if (options.Undated.Count > 0 && visits.Oldest > ages.Last + 1)
        {
            throw new InputException($"With --undated it is not known who was alive at age {ages.Last + 1}, so histories cannot be cut "
                + "there. Let --ages run to the end of the data.");
        }
        var window = new AgeWindow(visits.CarryForward(options.Terms.Columns), model, options, ages);
        for (int life = 0; life < visits.LifeCount; life++) window.Add(visits.LifeStarts[life], visits.LifeStarts[life + 1]);
        return window.ToVisits(new Selection { Ages = ages });
    }

    private void Add(int row, int end)
    {
        int before = kept.Count;
        if (options.StartAge is null) row = Enter(row, end);
        if (options.StartAge is null && kept.Count == before) return;
        for (; row < end && visits.Age[row] <= high; row++)
        {
            if (visits.Age[row] >= low) kept.Add((row, visits.Age[row], visits.State.Text(row)));
        }
        if (row < end) kept.Add((kept.Count > before ? row - 1 : row, high, Visits.Alive));
    }

    // Keeps the row at which a life comes under observation, if there is one, and returns the row after it.
    private int Enter(int first, int end)
    {
        // Where every move is dated, the state at the lowest age is the last one entered.
        int row = first, last = -1;
        bool allDated = Enumerable.Range(0, scheme.Graph.Living).All(scheme.IsDated);
        for (; allDated && row < end && visits.Age[row] <= low; row++) last = IsPlaced(row) ? row : last;
        if (last >= 0 && row < end)
        {
            kept.Add((row - 1, low, visits.State.Text(last)));
            return row;
        }
        while (row < end && (visits.Age[row] < low || !IsPlaced(row))) row++;
        if (row < end && visits.Age[row] < high) kept.Add((row, visits.Age[row], visits.State.Text(row)));
        return row + 1;
    }

    private bool IsPlaced(int row) =>
        labels.Written[visits.State.Codes[row] + 1].Known is >= 0 and int state && state < scheme.Graph.Living;

    private Visits ToVisits(Selection selection)
    {
        int[] rows = [.. kept.Select(visit => visit.Row)];
        Provenance provenance = selection.Apply(visits.Provenance, rows);
        return Visits.Sorted((Factor)visits.Id.Take(rows), [.. kept.Select(visit => visit.Age)], visits.Noon?.Take(rows),
            new Factor(visits.State.Name, kept.Select(visit => visit.State)), [.. visits.Covariates.Select(column => column.Take(rows))],
            provenance);
    }
}
