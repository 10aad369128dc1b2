namespace Graunt.MultiState;

/// <summary>What a multi-state model implies for lives of one profile. Each list is worked out when it is first asked for.</summary>
public sealed class StateProjection
{
    private readonly MarkovBasis basis;
    private readonly Execution execution;
    private readonly StateGraph graph;
    private readonly double[] ages;
    private readonly double horizon;

    internal StateProjection(MarkovBasis basis, ProjectionOptions options, Execution execution)
    {
        (this.basis, this.execution, graph) = (basis, execution, basis.Graph);
        Profile = basis.Resolve(new Profile(options.Profile.Values.Concat(basis.Layout.Design.Variables
            .Where(variable => options.Profile[variable.Name] is null).Select(variable => (variable.Name, Usual(variable))))));
        GivenShares = options.StateMix.Count > 0 ? basis.SharesOf(options.StateMix, Profile)
            : Profile[MultiStateBasis.StateVariable] is { } state ? graph.AllIn(graph.FindLiving(state))
            : null;
        Span = basis.DataAges ?? (basis.Layout.StartAge ?? 60, Math.Max(100, (basis.Layout.StartAge ?? 0) + 20));
        ages = options.Ages is null ? RoundAges(Span.From, Span.To) : [.. options.Ages.Select(basis.RequireAge).Distinct().Order()];
        if (ages.Length == 0) throw new InputException("The list of ages is empty. Give at least one, or leave it out.");
        StartAge = basis.Layout.StartAge ?? (options.Ages is null ? basis.FirstVisits?.Age ?? Span.From : ages[0]);
        Until = basis.RequireAge(options.Until ?? Math.Max(basis.LastAge, StartAge));
        if (Until < StartAge)
            throw new InputException($"--until {Words.Exact(Until)} is before the start, at {Words.Number(StartAge)}. Raise it.");
        horizon = options.Horizon ?? (basis.InYears ? 1 : RoundStep(Span.To - Span.From, 20));
        if (!(horizon > 0 && horizon <= basis.LastAge))
            throw new InputException($"--horizon {Words.Exact(horizon)} is out of range. "
                + $"Give a time above 0 and up to {Words.Number(basis.LastAge)}.");
    }

    /// <summary>The covariates used, with any state that was given.</summary>
    public Profile Profile { get; }

    /// <summary>
    /// The age from which lives are followed: the model's start age, else the first age asked for, else the median at first visit.
    /// </summary>
    public double StartAge { get; }

    /// <summary>The age up to which <see cref="Years"/> are counted.</summary>
    public double Until { get; }

    /// <summary>The share in each living state at <see cref="StartAge"/>.</summary>
    public IReadOnlyList<(string State, double Share)> StartShares => [.. graph.States.Zip(Mix(basis)).Take(graph.Living)];

    /// <summary>Each move's intensity at each age.</summary>
    public IReadOnlyList<MoveIntensity> Intensities => field ??= IntensitiesAt(ages, Profile);

    /// <summary>From each living state at each age, the chance of each state after the horizon.</summary>
    public IReadOnlyList<TransitionProbability> Probabilities => field ??= FindProbabilities();

    /// <summary>Each living state's share and mortality, at those ages that are not before <see cref="StartAge"/>.</summary>
    public IReadOnlyList<StateAtAge> States => Path.States;

    /// <summary>Survival and aggregate mortality, at those ages that are not before <see cref="StartAge"/>.</summary>
    public IReadOnlyList<AggregateAtAge> Aggregate => Path.Aggregate;

    /// <summary>The expected time in each living state, from the mix and from each living state at <see cref="StartAge"/>.</summary>
    public IReadOnlyList<ExpectedYears> Years => field ??= FindYears();

    /// <summary>Where two states' mortality crosses, between the data's first age and <see cref="Until"/>, in order of age.</summary>
    public IReadOnlyList<MortalityCrossing> Crossings => field ??= MortalityCrossings.Of(basis, Profile, Span.From, Until, execution);

    internal MarkovBasis Basis => basis;

    internal double[] Ages => ages;

    /// <summary>The share that starts in each state, if the options chose a state or a mix.</summary>
    internal double[]? GivenShares { get; }

    /// <summary>The ages of the data, or usual ones if there was none.</summary>
    internal (double From, double To) Span { get; }

    private StatePath Path => field ??= PathAt(ages);

