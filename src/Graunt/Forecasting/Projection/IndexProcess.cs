namespace Graunt.Forecasting.Projection;

/// <summary>Series on one time axis, years or cohorts, whose noise is jointly normal.</summary>
internal sealed class IndexProcess
{
    private readonly Matrix root;

    private IndexProcess(IndexSeries[] series)
    {
        Series = series;
        Covariance = Matrix.Of(series.Length, series.Length, (i, j) => Vectors.Dot(series[i].Noise, series[j].Noise));
        root = Cholesky.OfSemiDefinite(Covariance, 1e-9).Lower;
    }

    public IndexSeries[] Series { get; }

    /// <summary>The sample covariance of the yearly noise. It is singular where there are more series than years.</summary>
    public Matrix Covariance { get; }

    /// <summary>
    /// The process of the period indices and that of the cohort effects, where the structure has them. They are independent.
    /// </summary>
    public static IndexProcess[] Estimate(Surface surface, IndexModel[] models, double[][] values)
    {
        List<IndexSeries> periods = [], cohorts = [];
        for (int effect = 0; effect < values.Length; effect++)
        {
            (Effect vector, Grid shape) = (surface.Layout.Effects[effect], surface.Layout.Shape(effect));
            for (int column = 0; vector.IsIndex && column < shape.Ages * shape.Durations; column++)
                (vector.Has(Axis.Year) ? periods : cohorts).Add(new IndexSeries(surface, effect, column, models[effect], values[effect]));
        }
        return [.. new[] { periods, cohorts }.Where(series => series.Count > 0).Select(series => new IndexProcess([.. series]))];
    }

    /// <summary>
    /// Fills the future of each series in values that have room for so many years; without a stream, with the central path. A longer path
    /// from the same stream begins with the shorter.
    /// </summary>
    public void Project(double[][] values, int years, RandomStream? random, bool withTrendError)
    {
        int count = Series.Length, past = Series[0].Noise.Length;
        double[] normals = new double[count], noise = new double[count], constant = new double[count], persistence = new double[count];
        if (random is not null && withTrendError) DrawNoise(random, normals, noise);
        for (int i = 0; i < count; i++)
        {
            IndexSeries series = Series[i];
            double error = series.TrendError * noise[i];
            persistence[i] = series.Persistence;
            if (series.Model == IndexModel.Ar1 && random is not null && withTrendError)
            {
                double drawn = series.Persistence + (series.PersistenceError * random.NextNormal());
                persistence[i] = Math.Clamp(drawn, -IndexSeries.MostPersistence, IndexSeries.MostPersistence);
            }
            constant[i] = series.Model == IndexModel.Ar1 ? (series.Mean + error) * (1 - persistence[i]) : series.Drift + error;
        }
        for (int t = past; t < past + years; t++)
        {
            if (random is not null) DrawNoise(random, normals, noise);
            for (int i = 0; i < count; i++)
            {
                double[] path = values[Series[i].Effect];
                path[Series[i].Level(t)] = constant[i] + (persistence[i] * path[Series[i].Level(t - 1)]) + noise[i];
            }
        }
    }

    private void DrawNoise(RandomStream random, double[] normals, double[] noise)
    {
        for (int i = 0; i < normals.Length; i++)
        {
            normals[i] = random.NextNormal();
            noise[i] = Vectors.Dot(root.Row(i)[..(i + 1)], normals);
        }
    }
}
