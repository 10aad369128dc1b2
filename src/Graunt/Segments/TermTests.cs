namespace Graunt.Segments;

/// <summary>A statistic that is chi-square under the hypothesis tested.</summary>
/// <param name="Statistic">Its value.</param>
/// <param name="DegreesOfFreedom">Its degrees of freedom.</param>
public sealed record ChiSquareTest(double Statistic, int DegreesOfFreedom)
{
    /// <summary>The chance of so large a statistic under the hypothesis.</summary>
    public double PValue => Distributions.ChiSquareTail(Statistic, DegreesOfFreedom);

    /// <summary>
    /// vᵀV⁻¹v over some entries, with a degree of freedom for each that is not a combination of the others; null if none is.
    /// </summary>
    internal static ChiSquareTest? Of(double[] values, Matrix covariance, int[] entries)
    {
        var factor = Cholesky.OfSemiDefinite(covariance.Part(entries));
        double[] standardised = factor.SolveLower(values.Take(entries));
        int degrees = entries.Length - factor.Dependent.Count;
        return degrees == 0 ? null : new ChiSquareTest(Vectors.Dot(standardised, standardised), degrees);
    }
}

/// <summary>
/// The tests of one term, or of all together. A test is null where the model has no such test or the data cannot give it.
/// </summary>
/// <param name="Term">The term as it was written, such as <c>area</c>; "all terms" for the whole model.</param>
/// <param name="Wald">That its coefficients are zero, from their covariance.</param>
/// <param name="LikelihoodRatio">That they are zero, from refitting without it. It takes the rows as independent.</param>
/// <param name="ProportionalHazards">That they do not change linearly with age. It takes the rows as independent.</param>
public sealed record TermTests(
    string Term, ChiSquareTest? Wald, ChiSquareTest? LikelihoodRatio = null, ChiSquareTest? ProportionalHazards = null)
{
    internal const string All = "all terms";
}

/// <summary>An effect that is allowed to change with age, at one age.</summary>
/// <param name="Term">The coefficient's name, such as <c>sex=M</c>.</param>
/// <param name="Age">The exact age.</param>
/// <param name="Estimate">Its value there.</param>
public sealed record EffectAtAge(string Term, double Age, Estimate Estimate);
