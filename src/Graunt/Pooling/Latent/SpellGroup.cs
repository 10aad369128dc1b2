using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Graunt.Pooling.Latent;

/// <summary>
/// Lives with the same known levels and the same outcome, as columns of vectors padded with weight zero. Ages count from the centre.
/// A row is either one life or a bin of like lives that stands in for them.
/// </summary>
internal sealed class SpellGroup
{
    // Below this, (e^(bx₁) - e^(bx₀)) / b loses its digits, and a slope this small is flat for any purpose.
    private const double FlattestSlope = 1e-7;

    // For lives, the entry and exit ages. For bins, log ∫e^(bx)dx = first + second·b + third·b²/2.
    private readonly Vector<double>[] first, second;
    private readonly Vector<double>[]? third;

    private SpellGroup(int pattern, bool died, double[] weights, double[] exitAges, double[] first, double[] second, double[]? third)
    {
        (Pattern, Died, Weights, ExitAges) = (pattern, died, Pack(weights), Pack(exitAges));
        (this.first, this.second, this.third) = (Pack(first), third is null ? ExitAges : Pack(second), third is null ? null : Pack(third));
    }

    /// <summary>The index of the known levels.</summary>
    public int Pattern { get; }

    public bool Died { get; }

    /// <summary>The lives in each row.</summary>
    public Vector<double>[] Weights { get; }

    public Vector<double>[] ExitAges { get; }

    public static SpellGroup OfLives(int pattern, bool died, double[] entry, double[] exit) =>
        new(pattern, died, Array.ConvertAll(entry, _ => 1.0), exit, entry, exit, null);

    public static SpellGroup OfBins(int pattern, bool died, IReadOnlyList<SpellBin> bins) =>
        new(pattern, died, [.. bins.Select(bin => bin.Lives)], [.. bins.Select(bin => bin.ExitAge)],
            [.. bins.Select(bin => bin.Constant)], [.. bins.Select(bin => bin.Linear)], [.. bins.Select(bin => bin.Quadratic)]);

    public static double Safe(double slope) => Math.Abs(slope) < FlattestSlope ? FlattestSlope : slope;

    /// <summary>∫e^(slope·x)dx over each spell of one vector, and its derivative in the slope, which must be <see cref="Safe"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Integrate(int vector, double slope, out Vector<double> derivative)
    {
        Vector<double> a = first[vector], b = second[vector], integral;
        if (third is not null)
        {
            Vector<double> bend = third[vector] * slope;
            integral = Vector.Exp(a + ((b + (bend * 0.5)) * slope));
            derivative = integral * (b + bend);
            return integral;
        }
        Vector<double> atEntry = Vector.Exp(a * slope), atExit = Vector.Exp(b * slope);
        integral = (atExit - atEntry) * (1 / slope);
        derivative = ((b * atExit) - (a * atEntry) - integral) * (1 / slope);
        return integral;
    }

    private static Vector<double>[] Pack(double[] values)
    {
        var packed = new Vector<double>[(values.Length + Vector<double>.Count - 1) / Vector<double>.Count];
        values.CopyTo(MemoryMarshal.Cast<Vector<double>, double>(packed.AsSpan()));
        return packed;
    }
}
