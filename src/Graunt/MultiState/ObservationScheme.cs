namespace Graunt.MultiState;

/// <summary>What a row says about a life, given the rows before it.</summary>
/// <param name="States">The states that it may now be in.</param>
/// <param name="IsEntry">Whether it entered one of them at this very age, so that the row contributes an intensity.</param>
/// <param name="Known">The only one of those states, or -1.</param>
internal sealed record Sighting(bool[] States, bool IsEntry, int Known)
{
    /// <summary>Its place among the scheme's sightings.</summary>
    public int Number { get; init; }
}

/// <summary>A move between the nodes of a scheme. One that would have been recorded, or is not allowed, leads to node -1.</summary>
internal readonly record struct Arc(int Move, int From, int To);

/// <summary>
/// The process that runs unseen between two rows. Its nodes are the living states and the undated absorbing ones. Under the one-jump
/// likelihood each living state has a second node, for lives that have already moved.
/// </summary>
internal sealed class ObservationScheme
{
    private readonly Dictionary<string, Sighting> sightings = [];
    private readonly bool[] dated;
    private readonly bool oneJump;

    public ObservationScheme(MultiStateModel model, MultiStateOptions options)
    {
        (Model, Graph, oneJump) = (model, model.Graph, options.Likelihood == VisitLikelihood.OneJump);
        int living = Graph.Living;
        dated = new bool[Graph.States.Count];
        Array.Fill(dated, true, living, dated.Length - living);
        if (options.Dated is ["all"] && Factor.Match(Graph.States, "all") < 0) Array.Fill(dated, true);
        else Mark(options.Dated, true, "--dated", "is absorbing, so it is dated already");
        Mark(options.Undated, false, "--undated", "is a living state, so it is undated unless --dated names it");

        int[] unseen = Rows.Where(dated.Length, state => state < living || !dated[state]);
        StateOf = oneJump ? [.. unseen, .. unseen[..living]] : unseen;
        NodeOf = [.. dated.Select((_, state) => Array.IndexOf(unseen, state))];
        var arcs = new List<Arc>();
        for (int move = 0; move < Graph.From.Length; move++)
        {
            int from = Graph.From[move], to = Graph.To[move], target = dated[to] ? -1 : NodeOf[to];
            arcs.Add(new Arc(move, from, oneJump && target >= 0 && to < living ? unseen.Length + to : target));
            if (oneJump) arcs.Add(new Arc(move, unseen.Length + from, to < living ? -1 : target));
        }
        Arcs = [.. arcs];
        Reaches = [.. Enumerable.Range(0, living)
            .Select(from => Reached([.. dated.Select((_, state) => state == from)], _ => true, anyJumps: true))];

        void Mark(IReadOnlyList<string> states, bool value, string flag, string otherwise)
        {
            foreach (int state in states.Select(model.Find))
            {
                if (state < living != value) throw new InputException($"{Graph.States[state]} {otherwise}. Take it out of {flag}.");
                dated[state] = value;
            }
        }
    }

    public MultiStateModel Model { get; }

    public StateGraph Graph { get; }

    public Arc[] Arcs { get; }

    /// <summary>Each node's state.</summary>
    public int[] StateOf { get; }

    /// <summary>The node in which a life seen in each state starts; -1 for a dated absorbing state.</summary>
    public int[] NodeOf { get; }

    /// <summary>
    /// For each living state, those that a life can reach from it unseen. The exits of the others, however fast, cost nothing.
    /// </summary>
    public bool[][] Reaches { get; }

    public bool IsDated(int state) => dated[state];

    /// <summary>The one sighting with these states.</summary>
    public Sighting Sight(bool[] states, bool isEntry = false)
    {
        string key = string.Concat(states.Append(isEntry).Select(flag => flag ? "1" : "0"));
        if (sightings.TryGetValue(key, out Sighting? known)) return known;
        int only = states.AsSpan().Count(true) == 1 ? Array.IndexOf(states, true) : -1;
        return sightings[key] = new Sighting(states, isEntry, only) { Number = sightings.Count };
    }

    /// <summary>What a row adds to what was known; null if the moves cannot lead to it.</summary>
    /// <param name="before">The states possible at the row before.</param>
    /// <param name="written">The states that the row allows.</param>
    /// <param name="openBetween">Whether a move can happen at some time between the rows.</param>
    /// <param name="openAtEnd">Whether a move can happen at the row's own age.</param>
    /// <param name="anyJumps">Whether to allow any number of moves, whatever the likelihood.</param>
    public Sighting? Follow(bool[] before, bool[] written, Func<int, bool> openBetween, Func<int, bool> openAtEnd, bool anyJumps = false)
    {
        bool[] reached = Reached(before, openBetween, anyJumps), now = new bool[before.Length];
        for (int state = 0; state < now.Length; state++) now[state] = reached[state] && written[state] && NodeOf[state] >= 0;
        if (now.Contains(true)) return Sight(now);
        for (int move = 0; move < Graph.From.Length; move++)
            now[Graph.To[move]] |= reached[Graph.From[move]] && written[Graph.To[move]] && dated[Graph.To[move]] && openAtEnd(move);
        return now.Contains(true) ? Sight(now, isEntry: true) : null;
    }

    private bool[] Reached(bool[] before, Func<int, bool> open, bool anyJumps)
    {
        bool[] reached = [.. before];
        for (int round = 0; round < Graph.Living; round++)
        {
            for (int move = 0; move < Graph.From.Length; move++)
            {
                bool[] sources = oneJump && !anyJumps && !Graph.IsDeath(move) ? before : reached;
                reached[Graph.To[move]] |= sources[Graph.From[move]] && !dated[Graph.To[move]] && open(move);
            }
        }
        return reached;
    }
}
