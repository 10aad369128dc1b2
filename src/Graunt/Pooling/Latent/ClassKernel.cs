using System.Numerics;

namespace Graunt.Pooling.Latent;

/// <summary>Sums the class out of each life's likelihood, a vector of lives at a time. One thread uses an instance.</summary>
internal sealed class ClassKernel(LatentLayout layout)
{
    private readonly int classes = layout.Classes;
    private readonly bool sharedSlope = !layout.AgeInteraction;
    private readonly double[] levels = new double[layout.Classes], slopes = new double[layout.Classes], rates = new double[layout.Classes];
    private readonly double[] constants = new double[layout.Classes];
    private readonly Vector<double>[] integrals = new Vector<double>[layout.Classes], derivatives = new Vector<double>[layout.Classes];
    private readonly Vector<double>[] sums = new Vector<double>[3 * layout.Classes];

    /// <summary>After <see cref="Mix"/>, each class's probability given the lives' outcomes.</summary>
    public Vector<double>[] Posterior { get; } = new Vector<double>[layout.Classes];

    public void SetDraw(ReadOnlySpan<double> draw)
    {
        layout.Lines(draw, levels, slopes);
        for (int group = 0; group < classes; group++)
            (rates[group], slopes[group]) = (Math.Exp(levels[group]), SpellGroup.Safe(slopes[group]));
    }

    /// <summary>Prepares for lives with some outcome and the logarithms of their class weights.</summary>
    public void SetWeights(ReadOnlySpan<double> logWeights, bool died)
    {
        for (int group = 0; group < classes; group++) constants[group] = logWeights[group] + (died ? levels[group] : 0);
    }

    /// <summary>log Σ_g weight_g·μ_g(exit)^died·exp(-∫μ_g) for one vector of lives.</summary>
    public Vector<double> Mix(SpellGroup spells, int vector)
    {
        Vector<double>[] posterior = Posterior;
        Vector<double> deathAge = spells.Died ? spells.ExitAges[vector] : Vector<double>.Zero;
        Vector<double> largest = new(double.MinValue), total = default, integral = default, derivative = default;
        for (int group = 0; group < posterior.Length; group++)
        {
            if (group == 0 || !sharedSlope) integral = spells.Integrate(vector, slopes[group], out derivative);
            (integrals[group], derivatives[group]) = (integral, derivative);
            posterior[group] = new Vector<double>(constants[group]) + (deathAge * slopes[group]) - (integral * rates[group]);
            largest = Vector.MaxNative(largest, posterior[group]);
        }
        // The floor keeps the exponential on its fast path; e^-600 counts for nothing beside the largest term's 1.
        for (int group = 0; group < posterior.Length; group++)
            total += posterior[group] = Vector.Exp(Vector.MaxNative(new Vector<double>(-600), posterior[group] - largest));
        Vector<double> scale = Vector<double>.One / total;
        for (int group = 0; group < posterior.Length; group++) posterior[group] *= scale;
        return largest + Vector.Log(total);
    }

    public double LogLikelihood(SpellGroup spells)
    {
        Vector<double> total = default;
        for (int vector = 0; vector < spells.Weights.Length; vector++) total += spells.Weights[vector] * Mix(spells, vector);
        return Vector.Sum(total);
    }

    /// <summary>The log-likelihood, adding its derivatives in each class's log weight, level and slope.</summary>
    public double LogLikelihood(SpellGroup spells, Span<double> byWeight, Span<double> byLevel, Span<double> bySlope)
    {
        Vector<double> total = default;
        Array.Clear(sums);
        for (int vector = 0; vector < spells.Weights.Length; vector++)
        {
            Vector<double> weight = spells.Weights[vector], deathAge = spells.Died ? spells.ExitAges[vector] : Vector<double>.Zero;
            total += weight * Mix(spells, vector);
            for (int group = 0; group < classes; group++)
            {
                Vector<double> lives = weight * Posterior[group];
                sums[3 * group] += lives;
                sums[(3 * group) + 1] += lives * integrals[group];
                sums[(3 * group) + 2] += lives * (deathAge - (derivatives[group] * rates[group]));
            }
        }
        for (int group = 0; group < classes; group++)
        {
            double lives = Vector.Sum(sums[3 * group]);
            byWeight[group] += lives;
            byLevel[group] += (spells.Died ? lives : 0) - (rates[group] * Vector.Sum(sums[(3 * group) + 1]));
            bySlope[group] += Vector.Sum(sums[(3 * group) + 2]);
        }
        return Vector.Sum(total);
    }
}
