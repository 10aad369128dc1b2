using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>The fixed point for one weight: the coefficients of <see cref="CareCurves"/>, the shares that they project, and Σ r².</summary>
internal sealed record CoherentSolution(double Weight, double[] Theta, CareRates Rates, StateShares Shares, double Error);

/// <summary>Everything that defines a coherent fit apart from its weight.</summary>
/// <param name="Curves">The curves.</param>
/// <param name="Parts">The data and smoothing of each curve that is fitted, in the order of the coefficients.</param>
/// <param name="General">General mortality at each age.</param>
/// <param name="ProjectFrom">The number, counted from the first age, of the last age whose observed shares are used.</param>
/// <param name="Projection">How the later shares are projected.</param>
internal sealed record CoherentProblem(CareCurves Curves, PenalisedPoisson[] Parts, double[] General, int ProjectFrom, ShareProjection Projection)
{
    private const int MostRounds = 500;
    private const double Settled = 1e-7;

    private readonly StateShares observed = StateShares.Observed(Parts[0].Counts, Parts[1].Counts);

    public StateShares Shares(CareRates rates) => observed.Project(ProjectFrom, rates, Projection);

    /// <summary>The care paper's equation 14.</summary>
    public CoherentSolution At(double weight, double[] theta)
    {
        CareRates rates = Curves.Rates(theta);
        StateShares shares = Shares(rates);
        double error = Rows.Where(General.Length, shares.Covers).Sum(age => Math.Pow(shares.Implied(age, rates.Active, rates.Disabled) - General[age], 2));
        return new CoherentSolution(weight, theta, rates, shares, error);
    }

    /// <summary>
    /// The care paper's Algorithms 1 and 2: project the shares from the curves, refit the curves to the shares, and repeat until neither moves.
    /// The rounds can swing from side to side or crawl, so each goes only as far as Aitken's rule expects the fixed point to be.
    /// </summary>
    public CoherentSolution Solve(double weight, double[] start, Execution execution)
    {
        int size = Curves.MortalitySize;
        double[] projected = [.. start], fitted = start[..size], move = new double[size], last = new double[size], change = new double[size];
        double stride = 1;
        for (int round = 0; round < MostRounds; round++)
        {
            var likelihood = new CoherentLikelihood(Parts[0], Parts[1], General, Shares(Curves.Rates(projected)), weight);
            fitted = Optimiser.Maximise(likelihood, fitted, execution, mostIterations: 1000).Require($"The coherent fit at weight {Words.Number(weight)}", Advice).Theta;
            TensorPrimitives.Subtract<double>(fitted, projected.AsSpan(0, size), move);
            if (Math.Abs(TensorPrimitives.MaxMagnitude<double>(move)) < Settled) return At(weight, [.. fitted, .. start.AsSpan(size)]);
            TensorPrimitives.Subtract<double>(move, last, change);
            double aitken = -stride * TensorPrimitives.Dot<double>(last, change) / TensorPrimitives.SumOfSquares<double>(change);
            stride = aitken > 0 ? Math.Clamp(aitken, 0.02, 2) : 1;
            TensorPrimitives.MultiplyAdd(move, stride, projected.AsSpan(0, size), projected.AsSpan(0, size));
            (last, move) = (move, last);
        }
        throw new FitException($"The coherent fit at weight {Words.Number(weight)} did not converge: the projected shares were still moving after "
            + $"{MostRounds} rounds. {Advice}");
    }

    /// <summary>What is zero at the fixed point: the slope of each penalised likelihood, at the shares that the coefficients themselves project.</summary>
    public double[] Score(double weight, double[] theta)
    {
        int size = Curves.MortalitySize;
        CareRates rates = Curves.Rates(theta);
        double[] mortality = new double[size], incidence = new double[theta.Length - size];
        new CoherentLikelihood(Parts[0], Parts[1], General, Shares(rates), weight).Evaluate(theta[..size], mortality, null);
        if (Parts.Length > 2) Parts[2].Evaluate(theta.AsSpan(size), rates.Incidence, incidence, null);
        return [.. mortality, .. incidence];
    }

    private static string Advice => "Check that general mortality is that of these lives, or lower the weight, or give active mortality --order 1.";
}
