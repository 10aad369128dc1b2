namespace Graunt.Tests.Inference;

/// <summary>The one check that a likelihood's derivatives match its difference quotients.</summary>
internal static class DerivativeCheck
{
    public static void Holds(Likelihood likelihood, double[] theta, double tolerance = 1e-6)
    {
        int size = theta.Length;
        var gradient = new double[size];
        Matrix? information = likelihood.Curvature == Curvature.Exact ? new Matrix(size, size) : null;
        double value = likelihood.Evaluate(theta, gradient, information);
        Assert.Equal(value, likelihood.Evaluate(theta, null, null), 1e-10 * (1 + Math.Abs(value)));

        const double Step = 1e-5;
        double scale = 1 + gradient.Max(Math.Abs);
        for (int i = 0; i < size; i++)
        {
            double[] up = [.. theta], down = [.. theta];
            up[i] += Step;
            down[i] -= Step;
            double quotient = (likelihood.Evaluate(up, null, null) - likelihood.Evaluate(down, null, null)) / (2 * Step);
            Assert.True(Math.Abs(quotient - gradient[i]) <= tolerance * scale,
                $"{likelihood.Names[i]}: gradient {gradient[i]}, quotient {quotient}");
        }
        if (information is null) return;

        Matrix quotients = likelihood.InformationByDifferences(theta, Step);
        scale = 1 + quotients.Values.Max(Math.Abs);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                Assert.True(Math.Abs(quotients[i, j] - information[i, j]) <= tolerance * scale,
                    $"{likelihood.Names[i]}, {likelihood.Names[j]}: information {information[i, j]}, quotient {quotients[i, j]}");
            }
        }
    }
}
