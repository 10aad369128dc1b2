namespace Graunt.Inference;

/// <summary>What a likelihood can say about its second derivatives.</summary>
internal enum Curvature
{
    /// <summary>It fills in minus its Hessian.</summary>
    Exact,

    /// <summary>It fills in a positive stand-in, such as the expected information or the outer product of scores.</summary>
    Approximate,

    /// <summary>It gives the gradient alone.</summary>
    None,
}

/// <summary>
/// A model, as the optimiser and the covariance routine see it. Its parameters are unconstrained, and centred and scaled so that a change
/// of 1 in any of them is a moderate change.
/// </summary>
internal abstract class Likelihood
{
    /// <summary>The parameters' names, as messages should give them.</summary>
    public abstract IReadOnlyList<string> Names { get; }

    public virtual Curvature Curvature => Curvature.Exact;

    /// <summary>The most that any parameter may move in one step.</summary>
    public virtual double LongestStep => 5;

    /// <summary>
    /// The log-likelihood; NaN or minus infinity where the parameters are impossible. <paramref name="gradient"/> and
    /// <paramref name="information"/> (minus the Hessian, both triangles) arrive zeroed, or null when they are not wanted.
    /// </summary>
    public abstract double Evaluate(double[] theta, double[]? gradient, Matrix? information);

    /// <summary>Minus the Hessian, by central differences of the gradient.</summary>
    public Matrix InformationByDifferences(double[] theta, double step = 1e-4)
    {
        int size = theta.Length;
        var slopes = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            double[] shifted = [.. theta], up = new double[size], down = new double[size];
            shifted[i] = theta[i] + step;
            Evaluate(shifted, up, null);
            shifted[i] = theta[i] - step;
            Evaluate(shifted, down, null);
            for (int j = 0; j < size; j++) slopes[i, j] = (down[j] - up[j]) / (2 * step);
        }
        return Matrix.Of(size, size, (i, j) => (slopes[i, j] + slopes[j, i]) / 2);
    }
}

/// <summary>A likelihood with some parameters held fixed, for profiles and for nested models.</summary>
internal sealed class RestrictedLikelihood(Likelihood full, double[] held, int[] free) : Likelihood
{
    public override IReadOnlyList<string> Names { get; } = [.. free.Select(i => full.Names[i])];

    public override Curvature Curvature => full.Curvature;

    public override double LongestStep => full.LongestStep;

    /// <summary>The free parameters' values in the vector that was given.</summary>
    public double[] Start => held.Take(free);

    /// <summary>The full parameter vector for some values of the free ones.</summary>
    public double[] Expand(double[] theta)
    {
        double[] all = [.. held];
        for (int i = 0; i < free.Length; i++) all[free[i]] = theta[i];
        return all;
    }

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        double[]? allGradient = gradient is null ? null : new double[held.Length];
        Matrix? allInformation = information is null ? null : new Matrix(held.Length, held.Length);
        double value = full.Evaluate(Expand(theta), allGradient, allInformation);
        allGradient?.Take(free).CopyTo(gradient!, 0);
        allInformation?.Part(free).Values.CopyTo(information!.Values, 0);
        return value;
    }
}
