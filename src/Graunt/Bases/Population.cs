namespace Graunt.Bases;

/// <summary>Lives spread over the states of a basis, moved forward in age a step at a time.</summary>
/// <remarks>
/// A step is the fourth-order commutator-free Magnus rule: two half steps at constant intensities, so probabilities stay positive and add
/// to one however large the intensities are. Where exits depend on the stay, each step's entrants become a cohort with hazards of its own.
/// </remarks>
internal sealed class Population
{
    // An infinite integral of intensity is taken as this: the state empties within a billionth of the step.
    private const double Instant = 1e9;

    private readonly MultiStateBasis basis;
    private readonly Profile profile;
    private readonly Position start;
    private readonly double force;
    private readonly Hazard?[] hazards;
    private readonly int[] stayStates, entered;
    private readonly int[][] exits;
    private readonly List<Cohort> cohorts = [];
    private readonly ConstantStep step;
    private readonly double[] mass, early, late, time, arrivals;

    public Population(MultiStateBasis basis, Profile profile, Position start, double[] shares, OccupancyOptions options)
    {
        (this.basis, this.profile, this.start, force, Graph, Age) = (basis, profile, start, options.Force, basis.Graph, start.Age);
        int moves = Graph.Moves.Count;
        hazards = new Hazard?[moves];
        for (int move = 0; move < moves; move++)
            hazards[move] = options.SwitchedOff?.Invoke(move) == true ? null : basis.Intensity(move, profile, start);
        (early, late) = (new double[moves], new double[moves]);
        (mass, arrivals, time) = ([.. shares], new double[shares.Length], new double[Graph.Living]);
        step = new ConstantStep(Graph);
        stayStates = Rows.Where(Graph.Living, basis.DependsOnStay);
        entered = Array.FindAll(stayStates, state => Graph.To.Where((_, move) => hazards[move] is not null).Contains(state));
        exits = new int[Graph.Living][];
        foreach (int state in stayStates)
        {
            exits[state] = Rows.Where(moves, move => Graph.From[move] == state && hazards[move] is not null);
            FormCohort(state);
        }
    }

    public StateGraph Graph { get; }

    public double Age { get; private set; }

    public bool HasStays => stayStates.Length > 0;

    /// <summary>The ages before another at which some intensity jumps, in order.</summary>
    public double[] Breaks(double to) => [.. new SortedSet<double>(hazards.SelectMany(hazard => hazard?.Breaks(Age, to) ?? []))];

    public void CopyProbabilities(Span<double> probabilities)
    {
        mass.CopyTo(probabilities);
        foreach (Cohort cohort in cohorts) probabilities[cohort.State] += cohort.Mass;
    }

    /// <summary>The density of death at the present age, from the intensities just before it or just after.</summary>
    public double Dying(bool before)
    {
        double age = before ? Math.Max(start.Age, Age - 1e-9) : Age, total = 0;
        for (int move = 0; move < hazards.Length; move++)
        {
            if (Graph.IsDeath(move) && mass[Graph.From[move]] > 0) total += mass[Graph.From[move]] * (hazards[move]?.Rate(age) ?? 0);
        }
        foreach (Cohort cohort in cohorts)
        {
            for (int i = 0; i < cohort.Hazards.Length; i++)
                total += Graph.IsDeath(exits[cohort.State][i]) ? cohort.Mass * cohort.Hazards[i].Rate(age) : 0;
        }
        return total;
    }

    /// <summary>
    /// Moves on to an age before which no intensity jumps, adding to the discounted years in each state and flow along each move.
    /// </summary>
    public void Advance(double to, Span<double> years, Span<double> flow, int halvingsLeft = 5)
    {
        double middle = (Age + to) / 2, varying = 0, largest = 0, alive = 0;
        foreach (int state in entered)
        {
            var entry = new Position(middle, 0, start.Year + (middle - start.Age));
            foreach (int move in exits[state]) hazards[move] = basis.Intensity(move, profile, entry);
        }
        for (int move = 0; move < hazards.Length; move++)
        {
            if (hazards[move] is not { } hazard) continue;
            double second = Math.Min(hazard.Cumulative(middle, to), Instant);
            double first = exits[Graph.From[move]] is null ? Math.Min(hazard.Cumulative(Age, middle), Instant) : second;
            // Tilting the two halves' integrals apart by a sixth of their difference cancels the second-order error.
            double tilt = Math.Clamp((second - first) / 6, -second, first);
            (early[move], late[move]) = (first - tilt, second + tilt);
            (varying, largest) = (Math.Max(varying, Math.Abs(tilt)), Math.Max(largest, first + second));
            alive = Math.Max(alive, mass[Graph.From[move]]);
        }
        // The local error is of the order of the intensities' change over the step times the square of their size.
        if (!HasStays && halvingsLeft > 0 && alive * varying * largest * largest > 1e-6)
        {
            Advance(middle, years, flow, halvingsLeft - 1);
            Advance(to, years, flow, halvingsLeft - 1);
            return;
        }
        HalfStep(middle, early, years, flow);
        HalfStep(to, late, years, flow);
        foreach (int state in stayStates) FormCohort(state);
        // Cohorts are listed oldest first, and those past the ultimate stay are alike.
        while (cohorts is [var oldest, var next, ..] && oldest.State == next.State && Age - next.Formed >= basis.UltimateStay)
        {
            oldest.Mass += next.Mass;
            cohorts.RemoveAt(1);
        }
    }

