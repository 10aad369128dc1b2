namespace Graunt.Bases;

/// <summary>
/// A force that is constant between edges: <c>rates[i]</c> holds from <c>edges[i]</c>, the first also before it and the last for ever.
/// </summary>
internal sealed class StepHazard(double[] edges, double[] rates) : Hazard
{
    /// <summary>A force that is constant within each year of age from <paramref name="firstAge"/>.</summary>
    public static StepHazard ByAge(double firstAge, double[] rates) => new([.. rates.Select((_, i) => firstAge + i)], rates);

    /// <summary>
    /// The force met by a life that crosses cells of whole age, duration and calendar year until <paramref name="finalAge"/>.
    /// <paramref name="rate"/> is given each cell's whole age, duration and year; an axis not in <paramref name="axes"/> makes no edges.
    /// </summary>
    public static StepHazard Along(Position start, BasisAxes axes, double finalAge, Func<int, int, int, double> rate)
    {
        // Edges closer than this are one edge, apart only by rounding.
        const double Near = 1e-9;
        List<double> edges = [], rates = [];
        double age = start.Age;
        do
        {
            double wholeAge = Math.Floor(age + Near), duration = Math.Floor(start.DurationAt(age) + Near), year =
                Math.Floor(start.YearAt(age) + Near);
            edges.Add(age);
            rates.Add(rate((int)wholeAge, (int)duration, (int)year));
            double next = wholeAge + 1;
            if (axes.HasFlag(BasisAxes.Duration)) next = Earlier(next, age + (duration + 1 - start.DurationAt(age)));
            if (axes.HasFlag(BasisAxes.Year)) next = Earlier(next, age + (year + 1 - start.YearAt(age)));
            age = next;
        }
        while (age < finalAge);
        return new StepHazard([.. edges], [.. rates]);

        static double Earlier(double edge, double other) => other < edge - Near ? other : edge;
    }

    public override double Rate(double age) => rates[Step(age)];

    /// <summary>The age until which the force stays as it is at another; infinity if for ever.</summary>
    public double NextEdge(double age) => End(Step(age));

    public override IEnumerable<double> Breaks(double from, double to) => edges.Where(edge => edge > from && edge < to);

    public override double Cumulative(double from, double to)
    {
        int step = Step(from);
        return Advance(ref step, from, to);
    }

    public override void Cumulative(ReadOnlySpan<double> ages, Span<double> integrals)
    {
        int step = ages.IsEmpty ? 0 : Step(ages[0]);
        for (int i = 0; i < ages.Length; i++) integrals[i] = i == 0 ? 0 : integrals[i - 1] + Advance(ref step, ages[i - 1], ages[i]);
    }

    public override double AgeAtCumulative(double from, double target, double limit)
    {
        for (int step = Step(from); from < limit; step++)
        {
            double end = Math.Min(End(step), limit), integral = rates[step] * (end - from);
            if (integral >= target) return from + (target / rates[step]);
            (from, target) = (end, target - integral);
        }
        return double.PositiveInfinity;
    }

    private double Advance(ref int step, double from, double to)
    {
        double total = 0;
        while (from < to)
        {
            double end = Math.Min(End(step), to);
            if (end > from) (total, from) = (total + (rates[step] * (end - from)), end);
            if (end < to) step++;
        }
        return total;
    }

    private double End(int step) => step + 1 < edges.Length ? edges[step + 1] : double.PositiveInfinity;

    private int Step(double age)
    {
        int found = Array.BinarySearch(edges, age);
        return found >= 0 ? found : Math.Max(~found - 1, 0);
    }
}
