namespace Graunt.Forecasting.Fitting;

/// <summary>
/// The normal approximation to the error of constrained estimates. An error from the singular information is slid along directions that
/// change no rate until it meets the constraints, so the full covariance matrix is never formed.
/// </summary>
internal sealed class NormalError
{
    /// <summary>The standard error of a log rate that leaves the rate unknown to a factor of several hundred.</summary>
    private const double WeakError = 3;

    /// <summary>
    /// A draw that is within this many standard errors of its target, over all its parameters together, needs no correction.
    /// </summary>
    private const double NegligibleMisfit = 0.5;

    private const int MostCorrections = 3, TrialDraws = 8;

    private readonly Predictor predictor;
    private readonly double[] theta, weights;
    private readonly Information information;
    private readonly List<Slide> stated, steady;
    private readonly Lazy<double[]> logRates;
    private readonly Lazy<bool> isCurved;

    /// <summary>For estimates that meet the constraints, and each cell's information about its own log rate.</summary>
    public NormalError(Predictor predictor, double[] theta, double[] weights, ConstraintList constraints)
    {
        (this.predictor, this.theta, this.weights) = (predictor, theta, weights);
        information = new Information(predictor, predictor.Pattern, theta, weights);
        List<double[]> directions = information.NullSpace();
        (stated, steady) = (Pair(constraints.Stated, directions), Pair(constraints.Steady, directions));
        Unconstrained = information.Size - information.Rank - steady.Count;
        logRates = new(() => predictor.LogRates(theta));
        isCurved = new(() => Enumerable.Range(0, TrialDraws).Select(trial => DrawMove(new RandomStream(0, trial)))
            .Average(move => Vectors.Norm(Misfit(Plus(logRates.Value, information.Change(move)), Plus(theta, move)))) > NegligibleMisfit);
    }

    /// <summary>The number of directions that neither the data nor the constraints determine.</summary>
    public int Unconstrained { get; }

    /// <summary>
    /// Parameters whose log rates have normal errors. Where two effects of a product are both unsure, the product of their errors would
    /// bias the rates, so further moves take it out.
    /// </summary>
    public double[] Draw(RandomStream random)
    {
        double[] move = DrawMove(random), draw = Plus(theta, move);
        if (!isCurved.Value) return draw;
        double[] target = Plus(logRates.Value, information.Change(move));
        if (predictor.Layout.Effects.Count(effect => effect.IsIndex) > 1) return WithTheRestFitted(draw, target);
        double[] misfit = Misfit(target, draw);
        for (int step = 0; step < MostCorrections && Vectors.Norm(misfit) > NegligibleMisfit; step++)
        {
            double[] next = Plus(draw, Constrain(information.Colour((double[])misfit.Clone()))), left = Misfit(target, next);
            if (!(Vectors.Norm(left) < Vectors.Norm(misfit))) break;
            (draw, misfit) = (next, left);
        }
        return draw;
    }

    /// <summary>
    /// Each parameter's standard error under the stated constraints, and whether its error leaves some rate all but unknown.
    /// </summary>
    public (double[] StandardErrors, bool[] Weak) Summarise()
    {
        List<double[]> statedRows = stated.ConvertAll(slide => information.Whiten(slide.Row));
        List<double[]> steadyRows = steady.ConvertAll(slide => information.Whiten(slide.Row));
        double[] errors = new double[theta.Length], unit = new double[theta.Length], steepest = Steepest();
        var weak = new bool[theta.Length];
        foreach (int parameter in predictor.Pattern.Order)
        {
            unit[parameter] = 1;
            double[] white = information.Whiten(unit);
            unit[parameter] = 0;
            errors[parameter] = Error((double[])white.Clone(), parameter, stated, statedRows);
            weak[parameter] = !(Error(white, parameter, steady, steadyRows) * steepest[parameter] < WeakError);
        }
        return (errors, weak);
    }

    private static double[] Plus(double[] left, double[] right)
    {
        var sum = (double[])left.Clone();
        Vectors.Add(sum, 1, right);
        return sum;
    }

    // Two indices can be large and all but cancel. A small error in a multiplier then upsets the rates by more than small moves can mend.
    private double[] WithTheRestFitted(double[] draw, double[] target)
    {
        (double[] fitted, Information linear) = Multipliers.FitTheRest(predictor, draw, target, weights);
        foreach (Slide slide in Pair(steady.ConvertAll(slide => slide.Row), linear.NullSpace()))
            Vectors.Add(fitted, Vectors.Dot(slide.Row, theta) - Vectors.Dot(slide.Row, fitted), slide.Direction);
        return fitted;
    }

    private double[] DrawMove(RandomStream random)
    {
        var white = new double[information.Size];
        for (int i = 0; i < white.Length; i++) white[i] = random.NextNormal();
        return Constrain(information.Colour(white));
    }

    private double[] Constrain(double[] move)
    {
        foreach (Slide slide in steady) Vectors.Add(move, -Vectors.Dot(slide.Row, move), slide.Direction);
        return move;
    }

    // The part of the gap from some target log rates that the parameters could close, in standard errors.
    private double[] Misfit(double[] target, double[] draw)
    {
        double[] gap = predictor.LogRates(draw);
        for (int i = 0; i < gap.Length; i++) gap[i] = target[i] - gap[i];
        return information.Whiten(information.Score(gap));
    }

    private static double Error(double[] white, int parameter, List<Slide> slides, List<double[]> whiteRows)
    {
        for (int i = 0; i < slides.Count; i++) Vectors.Add(white, -slides[i].Direction[parameter], whiteRows[i]);
        return Vectors.Norm(white);
    }

    // Gauss-Jordan elimination, so that each direction changes its own constraint by 1 and no other.
    private static List<Slide> Pair(List<double[]> rows, List<double[]> directions)
    {
        List<double[]> left = directions.ConvertAll(direction => (double[])direction.Clone());
        List<Slide> slides = [];
        foreach (double[] row in rows)
        {
            (double[]? best, double cosine) = (null, 1e-9);
            foreach (double[] direction in left)
            {
                double own = Math.Abs(Vectors.Dot(row, direction)) / (Vectors.Norm(row) * Vectors.Norm(direction));
                if (own > cosine) (best, cosine) = (direction, own);
            }
            if (best is null) continue;
            left.Remove(best);
            Vectors.Scale(best, 1 / Vectors.Dot(row, best));
            foreach (double[] direction in left) Vectors.Add(direction, -Vectors.Dot(row, direction), best);
            foreach (Slide slide in slides) Vectors.Add(slide.Direction, -Vectors.Dot(row, slide.Direction), best);
            slides.Add(new Slide(row, best));
        }
        return slides;
    }

    private double[] Steepest()
    {
        double[] steepest = new double[theta.Length], slope = new double[predictor.Count];
        foreach (int effect in predictor.AllEffects)
        {
            int[] index = predictor.Index[effect];
            predictor.Slope(theta, effect, slope);
            for (int i = 0; i < index.Length; i++) steepest[index[i]] = Math.Max(steepest[index[i]], Math.Abs(slope[i]));
        }
        return steepest;
    }

    private sealed record Slide(double[] Row, double[] Direction);
}
