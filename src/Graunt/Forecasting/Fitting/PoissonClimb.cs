namespace Graunt.Forecasting.Fitting;

/// <summary>Where one climb of the likelihood ended.</summary>
internal sealed record Summit(double[] Theta, double Deviance, int Iterations, bool Converged);

/// <summary>
/// Maximises the Poisson likelihood by damped Newton steps in all the parameters, each followed by a step in one effect at a time, which
/// keeps to the floor of a curved valley. The shared optimiser would need a dense, non-singular information, and this one is neither.
/// </summary>
internal sealed class PoissonClimb
{
    /// <summary>A log rate below this is on its way to minus infinity.</summary>
    public const double VanishingLogRate = -25;

    private const int MostIterations = 400, OpeningSweeps = 4, ScoringIterations = 3, LeapEvery = 8;
    private const double LeastDamping = 1e-11, MostDamping = 1e8;

    // The Newton decrement is the squared distance to the maximum, in standard errors.
    private const double Close = 1e-8;

    private readonly Predictor predictor;
    private readonly double[] deaths, baseline, logRates, expected, scratch;
    private readonly double saturated, rounding;

    /// <summary>For the deaths and baseline of each of the predictor's cells. It holds working space, so serves one thread.</summary>
    public PoissonClimb(Predictor predictor, double[] deaths, double[] baseline)
    {
        (this.predictor, this.deaths, this.baseline) = (predictor, deaths, baseline);
        (logRates, expected, scratch) = (new double[deaths.Length], new double[deaths.Length], new double[deaths.Length]);
        for (int i = 0; i < deaths.Length; i++)
        {
            if (deaths[i] > 0) saturated += deaths[i] * (Math.Log(deaths[i] / baseline[i]) - 1);
            rounding += 1e-12 * deaths[i];
        }
    }

    /// <summary>Climbs from start number <paramref name="start"/>. The first has nearly flat multipliers; later ones are random.</summary>
    public Summit FromStart(int start, Execution execution)
    {
        Layout layout = predictor.Layout;
        var random = new RandomStream(start == 0 ? 0 : execution.Seed, start, substream: -8);
        var theta = new double[layout.Count];
        foreach (Product term in layout.Structure.Terms)
        {
            for (int factor = 0; factor < term.Effects.Length - 1; factor++)
            {
                double level = start == 0 ? 10 : random.Next(3);
                for (int i = layout.Start(term.Effects[factor]); i < layout.End(term.Effects[factor]); i++)
                    theta[i] = predictor.Known[i] ? level + random.NextNormal() : 0;
            }
        }
        FitLogCrudeRates(theta, random, shuffled: start > 0);
        Evaluate(theta);
        for (int sweep = 0; sweep < OpeningSweeps; sweep++) Sweep(theta);
        return From(theta, execution);
    }

