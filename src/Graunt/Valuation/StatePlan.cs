using System.Numerics.Tensors;

namespace Graunt.Valuation;

/// <summary>The present value of 1 a year in each living state, as a benefit and as a premium, and of 1 on each move.</summary>
internal sealed record UnitValues(double[] Annuities, double[] Premiums, double[] Moves)
{
    /// <summary>The same on the basis of each of a product's further layers.</summary>
    public UnitValues[] Layers { get; init; } = [];

    public double AnnuitiesOf(ProductAmounts product) => Vectors.Dot(Annuities, product.Annuities)
        + Layers.Select((layer, k) => product.LayerRises[k] * layer.Covered(product, product.Levels[0])).Sum();

    /// <summary>The value of 1 a year in the states where a product pays at least some amount.</summary>
    public double Covered(ProductAmounts product, double least) => Annuities.Where((_, state) => product.Annuities[state] >= least).Sum();

    public double LumpSumsOf(ProductAmounts product) => Vectors.Dot(Moves, product.LumpSums);

    public double BenefitsOf(ProductAmounts product) => AnnuitiesOf(product) + LumpSumsOf(product);

    public double PremiumsOf(ProductAmounts product) => Vectors.Dot(Premiums, product.Premiums);
}

/// <summary>
/// The ages at which the forward equations are solved for a policy, and the weight of each in its values. It serves every draw.
/// </summary>
internal sealed class StatePlan
{
    private readonly double[] ages, annuityWeights, premiumWeights, moveWeights;
    private readonly double force, closingWeight;
    private readonly bool continuous;

    /// <summary>The plan at <paramref name="age"/>, an anniversary of a policy that began at <paramref name="issueAge"/>.</summary>
    public StatePlan(double issueAge, double age, double finalAge, Interest interest, Payments payments)
    {
        continuous = payments.IsContinuous;
        force = continuous ? interest.ForceAt(age - issueAge) : 0;
        (double opens, double closes) = payments.Window(issueAge);
        double end = Math.Min(closes, finalAge);
        var weights = new SortedDictionary<double, (double Annuity, double Premium, double Move)>();
        if (continuous) AddContinuous();
        else AddPeriods();
        ages = [.. weights.Keys];
        annuityWeights = [.. weights.Values.Select(weight => weight.Annuity)];
        premiumWeights = [.. weights.Values.Select(weight => weight.Premium)];
        moveWeights = [.. weights.Values.Select(weight => weight.Move)];
        closingWeight = ages.Length == 0 || closes < finalAge || opens >= finalAge ? 0 : continuous ? Discount(finalAge) : moveWeights[^1];

        double Discount(double to) => interest.Discount(to - issueAge) / interest.Discount(age - issueAge);

        // The solver discounts at one force. What a yield curve or escalation adds to that is taken month by month, at the middle.
        void AddContinuous()
        {
            bool even = payments.Escalation == 0 && !interest.Breaks.Any();
            IEnumerable<double> months = Enumerable.Range(1, even ? 0 : (int)Math.Max(0, 12 * (end - age)))
                .Select(month => age + (month / 12.0));
            double from = age;
            foreach (double to in months.Append(opens).Append(end).Where(to => to > age && to <= end).Distinct().Order())
            {
                double middle = (from + to) / 2, rest = Discount(middle) * Math.Exp(force * (middle - age));
                double covered = middle > opens ? rest : 0;
                weights[to] = (covered * payments.Level(middle - issueAge), rest, covered);
                from = to;
            }
        }

        void AddPeriods()
        {
            double first = age - 1e-9;
            foreach ((double start, _) in new Payments { Frequency = payments.Frequency, Until = closes }.Periods(issueAge, finalAge))
            {
                if (start > first) Add(start, 0, Discount(start) / payments.Frequency, 0);
            }
            foreach ((double start, double stop) in payments.Periods(issueAge, finalAge).Where(period => period.End > age + 1e-9))
            {
                double due = payments.Timing == PaymentTiming.Advance ? start : stop;
                Add(start, 0, 0, 0);
                Add(Math.Min(stop, end), 0, 0, 0);
                if (due > first && due <= closes + 1e-9 && due < finalAge)
                    Add(Math.Min(due, end), payments.Level(start - issueAge) * Discount(due) / payments.Frequency, 0, 0);
            }
            // A move is paid at the end of the period of cover in which it falls.
            foreach (double to in weights.Keys.Where(to => to > opens + 1e-9).ToArray())
                Add(to, 0, 0, Discount(opens + (Math.Ceiling(((to - opens) * payments.Frequency) - 1e-7) / payments.Frequency)));
        }

        void Add(double at, double annuity, double premium, double move)
        {
            at = Math.Max(at, age);
            (double Annuity, double Premium, double Move) sum = weights.GetValueOrDefault(at);
            weights[at] = (sum.Annuity + annuity, sum.Premium + premium, sum.Move + move);
        }
    }

    public UnitValues Value(MultiStateBasis basis, Profile profile, Position start, double[] shares, bool movesOff = false)
    {
        StateGraph graph = basis.Graph;
        var options = new OccupancyOptions { Force = force, SwitchedOff = movesOff ? move => !graph.IsDeath(move) : null };
        Occupancy solved = Occupancy.Solve(basis, profile, start, shares, ages, options);
        var values = new UnitValues(new double[graph.Living], new double[graph.Living], new double[graph.Moves.Count]);
        for (int row = 0; row < ages.Length; row++)
        {
            ReadOnlySpan<double> present = continuous ? solved.Years.Row(row) : solved.Probability.Row(row)[..graph.Living];
            TensorPrimitives.MultiplyAdd(present, annuityWeights[row], values.Annuities, values.Annuities);
            TensorPrimitives.MultiplyAdd(present, premiumWeights[row], values.Premiums, values.Premiums);
            TensorPrimitives.MultiplyAdd(solved.Flow.Row(row), moveWeights[row], values.Moves, values.Moves);
        }
        // Lives that reach the final age die there, by their state's first move to death.
        for (int state = 0; state < graph.Living && closingWeight > 0; state++)
        {
            int[] deaths = Rows.Where(graph.Moves.Count, move => graph.From[move] == state && graph.IsDeath(move));
            if (deaths.Length > 0) values.Moves[deaths[0]] += closingWeight * solved.Probability[ages.Length - 1, state];
        }
        return values;
    }
}
