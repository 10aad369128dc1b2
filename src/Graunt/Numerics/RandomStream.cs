using System.Numerics;

namespace Graunt.Numerics;

/// <summary>
/// A xoshiro256** generator named by a seed and a stream. Give each draw, chain or life a stream of its own, and results will not depend
/// on the threads that run them. It is a <see cref="Random"/>, so Math.NET's samplers (gamma, Poisson, binomial) accept it.
/// </summary>
internal sealed class RandomStream : Random
{
    private ulong s0, s1, s2, s3;
    private double spareNormal = double.NaN;

    public RandomStream(long seed, long stream = 0, long substream = 0) : base(0)
    {
        s0 = Mix(Mix(Mix((ulong)seed) ^ (ulong)stream) ^ (ulong)substream);
        s1 = Mix(s0);
        s2 = Mix(s1);
        s3 = Mix(s2);
    }

    /// <summary>One step of SplitMix64: nearby inputs give unrelated outputs.</summary>
    public static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    /// <summary>Uniform on (0, 1), never either end.</summary>
    public override double NextDouble() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    public double NextExponential() => -Math.Log(NextDouble());

    public double NextNormal()
    {
        double normal = spareNormal;
        spareNormal = double.NaN;
        if (!double.IsNaN(normal)) return normal;
        double radius = Math.Sqrt(2 * NextExponential());
        (double sin, double cos) = Math.SinCos(Math.Tau * NextDouble());
        spareNormal = radius * sin;
        return radius * cos;
    }

    /// <summary>An index drawn in proportion to the weights.</summary>
    public int NextIndex(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights) total += weight;
        double left = NextDouble() * total;
        int last = 0;
        for (int i = 0; i < weights.Length && left > 0; i++)
        {
            if (weights[i] > 0) (last, left) = (i, left - weights[i]);
        }
        return last;
    }

    protected override double Sample() => NextDouble();

    private ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s1 * 5, 7) * 9, shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }
}
