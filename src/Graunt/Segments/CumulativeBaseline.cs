namespace Graunt.Segments;

/// <summary>The cumulative hazard, up to and including an age, of a life at every reference level and with every number at zero.</summary>
/// <param name="Stratum">The stratum; empty if the model has none.</param>
/// <param name="Age">The exact age. For cells it is the end of the year of age.</param>
/// <param name="Deaths">The deaths since the stratum's previous point.</param>
/// <param name="Jump">The rise in the cumulative hazard since then.</param>
/// <param name="CumulativeHazard">Its value, with limits on the log scale that allow for the error in the coefficients.</param>
public sealed record BaselinePoint(Profile Stratum, double Age, double Deaths, double Jump, Estimate CumulativeHazard);

/// <summary>
/// Breslow's estimator Σ d/S, or Efron's with its own S. Its variance is Σ d/S² + gᵀVg, where g = Σ (x₀ − x̄)·d/S is its slope in the
/// coefficients.
/// </summary>
internal sealed class CumulativeBaseline(
    RiskSets sets, PartialLikelihood state, Profile[] strata, double[] origin, double[] theta, Matrix covariance, double[]? copies)
{
    // Only what the baseline needs is kept, so that a fit does not hold on to a number for every row.
    private readonly double[] ages = sets.Weights is null ? sets.Ages : Array.ConvertAll(sets.Ages, age => age + 1);
    private readonly double[] deaths = state.Deaths, denominators = state.Denominators;
    private readonly int[] stratumStart = sets.StratumStart, eventStart = sets.EventStart;
    private readonly double[][] means = state.Means;

    /// <summary>The number of ages at which it jumps, over all strata.</summary>
    public int Jumps => ages.Length;

    /// <summary>The baseline of each stratum that has deaths, at some rising ages or else at each of its jumps.</summary>
    public List<BaselinePoint> At(double[]? chosen)
    {
        var points = new List<BaselinePoint>();
        double risk = Math.Exp(Vectors.Dot(origin, theta));
        for (int stratum = 0; stratum < strata.Length; stratum++)
        {
            int set = stratumStart[stratum], end = stratumStart[stratum + 1];
            double total = 0, variance = 0;
            var slope = new double[theta.Length];
            foreach (double age in set == end ? [] : chosen ?? ages[set..end])
            {
                int first = eventStart[set];
                while (set < end && ages[set] <= age + AgeGrid.Near) set++;
                double died = 0, jump = 0;
                for (int i = first; i < eventStart[set]; i++)
                {
                    double step = deaths[i] / denominators[i];
                    (died, jump, variance) = (died + deaths[i], jump + step, variance + ((copies?[i] ?? 1) * step / denominators[i]));
                    for (int j = 0; j < slope.Length; j++) slope[j] += step * (origin[j] - means[j][i]);
                }
                total += jump;
                double error = Math.Sqrt(variance + covariance.Quadratic(slope));
                double spread = total > 0 ? Math.Exp(Distributions.Z95 * error / total) : 1;
                points.Add(new BaselinePoint(strata[stratum], age, died, risk * jump,
                    new Estimate(risk * total, risk * error, risk * total / spread, risk * total * spread)));
            }
        }
        return points;
    }
}
