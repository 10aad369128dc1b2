using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace Graunt.Forecasting.Projection;

/// <summary>Many futures to a horizon, held by level, so that a cell's rate under all of them is a few vector operations.</summary>
internal sealed class ForecastSample
{
    private const long MostValues = 200_000_000;
    private const int MostProfiles = 24;

    // For each effect, a row for each level and a column for each draw.
    private readonly Matrix[] drawn;

    public ForecastSample(ForecastBasis basis, int horizon, int draws, Execution execution)
    {
        (Basis, Horizon, Draws, Central) = (basis, horizon, draws, basis.Scenario.Through(horizon));
        long levels = Central.Sum(values => values.Length);
        if (levels * draws > MostValues)
            throw new InputException($"{Words.Count(draws)} draws of this model are too many to hold. Ask for "
                + $"{Words.Count(MostValues / levels)} at most.");
        drawn = Array.ConvertAll(Central, values => new Matrix(values.Length, draws));
        const int Block = 64;
        execution.For((draws + Block - 1) / Block, block =>
        {
            for (int draw = block * Block; draw < Math.Min(draws, (block + 1) * Block); draw++)
            {
                double[][] values = basis.Draw(execution.Seed, draw).Scenario.Through(horizon);
                for (int effect = 0; effect < values.Length; effect++)
                {
                    for (int level = 0; level < drawn[effect].Rows; level++) drawn[effect][level, draw] = values[effect][level];
                }
            }
        }, "Paths");
    }

    public ForecastBasis Basis { get; }

    public int Horizon { get; }

    public int Draws { get; }

    /// <summary>Each effect's values on the central path.</summary>
    public double[][] Central { get; }

    private Layout Layout => Basis.Layout;

    /// <summary>Quantiles of one level of an effect; NaN without draws.</summary>
    public double[] EffectQuantiles(int effect, int level, params double[] probabilities) =>
        Quantiles(drawn[effect].Row(level).ToArray(), probabilities);

    /// <summary>The rate over the offset's, or the rate itself without one, on the central path.</summary>
    public double Ratio(int x, int d, int t) => Math.Exp(Layout.Sum(Central, x, d, t) + Shift(x, d, t));

    /// <summary>Quantiles of that ratio; NaN without draws.</summary>
    public double[] RatioQuantiles(int x, int d, int t, params double[] probabilities) =>
        RatioQuantiles(x, d, t, probabilities, new double[Draws], new double[Draws]);

    public IReadOnlyList<ForecastRate> Rates(Execution execution)
    {
        Grid future = Layout.Grid with { FirstYear = Layout.Grid.LastYear + 1, Years = Horizon };
        var limits = new double[future.Count][];
        execution.For(future.Years, year =>
        {
            double[] sum = new double[Draws], product = new double[Draws];
            for (int cell = future.Cell(0, 0, year); cell < future.Cell(0, 0, year + 1); cell++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                (int x, int d, _) = future.Position(cell);
                limits[cell] = RatioQuantiles(x, d, Layout.Grid.Years + year, [0.025, 0.975], sum, product);
            }
        }, "Limits");

        // A structure without age, relative to an offset, still has a rate at each age of the data.
        Grid shown = future with { Ages = Layout.Data.Ages };
        List<ForecastRate> rates = [];
        foreach (Profile profile in Profiles.All(Basis).Take(MostProfiles))
        {
            Func<int, int, double>? offset = Basis.Surface.Offset?.For(profile);
            for (int cell = 0; cell < shown.Count; cell++)
            {
                (int x, int d, int t) = shown.Position(cell);
                (int age, int year, double[] range) = (shown.FirstAge + x, shown.FirstYear + t, limits[future.Holding(x, d, t)]);
                double scale = offset?.Invoke(age, year) ?? 1, rate = scale * Ratio(Math.Min(x, future.Ages - 1), d, Layout.Grid.Years + t);
                rates.Add(new ForecastRate(profile, age, Layout.Structure.Uses(Axis.Duration) ? shown.FirstDuration + d : null, year, rate,
                    Draws > 0 ? scale * range[0] : null, Draws > 0 ? scale * range[1] : null));
            }
        }
        return rates.AsReadOnly();
    }

    private static double[] Quantiles(double[] values, double[] probabilities) =>
        Array.ConvertAll(probabilities, probability => ArrayStatistics.QuantileCustomInplace(values, probability, QuantileDefinition.R7));

    private double Shift(int x, int d, int t) => t < Layout.Grid.Years ? 0 : Basis.Shift(x, d);

    private double[] RatioQuantiles(int x, int d, int t, double[] probabilities, double[] sum, double[] product)
    {
        Array.Fill(sum, Shift(x, d, t));
        foreach (Product term in Layout.Structure.Terms)
        {
            Array.Fill(product, Layout.AgePolynomial(term.AgeDegree, x));
            foreach (int effect in term.Effects)
                TensorPrimitives.Multiply(product, drawn[effect].Row(Layout.Level(effect, x, d, t)), product);
            TensorPrimitives.Add(sum, product, sum);
        }
        return Array.ConvertAll(Quantiles(sum, probabilities), Math.Exp);
    }
}
