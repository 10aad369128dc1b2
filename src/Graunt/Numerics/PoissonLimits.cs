using MathNet.Numerics;

namespace Graunt.Numerics;

/// <summary>Exact (Garwood) 95% limits for the mean of a Poisson count, which need not be whole.</summary>
internal static class PoissonLimits
{
    private const int LargeCount = 100;

    // Small whole counts recur in most cells of a table. Threads that race to fill a place write the same number.
    private static readonly double[] KnownLower = new double[LargeCount], KnownUpper = new double[LargeCount];

    public static double Lower(double count) => count > 0 ? Quantile(KnownLower, count, 0.025, -Distributions.Z95) : 0;

    public static double Upper(double count) => Quantile(KnownUpper, count + 1, 0.975, Distributions.Z95);

    /// <summary>The quantile of the gamma distribution with unit scale.</summary>
    private static double Quantile(double[] known, double shape, double probability, double z)
    {
        if (shape >= LargeCount) return CornishFisher(shape, z);
        int whole = (int)shape;
        if (whole != shape) return Solve(shape, probability);
        return known[whole] > 0 ? known[whole] : known[whole] = Solve(shape, probability);
    }

    // Its relative error is below 1e-9 from a shape of 100.
    private static double CornishFisher(double shape, double z)
    {
        double root = Math.Sqrt(shape), z2 = z * z;
        return shape + (z * root) + ((z2 - 1) / 3) + (z * (z2 - 7) / (36 * root)) - (((((3 * z2) + 7) * z2) - 16) / (810 * shape))
            + (z * ((((9 * z2) + 256) * z2) - 433) / (38880 * shape * root))
            + (((((((12 * z2) - 243) * z2) - 923) * z2) + 1472) / (204120 * shape * shape));
    }

    // P(a, x) = x^a e^-x S / Gamma(a + 1), where S sums x^n / ((a + 1)...(a + n)). As log P is concave in log x, with slope a / S,
    // Newton's steps climb to the root from the lower bound that leaving out e^-x S gives.
    private static double Solve(double shape, double probability)
    {
        double target = Math.Log(probability) + SpecialFunctions.GammaLn(shape + 1), logX = target / shape, step = 1;
        while (step > 1e-9)
        {
            double x = Math.Exp(logX), sum = 1, term = 1;
            if (x == 0) break;
            for (int n = 1; term > 1e-17 * sum; n++) sum += term *= x / (shape + n);
            step = (target - ((shape * logX) - x + Math.Log(sum))) * sum / shape;
            logX += step;
        }
        return Math.Exp(logX);
    }
}
