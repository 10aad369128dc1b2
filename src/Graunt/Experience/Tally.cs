namespace Graunt.Experience;

/// <summary>Deaths against exposure, with each life counted once or weighted by its amount.</summary>
public readonly record struct Tally
{
    /// <summary>The deaths, or the sum of their amounts.</summary>
    public double Deaths { get; internal init; }

    /// <summary>Central exposure in years of age, or the sum of amount times exposure.</summary>
    public double Exposure { get; internal init; }

    /// <summary>The deaths that a basis expects of this exposure; null if none was given.</summary>
    public double? Expected { get; internal init; }

    /// <summary>
    /// The crude force of mortality; null without exposure. Its limits are exact Poisson ones by lives, and scaled ones by amounts.
    /// </summary>
    public Estimate? Rate => Ratio(Exposure, SquaredExposure);

    /// <summary>Deaths over expected deaths, with limits that take the basis as known; null where no deaths are expected.</summary>
    public Estimate? ActualOverExpected => Ratio(Expected ?? 0, SquaredExpected);

    /// <summary>Exposure weighted by squared amounts; by lives, the exposure itself.</summary>
    internal double SquaredExposure { get; init; }

    internal double SquaredExpected { get; init; }

    // Deaths have mean r * weighted and variance r * squared, as has a Poisson count of lumps of size squared / weighted.
    private Estimate? Ratio(double weighted, double squared)
    {
        if (!(weighted > 0 && squared > 0)) return null;
        double lump = squared / weighted, count = Deaths / lump, scale = lump / weighted;
        return new Estimate(Deaths / weighted, Math.Sqrt(count) * scale, PoissonLimits.Lower(count) * scale,
            PoissonLimits.Upper(count) * scale);
    }
}
