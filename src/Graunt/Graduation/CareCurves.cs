namespace Graunt.Graduation;

/// <summary>
/// The forces of a care model at each whole age. Disabled mortality has a cell for each duration; recovery is null if there is none.
/// </summary>
internal sealed record CareRates(double[] Active, double[] Disabled, double[] Incidence, double[]? Recovery)
{
    public int Durations => Disabled.Length / Active.Length;
}

/// <summary>
/// The curves of a care model, all on the same ages. Its coefficients are those of active mortality, then of disabled mortality, then of
/// incidence if that was graduated.
/// </summary>
/// <param name="Active">The spline of active mortality.</param>
/// <param name="Disabled">The spline of disabled mortality, with a column for each duration.</param>
/// <param name="Incidence">The spline of incidence; null if it is known.</param>
/// <param name="KnownIncidence">The incidence at each age, if it is known.</param>
/// <param name="Recovery">The force of recovery at each age; null if there is none.</param>
internal sealed record CareCurves(SplineSurface Active, SplineSurface Disabled, SplineSurface? Incidence, double[]? KnownIncidence,
    double[]? Recovery)
{
    public SplineAxis Ages => Active.Age;

    public BasisAxes DisabledAxes => Disabled.Columns > 1 ? BasisAxes.Duration : BasisAxes.None;

    /// <summary>The number of coefficients of the two mortality curves.</summary>
    public int MortalitySize => Active.Size + Disabled.Size;

    public int Size => MortalitySize + (Incidence?.Size ?? 0);

    public CareRates Rates(ReadOnlySpan<double> theta) => new(
        Active.Rates(theta[..Active.Size]), Disabled.Rates(theta[Active.Size..MortalitySize]),
        KnownIncidence ?? Incidence!.Rates(theta[MortalitySize..]), Recovery);
}
