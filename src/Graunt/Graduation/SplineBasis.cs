namespace Graunt.Graduation;

/// <summary>
/// Graduated rates, each constant over its cell of whole age and duration or year. Beyond the first and last duration or year, the nearest
/// holds.
/// </summary>
/// <param name="surface">The grid and its basis functions.</param>
/// <param name="axes">What the surface's columns are.</param>
/// <param name="theta">The coefficients.</param>
/// <param name="precision">The inverse of their covariance; null for a draw.</param>
/// <param name="closing">The closing onto a standard table, which every draw goes through afresh.</param>
/// <param name="dataAges">The exact ages between which there was data.</param>
internal sealed class SplineBasis(SplineSurface surface, BasisAxes axes, double[] theta, BandMatrix? precision, BrassClosing? closing,
    (double From, double To)? dataAges) : Basis
{
    private readonly Lazy<BandCholesky?> factor = new(() => precision is null ? null : BandCholesky.Of(precision));

    public SplineSurface Surface => surface;

    public double[] Theta => theta;

    public BandMatrix? Precision => precision;

    public BrassClosing? Closing => closing;

    /// <summary>The force in each cell of the surface.</summary>
    public double[] Rates { get; } = closing?.Apply(surface, surface.Rates(theta)) ?? surface.Rates(theta);

    public override string Name => (surface.Age.KnotSpacing is null ? "Whittaker-Henderson graduation" : "P-spline graduation")
        + (axes == BasisAxes.Duration ? " by age and duration" : axes == BasisAxes.Year ? " by age and year" : "");

    public override BasisAxes Axes => axes;

    public override DrawKind DrawKind => precision is null ? DrawKind.None : DrawKind.Normal;

    public override double FirstAge => surface.Age.First;

    public override double FinalAge => surface.Age.Last + 1;

    internal override (double From, double To)? DataAges => dataAges;

    /// <summary>The force met by a life that crosses the cells of a surface.</summary>
    public static StepHazard Along(SplineSurface surface, double[] rates, BasisAxes axes, Position start) =>
        StepHazard.Along(start, axes, surface.Age.Last + 1, (age, duration, year) =>
            rates[(surface.Age.Nearest(age) * surface.Columns) + surface.Across.Nearest(axes == BasisAxes.Year ? year : duration)]);

    internal override Hazard Follow(Profile profile, Position start) => Along(surface, Rates, axes, start);

    internal override Basis Draw(long seed, int index)
    {
        if (precision is null) return this;
        var random = new RandomStream(seed, index, substream: -1);
        double[] draw = factor.Value!.SolveUpper(Array.ConvertAll(theta, _ => random.NextNormal()));
        for (int i = 0; i < draw.Length; i++) draw[i] += theta[i];
        return new SplineBasis(surface, axes, draw, null, closing, dataAges);
    }
}