    private void HalfStep(double to, double[] integrals, Span<double> years, Span<double> flow)
    {
        double length = to - Age, discount = force == 0 ? 1 : Math.Exp(-force * (Age - start.Age));
        if (HasStays) AgeCohorts(to, discount, years, flow);
        // Those who leave cohorts do so throughout the half step: half are taken to arrive at each end of it.
        for (int state = 0; state < mass.Length; state++) mass[state] += arrivals[state] / 2;
        if (force != 0) Collect(integrals, force * length, discount, length, years, flow);
        step.Apply(integrals, 0, mass, time, mass);
        if (force == 0) Add(integrals, 1, length, years, flow);
        for (int move = 0; move < integrals.Length; move++)
        {
            if (Graph.IsDeath(move)) mass[Graph.To[move]] += integrals[move] * time[Graph.From[move]];
        }
        for (int state = 0; state < mass.Length; state++) mass[state] += arrivals[state] / 2;
        Age = to;
    }

    private void Collect(double[] integrals, double interest, double discount, double length, Span<double> years, Span<double> flow)
    {
        step.Apply(integrals, interest, mass, time, []);
        Add(integrals, discount, length, years, flow);
    }

    private void Add(double[] integrals, double discount, double length, Span<double> years, Span<double> flow)
    {
        for (int state = 0; state < time.Length; state++) years[state] += discount * length * time[state];
        for (int move = 0; move < integrals.Length; move++) flow[move] += discount * integrals[move] * time[Graph.From[move]];
    }

    private void AgeCohorts(double to, double discount, Span<double> years, Span<double> flow)
    {
        Array.Clear(arrivals);
        double length = to - Age, alive = mass.Take(Graph.Living).Sum();
        foreach (Cohort cohort in cohorts)
        {
            if (to > cohort.SteadyUntil || Math.Abs(length - cohort.Length) > 1e-12 * length) Rate(cohort, to);
            int[] moves = exits[cohort.State];
            double present = cohort.Mass * cohort.Present, discounted = discount * cohort.Mass * cohort.Discounted;
            years[cohort.State] += discounted * length;
            for (int i = 0; i < moves.Length; i++)
            {
                arrivals[Graph.To[moves[i]]] += present * cohort.Leaving[i];
                flow[moves[i]] += discounted * cohort.Leaving[i];
            }
            alive += cohort.Mass *= cohort.Staying;
        }
        cohorts.RemoveAll(cohort => cohort.Mass <= 1e-12 * alive);
    }

    // What a half step does to a cohort. While its forces stay constant, that serves for each later one of the same length.
    private void Rate(Cohort cohort, double to)
    {
        (cohort.Length, cohort.SteadyUntil) = (to - Age, double.PositiveInfinity);
        double total = 0, interest = force * cohort.Length;
        for (int i = 0; i < cohort.Hazards.Length; i++)
        {
            total += cohort.Leaving[i] = Math.Min(cohort.Hazards[i].Cumulative(Age, to), Instant);
            cohort.SteadyUntil = Math.Min(cohort.SteadyUntil, cohort.Hazards[i] is StepHazard steps ? steps.NextEdge(Age) : Age);
        }
        cohort.Staying = Math.Exp(-total);
        cohort.Present = MeanSurvival(total, cohort.Staying);
        cohort.Discounted = interest == 0 ? cohort.Present : MeanSurvival(total + interest, cohort.Staying * Math.Exp(-interest));
    }

    // (1 - e^-x) / x, which loses its digits near zero.
    private static double MeanSurvival(double x, double expOfMinusX) => Math.Abs(x) < 1e-4
        ? 1 - (x / 2) + (x * x / 6)
        : (1 - expOfMinusX) / x;

    private void FormCohort(int state)
    {
        if (mass[state] > 0)
            cohorts.Add(new Cohort(state, Age, Array.ConvertAll(exits[state], move => hazards[move]!)) { Mass = mass[state] });
        mass[state] = 0;
    }

    private sealed record Cohort(int State, double Formed, Hazard[] Hazards)
    {
        public double Mass { get; set; }

        /// <summary>The length of the half step that the figures below are for.</summary>
        public double Length { get; set; }

        /// <summary>The age up to which they hold.</summary>
        public double SteadyUntil { get; set; }

        /// <summary>The integral of each exit's intensity.</summary>
        public double[] Leaving { get; } = new double[Hazards.Length];

        /// <summary>The share left at the end.</summary>
        public double Staying { get; set; }

        /// <summary>The mean share present.</summary>
        public double Present { get; set; }

        /// <summary>The same, discounted to the start of the half step.</summary>
        public double Discounted { get; set; }
    }
}
