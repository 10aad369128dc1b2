using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.Laws;

/// <summary>A law's own functions of age.</summary>
internal enum AgeShape
{
    One,
    Logarithm,
    HermiteLevel,
    HermiteSlope,
    HermiteOldest,
}

/// <summary>The three clocks of some lives, a life to a lane.</summary>
internal readonly record struct Clocks(Vector<double> Age, Vector<double> Duration, Vector<double> Year)
{
    public Vector<double> this[TimeAxis axis] => axis == TimeAxis.Age ? Age : axis == TimeAxis.Duration ? Duration : Year;

    public Clocks After(Vector<double> years) => new(Age + years, Duration + years, Year + years);
}

/// <summary>
/// What a coefficient multiplies as a life ages: a shape in age, times any slopes and bands on the time axes, less a centre, over a scale.
/// </summary>
/// <param name="Shape">The shape in age.</param>
/// <param name="Slopes">The axes whose values multiply it.</param>
/// <param name="Bands">The bands outside which it is zero.</param>
/// <param name="HermiteFrom">The age at which the Hermite cubic starts.</param>
internal sealed record TimeFunction(AgeShape Shape, TimeAxis[] Slopes, BandPart[] Bands, double HermiteFrom)
{
    public const double HermiteTo = 110;

    public double Centre { get; init; }

    public double Scale { get; init; } = 1;

    /// <summary>Whether it is a straight line in time between the edges of bands.</summary>
    public bool IsLinear => Shape == AgeShape.One && Slopes.Length <= 1;

    /// <summary>Its change a year, where it is linear and has no bands.</summary>
    public double Speed => Slopes.Length == 1 ? 1 / Scale : 0;

    public bool SameAs(TimeFunction other) =>
        Shape == other.Shape && Slopes.SequenceEqual(other.Slopes) && Bands.SequenceEqual(other.Bands);

    public double At(double age, double duration, double year)
    {
        double value = Shape switch
        {
            AgeShape.One => 1,
            AgeShape.Logarithm => Math.Log(age),
            _ => Hermite(new Vector<double>(age))[0],
        };
        foreach (TimeAxis axis in Slopes) value *= Clock(axis);
        foreach (BandPart band in Bands) value *= band.Of(Clock(band.Axis!.Value));
        return (value - Centre) / Scale;

        double Clock(TimeAxis axis) => axis == TimeAxis.Age ? age : axis == TimeAxis.Duration ? duration : year;
    }

    /// <summary>
    /// Its value now. Bands are read at the middle of the spell, so that a death on an edge belongs to the band that it ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> At(in Clocks now, in Clocks middle) => IsLinear && Bands.Length == 0
        ? ((Slopes.Length == 0 ? Vector<double>.One : now[Slopes[0]]) - new Vector<double>(Centre)) * (1 / Scale)
        : Curved(now, middle);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Curved(in Clocks now, in Clocks middle)
    {
        Vector<double> value = Shape switch
        {
            AgeShape.One => Vector<double>.One,
            AgeShape.Logarithm => Vector.Log(now.Age),
            _ => Hermite(now.Age),
        };
        foreach (TimeAxis axis in Slopes) value *= now[axis];
        foreach (BandPart band in Bands)
        {
            Vector<double> clock = middle[band.Axis!.Value];
            Vector<long> inside =
                Vector.GreaterThanOrEqual(clock, new Vector<double>(band.From)) & Vector.LessThan(clock, new Vector<double>(band.To));
            value = Vector.ConditionalSelect(inside, value, Vector<double>.Zero);
        }
        return (value - new Vector<double>(Centre)) * (1 / Scale);
    }

    // With t running from 0 to 1: h00 = 1 - h01, h01 = t²(3 - 2t), and h10 = t(1 - t)² in years, so that its coefficient is a slope a year.
    private Vector<double> Hermite(Vector<double> age)
    {
        Vector<double> one = Vector<double>.One;
        Vector<double> t =
            Vector.Min(Vector.Max((age - new Vector<double>(HermiteFrom)) / (HermiteTo - HermiteFrom), Vector<double>.Zero), one);
        Vector<double> oldest = t * t * ((3 * one) - (2 * t));
        return Shape == AgeShape.HermiteOldest ? oldest : Shape == AgeShape.HermiteLevel
            ? one - oldest : t * (one - t) * (one - t) * (HermiteTo - HermiteFrom);
    }
}
