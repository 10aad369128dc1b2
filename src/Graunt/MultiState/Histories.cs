namespace Graunt.MultiState;

/// <summary>The lives' rows, checked against a model and cut into the chains that its likelihood multiplies.</summary>
internal sealed class Histories
{
    private const int MostFaultsShown = 10;

    private readonly Visits visits;
    private readonly ObservationScheme scheme;
    private readonly StateLabels labels;
    private readonly int[] patterns;
    private readonly double? startAge;
    private readonly double[] stops;
    private readonly Dictionary<Step, Sighting?> steps = [];
    private readonly List<Leg> legs = [];
    private readonly List<string> faults = [];
    private readonly List<int> unplaced = [];
    private readonly int[,] pairs;
    private int faultCount;

    /// <summary><paramref name="patterns"/> numbers each row's covariates.</summary>
    public Histories(Visits visits, ObservationScheme scheme, int[] patterns, double? startAge)
    {
        (this.visits, this.scheme, this.patterns, this.startAge) = (visits, scheme, patterns, startAge);
        labels = new StateLabels(visits, scheme);
        stops = [.. scheme.Model.Transitions.Select(transition => transition.Until ?? double.PositiveInfinity)];
        pairs = new int[labels.Written.Length, labels.Written.Length];
        Lives = new FollowUp[visits.LifeCount];
        int followed = 0;
        for (int life = 0; life < visits.LifeCount; life++)
        {
            if (Walk(visits.LifeStarts[life], visits.LifeStarts[life + 1]) is { } followUp) Lives[followed++] = followUp;
        }
        Lives = Lives[..followed];
        if (faultCount > 0)
        {
            string count = $"{Words.Count(faultCount)} of {Words.Count(visits.LifeCount, "life", "lives")}";
            throw new InputException($"{string.Join('\n', faults)}\n{count} "
                + "cannot have happened under this model. Correct those rows, or the transitions.");
        }
    }

    public List<Chain> Chains { get; } = [];

    /// <summary>The lives that the likelihood follows.</summary>
    public FollowUp[] Lives { get; }

    /// <summary>The rows that show a state or a death: the n of BIC.</summary>
    public int Observations { get; private set; }

    /// <summary>The warning about rows before a life's first known state, if there are any.</summary>
    public Warning? Unplaced => unplaced.Count == 0 ? null : new Warning("first-state-unknown",
        $"{visits.Provenance.Describe(unplaced)}: the life has not yet been seen in one living state, so the likelihood starts later "
        + $"and leaves out {Words.Count(unplaced.Count, "such row")}. If all lives were under observation from one age, give --start-age.");

    /// <summary>How often each state, as written, is followed by each.</summary>
    public List<ObservedMove> ObservedMoves()
    {
        int[] order = [.. Enumerable.Range(0, labels.Written.Length)
            .OrderBy(label => labels.Written[label].Known is >= 0 and int state ? state : int.MaxValue)];
        var moves = new List<ObservedMove>();
        foreach (int from in order)
        {
            foreach (int to in order.Where(to => pairs[from, to] > 0))
            {
                var move = new ObservedMove(labels.Name(labels.Written[from]), labels.Name(labels.Written[to]), pairs[from, to]);
                int same = moves.FindIndex(other => other.From == move.From && other.To == move.To);
                if (same < 0) moves.Add(move);
                else moves[same] = move with { Count = move.Count + moves[same].Count };
            }
        }
        return moves;
    }

    private int Label(int row) => visits.State.Codes[row] + 1;

