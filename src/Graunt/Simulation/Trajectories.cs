namespace Graunt.Simulation;

/// <summary>When the states of simulated lives are seen, besides at entry. By default every move is seen as it happens.</summary>
public sealed record VisitPlan
{
    /// <summary>The ages at which states are seen, as in a series of censuses.</summary>
    public IReadOnlyList<double> Ages { get; init; } = [];

    /// <summary>The years between a life's visits, counted from its entry.</summary>
    public double? Every { get; init; }

    /// <summary>The chance that a visit shows only that the life is alive.</summary>
    public double Missed { get; init; }

    internal bool SeesMoves => Ages.Count == 0 && Every is null;

    internal void Check()
    {
        if (!Ages.All(age => age is >= 0 and <= Lives.OldestAge)) throw new InputException($"--at takes ages from 0 to {Lives.OldestAge}.");
        if (Every is not (null or (>= 0.01 and <= Lives.OldestAge)))
            throw new InputException("--every is the years between visits. Give 0.01 or more.");
        if (Missed is not (>= 0 and <= 1)) throw new InputException("--missed is the chance of missing a visit. Give it from 0 to 1.");
        if (Missed > 0 && SeesMoves) throw new InputException("--missed needs visits to miss. Add --at or --every.");
    }

    /// <summary>The ages of the visits after one age and up to another.</summary>
    internal IEnumerable<double> Between(double from, double to) => Ages
        .Concat(Every is { } gap ? Enumerable.Range(1, (int)((to - from) / gap) + 1).Select(visit => from + (visit * gap)) : [])
        .Where(age => age > from && age <= to + 1e-9).Select(age => Math.Min(age, to)).Distinct().Order();
}

/// <summary>Follows lives from state to state: each move out of a state draws its own waiting time, and the earliest happens.</summary>
internal static class Trajectories
{
    private const int MostMoves = 10_000;

    public static Visits Draw(Lives spells, MultiStateBasis basis, Profile? given, VisitPlan plan, Execution execution)
    {
        plan.Check();
        if (spells.Dates is not null)
            throw new InputException("Lives with several states are simulated by ages. Give --term in place of --from and --to.");
        (Profile[] profiles, int[] profileOf) = Profiles.Of(spells, basis, given);
        Func<int, Position> startOf = Lifetimes.Starts(spells, basis);
        var sightings = new List<(double Age, int State)>[spells.Count];
        Lifetimes.ForEach(spells.Count, execution, (row, random) =>
        {
            double end = Math.Min(spells.Exit[row], basis.FinalAge);
            List<(double Age, int State)> path = Path(basis, profiles[profileOf[row]], startOf(row), end, random);
            sightings[row] = See(path, end, path[^1].State >= basis.Graph.Living, plan, random);
        });
        int[] lives = [.. sightings.SelectMany((seen, row) => Enumerable.Repeat(row, seen.Count))];
        (double Age, int State)[] all = [.. sightings.SelectMany(seen => seen)];
        // Rows of a book that share an id, or have none, are still separate lives.
        Factor id = spells.Find("id")?.AsFactor() is { } own && own.Levels.Count == spells.Count
            ? own
            : NumericCovariate.Wrap("id", [.. Enumerable.Range(1, spells.Count).Select(number => (double)number)]).AsFactor();
        var states =
            new Factor(MultiStateBasis.StateVariable, all.Select(seen => seen.State < 0 ? Visits.Alive : basis.States[seen.State]));
        Covariate[] kept =
            [.. spells.Covariates.Where(column => column != spells.Find("id") && column != spells.Find(MultiStateBasis.StateVariable))];
        return Visits.Sorted((Factor)id.Take(lives), Array.ConvertAll(all, seen => seen.Age), null, states,
            Array.ConvertAll(kept, column => column.Take(lives)), Provenance.None);
    }

    /// <summary>The age at which a life entered each state, from its start until it dies or reaches <paramref name="end"/>.</summary>
    private static List<(double Age, int State)> Path(MultiStateBasis basis, Profile profile, Position start, double end,
        RandomStream random)
    {
        StateGraph graph = basis.Graph;
        int state = random.NextIndex(basis.SharesAt(profile, start));
        List<(double Age, int State)> path = [(start.Age, state)];
        for (Position at = start; state < graph.Living;)
        {
            (double age, int next) = (end, -1);
            for (int move = 0; move < graph.Moves.Count; move++)
            {
                if (graph.From[move] != state) continue;
                double moved = basis.Intensity(move, profile, at).AgeAtCumulative(at.Age, random.NextExponential(), age);
                if (moved < age) (age, next) = (moved, graph.To[move]);
            }
            if (next < 0 && end < basis.FinalAge) break;
            // A life that reaches the final age dies there.
            if (next < 0) next = graph.To.Where((to, move) => graph.From[move] == state && to >= graph.Living).FirstOrDefault(graph.Living);
            if (next == graph.States.Count) break;
            path.Add((age, state = next));
            if (path.Count > MostMoves)
                throw new InputException($"A life makes more than {Words.Count(MostMoves)} moves. Check the basis's intensities.");
            double duration = state < graph.Living && basis.DependsOnStay(state) ? 0 : start.DurationAt(age);
            at = new Position(age, duration, start.Year + (age - start.Age));
        }
        return path;
    }

    // A state of -1 is alive in an unknown state.
    private static List<(double Age, int State)> See(List<(double Age, int State)> path, double end, bool died, VisitPlan plan,
        RandomStream random)
    {
        if (plan.SeesMoves) return died || end <= path[^1].Age ? path : [.. path, (end, path[^1].State)];
        List<(double Age, int State)> seen = [path[0]];
        foreach (double age in plan.Between(path[0].Age, end).Where(age => !died || age < path[^1].Age))
            seen.Add((age, random.NextDouble() < plan.Missed ? -1 : path.FindLast(step => step.Age <= age).State));
        if (died) seen.Add(path[^1]);
        else if (seen[^1].Age < end) seen.Add((end, -1));
        return seen;
    }
}
