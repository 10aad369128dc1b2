using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>The fit at one weight.</summary>
/// <param name="Weight">The weight of the coherence penalty.</param>
/// <param name="Theta">The coefficients of <see cref="CareCurves"/>.</param>
/// <param name="Rates">Their rates.</param>
/// <param name="Shares">The shares that those project.</param>
/// <param name="Gaps">Implied less general mortality at each age; zero where there is no exposure.</param>
internal sealed record CoherentSolution(double Weight, double[] Theta, CareRates Rates, StateShares Shares, double[] Gaps)
{
    /// <summary>
    /// Whether it is the fixed point of the care paper's algorithm, and not the maximum of <see cref="JointLikelihood"/>.
    /// </summary>
    public bool IsFixedPoint { get; init; } = true;

    /// <summary>The care paper's equation 14.</summary>
    public double Error => TensorPrimitives.SumOfSquares<double>(Gaps);
}

/// <summary>Everything that defines a coherent fit apart from its weight.</summary>
/// <param name="curves">The curves.</param>
/// <param name="parts">The data and smoothing of each curve that is fitted, in the order of the coefficients.</param>
/// <param name="general">General mortality at each age.</param>
/// <param name="projectFrom">The number, counted from the first age, of the last age whose observed shares are used.</param>
/// <param name="projection">How the later shares are projected.</param>
internal sealed class CoherentProblem(CareCurves curves, PenalisedPoisson[] parts, double[] general, int projectFrom,
    ShareProjection projection)
{
    private readonly StateShares observed = StateShares.Observed(parts[0].Counts, parts[1].Counts);

    public CareCurves Curves => curves;

    public PenalisedPoisson[] Parts => parts;

    public double[] General => general;

    public int ProjectFrom => projectFrom;

    /// <summary>The likelihood of the two mortality curves without coherence.</summary>
    public CoherentLikelihood Separate => new(parts[0], parts[1], general, observed, 0);

    /// <summary>The same problem with other deaths.</summary>
    public CoherentProblem With(PenalisedPoisson[] resampled) => new(curves, resampled, general, projectFrom, projection);

    /// <summary>The likelihood of the two mortality curves, with the shares held at those that some coefficients project.</summary>
    public CoherentLikelihood Likelihood(double weight, double[] theta) =>
        new(parts[0], parts[1], general, observed.Project(projectFrom, curves.Rates(theta), projection), weight);

    public CoherentSolution At(double weight, double[] theta)
    {
        CareRates rates = curves.Rates(theta);
        StateShares shares = observed.Project(projectFrom, rates, projection);
        var gaps = new double[general.Length];
        for (int age = 0; age < gaps.Length; age++)
            gaps[age] = shares.Covers(age) ? shares.Implied(age, rates.Active, rates.Disabled) - general[age] : 0;
        return new CoherentSolution(weight, theta, rates, shares, gaps);
    }

    /// <summary>
    /// The equations that a solution makes zero, as a function of all the coefficients: the slope of each penalised likelihood.
    /// </summary>
    public Func<double[], double[]> Score(CoherentSolution solution, Execution execution)
    {
        int size = curves.MortalitySize;
        double weight = solution.Weight;
        Matrix? slopes = solution.IsFixedPoint
            ? null
            : new JointLikelihood(this, weight, solution.Theta[size..], execution).GapSlopes(solution.Theta[..size]);
        return theta =>
        {
            double[] mortality = new double[size], incidence = new double[theta.Length - size];
            (slopes is null ? Likelihood(weight, theta) : Separate).Evaluate(theta[..size], mortality, null);
            if (slopes is not null) TensorPrimitives.MultiplyAdd(slopes.Times(At(weight, theta).Gaps), -weight, mortality, mortality);
            if (parts.Length > 2) parts[2].Evaluate(theta.AsSpan(size), curves.Incidence!.Rates(theta.AsSpan(size)), incidence, null);
            return [.. mortality, .. incidence];
        };
    }
}
