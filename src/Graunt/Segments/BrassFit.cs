namespace Graunt.Segments;

/// <summary>How well a line explains the logits of the crude rates.</summary>
/// <param name="RSquared">The share of their variance that it explains.</param>
/// <param name="AdjustedRSquared">The same, allowing for its two parameters.</param>
/// <param name="FStatistic">The test of a zero slope, on 1 and (ages - 2) degrees of freedom.</param>
/// <param name="PValue">The chance of so large a statistic if the slope were zero.</param>
public sealed record BrassRegression(double RSquared, double AdjustedRSquared, double FStatistic, double PValue);

/// <summary>A Brass table. Its parameters are <c>intercept</c> and <c>slope</c>, and its draws are normal in them.</summary>
public sealed class BrassFit : FittedModel
{
    internal BrassFit(
        BrassBasis basis, Provenance provenance, IEnumerable<Warning> warnings, BrassLine line, IReadOnlyList<GraduationTest> tests)
        : base("brass", basis, provenance, warnings)
    {
        (Line, Tests) = (line, tests);
        Residuals = new SortedDictionary<int, Residual>(line.Counts.Ages.Zip(line.Residuals).ToDictionary()).AsReadOnly();
    }

    /// <summary>The F test and R² of a fit by least squares; null for a fit by likelihood.</summary>
    public BrassRegression? Regression => Line.Regression;

    /// <summary>Actual against expected deaths at each age that has exposure, in order.</summary>
    public IReadOnlyDictionary<int, Residual> Residuals { get; }

    /// <summary>The classical tests of the fit by age.</summary>
    public IReadOnlyList<GraduationTest> Tests { get; }

    internal BrassLine Line { get; }
}
