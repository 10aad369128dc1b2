namespace Graunt.Bases;

/// <summary>States and the moves between them, by number. The living states, which some move leaves, come first.</summary>
internal sealed class StateGraph
{
    public StateGraph(IReadOnlyList<string> states, IReadOnlyList<Move> moves)
    {
        (States, Moves) = (states, moves);
        string[] names = [.. states];
        From = [.. moves.Select(move => Array.IndexOf(names, move.From))];
        To = [.. moves.Select(move => Array.IndexOf(names, move.To))];
        Living = From.Max() + 1;
    }

    public IReadOnlyList<string> States { get; }

    public IReadOnlyList<Move> Moves { get; }

    /// <summary>The number of living states.</summary>
    public int Living { get; }

    /// <summary>The state that each move leaves.</summary>
    public int[] From { get; }

    /// <summary>The state that each move enters.</summary>
    public int[] To { get; }

    /// <summary>Whether a move enters an absorbing state.</summary>
    public bool IsDeath(int move) => To[move] >= Living;

    /// <summary>The number of the move between two states, or -1.</summary>
    public int MoveBetween(int from, int to)
    {
        for (int move = 0; move < From.Length; move++)
        {
            if (From[move] == from && To[move] == to) return move;
        }
        return -1;
    }

    /// <summary>The number of a living state. Any other name is refused.</summary>
    public int FindLiving(string state) => Factor.Find(MultiStateBasis.StateVariable, [.. States.Take(Living)], state);

    /// <summary>Shares that put every life in one state.</summary>
    public double[] AllIn(int state)
    {
        var shares = new double[States.Count];
        shares[state] = 1;
        return shares;
    }
}
