using Graunt.Valuation;

namespace Graunt.Segments;

/// <summary>A value on a fitted table, and its spread over the tables refitted to resampled crude rates.</summary>
public sealed class ResampledValue
{
    internal ResampledValue(double value, double[] draws)
    {
        (Value, Mean, Sorted) = (value, draws.Average(), draws);
        Dispersion = value > 0 ? Math.Sqrt(draws.Average(draw => (draw - value) * (draw - value))) / value : null;
        Array.Sort(draws);
    }

    /// <summary>The value on the fitted table.</summary>
    public double Value { get; }

    /// <summary>The mean over the refits.</summary>
    public double Mean { get; }

    /// <summary>The root mean square of the refits' differences from <see cref="Value"/>, as a share of it; null if it is zero.</summary>
    public double? Dispersion { get; }

    internal double[] Sorted { get; }

    /// <summary>A quantile of the refits, for a probability from 0 to 1.</summary>
    public double Quantile(double probability) => probability is >= 0 and <= 1
        ? Distributions.Quantile(Sorted, probability)
        : throw new InputException($"{Words.Number(probability)} is not a probability. Give one from 0 to 1, such as 0.995.");
}

/// <summary>How one method does for one segment.</summary>
/// <param name="Level">The segment.</param>
/// <param name="Method">The method.</param>
/// <param name="BackTest">The segment's actual deaths against those that its table predicts.</param>
/// <param name="RateDispersion">
/// c(ψ): the root mean square difference of the refitted qx from the fitted one, as a share of it, averaged over the ages of the data.
/// It is null if an additive table is not above zero at all of them.
/// </param>
/// <param name="LifeExpectancy">The partial life expectancy.</param>
/// <param name="Liability">A term assurance of 1, paid in the middle of the year of death. Its dispersion is c(Υ).</param>
public sealed record SegmentResult(
    string Level, SegmentMethod Method, Residual BackTest, double? RateDispersion, ResampledValue LifeExpectancy, ResampledValue Liability);

/// <summary>
/// Measures a method's tables by a life expectancy from one age until another, and by an assurance for a term from the same age.
/// </summary>
internal sealed record EstimationRisk(int Age, int Until, int Term, Interest Interest)
{
    private const int UsualTerm = 20;

    public static EstimationRisk For(SegmentCounts counts, StandardTable standard, SegmentOptions options)
    {
        int age = options.Age ?? counts.FirstAge, end = standard.FirstAge + standard.Logits.Length;
        if (age < standard.FirstAge || age >= end)
            throw new InputException($"--age {age} is outside the standard table. Give an age from {standard.FirstAge} to {end - 1}.");
        int dataEnd = counts.FirstAge + counts.Ages, until = options.Until ?? (age < dataEnd ? dataEnd : end);
        if (until <= age || until > end)
            throw new InputException($"--until {until} must be above the age, {age}, and at most {end}, where the standard table ends.");
        int term = options.Term ?? Math.Min(UsualTerm, until - age);
        return term >= 1 && term <= end - age
            ? new EstimationRisk(age, until, term, options.Interest)
            : throw new InputException($"--term {term} must be from 1 to {end - age}, which takes a life aged {age} to the end of the "
                + "standard table.");
    }

    public SegmentResult Measure(SegmentCounts counts, BrassBasis basis, int level)
    {
        Matrix refits = basis.Parameters.Sample!;
        int offset = counts.FirstAge - basis.Standard.FirstAge, start = Age - basis.Standard.FirstAge;
        double[] fitted = basis.Forces(basis.Parameters.Estimates, level);
        double[] discounts = [.. Enumerable.Range(0, Term).Select(year => Interest.Discount(year + 0.5))];
        double[] qx = Array.ConvertAll(fitted[offset..(offset + counts.Ages)], StandardTable.Probability), squares = new double[qx.Length];
        double[] expectancies = new double[refits.Rows], liabilities = new double[refits.Rows];
        for (int draw = 0; draw < refits.Rows; draw++)
        {
            // A negative additive rate counts as it is in c(ψ): taking it as zero would hide part of the error.
            double[] forces = basis.Forces(refits.Row(draw), level);
            for (int i = 0; i < qx.Length; i++) squares[i] += Math.Pow(StandardTable.Probability(forces[offset + i]) - qx[i], 2);
            (expectancies[draw], liabilities[draw]) = Values(forces.AsSpan(start), discounts);
        }

        double[] exposure = [.. counts.Exposure.Row(level)];
        double predicted = exposure.Select((years, i) => years > 0 ? years * Math.Max(fitted[offset + i], 0) : 0).Sum();
        double? dispersion = qx.All(q => q > 0) ? qx.Select((q, i) => Math.Sqrt(squares[i] / refits.Rows) / q).Average() : null;
        (double expectancy, double liability) = Values(fitted.AsSpan(start), discounts);
        return new SegmentResult(counts.Segment.Levels[level], basis.Method,
            new Residual(exposure.Sum(), counts.DeathsOf(level), predicted), dispersion,
            new ResampledValue(expectancy, expectancies), new ResampledValue(liability, liabilities));
    }

    private (double Expectancy, double Liability) Values(ReadOnlySpan<double> forces, double[] discounts)
    {
        double alive = 1, expectancy = 0, liability = 0;
        for (int year = 0; year < Math.Max(Until - Age, Term); year++)
        {
            double force = Math.Max(forces[year], 0), q = StandardTable.Probability(force);
            if (year < Until - Age) expectancy += force > 0 ? alive * q / force : alive;
            if (year < Term) liability += alive * q * discounts[year];
            alive *= 1 - q;
        }
        return (expectancy, liability);
    }
}
