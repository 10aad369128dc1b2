namespace Graunt.MultiState;

/// <summary>The intensity of one transition for one profile, with its integral in closed form.</summary>
internal sealed class TransitionHazard(Transition transition, double[] intercepts, double slope) : Hazard
{
    private readonly double until = transition.Until ?? double.PositiveInfinity;

    /// <summary>What the slope multiplies.</summary>
    public double AgeTerm(double age) => transition.Law == IntensityLaw.Weibull ? Math.Log(age) : age;

    public int Piece(double age)
    {
        int piece = 0;
        while (piece + 1 < intercepts.Length && age >= transition.Cuts[piece]) piece++;
        return piece;
    }

    public override double Rate(double age) =>
        age >= until ? 0 : Math.Exp(intercepts[Piece(age)] + (slope == 0 ? 0 : slope * AgeTerm(age)));

    public override IEnumerable<double> Breaks(double from, double to) => intercepts.Length == 1 && until >= to
        ? []
        : transition.Cuts.Append(until).Where(age => age > from && age < to);

    public override double Cumulative(double from, double to)
    {
        to = Math.Min(to, until);
        if (!(to > from)) return 0;
        if (slope == 0)
        {
            double total = 0;
            for (int piece = Piece(from); from < to; piece++)
            {
                double end = piece + 1 < intercepts.Length ? Math.Min(to, transition.Cuts[piece]) : to;
                (total, from) = (total + (Math.Exp(intercepts[piece]) * (end - from)), end);
            }
            return total;
        }
        // In u = log x, a Weibull law is a Gompertz law whose slope is its shape.
        return transition.Law == IntensityLaw.Weibull ? Exponential(slope + 1, Math.Log(from), Math.Log(to)) : Exponential(slope, from, to);
    }

    // The integral of e^(a + b·u), from its higher end so that nothing overflows before the result does.
    private double Exponential(double b, double from, double to)
    {
        if (b == 0) return Math.Exp(intercepts[0]) * (to - from);
        double fall = Math.Abs(b) * (to - from), top = Math.Exp(intercepts[0] + (b * (b > 0 ? to : from)));
        // (1 - e^-x) / x loses its digits near zero.
        return fall < 1e-4 ? top * (to - from) * (1 - (fall / 2) + (fall * fall / 6)) : top * (1 - Math.Exp(-fall)) / Math.Abs(b);
    }
}
