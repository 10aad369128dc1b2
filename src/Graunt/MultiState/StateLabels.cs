namespace Graunt.MultiState;

/// <summary>The states of a model that each spelling in the state column allows. Label 0 is the blank, and the levels follow.</summary>
internal sealed class StateLabels
{
    private readonly Visits visits;
    private readonly StateGraph graph;

    public StateLabels(Visits visits, ObservationScheme scheme)
    {
        (this.visits, graph) = (visits, scheme.Graph);
        AnyLiving = scheme.Sight([.. graph.States.Select((_, state) => state < graph.Living)]);
        Written = [AnyLiving, .. visits.State.Levels.Select((text, level) => Read(text, level, scheme))];
        IsDeath = Array.ConvertAll(Written, written => Array.IndexOf(written.States, true) >= graph.Living);
    }

    public Sighting AnyLiving { get; }

    public Sighting[] Written { get; }

    /// <summary>Whether each label allows only absorbing states.</summary>
    public bool[] IsDeath { get; }

    /// <summary>"single", "single|married" or "alive".</summary>
    public string Name(Sighting sighting) => sighting.Known < 0 && sighting.Number == AnyLiving.Number
        ? Visits.Alive
        : string.Join('|', graph.States.Where((_, state) => sighting.States[state]));

    private Sighting Read(string text, int level, ObservationScheme scheme)
    {
        var states = new bool[graph.States.Count];
        foreach (string name in text.Split('|', StringSplitOptions.TrimEntries))
        {
            if (Factor.Match(graph.States, name) is >= 0 and int state) states[state] = true;
            else if (name.Equals(Visits.Alive, StringComparison.OrdinalIgnoreCase)) Array.Fill(states, true, 0, graph.Living);
            else throw Refusal(level, $"no transition names the state '{name}'.{Words.Suggest(name, graph.States)} The states are "
                + $"{Words.List(graph.States)}. Add a --transition for it, or write alive or nothing where the state is unknown.");
        }
        int[] allowed = Rows.Where(states.Length, state => states[state]);
        int deaths = allowed.Count(state => scheme.NodeOf[state] < 0);
        return deaths == 0 || deaths == allowed.Length
            ? scheme.Sight(states)
            : throw Refusal(level, $"the state '{text}' mixes a dated death with a state that is not one. "
                + "Leave the row out, or use --undated.");
    }

    private InputException Refusal(int level, string cause) => new($"{visits.Describe(Array.IndexOf(visits.State.Codes, level))}: {cause}");
}
