namespace Graunt.Valuation;

/// <summary>Values payments in states and on moves, with the premium and reserves of a product made of them.</summary>
internal sealed class StateValuer
{
    // Reserves stop where fewer lives than this are left.
    private const double NegligibleSurvival = 1e-6;

    private readonly StartingStates basis, withoutMoves;
    private readonly ValueOptions options;
    private readonly Execution execution;
    private readonly StateGraph graph;
    private readonly ProductAmounts? product;
    private readonly DrawSet draws, drawsWithoutMoves;
    private readonly DrawSet[] layerDraws;
    private readonly double finalAge;

    public StateValuer(StartingStates basis, ValueOptions options, Execution execution)
    {
        (this.basis, withoutMoves, this.options, this.execution, graph) =
            (basis, basis.WithoutMoves, options, execution, basis.States.Graph);
        product = options.Product is null ? null : ProductAmounts.Of(options.Product, graph);
        draws = new DrawSet(basis, options.Draws, execution.Seed);
        drawsWithoutMoves = new DrawSet(withoutMoves, options.Draws, execution.Seed);
        layerDraws =
            [.. (options.Product?.Layers ?? []).Select((layer, k) => new DrawSet(layer.Basis, options.Draws, execution.Seed).Apart(k))];
        finalAge = options.Payments.FinalAge(basis);
    }

    public StateValues Value(Profile profile, Position start)
    {
        var lifetime =
            new StatePlan(start.Age, start.Age, finalAge, Interest.None, new Payments { Until = options.Payments.Window(start.Age).To });
        double[] years = basis.Value(lifetime, profile, start).Annuities;
        var values = new StateValues
        {
            States = [.. years.Select((time, state) => (graph.States[state], time, (Estimate?)null))],
            WithoutMoves = Valuer.SingleLife(withoutMoves, drawsWithoutMoves, profile, [start], options, execution)[0],
        };
        if (options.Interest is null) return values;

        StatePlan plan = Plan(start.Age, start.Age);
        Func<int, UnitValues>[] layers = [.. layerDraws.Select(layer => Layer(layer, profile, start))];
        UnitValues Under(int draw) =>
            ((StartingStates)draws[draw]).Value(plan, profile, start) with { Layers = Array.ConvertAll(layers, layer => layer(draw)) };
        UnitValues best = Under(DrawSet.PointEstimates);
        var drawn = new UnitValues[layerDraws.Append(draws).Max(set => set.Count)];
        execution.For(drawn.Length, draw => drawn[draw] = Under(draw));
        Estimate Summary(Func<UnitValues, double> value) => Estimate.FromDraws(value(best), draws.Finite([.. drawn.Select(value)]));
        return values with
        {
            States = [.. values.States.Select((row, state) => row with { Annuity = Summary(unit => unit.Annuities[state]) })],
            Moves = [.. graph.Moves.Select((move, i) => (move, Summary(unit => unit.Moves[i])))],
            Product = product is null ? null : Price(product, profile, start, best, Summary),
        };
    }

    private StatePlan Plan(double issueAge, double age) => new(issueAge, age, finalAge, options.Interest!, options.Payments);

    private ProductValues Price(ProductAmounts amounts, Profile profile, Position start, UnitValues best,
        Func<Func<UnitValues, double>, Estimate> summary)
    {
        double[] shares = basis.Shares(profile, start);
        bool pays = best.PremiumsOf(amounts) > 0 && amounts.Premiums.Zip(shares).Any(state => state.First * state.Second > 0);
        Estimate? premium = pays ? summary(unit => unit.BenefitsOf(amounts) / unit.PremiumsOf(amounts)) : null;
        double? given = options.Product!.Premium;
        return new ProductValues
        {
            Annuities = summary(unit => unit.AnnuitiesOf(amounts)),
            LumpSums = summary(unit => unit.LumpSumsOf(amounts)),
            Benefits = summary(unit => unit.BenefitsOf(amounts)),
            BenefitsWithoutMoves = withoutMoves.Value(Plan(start.Age, start.Age), profile, start).BenefitsOf(amounts),
            Premium = premium,
            Reserve = given is null ? null : summary(unit => unit.BenefitsOf(amounts) - (given.Value * unit.PremiumsOf(amounts))),
            Reserves = (given ?? premium?.Value) is { } charged && layerDraws.Length == 0 ? Reserves(amounts, charged, profile, start) : [],
            Layers = pays ? ProductStack.Price(amounts, best) : [],
        };
    }

    private Func<int, UnitValues> Layer(DrawSet layer, Profile profile, Position start)
    {
        double[] shares = basis.Shares(profile, start);
        if (product!.Annuities.Zip(shares).Any(state => state.First * state.Second > 0))
            throw new InputException(
                "With --layer, the level of a life that is already dependent is unknown. Give a --state that has no annuity.");
        Basis own = layer[DrawSet.PointEstimates];
        var plan = new StatePlan(start.Age, start.Age, options.Payments.FinalAge(own), options.Interest!, options.Payments);
        (profile, start) = (own.Resolve(Requests.Used(own, profile)), own.Start(start.Age, start.Duration, start.Year));
        return draw => plan.Value((MultiStateBasis)layer[draw], profile, start, shares);
    }

    private (double, string, double)[] Reserves(ProductAmounts amounts, double premium, Profile profile, Position issue)
    {
        Hazard hazard = basis.Follow(profile, issue);
        double end = Math.Min(options.Payments.Window(issue.Age).To, finalAge);
        double[] ages = [.. Enumerable.Range(0, (int)Lives.OldestAge).Select(year => issue.Age + year)
            .TakeWhile(age => age < end && Math.Exp(-hazard.Cumulative(issue.Age, age)) > NegligibleSurvival)];
        var reserves = new (double, string, double)[ages.Length * graph.Living];
        execution.For(ages.Length, year =>
        {
            StatePlan plan = Plan(issue.Age, ages[year]);
            for (int state = 0; state < graph.Living; state++)
            {
                double duration = basis.States.DependsOnStay(state) ? 0 : issue.DurationAt(ages[year]);
                var start = new Position(ages[year], duration, issue.Year + year);
                UnitValues unit = plan.Value(basis.States, profile, start, graph.AllIn(state));
                reserves[(year * graph.Living) + state] =
                    (ages[year], graph.States[state], unit.BenefitsOf(amounts) - (premium * unit.PremiumsOf(amounts)));
            }
        });
        return reserves;
    }
}
