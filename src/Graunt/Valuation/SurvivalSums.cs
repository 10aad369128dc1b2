using System.Buffers;

namespace Graunt.Valuation;

/// <summary>The mean and variance of a present value under one set of rates.</summary>
internal readonly record struct Moments(double Mean, double Variance)
{
    // Benefits are never negative, so anything below zero is rounding.
    public static Moments FromSquare(double mean, double meanSquare) => new(Math.Max(mean, 0), Math.Max(meanSquare - (mean * mean), 0));
}

/// <summary>Payoffs on one survival curve, which is evaluated once at all their ages. They may start from different ages on it.</summary>
internal sealed class SurvivalSums
{
    // Past this integral of the force, survival from the youngest age is too small to divide by.
    private const double Underflow = 300;

    private readonly double[] ages;
    private readonly (int Start, double[] Weights, double[] SquareWeights)[] sums;

    public SurvivalSums(params IReadOnlyList<Payoff> payoffs)
    {
        ages = DistinctAges(payoffs);
        sums = [.. payoffs.Select(payoff =>
        {
            int start = Array.BinarySearch(ages, payoff.Age), at = 0;
            double[] weights = new double[ages.Length - start], squareWeights = new double[ages.Length - start];
            foreach ((double age, double weight, double squareWeight) in payoff.Terms)
            {
                while (ages[start + at] < age) at++;
                weights[at] += weight;
                squareWeights[at] += squareWeight;
            }
            return (start, weights, squareWeights);
        })];
    }

    /// <summary>The rising ages at which the curve is needed.</summary>
    public ReadOnlySpan<double> Ages => ages;

    /// <summary>Survival from the first of some rising ages to each of them.</summary>
    public static void Survival(Hazard hazard, ReadOnlySpan<double> ages, Span<double> survival)
    {
        hazard.Cumulative(ages, survival);
        Vectors.Exp(survival, -1);
    }

    /// <summary>Each payoff's moments under a force of mortality.</summary>
    public void Evaluate(Hazard hazard, Span<Moments> results)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(2 * ages.Length);
        Span<double> survival = rented.AsSpan(0, ages.Length);
        Survival(hazard, ages, survival);
        for (int i = 0; i < sums.Length; i++)
        {
            int start = sums[i].Start;
            Span<double> onwards = survival[start..];
            if (!(onwards[0] > Math.Exp(-Underflow)))
            {
                onwards = rented.AsSpan(ages.Length, onwards.Length);
                Survival(hazard, ages.AsSpan(start), onwards);
            }
            results[i] = Sum(i, onwards);
        }
        ArrayPool<double>.Shared.Return(rented);
    }

    /// <summary>One payoff's moments, given survival at the ages from its own start onwards.</summary>
    public Moments Sum(int payoff, ReadOnlySpan<double> survival) => Moments.FromSquare(
        Vectors.Dot(sums[payoff].Weights, survival) / survival[0],
        Vectors.Dot(sums[payoff].SquareWeights, survival) / survival[0]);

    /// <summary>One payoff's weights in its mean, from its own start onwards.</summary>
    public ReadOnlySpan<double> Weights(int payoff) => sums[payoff].Weights;

    private static double[] DistinctAges(IReadOnlyList<Payoff> payoffs)
    {
        List<double> all = [];
        foreach (Payoff payoff in payoffs)
        {
            all.Add(payoff.Age);
            foreach ((double age, _, _) in payoff.Terms) all.Add(age);
        }
        if (payoffs.Count > 1) all.Sort();
        int count = 0;
        for (int i = 0; i < all.Count; i++)
        {
            if (i == 0 || all[i] > all[count - 1]) all[count++] = all[i];
        }
        return [.. all[..count]];
    }
}
