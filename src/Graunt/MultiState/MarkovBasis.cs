namespace Graunt.MultiState;

/// <summary>
/// The basis of a <see cref="MultiStateModel"/>, fitted or defined. Besides the model's covariates, a profile may give the <c>state</c>
/// in which a life starts. Limits come from the delta method.
/// </summary>
public sealed class MarkovBasis : MultiStateBasis
{
    private readonly double[] parameters;

    internal MarkovBasis(ParameterLayout layout, ParameterDraws draws, (double From, double To)? dataAges, StateMix? firstVisits)
        : this(layout, draws, dataAges, firstVisits, draws.Estimates) => RefusesToBeValued = !InYears;

    private MarkovBasis(ParameterLayout layout, ParameterDraws draws, (double From, double To)? dataAges, StateMix? firstVisits,
        double[] parameters) =>
        (Layout, Draws, DataAges, FirstVisits, this.parameters) = (layout, draws, dataAges, firstVisits, parameters);

    /// <summary>The states and transitions.</summary>
    public MultiStateModel Model => Layout.Model;

    /// <inheritdoc/>
    public override string Name => $"{States.Count}-state model";

    /// <inheritdoc/>
    public override IReadOnlyList<string> States => Graph.States;

    /// <inheritdoc/>
    public override IReadOnlyList<Move> Moves => Graph.Moves;

    /// <inheritdoc/>
    public override IReadOnlyList<BasisVariable> Variables =>
        field ??= [.. Layout.Design.Variables, new BasisVariable(StateVariable, [.. States.Take(Graph.Living)]) { Optional = true }];

    /// <inheritdoc/>
    public override BasisAxes Axes => Graph.Living > 1 ? BasisAxes.StartAge : BasisAxes.None;

    /// <inheritdoc/>
    public override DrawKind DrawKind => Draws.Kind;

    internal ParameterLayout Layout { get; }

    internal ParameterDraws Draws { get; }

    /// <summary>For a fit without a start age, the median age at first visit and the mix of states seen at first visits.</summary>
    internal StateMix? FirstVisits { get; }

    internal override StateGraph Graph => Model.Graph;

    internal override (double From, double To)? DataAges { get; }

    internal override (double Age, double[] Shares)? InitialShares => Layout.StartAge is { } age ? (age, Layout.Shares(parameters)) : null;

    /// <summary>
    /// Whether the ages can be years. If not, the model's own results hold in their unit, but interest and a final age mean nothing.
    /// </summary>
    internal bool InYears => !(DataAges?.To > Lives.OldestAge);

    /// <summary>The age up to which the model's own results run by default.</summary>
    internal double LastAge => InYears ? FinalAge : DataAges!.Value.To;

    private bool RefusesToBeValued { get; init; }

    /// <summary>The intensity of a move at an age; where it jumps, the value just after. Limits are symmetric in its logarithm.</summary>
    public Estimate Intensity(string from, string to, double age, Profile? profile = null)
    {
        int move = Graph.MoveBetween(Model.Find(from), Model.Find(to));
        return move >= 0
            ? Intensity(move, RequireAge(age), Layout.Design.Values(Resolve(profile ?? Profile.Empty)))
            : throw new InputException($"The model has no transition from {from} to {to}. "
                + $"Its moves are {Words.List(Moves.Select(m => $"{m}"))}.");
    }

    /// <summary>The probability that a life in one state at an age is in another, or the same, at a later age.</summary>
    public Estimate Probability(string from, string to, double fromAge, double toAge, Profile? profile = null)
    {
        if (RequireAge(toAge) < RequireAge(fromAge))
            throw new InputException($"Age {Words.Number(toAge)} is before age {Words.Number(fromAge)}. Swap them.");
        (Profile resolved, double[] shares, int state) = (Resolve(profile ?? Profile.Empty), Graph.AllIn(Model.Find(from)), Model.Find(to));
        return DeltaMethod.Of(this, basis => [basis.Occupy(resolved, fromAge, shares, [toAge]).Probability[0, state]],
            Execution.Default)[0].AsShare();
    }

    /// <summary>Intensities, probabilities, shares, mortality, expected years and crossing ages, for one profile.</summary>
    public StateProjection Project(ProjectionOptions? options = null, Execution? execution = null) =>
        new(this, options ?? new ProjectionOptions(), execution ?? Execution.Default);

    internal override Hazard Intensity(int move, Profile profile, Position start) => RefusesToBeValued
        ? throw new InputException($"This model was fitted to ages up to {Words.Number(LastAge)}, which are not years, "
            + "so it cannot be valued. Fit it again with --age-unit days, weeks or months.")
        : Layout.Hazard(move, parameters, Layout.Design.Values(profile));

    internal override Basis Draw(long seed, int index) => DrawKind == DrawKind.None
        ? this
        : new MarkovBasis(Layout, Draws, DataAges, FirstVisits, Draws.Draw(seed, index)) { RefusesToBeValued = RefusesToBeValued };

    /// <summary>The same model at other parameters, for its own results, in whatever unit the ages are.</summary>
    internal MarkovBasis At(double[] other) => new(Layout, Draws, DataAges, FirstVisits, other);

    internal Occupancy Occupy(Profile profile, double age, double[] shares, double[] ages) => Occupancy.Solve(this, profile,
        new Position(age, null, null), shares, ages,
            new OccupancyOptions { DeathRates = true, LongestStep = InYears ? 0.5 : LastAge / 200 });

    /// <summary>The total intensity from a living state into the absorbing ones.</summary>
    internal Func<double, double> Mortality(int state, Profile profile)
    {
        Hazard[] deaths = [.. Rows.Where(Moves.Count, move => Graph.From[move] == state && Graph.IsDeath(move))
            .Select(move => Intensity(move, profile, default))];
        return age => deaths.Sum(death => death.Rate(age));
    }

    internal Estimate Intensity(int move, double age, double[] covariates)
    {
        TransitionHazard hazard = Layout.Hazard(move, parameters, covariates);
        double rate = hazard.Rate(age);
        if (Draws.Covariance is not { } covariance) return Estimate.Known(rate);
        var slopes = new double[Layout.Count];
        slopes[Layout.Start(move) + hazard.Piece(age)] = 1;
        if (Model.Transitions[move].HasSlope) slopes[Layout.Slope(move)] = hazard.AgeTerm(age);
        for (int i = 0; i < Layout.Columns[move].Length; i++) slopes[Layout.FirstCovariate(move) + i] = covariates[Layout.Columns[move][i]];
        return new Uncertain(rate, rate * Math.Sqrt(Math.Max(0, covariance.Quadratic(slopes)))).AsPositive();
    }

    /// <summary>The age, unless it is negative or absurdly high.</summary>
    internal double RequireAge(double age) => age >= 0 && age <= (InYears ? Lives.OldestAge : 10 * LastAge)
        ? age
        : throw new InputException($"{Words.Exact(age)} is not an age {(InYears ? "in years" : "in the unit of the data")}.");
}

/// <summary>The share of lives in each state at an age.</summary>
internal sealed record StateMix(double Age, double[] Shares);