    /// <summary>Climbs from given parameters, which are left as they are.</summary>
    public Summit From(double[] theta, Execution execution)
    {
        double deviance = Evaluate(theta), damping = 1e-6;
        double[] earlier = theta;
        for (int iteration = 1; iteration <= MostIterations && double.IsFinite(deviance); iteration++)
        {
            if (iteration % LeapEvery == 0 && !predictor.Layout.Structure.IsLinear)
            {
                if (iteration > LeapEvery) (theta, deviance) = Leap(earlier, theta, deviance);
                earlier = theta;
            }
            double[] weights = (double[])expected.Clone(), residuals = (double[])deaths.Clone();
            Vectors.Add(residuals, -1, weights);
            double[] gradient = Gradient(theta, residuals);
            for (; ; damping *= 10)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                if (damping > MostDamping) return new(theta, deviance, iteration, Converged: false);
                double[] step = Curvature(theta, weights, iteration > ScoringIterations ? residuals : null, damping).Solve(gradient);
                bool close = Vectors.Dot(step, gradient) < Close && damping < 1e-5;
                Vectors.Add(step, 1, theta);
                double reached = double.IsFinite(Evaluate(step)) ? Sweep(step) : double.NaN;
                if (!(reached <= deviance + rounding))
                {
                    if (close) return new(theta, deviance, iteration, Converged: true);
                    continue;
                }
                if (close) return new(step, reached, iteration, Converged: true);
                (theta, deviance, damping) = (step, reached, Math.Max(damping / 10, LeastDamping));
                break;
            }
        }
        return new(theta, deviance, MostIterations, Converged: false);
    }

    // Near some multipliers, such as flat ones, two terms grow without limit and cancel, and the maximum may lie on the far side of
    // those. Steps only creep towards them. So carry the multipliers on in the direction that they have been taking, by ever more.
    private (double[] Theta, double Deviance) Leap(double[] earlier, double[] theta, double deviance)
    {
        double[] weights = (double[])expected.Clone(), working = (double[])logRates.Clone(), best = theta;
        for (int i = 0; i < working.Length; i++) working[i] += weights[i] > 0 ? (deaths[i] / weights[i]) - 1 : 0;
        var multipliers = new Multipliers(predictor, earlier, theta);
        for (double reach = 1; reach < 300; reach *= 2)
        {
            double[] trial = multipliers.Extend(reach, working, weights);
            double reached = double.IsFinite(Evaluate(trial)) ? Sweep(trial) : double.NaN;
            // A leap towards a rate of zero would flatten the likelihood, and so pass for a maximum where there is none.
            if (reached < deviance && logRates.Min() > VanishingLogRate) (best, deviance) = (trial, reached);
            else if (reach >= 4) break;
        }
        return (best, Evaluate(best));
    }

    // The observed information converges fastest, but away from a maximum it may point downhill; the expected never does.
    private Information Curvature(double[] theta, double[] weights, double[]? residuals, double damping)
    {
        for (double raised = damping; residuals is not null && raised <= damping * 1e4; raised *= 100)
        {
            var observed = new Information(predictor, predictor.Pattern, theta, weights, residuals, raised);
            if (!observed.IsIndefinite) return observed;
        }
        return new Information(predictor, predictor.Pattern, theta, weights, null, damping);
    }

    private double[] Gradient(double[] theta, double[] residuals)
    {
        var gradient = new double[theta.Length];
        foreach (int effect in predictor.AllEffects)
        {
            (int[] index, double[] slope) = (predictor.Index[effect], predictor.Slope(theta, effect, scratch));
            for (int i = 0; i < index.Length; i++) gradient[index[i]] += slope[i] * residuals[i];
        }
        return gradient;
    }

    // Weighted least squares for the last effect of each term in turn. Shuffling varies which product takes up the main trend.
    private void FitLogCrudeRates(double[] theta, RandomStream random, bool shuffled)
    {
        double total = Vectors.Dot(deaths, predictor.Ones), overall = total / Vectors.Dot(baseline, predictor.Ones);
        double[] left = new double[deaths.Length], weights = new double[deaths.Length];
        for (int i = 0; i < left.Length; i++)
        {
            weights[i] = deaths[i] + Math.Min(0.5, overall * baseline[i]);
            left[i] = Math.Log(weights[i] / (baseline[i] + ((weights[i] - deaths[i]) / overall)));
        }
        var terms = (Product[])predictor.Layout.Structure.Terms.Clone();
        if (shuffled && Array.FindIndex(terms, term => !term.IsLinear) is >= 0 and int products) random.Shuffle(terms.AsSpan(products));
        foreach (Product term in terms)
        {
            (int[] index, double[] slope) = (predictor.Index[term.Effects[^1]], predictor.Slope(theta, term.Effects[^1], scratch));
            double[] sums = new double[theta.Length], squares = new double[theta.Length];
            for (int i = 0; i < index.Length; i++)
            {
                sums[index[i]] += weights[i] * slope[i] * left[i];
                squares[index[i]] += weights[i] * slope[i] * slope[i];
            }
            for (int i = 0; i < index.Length; i++)
                left[i] -= slope[i] * (theta[index[i]] = squares[index[i]] > 0 ? sums[index[i]] / squares[index[i]] : 0);
        }
    }

    // Given the other effects, the levels of one share no cell. A Newton step that moves no log rate by more than 1 cannot overshoot.
    private double Sweep(double[] theta)
    {
        double[] step = new double[theta.Length], curvature = new double[theta.Length], steepest = new double[theta.Length];
        foreach (int effect in predictor.AllEffects)
        {
            (int[] index, double[] slope) = (predictor.Index[effect], predictor.Slope(theta, effect, scratch));
            for (int i = 0; i < index.Length; i++)
            {
                step[index[i]] += slope[i] * (deaths[i] - expected[i]);
                curvature[index[i]] += slope[i] * slope[i] * expected[i];
                if (Math.Abs(slope[i]) > steepest[index[i]]) steepest[index[i]] = Math.Abs(slope[i]);
            }
            for (int j = predictor.Layout.Start(effect); j < predictor.Layout.End(effect); j++)
            {
                step[j] = curvature[j] > 0 ? step[j] / Math.Max(curvature[j], Math.Abs(step[j]) * steepest[j]) : 0;
                theta[j] += step[j];
            }
            for (int i = 0; i < index.Length; i++) expected[i] = baseline[i] * Math.Exp(logRates[i] += slope[i] * step[index[i]]);
        }
        return Deviance();
    }

    private double Evaluate(double[] theta)
    {
        predictor.LogRates(theta, logRates, scratch);
        for (int i = 0; i < expected.Length; i++) expected[i] = baseline[i] * Math.Exp(logRates[i]);
        return Deviance();
    }

    private double Deviance() => 2 * (saturated - Vectors.Dot(deaths, logRates) + Vectors.Dot(expected, predictor.Ones));
}
