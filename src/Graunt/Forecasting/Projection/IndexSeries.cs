namespace Graunt.Forecasting.Projection;

/// <summary>
/// One estimated time series, next = Mean + Persistence·(last - Mean) + Drift + noise. An index such as k(duration, year) has a series for
/// each duration. Steps are measured between estimated years only, so years missing from the data do not dilute them.
/// </summary>
internal sealed class IndexSeries
{
    /// <summary>An autoregression must stay below 1 to have a mean to return to.</summary>
    public const double MostPersistence = 0.99;

    private readonly Layout layout;
    private readonly int steps, span;

    public IndexSeries(Surface surface, int effect, int column, IndexModel model, double[] values)
    {
        (layout, Effect, Column, Model) = (surface.Layout, effect, column, model);
        Grid shape = layout.Shape(effect);
        Width = shape.Ages * shape.Durations;
        int[] times = Rows.Where(shape.Years, t => surface.Known[layout.Start(effect) + Level(t)]);
        // A series with no data of its own was filled from its neighbours.
        if (times.Length == 0) times = Rows.Where(shape.Years, _ => true);
        int[] ends = Rows.Where(times.Length, i => i > 0 && (model != IndexModel.Ar1 || times[i] == times[i - 1] + 1));
        (steps, span) = (ends.Length, times[^1] - times[0]);
        int degrees = steps - (model == IndexModel.Ar1 ? 2 : model == IndexModel.Drift ? 1 : 0);
        if (degrees < 1)
        {
            throw new InputException($"The index {Name} has {Words.Count(steps, "step")} from year to year, too few to estimate the model "
                + $"'{IndexModels.Names[(int)model]}' and its noise. Fit more years, or choose a simpler model with --index.");
        }

        if (model == IndexModel.Drift) Drift = (At(times[^1]) - At(times[0])) / span;
        if (model == IndexModel.Ar1)
        {
            Mean = times.Average(At);
            double squares = ends.Sum(i => Math.Pow(At(times[i - 1]) - Mean, 2));
            double products = ends.Sum(i => (At(times[i - 1]) - Mean) * (At(times[i]) - Mean));
            Persistence = squares > 0 ? Math.Clamp(products / squares, -MostPersistence, MostPersistence) : 0;
        }
        Noise = new double[shape.Years];
        foreach (int i in ends)
        {
            int gap = times[i] - times[i - 1];
            Noise[times[i]] = (At(times[i]) - Mean - (Persistence * (At(times[i - 1]) - Mean)) - (Drift * gap)) / Math.Sqrt(gap * degrees);
        }

        double At(int t) => values[Level(t)];
    }

    public int Effect { get; }

    /// <summary>The series' place among the ages and durations of its effect.</summary>
    public int Column { get; }

    /// <summary>The number of series in its effect.</summary>
    public int Width { get; }

    public IndexModel Model { get; }

    public double Drift { get; }

    public double Mean { get; }

    public double Persistence { get; } = 1;

    /// <summary>The past noise in each year, scaled so that products of two series sum to their covariance.</summary>
    public double[] Noise { get; }

    /// <summary>The standard deviation of a year's noise.</summary>
    public double Volatility => Math.Sqrt(Noise.Sum(noise => noise * noise));

    /// <summary>The standard error of the drift, or of an autoregression's mean, per unit of volatility.</summary>
    public double TrendError => Model switch
    {
        IndexModel.Drift => 1 / Math.Sqrt(span),
        // The mean of a short, persistent series is no less sure than one value of it.
        IndexModel.Ar1 => Math.Min(1 / ((1 - Persistence) * Math.Sqrt(steps + 1)), 1 / Math.Sqrt(1 - (Persistence * Persistence))),
        _ => 0,
    };

    public double PersistenceError => Math.Sqrt((1 - (Persistence * Persistence)) / steps);

    /// <summary><c>k</c>, or <c>k[2]</c> for the series of one age or duration.</summary>
    public string Name => layout.Name(Effect, Column) is var level && level.LastIndexOf(',') is >= 0 and int comma
        ? level[..comma] + "]"
        : layout.Effects[Effect].Name;

    public int Level(int time) => (time * Width) + Column;
}
