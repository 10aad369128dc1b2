using MathNet.Numerics;

namespace Graunt.Laws;

/// <summary>
/// μ = (A + e^η) / (1 + B·e^η) along one life, integrated in closed form wherever η is a straight line in age or in its logarithm.
/// </summary>
internal sealed class LawHazard : Hazard
{
    private readonly LawStructure structure;
    private readonly double[] coefficients;
    private readonly double a, b, level, slope;
    private readonly Position start;
    private readonly bool straight, power;

    public LawHazard(LawStructure structure, double[] coefficients, double a, double b, Position start)
    {
        (this.structure, this.coefficients, this.a, this.b, this.start) = (structure, coefficients, a, b, start);
        power = structure.Law.Curve == AgeCurve.Power && structure.Functions.Length == 2;
        straight = structure.Edges.Length == 0 && Array.TrueForAll(structure.Functions, function => function.IsLinear);
        if (!straight) return;
        level = Eta(start.Age);
        for (int k = 0; k < structure.Functions.Length; k++) slope += coefficients[k] * structure.Functions[k].Speed;
    }

    public override double Rate(double age)
    {
        double e = Growth(age);
        return (a + e) / (1 + (b * e));
    }

    public override IEnumerable<double> Breaks(double from, double to)
    {
        if (straight) return [];
        IEnumerable<double> edges = structure.Edges.Select(edge =>
            edge.Axis == TimeAxis.Age
                ? edge.At
                : start.Age + edge.At - (edge.Axis == TimeAxis.Duration ? start.DurationAt(start.Age) : start.YearAt(start.Age)));
        // A power of age needs ever shorter pieces towards birth.
        if (structure.Law.Curve == AgeCurve.Power && from < 4)
            edges = edges.Concat(Enumerable.Range(-60, 63).Select(exponent => Math.ScaleB(1, exponent)));
        return edges.Where(edge => edge > from && edge < to).Distinct().Order();
    }

    public override double Cumulative(double from, double to)
    {
        if (!(to > from)) return 0;
        if (straight) return Straight(Growth(from), to - from, slope * (to - from));
        if (!power) return base.Cumulative(from, to);
        double shape = coefficients[1] + 1;
        if (from == 0) return shape > 0 ? to * Growth(to) / shape : double.PositiveInfinity;
        double span = Math.Log(to / from);
        return from * Growth(from) * span * RelativeExp(shape * span);
    }

    public override void Cumulative(ReadOnlySpan<double> ages, Span<double> integrals)
    {
        if (!straight || ages.IsEmpty)
        {
            base.Cumulative(ages, integrals);
            return;
        }
        double growth = Growth(ages[0]);
        for (int i = 0; i < ages.Length; i++) integrals[i] = Straight(growth, ages[i] - ages[0], slope * (ages[i] - ages[0]));
    }

    // With q = e^η / (1 + B·e^η) at the start and g = ∫e^(slope·t): ∫μ = A·length + (1 - AB)·q·g·log(1 + y) / y, where y = B·q·slope·g.
    private double Straight(double growth, double length, double rise)
    {
        double q = growth / (1 + (b * growth)), g = length * RelativeExp(Math.Min(rise, 400));
        if (b == 0) return (a * length) + (q * g);
        double y = b * q * slope * g;
        double logarithm = y > -0.5 ? SpecialFunctions.Log1p(y) : Math.Log((1 + (b * growth * Math.Exp(rise))) / (1 + (b * growth)));
        return (a * length) + ((1 - (a * b)) * q * g * (y == 0 ? 1 : logarithm / y));
    }

    // (e^z - 1) / z loses every digit as z nears zero, where a flat hazard is a legitimate fit.
    public static double RelativeExp(double z) =>
        Math.Abs(z) < 0.01 ? 1 + (z / 2 * (1 + (z / 3 * (1 + (z / 4 * (1 + (z / 5 * (1 + (z / 6))))))))) : (Math.Exp(z) - 1) / z;

    private double Growth(double age) => Math.Exp(Math.Clamp(straight ? level + (slope * (age - start.Age)) : Eta(age), -700, 300));

    private double Eta(double age)
    {
        // A hair forward, so that at an edge the rate is that of the band beginning there.
        double eta = 0, duration = start.DurationAt(age) + 1e-12, year = start.YearAt(age) + 1e-12;
        for (int k = 0; k < structure.Functions.Length; k++)
        {
            if (coefficients[k] != 0) eta += coefficients[k] * structure.Functions[k].At(age, duration, year);
        }
        return eta;
    }
}
