namespace Graunt.Inference;

/// <summary>Actual against expected deaths in one part of the data.</summary>
/// <param name="Exposure">Central exposure in years.</param>
/// <param name="Deaths">Actual deaths.</param>
/// <param name="Expected">The deaths that the model expects.</param>
public readonly record struct Residual(double Exposure, double Deaths, double Expected)
{
    /// <summary>
    /// The signed square root of the Poisson deviance: about standard normal where the model holds and deaths are not few.
    /// </summary>
    public double DevianceResidual => Math.CopySign(Math.Sqrt(Deviance(Deaths, Expected)), Deaths - Expected);

    /// <summary>2 (d log(d/e) - (d - e)).</summary>
    internal static double Deviance(double deaths, double expected) =>
        Math.Max(0, 2 * ((deaths > 0 ? deaths * Math.Log(deaths / expected) : 0) - (deaths - expected)));

    internal Residual Plus(Residual other) => new(Exposure + other.Exposure, Deaths + other.Deaths, Expected + other.Expected);
}
