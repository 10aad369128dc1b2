using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Laws;

/// <summary>The closed form for spells over which log μ is a straight line, as in Gompertz's law. Each vector lane is a spell.</summary>
internal static class ExponentialSpells
{
    // Each term of the three series in Moments over the term before, without z², from the last term back.
    private static readonly (double, double, double)[] Ratios =
        [.. Enumerable.Range(1, 8).Reverse().Select(k => 2.0 * k).Select(n =>
            (1 / (n * (n + 1)), 1 / (n * (n + 3)), (n + 1) / (n * (n - 1) * (n + 3))))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(SpellBlock block, TimeFunction[] functions, bool derivatives)
    {
        // About the middle of a spell, with u from -1 to 1, each time function is level + rise·u.
        Span<Vector<double>> levels = stackalloc Vector<double>[functions.Length], rises = stackalloc Vector<double>[functions.Length];
        for (int i = 0; i < block.Count; i += Vector<double>.Count)
        {
            Vector<double> length = new(block.Length, i), half = length * 0.5, deaths = new(block.Deaths, i), eta = default, rise = default;
            Clocks middle = new Clocks(new(block.Age, i), new(block.Duration, i), new(block.Year, i)).After(half), end = middle.After(half);
            for (int k = 0; k < functions.Length; k++)
            {
                TimeFunction function = functions[k];
                levels[k] = function.At(middle, middle);
                rises[k] = function.Bands.Length == 0 ? half * function.Speed : function.At(end, middle) - levels[k];
                var coefficient = new Vector<double>(block.Coefficients[k], i);
                eta += coefficient * levels[k];
                rise += coefficient * rises[k];
            }

            (Vector<double> m0, Vector<double> m1, Vector<double> m2) = Moments(rise);
            Vector<double> weight = Vector.Exp(eta) * length;
            (m0, m1, m2) = (m0 * weight, m1 * weight, m2 * weight);
            ((deaths * (eta + rise)) - m0).CopyTo(block.Value, i);
            if (!derivatives) continue;

            for (int k = 0, pair = 0; k < functions.Length; k++)
            {
                Vector<double> withLevel = (levels[k] * m0) + (rises[k] * m1), withRise = (levels[k] * m1) + (rises[k] * m2);
                ((deaths * (levels[k] + rises[k])) - withLevel).CopyTo(block.Score[k], i);
                for (int l = 0; l <= k; l++) ((levels[l] * withLevel) + (rises[l] * withRise)).CopyTo(block.Information[pair++], i);
            }
        }
    }

    /// <summary>The means of e^(zu), u·e^(zu) and u²·e^(zu) over u from -1 to 1: sinh z / z and its two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double>, Vector<double>, Vector<double>) Moments(Vector<double> z)
    {
        // The closed forms lose every digit as z nears zero, where a flat hazard is a legitimate fit; the series serve below 1.
        Vector<double> square = z * z, m0 = Vector<double>.One, m1 = m0, m2 = m0;
        foreach ((double r0, double r1, double r2) in Ratios)
        {
            m0 = Vector<double>.One + (m0 * (square * r0));
            m1 = Vector<double>.One + (m1 * (square * r1));
            m2 = Vector<double>.One + (m2 * (square * r2));
        }
        (m1, m2) = (m1 * z * (1.0 / 3), m2 * (1.0 / 3));
        if (!Vector.GreaterThanAny(square, Vector<double>.One)) return (m0, m1, m2);

        Vector<long> small = Vector.LessThanOrEqual(square, Vector<double>.One);
        Vector<double> up = Vector.Exp(z), down = Vector<double>.One / up, inverse = Vector<double>.One / z;
        Vector<double> c0 = (up - down) * 0.5 * inverse, c1 = (((up + down) * 0.5) - c0) * inverse, c2 = c0 - (2 * c1 * inverse);
        return (Vector.ConditionalSelect(small, m0, c0), Vector.ConditionalSelect(small, m1, c1), Vector.ConditionalSelect(small, m2, c2));
    }
}