    /// <summary>1, 2 or 5 times a power of ten: the least that divides a length into no more than so many steps.</summary>
    internal static double RoundStep(double length, int most)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(length / most)));
        return power * (length / most / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    /// <summary>The round ages between two others, leaving out zero.</summary>
    internal static double[] RoundAges(double from, double to, int most = 8)
    {
        double step = RoundStep(to - from, most);
        var round = new List<double>();
        for (double i = Math.Max(1, Math.Ceiling(from / step)); i * step <= to; i++) round.Add(Math.Round(i * step, 10));
        return [.. round];
    }

    internal List<MoveIntensity> IntensitiesAt(double[] grid, Profile profile)
    {
        double[] covariates = basis.Layout.Design.Values(profile);
        var rows = new List<MoveIntensity>();
        for (int move = 0; move < graph.From.Length; move++)
        {
            foreach (double age in grid) rows.Add(new MoveIntensity(graph.Moves[move], age, basis.Intensity(move, age, covariates)));
        }
        return rows;
    }

    internal StatePath PathAt(double[] grid)
    {
        grid = Array.FindAll(grid, age => age >= StartAge);
        Uncertain[] results = DeltaMethod.Of(basis, model =>
        {
            Occupancy solved = model.Occupy(Profile, StartAge, Mix(model), grid);
            Func<double, double>[] mortality = [.. Enumerable.Range(0, graph.Living).Select(state => model.Mortality(state, Profile))];
            var values = new List<double>();
            for (int row = 0; row < grid.Length; row++)
            {
                double alive = solved.Alive(row);
                values.AddRange([alive, solved.Dying[row, 1] / alive]);
                for (int state = 0; state < graph.Living; state++)
                    values.AddRange([solved.Probability[row, state] / alive, mortality[state](grid[row])]);
            }
            return [.. values];
        }, execution);

        var path = new StatePath([], []);
        int next = 0;
        foreach (double age in grid)
        {
            path.Aggregate.Add(new AggregateAtAge(age, results[next++].AsShare(), results[next++].AsPositive()));
            for (int state = 0; state < graph.Living; state++)
                path.States.Add(new StateAtAge(graph.States[state], age, results[next++].AsShare(), results[next++].AsPositive()));
        }
        return path;
    }

    // The level that no coefficient names, or a typical number.
    private string Usual(BasisVariable variable) => variable.Levels?.FirstOrDefault(level => !basis.Layout.Design.Columns
        .SelectMany(column => column.Parts).Any(part => part is LevelPart named && named.Variable == variable.Name
            && named.Levels.Contains(level)))
        ?? variable.Example;

    private double[] Mix(MarkovBasis model) => GivenShares ?? model.InitialShares?.Shares ?? model.FirstVisits?.Shares ?? graph.AllIn(0);

    private List<TransitionProbability> FindProbabilities()
    {
        Uncertain[] results = DeltaMethod.Of(basis, model =>
        {
            var values = new List<double>();
            for (int from = 0; from < graph.Living; from++)
            {
                foreach (double age in ages)
                    values.AddRange(model.Occupy(Profile, age, graph.AllIn(from), [age + horizon]).Probability.Values);
            }
            return [.. values];
        }, execution);

        var rows = new List<TransitionProbability>();
        foreach (string from in graph.States.Take(graph.Living))
        {
            foreach (double age in ages)
            {
                foreach (string to in graph.States)
                    rows.Add(new TransitionProbability(from, to, age, age + horizon, results[rows.Count].AsShare()));
            }
        }
        return rows;
    }

    private List<ExpectedYears> FindYears()
    {
        Uncertain[] results = DeltaMethod.Of(basis, model =>
        {
            var values = new List<double>();
            for (int from = -1; from < graph.Living; from++)
            {
                double[] years = model.Occupy(Profile, StartAge, from < 0 ? Mix(model) : graph.AllIn(from), [Until]).Years.Values;
                values.AddRange([.. years, years.Sum()]);
            }
            return [.. values];
        }, execution);

        string[] living = [.. graph.States.Take(graph.Living)];
        var rows = new List<ExpectedYears>();
        foreach (string? from in living.Prepend(null))
        {
            foreach (string? state in living.Append(null)) rows.Add(new ExpectedYears(from, state, results[rows.Count].AsPositive()));
        }
        return rows;
    }
}

internal sealed record StatePath(List<StateAtAge> States, List<AggregateAtAge> Aggregate);
