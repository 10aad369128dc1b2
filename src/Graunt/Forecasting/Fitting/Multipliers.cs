namespace Graunt.Forecasting.Fitting;

/// <summary>
/// The way that a climb has turned the multipliers, which are all but the last effect of each product. Given them, the log rates are
/// linear in the other effects, which least squares can therefore supply however far the multipliers are moved.
/// </summary>
internal sealed class Multipliers
{
    private readonly Predictor predictor;
    private readonly double[] theta, turn;

    public Multipliers(Predictor predictor, double[] earlier, double[] theta)
    {
        (this.predictor, this.theta, turn) = (predictor, theta, new double[theta.Length]);
        Layout layout = predictor.Layout;
        foreach (int effect in predictor.AllEffects.Except(predictor.LastEffects.Effects))
        {
            // A multiplier's length is arbitrary, so only the change at right angles to it counts.
            double squares = 0, products = 0;
            for (int j = layout.Start(effect); j < layout.End(effect); j++)
                (squares, products) = (squares + (theta[j] * theta[j]), products + (theta[j] * earlier[j]));
            for (int j = layout.Start(effect); products != 0 && j < layout.End(effect); j++)
                turn[j] = theta[j] - (earlier[j] * squares / products);
        }
    }

    /// <summary>The parameters with the multipliers turned so many times as far again, and the rest fitted to some log rates.</summary>
    public double[] Extend(double reach, double[] logRates, double[] weights) =>
        FitTheRest(predictor, [.. theta.Select((value, j) => value + (reach * turn[j]))], logRates, weights).Theta;

    /// <summary>Keeps the multipliers of some parameters, and fits the other effects to log rates by weighted least squares.</summary>
    public static (double[] Theta, Information Information) FitTheRest(Predictor predictor, double[] theta, double[] logRates,
        double[] weights)
    {
        double[] missing = predictor.LogRates(theta);
        for (int i = 0; i < missing.Length; i++) missing[i] = logRates[i] - missing[i];
        var linear = new Information(predictor, predictor.LastEffects, theta, weights);
        return ([.. theta.Zip(linear.Solve(linear.Score(missing)), (value, correction) => value + correction)], linear);
    }
}