    private FollowUp? Walk(int first, int end)
    {
        Span<int> rows = end - first <= 256 ? stackalloc int[end - first] : new int[end - first];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = first + i;
            // A death comes after any other row at its age, whatever their order in the file.
            if (i > 0 && labels.IsDeath[Label(rows[i - 1])] && visits.Age[rows[i - 1]] == visits.Age[rows[i]])
                (rows[i - 1], rows[i]) = (rows[i], rows[i - 1]);
        }
        for (int i = 1; i < rows.Length; i++)
        {
            int before = Label(rows[i - 1]), label = Label(rows[i]);
            pairs[before, label]++;
            if (labels.IsDeath[before] && (!labels.IsDeath[label] || IsDatedDeath(before)))
                return Fault(rows[i], $"has a row at age {Age(rows[i])}, after its death at age {Age(rows[i - 1])}.");
        }
        if (startAge is { } start)
        {
            return visits.Age[first] >= start
                ? Follow(rows, first, start, labels.AnyLiving, -1)
                : Fault(first, $"is seen at age {Age(first)}, before --start-age {Words.Exact(start)}.");
        }
        for (int i = 0; i < rows.Length; i++)
        {
            Sighting seen = labels.Written[Label(rows[i])];
            if (seen.Known >= 0 && seen.Known < scheme.Graph.Living)
            {
                Observations++;
                return Follow(rows[(i + 1)..], rows[i], visits.Age[rows[i]], seen, seen.Known);
            }
            unplaced.Add(rows[i]);
        }
        return null;
    }

    private FollowUp? Follow(ReadOnlySpan<int> rows, int previous, double age, Sighting seen, int state)
    {
        (int firstState, int firstPattern, double entry, double from, bool died) = (state, patterns[previous], age, age, false);
        legs.Clear();
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i], label = Label(row);
            double to = visits.Noon is { } noon && IsDatedDeath(label) ? noon[row] : visits.Age[row];
            if (Next(seen, label, age, to) is not { } next) return Fault(row, Impossible(seen, label, age, to));
            if (labels.Written[label].Known >= 0 || labels.Written[label].Number != labels.AnyLiving.Number) Observations++;
            // Once a life has died in a known way, later rows that say so again add nothing.
            if (state >= scheme.Graph.Living) continue;
            legs.Add(new Leg(to, patterns[previous], next));
            (previous, age, seen, died) = (row, to, next, labels.IsDeath[label]);
            if (next.Known < 0 && i + 1 < rows.Length) continue;
            Chains.Add(new Chain(state, from, [.. legs]));
            (state, from) = (next.Known, to);
            legs.Clear();
        }
        return age > entry || died ? new FollowUp(firstState, firstPattern, entry, age, died) : null;
    }

    private bool IsDatedDeath(int label) => labels.IsDeath[label] && scheme.IsDated(Array.IndexOf(labels.Written[label].States, true));

    private Sighting? Next(Sighting seen, int label, double from, double to)
    {
        int stoppedBetween = 0, stoppedAtEnd = 0;
        foreach (double stop in stops)
        {
            if (stop <= from || to == from) stoppedBetween++;
            if (stop < to) stoppedAtEnd++;
        }
        var step = new Step(seen.Number, label, stoppedBetween, stoppedAtEnd);
        if (!steps.TryGetValue(step, out Sighting? next)) steps[step] = next = Reach(seen, label, from, to, anyJumps: false);
        return next;
    }

    private Sighting? Reach(Sighting seen, int label, double from, double to, bool anyJumps) =>
        scheme.Follow(seen.States, labels.Written[label].States, move => stops[move] > from && to > from, move => stops[move] >= to,
            anyJumps);

    private string Impossible(Sighting seen, int label, double from, double to)
    {
        string before = labels.Name(seen), after = labels.Name(labels.Written[label]);
        string went = $"goes from {before} at age {Words.Number(from, 8)} to {after} at age {Words.Number(to, 8)}";
        bool forbidden = scheme.Follow(seen.States, labels.Written[label].States, _ => true, _ => true, anyJumps: true) is null;
        return Reach(seen, label, from, to, anyJumps: true) is not null ? $"{went}, which takes more than one jump. Use --likelihood exact."
            : forbidden ? $"{went}, which the transitions forbid."
            : from == to ? $"is both {before} and {after} at age {Words.Number(to, 8)}."
            : $"{went}, after the age at which that move stops.";
    }

    private string Age(int row) => Words.Number(visits.Age[row], 8);

    private FollowUp? Fault(int row, string cause)
    {
        if (faultCount++ < MostFaultsShown) faults.Add($"{visits.Describe(row)} {cause}");
        return null;
    }

    // All that decides what a row adds to the rows before it.
    private readonly record struct Step(int Seen, int Label, int StoppedBetween, int StoppedAtEnd);
}
