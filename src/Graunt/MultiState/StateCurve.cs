namespace Graunt.MultiState;

/// <summary>Which Aalen-Johansen curves to estimate.</summary>
public sealed record StateCurveOptions
{
    /// <summary>The columns whose combinations each get curves, going by a life's first row; one set for all lives by default.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The age from which lives are followed; a move at exactly this age is before it. By default, the first entry.</summary>
    public double? StartAge { get; init; }

    /// <summary>The state in which lives start. By default they start in the mix of those at risk at the first move.</summary>
    public string? State { get; init; }
}

/// <summary>The chance of being in a state at an age, after any moves at that age.</summary>
/// <param name="State">The state.</param>
/// <param name="Age">The age.</param>
/// <param name="AtRisk">The lives observed in the state just before the age.</param>
/// <param name="Probability">The chance, with an error of Greenwood's kind and limits that are symmetric in the log odds.</param>
public readonly record struct StatePoint(string State, double Age, int AtRisk, Estimate Probability);

/// <summary>Aalen-Johansen curves for each group.</summary>
public sealed class StateCurves
{
    internal StateCurves(IReadOnlyList<StateCurve> curves, Provenance provenance) => (Curves, Provenance) = (curves, provenance);

    /// <summary>The curves, in the order of their levels. There is at least one; a group that was never at risk has none.</summary>
    public IReadOnlyList<StateCurve> Curves { get; }

    /// <summary>What reading the data and estimating found.</summary>
    public IReadOnlyList<Warning> Warnings => Provenance.Warnings;

    internal Provenance Provenance { get; }
}

/// <summary>Time observed in one state, as (entry, exit]. It ends in a move to another, or in censoring if that is -1.</summary>
internal readonly record struct Stay(double Entry, double Exit, int State, int Next);

/// <summary>
/// The Aalen-Johansen estimate for one group: the product over ages of I + dA, where dA holds the moves over the lives at risk.
/// </summary>
public sealed class StateCurve
{
    // Ages closer than this are one age, apart only by rounding.
    internal const double Near = 1e-9;

    private readonly double[][] entries, exits;
    private readonly List<double> ages = [], probabilities = [], variances = [];

    /// <summary>Takes at least one stay. <paramref name="startState"/> is -1 for the observed mix.</summary>
    internal StateCurve(Profile profile, IReadOnlyList<string> states, List<Stay> stays, int startState)
    {
        (Profile, States, FirstAge, LastAge) = (profile, states, stays.Min(stay => stay.Entry), stays.Max(stay => stay.Exit));
        ILookup<int, Stay> byState = stays.ToLookup(stay => stay.State);
        entries = [.. states.Select((_, state) => byState[state].Select(stay => stay.Entry).Order().ToArray())];
        exits = [.. states.Select((_, state) => byState[state].Select(stay => stay.Exit).Order().ToArray())];
        Stay[] moves = [.. stays.Where(stay => stay.Next >= 0).OrderBy(stay => stay.Exit)];
        ObservedMoves = [.. moves.CountBy(move => (move.State, move.Next)).OrderBy(move => move.Key)
            .Select(move => new ObservedMove(states[move.Key.State], states[move.Key.Next], move.Value))];

        double firstMove = moves.Length > 0 ? moves[0].Exit : stays.Min(stay => stay.Exit);
        int[] atRisk = [.. states.Select((_, state) => AtRisk(state, firstMove))];
        var product = new StateProduct(startState < 0 ? atRisk : [.. states.Select((_, state) => state == startState ? 1 : 0)]);
        Record(product);
        for (int first = 0, end = 0; first < moves.Length; first = end)
        {
            double age = moves[first].Exit;
            while (end < moves.Length && moves[end].Exit <= age + Near) end++;
            for (int state = 0; state < atRisk.Length; state++)
            {
                atRisk[state] = AtRisk(state, age);
                if (atRisk[state] == 0 && entries[state].Length > 0 && product.Probabilities[state] > 0.05)
                    Unobserved ??= (states[state], age);
            }
            product.Apply(moves.AsSpan(first..end), atRisk);
            ages.Add(age);
            Record(product);
        }
    }

    /// <summary>The values of the columns that define the group.</summary>
    public Profile Profile { get; }

    /// <summary>The states.</summary>
    public IReadOnlyList<string> States { get; }

    /// <summary>The age from which lives are followed: the start age, or the group's first entry if that is later.</summary>
    public double FirstAge { get; }

    /// <summary>The last age at which anyone was observed.</summary>
    public double LastAge { get; }

    /// <summary>The number of moves between each two states.</summary>
    public IReadOnlyList<ObservedMove> ObservedMoves { get; }

    /// <summary>The ages at which there were moves, rising.</summary>
    public IReadOnlyList<double> MoveAges => ages.AsReadOnly();

    /// <summary>The first state that holds much probability at an age when nobody is observed in it, and that age.</summary>
    internal (string State, double Age)? Unobserved { get; }

    /// <summary>
    /// A state's curve at an age; null outside <see cref="FirstAge"/> to <see cref="LastAge"/>. An unknown state is refused.
    /// </summary>
    public StatePoint? At(string state, double age) => At(Factor.Find(MultiStateBasis.StateVariable, States, state), age);

    /// <summary>The area under a state's curve: the expected time in it between <see cref="FirstAge"/> and <see cref="LastAge"/>.</summary>
    public double Years(string state)
    {
        int number = Factor.Find(MultiStateBasis.StateVariable, States, state);
        return Enumerable.Range(0, ages.Count + 1).Sum(step =>
            probabilities[(step * States.Count) + number]
            * ((step < ages.Count ? ages[step] : LastAge) - (step > 0 ? ages[step - 1] : FirstAge)));
    }

    internal StatePoint? At(int state, double age)
    {
        if (!(age >= FirstAge - Near && age <= LastAge + Near)) return null;
        int place = (Below(ages, age + Near) * States.Count) + state;
        return new StatePoint(States[state], age, AtRisk(state, age), new Uncertain(probabilities[place], Math.Sqrt(variances[place]))
            .AsShare());
    }

    private static int Below(IReadOnlyList<double> sorted, double limit)
    {
        int low = 0, high = sorted.Count;
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = sorted[middle] < limit ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    private int AtRisk(int state, double age) => Below(entries[state], age - Near) - Below(exits[state], age - Near);

    private void Record(StateProduct product)
    {
        probabilities.AddRange(product.Probabilities);
        for (int state = 0; state < States.Count; state++) variances.Add(product.Covariance[state, state]);
    }
}
