namespace Graunt.MultiState;

/// <summary>Visits read as a full record of moves, each on a row at its exact age.</summary>
internal sealed class DatedMoves
{
    private readonly Visits visits;
    private readonly List<string> states = [];
    private readonly int[] stateOfRow;
    private readonly bool[] isLeft;
    private readonly List<int> delayed = [];
    private int repeats;

    public DatedMoves(Visits visits)
    {
        this.visits = visits;
        int[] firstRows = visits.LifeStarts[..^1];
        bool aliveIsState = Array.TrueForAll(firstRows, row => IsAlive(visits.State.Text(row)));
        if (aliveIsState) states.Add(Visits.Alive);
        int[] stateOf =
            [-1, .. visits.State.Levels.Select((level, code) => IsAlive(level) ? (aliveIsState ? 0 : -1) : AddState(level, code))];
        stateOfRow = Array.ConvertAll(visits.State.Codes, code => stateOf[code + 1]);
        foreach (int row in firstRows.Where(row => stateOfRow[row] < 0))
            stateOfRow[row] = aliveIsState ? 0 : throw NotDated(row, "starts in no known state");
        isLeft = new bool[states.Count];
        for (int row = 1; row < visits.Count; row++)
        {
            if (!visits.IsFirst(row) && stateOfRow[row - 1] >= 0) isLeft[stateOfRow[row - 1]] = true;
        }
        for (int life = 0; life < firstRows.Length; life++) Walk(firstRows[life], visits.LifeStarts[life + 1]);

        Provenance = visits.Provenance;
        if (delayed.Count > 0)
        {
            Provenance = Provenance.With(new Warning("move-at-entry",
                $"{Provenance.Describe(delayed)}: a move at the moment the state was entered. Half a day in that state is counted."));
        }
        if (repeats > firstRows.Length / 4)
        {
            Provenance = Provenance.With(new Warning("moves-may-be-undated", $"{Words.Count(repeats, "row")} in mid-history only repeat "
                + "a state, as at a census. These curves take each move to happen at the age of its row. "
                + "If it was only first seen then, use 'fit multistate'."));
        }
    }

    public IReadOnlyList<string> States => states;

    /// <summary>Each stay, with its life's first row.</summary>
    public List<(int Row, Stay Stay)> Stays { get; } = [];

    public Provenance Provenance { get; }

    private static bool IsAlive(string? text) => text is null || text.Equals(Visits.Alive, StringComparison.OrdinalIgnoreCase);

    private int AddState(string level, int code)
    {
        if (level.Contains('|', StringComparison.Ordinal)) throw NotDated(Array.IndexOf(visits.State.Codes, code), $"is in one of {level}");
        states.Add(level);
        return states.Count - 1;
    }

    private void Walk(int first, int end)
    {
        (int state, double entry) = (stateOfRow[first], visits.Age[first]);
        for (int row = first + 1; row < end; row++)
        {
            if (states[state].Equals("dead", StringComparison.OrdinalIgnoreCase))
                throw new InputException($"{visits.Describe(row)} has a row at age {Words.Number(visits.Age[row], 8)}, after its death. "
                    + "Correct it.");
            int next = stateOfRow[row];
            if (next < 0 || next == state)
            {
                if (row + 1 < end) repeats++;
                else Stays.Add((first, new Stay(entry, visits.Age[row], state, -1)));
                continue;
            }
            // A state that no life leaves is entered at noon, as death is.
            double exit = visits.Noon is { } noon && !isLeft[next] ? noon[row] : visits.Age[row];
            if (exit <= entry)
            {
                exit = entry + Calendar.HalfDay;
                delayed.Add(row);
            }
            Stays.Add((first, new Stay(entry, exit, state, next)));
            (state, entry) = (next, exit);
        }
    }

    private InputException NotDated(int row, string cause) =>
        new($"{visits.Describe(row)} {cause}, and these curves need the state at every age. Use 'fit multistate', which does not.");
}
