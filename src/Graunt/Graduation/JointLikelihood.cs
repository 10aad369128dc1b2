using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// The problem as section 3.2 of the care paper states it: the penalised likelihood, with the shares as functions of the curves. Its
/// algorithm holds the shares still in each refit, and its fixed point need not exist. This maximum does, and stands in where there is
/// none.
/// </summary>
/// <param name="problem">The curves and data.</param>
/// <param name="weight">The weight of the coherence penalty.</param>
/// <param name="incidence">The coefficients of incidence, which stay as they are.</param>
/// <param name="execution">Runs the differences side by side.</param>
internal sealed class JointLikelihood(CoherentProblem problem, double weight, double[] incidence, Execution execution) : Likelihood
{
    private readonly CoherentLikelihood separate = problem.Separate;

    public override IReadOnlyList<string> Names => separate.Names;

    public override Curvature Curvature => Curvature.Approximate;

    public override double LongestStep => 1;

    /// <summary>The maximum, reached by raising the weight tenfold at a time.</summary>
    public static CoherentSolution Maximise(CoherentProblem problem, double weight, double[] start, Execution execution)
    {
        double[] theta = start[..problem.Curves.MortalitySize], incidence = start[theta.Length..];
        for (double step = Math.Min(1, weight); ; step = Math.Min(10 * step, weight))
        {
            Maximum maximum = Optimiser.Maximise(new JointLikelihood(problem, step, incidence, execution), theta, execution, 2000,
                observedInformation: false);
            theta = maximum.Theta;
            if (step < weight) continue;
            maximum.Require($"The coherent fit at weight {Words.Number(weight)}",
                "Check that general mortality is that of these lives, then try a lower weight, --order 2 or a larger --lambda.");
            return problem.At(weight, [.. theta, .. incidence]) with { IsFixedPoint = false };
        }
    }

    /// <summary>The slope of each age's gap (a column) in each coefficient of mortality (a row).</summary>
    public Matrix GapSlopes(double[] theta) => Jacobian.Of(Gaps, theta, execution).Transpose();

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        double[] gaps = Gaps(theta);
        double value = separate.Evaluate(theta, gradient, information) - (weight * TensorPrimitives.SumOfSquares<double>(gaps) / 2);
        if (gradient is null) return value;
        Matrix slopes = GapSlopes(theta);
        TensorPrimitives.MultiplyAdd(slopes.Times(gaps), -weight, gradient, gradient);
        if (information is not null)
            TensorPrimitives.MultiplyAdd(slopes.Times(slopes.Transpose()).Values, weight, information.Values, information.Values);
        return value;
    }

    private double[] Gaps(double[] theta) => problem.At(weight, [.. theta, .. incidence]).Gaps;
}
