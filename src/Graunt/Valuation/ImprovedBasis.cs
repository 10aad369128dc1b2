namespace Graunt.Valuation;

/// <summary>
/// A base table with an improvement scale: qx in year y is the table's times the product of 1 - rate over the years since its own.
/// </summary>
internal sealed class ImprovedBasis : DerivedBasis
{
    private const int YearsBack = 200, YearsOn = 400;

    private readonly ImprovementScale scale;
    private readonly int baseYear;

    // By age, and by year from YearsBack before the base year.
    private readonly Matrix factors;

    private ImprovedBasis(Basis source, ImprovementScale scale, int baseYear, Matrix factors) : base(source) =>
        (this.scale, this.baseYear, this.factors) = (scale, baseYear, factors);

    public override string Name => $"{Source.Name}, improved from {baseYear} by {scale.Name}";

    public override BasisAxes Axes => Source.Axes | BasisAxes.Year;

    public static ImprovedBasis Create(Basis basis, ImprovementScale scale, int baseYear)
    {
        if (basis.Axes.HasFlag(BasisAxes.Year))
            throw new InputException(
                "The basis already depends on calendar time, so a scale would count improvement twice. Leave out the scale.");
        if (basis is MultiStateBasis)
            throw new InputException("An improvement scale does not apply to a basis with several states. Leave it out.");
        if (baseYear is < 1000 or > 9000)
            throw new InputException($"The base year {baseYear} is not a calendar year. Write it as in 2012.");
        var factors = new Matrix(scale.LastAge + 1, YearsBack + YearsOn + 1);
        for (int age = 0; age <= scale.LastAge; age++)
        {
            Span<double> row = factors.Row(age);
            row[YearsBack] = 1;
            for (int i = YearsBack + 1; i < row.Length; i++) row[i] = row[i - 1] * (1 - scale.Rate(age, baseYear + i - YearsBack));
            for (int i = YearsBack; i > 0; i--) row[i - 1] = row[i] / (1 - scale.Rate(age, baseYear + i - YearsBack));
        }
        return new ImprovedBasis(basis, scale, baseYear, factors);
    }

    internal override Hazard Follow(Profile profile, Position start)
    {
        if (!(start.Year >= baseYear - YearsBack && start.Year <= baseYear + YearsOn - Lives.OldestAge))
            throw new InputException($"The year {Words.Number(start.Year ?? 0)} is too far from the base year {baseYear}. Check both.");
        Hazard source = Source.Follow(profile, start);
        double last = Math.Max(FinalAge, Math.Floor(start.Age) + 1);
        StepHazard factor = StepHazard.Along(start, BasisAxes.Year, last,
            (age, _, year) => factors[Math.Min(age, scale.LastAge), Math.Min(year - baseYear, YearsOn) + YearsBack]);
        double[] edges = [.. factor.Breaks(start.Age, last).Union(source.Breaks(start.Age, last)).Append(start.Age).Order()];
        double[] multipliers = [.. edges.Select((edge, i) =>
        {
            double middle = (edge + (i + 1 < edges.Length ? edges[i + 1] : last)) / 2;
            return Multiplier(source.Rate(middle), factor.Rate(middle));
        })];
        return new ScaledHazard(source, edges, multipliers);
    }

    protected override Basis Over(Basis draw) => new ImprovedBasis(draw, scale, baseYear, factors);

    // What a force must be multiplied by for its qx to be multiplied by the factor.
    private static double Multiplier(double force, double factor) =>
        factor == 1 || double.IsInfinity(force) ? 1
        : force < 1e-9 ? factor
        : TableEntry.Force(Math.Min(1, factor * (1 - Math.Exp(-force)))) / force;

    private sealed class ScaledHazard(Hazard source, double[] edges, double[] multipliers) : Hazard
    {
        public override double Rate(double age) => source.Rate(age) * multipliers[Step(age)];

        public override IEnumerable<double> Breaks(double from, double to) => edges.Where(edge => edge > from && edge < to);

        public override double Cumulative(double from, double to)
        {
            double total = 0;
            for (int step = Step(from); from < to; step++)
            {
                double end = step + 1 < edges.Length ? Math.Min(edges[step + 1], to) : to;
                (total, from) = (total + (multipliers[step] * source.Cumulative(from, end)), end);
            }
            return total;
        }

        private int Step(double age) => Array.BinarySearch(edges, age) is var found && found < 0 ? Math.Max(~found - 1, 0) : found;
    }
}
