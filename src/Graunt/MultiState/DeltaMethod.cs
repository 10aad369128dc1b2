namespace Graunt.MultiState;

/// <summary>A value and its standard error, which is zero or NaN where it has none.</summary>
internal readonly record struct Uncertain(double Value, double Error)
{
    private bool IsKnown => !(Error > 0 && double.IsFinite(Value));

    public Estimate AsNormal() => IsKnown ? Estimate.Known(Value) : Estimate.Normal(Value, Error);

    /// <summary>With limits that are symmetric in the logarithm.</summary>
    public Estimate AsPositive()
    {
        double spread = Math.Exp(Distributions.Z95 * Error / Value);
        return IsKnown || Value <= 0 ? Estimate.Known(Value) : new Estimate(Value, Error, Value / spread, Value * spread);
    }

    /// <summary>With limits that are symmetric in the log odds.</summary>
    public Estimate AsShare()
    {
        if (IsKnown || Value is <= 0 or >= 1 - 1e-12) return Estimate.Known(Math.Clamp(Value, 0, 1));
        double against = (1 - Value) / Value, spread = Math.Exp(Distributions.Z95 * Error / (Value * (1 - Value)));
        return new Estimate(Value, Error, 1 / (1 + (against * spread)), 1 / (1 + (against / spread)));
    }
}

/// <summary>Standard errors of any smooth results of a model, from their slopes along the columns of the root of its covariance.</summary>
internal static class DeltaMethod
{
    // In standard errors: small enough for a straight line, and large beside rounding.
    private const double Step = 1e-5;

    public static Uncertain[] Of(MarkovBasis basis, Func<MarkovBasis, double[]> results, Execution execution)
    {
        double[] estimates = basis.Draws.Estimates, values = results(basis.At(estimates));
        Matrix directions = basis.Draws.Covariance is { } covariance
            ? Cholesky.OfSemiDefinite(covariance, 1e-14).Lower.Transpose()
            : new(0, 0);
        double[] variances = execution.Sum(directions.Rows, values.Length, (direction, _, squares) =>
        {
            if (directions[direction, direction] == 0) return;
            double[] shifted = [.. estimates];
            for (int i = 0; i < shifted.Length; i++) shifted[i] += Step * directions[direction, i];
            double[] moved = results(basis.At(shifted));
            for (int i = 0; i < moved.Length; i++) squares[i] += Math.Pow((moved[i] - values[i]) / Step, 2);
        }, blockSize: 1);
        var uncertain = new Uncertain[values.Length];
        for (int i = 0; i < values.Length; i++) uncertain[i] = new Uncertain(values[i], Math.Sqrt(variances[i]));
        return uncertain;
    }
}
