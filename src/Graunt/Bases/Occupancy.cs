namespace Graunt.Bases;

/// <summary>What <see cref="Occupancy.Solve"/> may be asked to do differently.</summary>
internal sealed record OccupancyOptions
{
    public static OccupancyOptions Default { get; } = new();

    /// <summary>The force of interest at which years and flows are discounted to the start. Probabilities are never discounted.</summary>
    public double Force { get; init; }

    /// <summary>Picks the moves, by number, whose intensity is taken as zero.</summary>
    public Func<int, bool>? SwitchedOff { get; init; }

    /// <summary>Whether to fill in <see cref="Occupancy.Dying"/>.</summary>
    public bool DeathRates { get; init; }

    /// <summary>The longest step, for ages that are not in years. Steps are shortened where intensities are large and changing.</summary>
    public double LongestStep { get; init; } = 0.5;
}

/// <summary>
/// The solution of the forward equations p' = p·Q on a grid of ages, a row for each. Years and flows are integrated between the ages,
/// so the grid needs only the ages at which something is paid or shown: a continuous annuity needs just the last.
/// </summary>
internal sealed class Occupancy
{
    // Steps for states that depend on the stay are of second order, so they are taken at two lengths and extrapolated.
    // A grid as fine as a month is accurate enough without.
    private const double FineStep = 0.084;

    private Occupancy(StateGraph graph, int ages)
    {
        Graph = graph;
        Probability = new Matrix(ages, graph.States.Count);
        Years = new Matrix(ages, graph.Living);
        Flow = new Matrix(ages, graph.Moves.Count);
        Dying = new Matrix(ages, 2);
    }

    /// <summary>The probability of each state at each age.</summary>
    public Matrix Probability { get; }

    /// <summary>The expected years in each living state since the age before, or since the start in the first row.</summary>
    public Matrix Years { get; }

    /// <summary>The expected number of each move since the age before, or since the start in the first row.</summary>
    public Matrix Flow { get; }

    /// <summary>The density of death just before (column 0) and just after (column 1) each age, if it was asked for.</summary>
    public Matrix Dying { get; }

    private StateGraph Graph { get; }

    /// <summary>Follows lives from a position through some rising ages, none of them before it.</summary>
    /// <param name="basis">The intensities, which may be as large as infinity.</param>
    /// <param name="profile">A resolved profile. Its state is not used.</param>
    /// <param name="start">Where the lives start. Its duration is their stay so far, in states where that matters.</param>
    /// <param name="shares">The share in each state at the start, as from <see cref="MultiStateBasis.SharesAt"/>.</param>
    /// <param name="ages">The grid. Breaks in the intensities are found and need not be on it.</param>
    /// <param name="options">Discounting, and moves to switch off.</param>
    public static Occupancy Solve(
        MultiStateBasis basis, Profile profile, Position start, double[] shares, double[] ages, OccupancyOptions? options = null)
    {
        options ??= OccupancyOptions.Default;
        var population = new Population(basis, profile, start, shares, options);
        double[] breaks = ages.Length == 0 ? [] : population.Breaks(ages[^1]);
        Occupancy coarse = March(population, ages, breaks, options, 1);
        if (!population.HasStays || ages.Select((age, i) => age - (i == 0 ? start.Age : ages[i - 1])).All(step => step < FineStep))
            return coarse;

        Occupancy fine = March(new Population(basis, profile, start, shares, options), ages, breaks, options, 2);
        Extrapolate(fine.Probability, coarse.Probability);
        Extrapolate(fine.Years, coarse.Years);
        Extrapolate(fine.Flow, coarse.Flow);
        Extrapolate(fine.Dying, coarse.Dying);
        return fine;
    }

    /// <summary>The probability of being in a living state at one of the ages.</summary>
    public double Alive(int row)
    {
        double alive = 0;
        for (int state = 0; state < Graph.Living; state++) alive += Probability[row, state];
        return alive;
    }

    private static Occupancy March(Population population, double[] ages, double[] breaks, OccupancyOptions options, int refinement)
    {
        var result = new Occupancy(population.Graph, ages.Length);
        for (int row = 0, next = 0; row < ages.Length; row++)
        {
            while (population.Age < ages[row])
            {
                while (next < breaks.Length && breaks[next] <= population.Age) next++;
                double from = population.Age, to = next < breaks.Length ? Math.Min(breaks[next], ages[row]) : ages[row];
                int steps = refinement * Math.Max(1, (int)Math.Ceiling(((to - from) / options.LongestStep) - 1e-9));
                for (int step = 1; step <= steps; step++)
                    population.Advance(step == steps ? to : from + ((to - from) * step / steps), result.Years.Row(row),
                        result.Flow.Row(row));
            }
            population.CopyProbabilities(result.Probability.Row(row));
            if (!options.DeathRates) continue;
            (result.Dying[row, 0], result.Dying[row, 1]) = (population.Dying(before: true), population.Dying(before: false));
        }
        return result;
    }

    // Richardson: halving the step quarters the error.
    private static void Extrapolate(Matrix fine, Matrix coarse)
    {
        for (int i = 0; i < fine.Values.Length; i++)
        {
            double better = fine.Values[i] + ((fine.Values[i] - coarse.Values[i]) / 3);
            if (better >= 0) fine.Values[i] = better;
        }
    }
}
