namespace Graunt.Bases;

/// <summary>
/// The force of mortality of the living states together: each state's, weighted by its share of the survivors. It is solved at every
/// quarter of a year and every break, and its integral is a cubic between them with the right slope at each end.
/// </summary>
internal sealed class AggregateHazard : Hazard
{
    private static readonly OccupancyOptions WithRates = new() { DeathRates = true };

    private readonly Func<double[], Occupancy> solve;
    private readonly Lazy<Nodes> nodes;
    private readonly double firstAge;

    public AggregateHazard(MultiStateBasis basis, Profile profile, Position origin, double[] shares, double firstAge)
    {
        this.firstAge = firstAge;
        solve = ages => Occupancy.Solve(basis, profile, origin, shares, ages, WithRates);
        nodes = new Lazy<Nodes>(() =>
        {
            double last = Math.Floor(Math.Max(basis.FinalAge, firstAge)) + 1;
            double[] breaks = new Population(basis, profile, origin, shares, WithRates).Breaks(last);
            var grid = new SortedSet<double>(breaks.Where(age => age > firstAge)) { firstAge };
            for (double age = last; age > firstAge; age -= 0.25) grid.Add(age);
            double[] ages = [.. grid];
            Occupancy solved = solve(ages);
            return new Nodes(ages, breaks, [.. ages.Select((_, row) => -Math.Log(solved.Alive(row)))], solved);
        });
    }

    public override double Rate(double age) => age <= firstAge && !nodes.IsValueCreated ? RateAt(solve([firstAge]), 0, 1) : At(age).Rate;

    public override IEnumerable<double> Breaks(double from, double to) => nodes.Value.Breaks.Where(age => age > from && age < to);

    public override double Cumulative(double from, double to)
    {
        if (!(to > from)) return 0;
        double end = At(to).Integral;
        return double.IsFinite(end) ? Math.Max(0, end - At(from).Integral) : end;
    }

    private static double RateAt(Occupancy solved, int row, int side) =>
        solved.Alive(row) is > 0 and double alive ? solved.Dying[row, side] / alive : double.PositiveInfinity;

    private (double Integral, double Rate) At(double age)
    {
        (double[] ages, _, double[] integrals, Occupancy solved) = nodes.Value;
        int found = Array.BinarySearch(ages, age), row = found >= 0 ? found : Math.Max(~found - 1, 0);
        double first = RateAt(solved, row, 1), past = age - ages[row];
        if (past <= 0) return (integrals[row], first);
        if (row == ages.Length - 1) return (integrals[row] + (first * past), first);
        if (!double.IsFinite(integrals[row + 1])) return (double.PositiveInfinity, double.PositiveInfinity);

        double length = ages[row + 1] - ages[row], t = past / length;
        double mean = Math.Max(0, integrals[row + 1] - integrals[row]) / length, last = RateAt(solved, row + 1, 0);
        // Past three times the mean, the cubic could turn back.
        if (!(first <= 3 * mean && last <= 3 * mean)) (first, last) = (mean, mean);
        double square = (3 * mean) - (2 * first) - last, cube = first + last - (2 * mean);
        return (integrals[row] + (past * (first + (t * (square + (t * cube))))), first + (t * ((2 * square) + (3 * t * cube))));
    }

    private sealed record Nodes(double[] Ages, double[] Breaks, double[] Integrals, Occupancy Solved);
}
