namespace Graunt.MultiState;

/// <summary>Finds the ages at which two states' mortality changes order.</summary>
internal static class MortalityCrossings
{
    private const int Brackets = 400;

    public static List<MortalityCrossing> Of(MarkovBasis basis, Profile profile, double from, double to, Execution execution)
    {
        MarkovBasis point = basis.At(basis.Draws.Estimates);
        var crossings = new List<MortalityCrossing>();
        for (int first = 0; first < basis.Graph.Living; first++)
        {
            for (int second = 0; second < first; second++)
            {
                Func<double, double> gap = Gap(point, profile, first, second);
                (double Age, double Gap) last = (from, gap(from));
                for (int i = 1; i <= Brackets; i++)
                {
                    double age = from + ((to - from) * i / Brackets), now = gap(age);
                    if (now * last.Gap < 0)
                    {
                        (int lower, int higher) = last.Gap < 0 ? (first, second) : (second, first);
                        crossings.Add(Locate(basis, profile, lower, higher, last.Age, age, execution));
                    }
                    if (now != 0) last = (age, now);
                }
            }
        }
        crossings.Sort((one, other) => one.Age.Value.CompareTo(other.Age.Value));
        return crossings;
    }

    // The log of the ratio of two states' mortality; zero where either has none, or they differ only by rounding.
    private static Func<double, double> Gap(MarkovBasis basis, Profile profile, int first, int second)
    {
        Func<double, double> one = basis.Mortality(first, profile), other = basis.Mortality(second, profile);
        return age => Math.Log(one(age) / other(age)) is var gap && double.IsFinite(gap) && Math.Abs(gap) > 1e-13 ? gap : 0;
    }

    private static MortalityCrossing Locate(MarkovBasis basis, Profile profile, int lower, int higher, double low, double high,
        Execution execution)
    {
        Func<double, double> gap = Gap(basis.At(basis.Draws.Estimates), profile, lower, higher);
        double step = 1e-3 * (high - low);
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = gap(middle) < 0 ? (middle, high) : (low, middle);
        }
        // A smooth crossing moves by the gap's error over its slope.
        double gapError = DeltaMethod.Of(basis, model => [Gap(model, profile, lower, higher)(high)], execution)[0].Error;
        double error = gap(high) - gap(low) > 1e-9 ? 0 : gapError * 2 * step / (gap(high + step) - gap(high - step));
        return new MortalityCrossing(basis.States[lower], basis.States[higher], new Uncertain(high, error).AsNormal());
    }
}
