namespace Graunt.MultiState;

/// <summary>Rough totals over the chains, from which come the scaling and the starting values.</summary>
internal sealed class Exposure
{
    private readonly StateGraph graph;
    private readonly double[] timeIn, moves;
    private readonly double meanLength;

    public Exposure(List<Chain> chains, StateGraph graph, int patterns)
    {
        this.graph = graph;
        (timeIn, moves) = (new double[graph.Living], new double[graph.From.Length]);
        (FirstStates, LegsByPattern) = (new double[graph.Living], new double[patterns]);
        double origin = chains[0].From, first = 0, second = 0;
        (Youngest, Oldest) = (origin, origin);
        foreach (Chain chain in chains)
        {
            foreach (Leg leg in chain.Legs) LegsByPattern[leg.Pattern]++;
            Leg last = chain.Legs[^1];
            double length = last.To - chain.From, middle = chain.From + (length / 2) - origin;
            (Youngest, Oldest) = (Math.Min(Youngest, chain.From), Math.Max(Oldest, last.To));
            Total += length;
            first += length * middle;
            second += length * ((middle * middle) + (length * length / 12));
            if (chain.State < 0)
            {
                if (last.End.Known >= 0 && last.End.Known < graph.Living) FirstStates[last.End.Known]++;
                continue;
            }
            timeIn[chain.State] += length;
            if (graph.MoveBetween(chain.State, last.End.Known) is >= 0 and int move) moves[move]++;
        }
        MeanAge = origin + (first / Total);
        AgeDeviation = Math.Sqrt((second / Total) - (first * first / (Total * Total)));
        meanLength = Total / chains.Count;
    }

    /// <summary>The time that the chains cover.</summary>
    public double Total { get; }

    public double Youngest { get; }

    public double Oldest { get; }

    public double MeanAge { get; }

    public double AgeDeviation { get; }

    public double[] LegsByPattern { get; }

    /// <summary>Among lives followed from a start age, the number first seen in each living state.</summary>
    public double[] FirstStates { get; }

    /// <summary>Whether some life was known to be in a move's first state, and next known to be in its second.</summary>
    public bool WasSeen(int move) => moves[move] > 0;

    /// <summary>The moves seen over the time since lives were seen in the first state; never zero, even for a state never seen.</summary>
    public double CrudeRate(int move) => (moves[move] + 0.5) / (timeIn[graph.From[move]] + (5 * meanLength));
}
