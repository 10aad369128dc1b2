namespace Graunt.MultiState;

/// <summary>
/// Single legs that start in one state and have the same constant intensities, so that they differ only in length and ending.
/// </summary>
internal sealed class ConstantGroup(int state, int segment, int pattern)
{
    // Enough legs to pay for their series many times over, and few enough to share out between threads.
    private const int MostLegs = 1024;

    public int State => state;

    public int Segment => segment;

    public int Pattern => pattern;

    public List<ConstantLegs> Endings { get; } = [];

    public double Longest { get; private set; }

    /// <summary>Sorts the chains that qualify into groups, and gives the others to <paramref name="other"/>.</summary>
    public static List<ConstantGroup> Collect(List<Chain> chains, ScaledRates rates, Action<Chain> other)
    {
        int segments = rates.Breaks.Length + 1, living = rates.Layout.Model.Graph.Living;
        var varies = new bool[segments];
        for (int i = 0; i < segments * rates.Laws.Length; i++) varies[i % segments] |= rates.HasSlope(i / segments, i % segments);
        var found = new Dictionary<Key, ConstantGroup>();
        var groups = new List<ConstantGroup>();
        foreach (Chain chain in chains)
        {
            Leg leg = chain.Legs[0];
            int segment = rates.Segment(leg.To);
            if (chain.Legs.Length > 1 || chain.State < 0 || varies[segment] || (segment > 0 && chain.From < rates.Breaks[segment - 1]))
            {
                other(chain);
                continue;
            }
            var key = new Key(leg.Pattern, (segment * living) + chain.State);
            if (!found.TryGetValue(key, out ConstantGroup? group)) groups.Add(found[key] = group = new(chain.State, segment, leg.Pattern));
            group.Add(leg.End, leg.To - chain.From);
        }
        return [.. groups.SelectMany(group => group.Finish())];
    }

    private void Add(Sighting end, double length)
    {
        int ending = 0;
        while (ending < Endings.Count && Endings[ending].End.Number != end.Number) ending++;
        if (ending == Endings.Count) Endings.Add(new ConstantLegs(end, [], []));
        Endings[ending].Lengths.Add(length);
    }

    // Sorts the lengths and counts equal ones once.
    private List<ConstantGroup> Finish()
    {
        var parts = new List<ConstantGroup>();
        int size = MostLegs;
        foreach ((Sighting end, List<double> lengths, _) in Endings)
        {
            lengths.Sort();
            ConstantLegs? legs = null;
            for (int first = 0, next = 0; first < lengths.Count; first = next, size++)
            {
                while (next < lengths.Count && lengths[next] == lengths[first]) next++;
                if (size == MostLegs)
                {
                    parts.Add(new ConstantGroup(state, segment, pattern));
                    (size, legs) = (0, null);
                }
                if (legs is null) parts[^1].Endings.Add(legs = new ConstantLegs(end, [], []));
                legs.Lengths.Add(lengths[first]);
                legs.Counts.Add(next - first);
                parts[^1].Longest = Math.Max(parts[^1].Longest, lengths[first]);
            }
        }
        return parts;
    }

    private readonly record struct Key(int Pattern, int Place);
}

/// <summary>The distinct lengths, rising, of a group's legs with one ending, and the number of each.</summary>
internal sealed record ConstantLegs(Sighting End, List<double> Lengths, List<int> Counts);
