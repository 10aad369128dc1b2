namespace Graunt.Bases;

/// <summary>
/// The force of mortality of one life as a function of its age. It is asked only about ages from the life's start onwards.
/// </summary>
internal abstract class Hazard
{
    /// <summary>The force at an age; where it jumps, the value just after. It is infinite where qx is 1.</summary>
    public abstract double Rate(double age);

    /// <summary>
    /// The ages strictly between two others at which the force jumps or bends sharply, in order. Quadrature splits there.
    /// </summary>
    public virtual IEnumerable<double> Breaks(double from, double to) => [];

    /// <summary>
    /// The integral of the force; zero over no time, even where the force is infinite. Override it where there is a closed form.
    /// </summary>
    public virtual double Cumulative(double from, double to)
    {
        double total = 0;
        foreach (double end in Breaks(from, to).Append(to))
        {
            int pieces = (int)Math.Ceiling((end - from) / 5);
            for (int i = 0; i < pieces; i++)
                total += Quadrature.Eight.Integrate(Rate, from + ((end - from) * i / pieces), from + ((end - from) * (i + 1) / pieces));
            from = end;
        }
        return total;
    }

    /// <summary>The integral from the first of some rising ages to each of them. Valuation spends its time here.</summary>
    public virtual void Cumulative(ReadOnlySpan<double> ages, Span<double> integrals)
    {
        for (int i = 0; i < ages.Length; i++) integrals[i] = i == 0 ? 0 : integrals[i - 1] + Cumulative(ages[i - 1], ages[i]);
    }

    /// <summary>
    /// The age at which the integral from an age reaches a target, or infinity if it has not by <paramref name="limit"/>.
    /// </summary>
    public virtual double AgeAtCumulative(double from, double target, double limit)
    {
        if (!(limit > from) || Cumulative(from, limit) < target) return double.PositiveInfinity;
        // Newton steps inside a shrinking bracket, each integrating only from the bracket's lower end.
        double low = from, high = limit, age = (low + high) / 2;
        for (int step = 0; step < 200 && high - low > 1e-11; step++)
        {
            double excess = Cumulative(low, age) - target;
            if (Math.Abs(excess) < 1e-13) break;
            if (excess < 0) (low, target) = (age, -excess);
            else high = age;
            double newton = age - (excess / Rate(age));
            age = newton > low && newton < high ? newton : (low + high) / 2;
        }
        return age;
    }
}
