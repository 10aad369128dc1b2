namespace Graunt.Valuation;

/// <summary>
/// Annuities on two independent lives. The second life's ages are told by the first's clock: its age less the gap between them.
/// </summary>
internal sealed class JointValuer
{
    // The reversionary annuity's variance is a double integral, which short panels let a running sum find.
    private const double LongestPanel = 0.5;

    private readonly Basis basis, secondBasis;
    private readonly ValueOptions options;
    private readonly DrawSet draws, secondDraws;
    private readonly Execution execution;

    public JointValuer(Basis basis, ValueOptions options, DrawSet draws, Execution execution)
    {
        (this.basis, this.options, this.draws, this.execution) = (basis, options, draws, execution);
        secondBasis = options.Second!.Basis ?? basis;
        secondDraws = secondBasis == basis ? draws : new DrawSet(secondBasis, options.Draws, execution.Seed).Apart(0);
        Draws = Math.Max(draws.Count, secondDraws.Count);
    }

    public int Draws { get; }

    public JointValues Value(Profile profile, Position start)
    {
        SecondLife life = options.Second!;
        double secondAge = life.Age + (start.Age - options.Ages[0]), gap = secondAge - start.Age;
        Profile other = secondBasis.Resolve(new Profile(
            life.Profile.Values.Concat(Requests.Used(secondBasis, profile).Values.Where(value => life.Profile[value.Name] is null))));
        Position secondStart = Curves.Start(secondBasis, Payments.WholeLife, secondAge, null, options.Year);
        double firstEnd = options.Payments.FinalAge(basis), secondEnd = secondBasis.FinalAge - gap, end = Math.Max(firstEnd, secondEnd);
        var both = new BothHazard(basis.Follow(profile, start), secondBasis.Follow(other, secondStart), gap, firstEnd, secondEnd);
        IEnumerable<double> cuts = Enumerable.Range(1, (int)((end - start.Age) / LongestPanel)).Select(i => start.Age + (i * LongestPanel));
        var sums = new SurvivalSums(Payoff.Annuity(both, start.Age, end, options.Interest!, options.Payments, cuts));
        double[] ages = [.. sums.Ages], secondAges = [secondAge, .. ages.Skip(1).Select(age => Payments.Snap(age + gap))];
        UncertainValue[] values = draws.Summarise(3, Draws, (draw, results) =>
        {
            double[] first = Survival(draws[draw].Follow(profile, start), ages, firstEnd);
            double[] second = Survival(secondDraws[draw].Follow(other, secondStart), secondAges, secondBasis.FinalAge);
            results[0] = sums.Sum(0, [.. first.Zip(second, (x, y) => x * y)]);
            results[1] = sums.Sum(0, [.. first.Zip(second, (x, y) => x + y - (x * y))]);
            results[2] = Reversionary(sums.Weights(0), first, second);
        }, execution);
        return new JointValues(secondAge) { JointLife = values[0], LastSurvivor = values[1], Reversionary = values[2] };
    }

    private static double[] Survival(Hazard hazard, double[] ages, double finalAge)
    {
        var survival = new double[ages.Length];
        int alive = Array.FindLastIndex(ages, age => age < finalAge) + 1;
        SurvivalSums.Survival(hazard, ages.AsSpan(0, alive), survival.AsSpan(0, alive));
        return survival;
    }

    // Payments i < j are both made if the first life is dead by i and the second alive at j.
    private static Moments Reversionary(ReadOnlySpan<double> weights, double[] first, double[] second)
    {
        double mean = 0, square = 0, earlier = 0;
        for (int j = 0; j < weights.Length; j++)
        {
            double due = weights[j] * (1 - first[j]);
            mean += due * second[j];
            square += weights[j] * second[j] * (due + (2 * earlier));
            earlier += due;
        }
        return Moments.FromSquare(mean, square);
    }

    /// <summary>The force of the first death, which places the nodes. It ends for each life at that life's final age.</summary>
    private sealed class BothHazard(Hazard first, Hazard second, double gap, double firstEnd, double secondEnd) : Hazard
    {
        public override double Rate(double age) => (age < firstEnd ? first.Rate(age) : 0) + (age < secondEnd ? second.Rate(age + gap) : 0);

        public override IEnumerable<double> Breaks(double from, double to) => first.Breaks(from, to)
            .Concat(second.Breaks(from + gap, to + gap).Select(age => age - gap)).Append(firstEnd).Append(secondEnd)
            .Where(age => age > from && age < to).Order();

        public override double Cumulative(double from, double to) =>
            (from < firstEnd ? first.Cumulative(from, Math.Min(to, firstEnd)) : 0)
            + (from < secondEnd ? second.Cumulative(from + gap, Math.Min(to, secondEnd) + gap) : 0);
    }
}
