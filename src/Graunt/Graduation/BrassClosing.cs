using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// Closes graduated rates onto a standard table. In each column, logit q = intercept + slope·logit q_standard is fitted to the graduated
/// rates of some ages by weighted least squares. The logits pass linearly from the curve to that relation across those ages, and follow it
/// after.
/// </summary>
/// <param name="Standard">The table's name.</param>
/// <param name="FirstAge">The first of the ages.</param>
/// <param name="Weights">The weight of each of the ages.</param>
/// <param name="Logits">The standard's logit q from the first of the ages to the last of the surface.</param>
internal sealed record BrassClosing(string Standard, int FirstAge, double[] Weights, double[] Logits)
{
    private const int UsualAges = 15;

    public WholeRange Ages => new(FirstAge, FirstAge + Weights.Length - 1);

    /// <summary>The closing of a fit, each age weighted by its expected deaths.</summary>
    public static BrassClosing Of(SplineSolution solution, Basis standard, WholeRange? closeAges)
    {
        SplineAxis axis = solution.Model.Surface.Age;
        Residual[] byAge = solution.Counts.ResidualsByAge(solution.Rates);
        int lastUsed = Array.FindLastIndex(byAge, age => age.Exposure > 0);
        int lastSteady = Array.FindLastIndex(byAge, age => age.Deaths >= GridCounts.SteadyDeaths);
        int last = lastSteady < 2 ? lastUsed : lastSteady;
        WholeRange ages = closeAges ?? new(axis.First + Math.Max(0, last + 1 - UsualAges), axis.First + last);
        if (ages.First < axis.First || ages.Last > axis.First + lastUsed)
        {
            throw new InputException($"--close-ages {ages} goes outside the ages fitted, {axis.First}-{axis.First + lastUsed}. "
                + "Choose ages among those.");
        }
        double[] weights = [.. byAge[(ages.First - axis.First)..(ages.Last + 1 - axis.First)].Select(age => age.Expected)];
        double[] logits = [.. YearlyRates.Of(standard, "--standard", ages.First, axis.Last).Select(Logit)];
        if (!logits.All(double.IsFinite))
            throw new InputException($"The standard has a rate of zero past age {ages.First}, which has no logit. Choose another table.");
        double[] fitted = [.. logits.Take(weights.Length).Where((_, i) => weights[i] > 0)];
        return fitted.Length >= 3 && fitted.Max() - fitted.Min() > 1e-6
            ? new BrassClosing(standard.Name, ages.First, weights, logits)
            : throw new InputException($"Brass's relation needs three ages with data over which the standard varies, and {ages} has fewer. "
                + "Widen --close-ages.");
    }

    /// <summary>The relation in one column of a surface's unclosed rates.</summary>
    public (double Intercept, double Slope) Relation(SplineSurface surface, double[] rates, int column) =>
        Relation(Window(surface, rates, column));

    /// <summary>The closed rates of a surface.</summary>
    public double[] Apply(SplineSurface surface, double[] rates)
    {
        double[] closed = [.. rates];
        for (int column = 0; column < surface.Columns; column++)
        {
            double[] tail = Close(Window(surface, rates, column));
            for (int i = 0; i < tail.Length; i++) closed[Cell(surface, i, column)] = tail[i];
        }
        return closed;
    }

    /// <summary>The variance of each closed log rate, by the delta method. The standard is taken as known.</summary>
    public double[] Variances(SplineSolution solution)
    {
        const double Step = 1e-6;
        SplineSurface surface = solution.Model.Surface;
        double[] variances = [.. solution.Variances];
        for (int column = 0; column < surface.Columns; column++)
        {
            double[] window = Window(surface, solution.Rates, column), closed = Close(window);
            var slopes = new Matrix(closed.Length, window.Length);
            var roots = new double[window.Length][];
            for (int k = 0; k < window.Length; k++)
            {
                double[] moved = Close([.. window.Select((rate, i) => i == k ? rate * Math.Exp(Step) : rate)]);
                var row = new double[surface.Size];
                for (int i = 0; i < closed.Length; i++) slopes[i, k] = Math.Log(moved[i] / closed[i]) / Step;
                surface.AddRow(Cell(surface, k, column), 1, row);
                roots[k] = solution.Factor.SolveLower(row);
            }
            Matrix covariance = Matrix.Of(window.Length, window.Length, (k, l) => TensorPrimitives.Dot<double>(roots[k], roots[l]));
            for (int i = 0; i < closed.Length; i++) variances[Cell(surface, i, column)] = Math.Max(0, covariance.Quadratic(slopes.Row(i)));
        }
        return variances;
    }

    // For q = 1 - e^(-μ), logit q = μ + log q, which does not overflow.
    private static double Logit(double rate) => rate + Math.Log(-MathNet.Numerics.SpecialFunctions.Expm1(-rate));

    /// <summary>The force whose q has this logit.</summary>
    public static double Rate(double logit) => Math.Max(logit, 0) + MathNet.Numerics.SpecialFunctions.Log1p(Math.Exp(-Math.Abs(logit)));

    private int Cell(SplineSurface surface, int index, int column) => ((FirstAge - surface.Age.First + index) * surface.Columns) + column;

    private double[] Window(SplineSurface surface, double[] rates, int column) =>
        [.. Weights.Select((_, i) => rates[Cell(surface, i, column)])];

    private (double Intercept, double Slope) Relation(double[] window)
    {
        double total = Weights.Sum(), meanStandard = Weights.Select((weight, i) => weight * Logits[i]).Sum() / total;
        double mean = 0, products = 0, squares = 0;
        for (int i = 0; i < window.Length; i++)
        {
            double centred = Logits[i] - meanStandard, logit = Logit(window[i]);
            mean += Weights[i] * logit / total;
            products += Weights[i] * centred * logit;
            squares += Weights[i] * centred * centred;
        }
        return (mean - (products / squares * meanStandard), products / squares);
    }

    private double[] Close(double[] window)
    {
        (double intercept, double slope) = Relation(window);
        return [.. Logits.Select(standard => intercept + (slope * standard))
            .Select((brass, i) => Rate(i < window.Length ? double.Lerp(Logit(window[i]), brass, i / (window.Length - 1.0)) : brass))];
    }
}
