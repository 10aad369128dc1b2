namespace Graunt.Valuation;

/// <summary>
/// A benefit's present value g as a function of the age at death. Since E g = ∫ S dg and E g² = ∫ S d(g²) for a survival curve S, both
/// moments are weighted sums of S at fixed ages, and the weights serve every draw of a basis.
/// </summary>
internal sealed class Payoff
{
    private readonly double finalAge;
    private double level;

    private Payoff(double age, double finalAge) => (Age, this.finalAge) = (age, finalAge);

    /// <summary>The life's age at the valuation date.</summary>
    public double Age { get; }

    /// <summary>Rising ages, each with its weight in the mean and in the mean square.</summary>
    public List<(double Age, double Weight, double SquareWeight)> Terms { get; } = [];

    /// <summary>1 a year while the life is alive. <paramref name="hazard"/> and <paramref name="cuts"/> only place the nodes.</summary>
    public static Payoff Annuity(Hazard hazard, double age, double finalAge, Interest interest, Payments payments,
        IEnumerable<double>? cuts = null)
    {
        var payoff = new Payoff(age, finalAge);
        if (!payments.IsContinuous)
        {
            double last = payments.Window(age).To + 1e-9;
            foreach ((double start, double end) in payments.Periods(age, finalAge))
            {
                double due = payments.Timing == PaymentTiming.Advance ? start : end;
                if (due <= last) payoff.Rise(due, payments.Level(start - age) * interest.Discount(due - age) / payments.Frequency);
            }
            return payoff;
        }
        double growth = Math.Log(1 + payments.Escalation);
        foreach ((double from, double to, Quadrature rule) in payoff.Cover(hazard, interest, payments, cuts ?? []))
        {
            double first = payments.Level(from - age) * interest.Discount(from - age);
            double force = interest.ForceAt(((from + to) / 2) - age) - growth;
            for (int i = 0; i < rule.Nodes.Length; i++)
            {
                double years = (to - from) * rule.Nodes[i], discount = Math.Exp(-force * years);
                double weight = (to - from) * rule.Weights[i] * first * discount;
                payoff.Terms.Add((from + years, weight, 2 * weight * (payoff.level + (first * Certain(force, years, discount)))));
            }
            payoff.level += first * Certain(force, to - from, Math.Exp(-force * (to - from)));
        }
        return payoff;
    }

    /// <summary>1 on death. Lives that reach the final age die there.</summary>
    public static Payoff Assurance(Hazard hazard, double age, double finalAge, Interest interest, Payments payments)
    {
        var payoff = new Payoff(age, finalAge);
        (double opens, double closes) = payments.Window(age);
        if (!(closes > opens)) return payoff;
        if (payments.IsContinuous)
        {
            payoff.Rise(opens, interest.Discount(opens - age));
            foreach ((double from, double to, Quadrature rule) in payoff.Cover(hazard, interest, payments, []))
            {
                double force = interest.ForceAt(((from + to) / 2) - age);
                for (int i = 0; i < rule.Nodes.Length; i++)
                {
                    double node = from + ((to - from) * rule.Nodes[i]), discount = interest.Discount(node - age);
                    double weight = -(to - from) * rule.Weights[i] * force * discount;
                    payoff.Terms.Add((node, weight, 2 * weight * discount));
                }
                payoff.level = interest.Discount(to - age);
            }
        }
        else
        {
            foreach ((double start, double end) in payments.Periods(age, finalAge))
                payoff.Rise(start, interest.Discount(end - age) - payoff.level);
        }
        payoff.Rise(closes, -payoff.level);
        return payoff;
    }

    /// <summary>The time lived until the payments end.</summary>
    public static Payoff Lifetime(Hazard hazard, double age, double finalAge, Payments payments) =>
        Annuity(hazard, age, finalAge, Interest.None, new Payments { Until = payments.Window(age).To });

    /// <summary>The whole years lived until the payments end.</summary>
    public static Payoff WholeYears(Hazard hazard, double age, double finalAge, Payments payments) =>
        Annuity(hazard, age, finalAge, Interest.None, new Payments { Until = payments.Window(age).To, Timing = PaymentTiming.Arrears });

    /// <summary>1, without interest, on reaching an age.</summary>
    public static Payoff Survival(double age, double finalAge, double reached)
    {
        var payoff = new Payoff(age, finalAge);
        payoff.Rise(reached, 1);
        return payoff;
    }

    // The annuity certain (1 - e^(-δt)) / δ loses every digit as δ nears zero.
    private static double Certain(double force, double years, double discount) =>
        Math.Abs(force * years) < 1e-5 ? years * (1 - (force * years / 2)) : (1 - discount) / force;

    private List<Panel> Cover(Hazard hazard, Interest interest, Payments payments, IEnumerable<double> cuts)
    {
        (double from, double to) = payments.Window(Age);
        return Panels.Cover(hazard, from, Math.Min(to, finalAge), interest.Breaks.Select(term => Age + term).Concat(cuts));
    }

    private void Rise(double age, double rise)
    {
        if (age < finalAge) Terms.Add((age, rise, rise * ((2 * level) + rise)));
        level += rise;
    }
}
