namespace Graunt.Inference;

/// <summary>Point estimates with their uncertainty: none, a normal approximation, or a stored sample.</summary>
internal sealed class ParameterDraws
{
    private readonly Matrix? root;

    private ParameterDraws(double[] estimates, DrawKind kind, Matrix? covariance, Matrix? sample)
    {
        (Estimates, Kind, Covariance, Sample) = (estimates, kind, covariance, sample);
        root = covariance is null ? null : Cholesky.OfSemiDefinite(covariance, 1e-14).Lower;
    }

    public double[] Estimates { get; }

    public DrawKind Kind { get; }

    /// <summary>The covariance behind normal draws.</summary>
    public Matrix? Covariance { get; }

    /// <summary>The stored draws, one a row.</summary>
    public Matrix? Sample { get; }

    /// <summary>The number of stored draws; null if there is no end to them.</summary>
    public int? Count => Sample?.Rows;

    public static ParameterDraws Known(double[] estimates) => new(estimates, DrawKind.None, null, null);

    public static ParameterDraws Normal(double[] estimates, Matrix covariance) => new(estimates, DrawKind.Normal, covariance, null);

    public static ParameterDraws Stored(double[] estimates, IReadOnlyList<double[]> draws, DrawKind kind) =>
        new(estimates, kind, null, new Matrix(draws.Count, estimates.Length, [.. draws.SelectMany(draw => draw)]));

    /// <summary>Draw number <paramref name="index"/>. A stored sample is gone through in order, whatever the seed.</summary>
    public double[] Draw(long seed, int index)
    {
        if (Sample is not null) return Sample.Row(index % Sample.Rows).ToArray();
        if (root is null) return Estimates;
        var random = new RandomStream(seed, index, substream: -1);
        double[] draw = root.Times(Array.ConvertAll(Estimates, _ => random.NextNormal()));
        for (int i = 0; i < draw.Length; i++) draw[i] += Estimates[i];
        return draw;
    }

    /// <summary>One parameter with its standard error and limits.</summary>
    public Estimate Summarise(int index) =>
        Sample is { } sample
            ? Estimate.FromDraws(Estimates[index], Enumerable.Range(0, sample.Rows).Select(row => sample[row, index]).ToArray())
        : Covariance is { } covariance && covariance[index, index] > 0
            ? Estimate.Normal(Estimates[index], Math.Sqrt(covariance[index, index]))
        : Estimate.Known(Estimates[index]);
}
