using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// Solves θ = F(θ), where F is one round of the care paper's Algorithm 1 or 2: project the shares from the curves θ, and refit the curves
/// to them.
/// </summary>
/// <remarks>
/// The paper's plain rounds come first, so that of several fixed points it is theirs that is found. At large weights they circle it without
/// closing in, since each curve's move shifts the shares under the other, and Newton's method on F(θ) - θ finishes the work.
/// </remarks>
internal sealed class FixedPoint
{
    private const int PlainRounds = 8, MostAttempts = 4, MostNewtonSteps = 30;
    private const double Settled = 1e-7, LongestStep = 1;

    private readonly CoherentProblem problem;
    private readonly Execution execution;
    private readonly double weight;
    private readonly double[] incidence;

    private FixedPoint(CoherentProblem problem, double weight, double[] incidence, Execution execution) =>
        (this.problem, this.weight, this.incidence, this.execution) = (problem, weight, incidence, execution);

    /// <summary>The fixed point that the rounds lead to from some coefficients, or null if they lead to none.</summary>
    public static CoherentSolution? Find(CoherentProblem problem, double weight, double[] start, Execution execution)
    {
        int size = problem.Curves.MortalitySize;
        var search = new FixedPoint(problem, weight, start[size..], execution);
        Round? round = search.Refit(start[..size], start[..size]);
        for (int attempt = 1; attempt <= MostAttempts; attempt++)
        {
            // After a failure of Newton's method, shorter strides lead somewhere new from which to try it.
            for (int i = 0; i < PlainRounds && round?.Distance >= Settled; i++)
                round = search.Refit(Along(round.From, round.Move, 1.0 / attempt), round.Fitted);
            if (round is null) break;
            round = search.Newton(round);
            if (round.Distance < Settled) return problem.At(weight, [.. round.Fitted, .. search.incidence]);
        }
        return null;
    }

    private static double[] Along(double[] from, double[] step, double length) =>
        [.. from.Select((value, i) => value + (length * step[i]))];

    private CoherentLikelihood Likelihood(double[] projected) => problem.Likelihood(weight, [.. projected, .. incidence]);

    private Round? Refit(double[] from, double[] guess) =>
        Optimiser.Maximise(Likelihood(from), guess, execution, mostIterations: 500) is { Converged: true } maximum
            ? new Round(from, maximum.Theta, maximum.Information)
            : null;

    // Steps while they bring the fixed point nearer. One slope serves for as long as it keeps cutting the distance sharply.
    private Round Newton(Round round)
    {
        Matrix? inverse = null;
        for (int step = 0; step < MostNewtonSteps && round.Distance >= Settled; step++)
        {
            bool fresh = inverse is null;
            inverse ??= InverseSlope(round);
            Round? next = inverse is null ? null : Step(round, inverse.Times(round.Move), attempts: fresh ? 5 : 1);
            if (next is null && fresh) break;
            if (!(next?.Distance < 0.3 * round.Distance)) inverse = null;
            round = next ?? round;
        }
        return round;
    }

    private Round? Step(Round round, double[] step, int attempts)
    {
        double length = Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)));
        for (int attempt = 0; attempt < attempts; attempt++, length /= 2)
        {
            Round? next = Refit(Along(round.From, step, length), round.Fitted);
            if (next?.Distance < 0.97 * round.Distance) return next;
        }
        return null;
    }

    // The refit holds its gradient g at zero, so F' = H⁻¹·∂g/∂θ for its information H, and (I - F')⁻¹ = (H - ∂g/∂θ)⁻¹·H.
    private Matrix? InverseSlope(Round round)
    {
        Matrix slope = Jacobian.Of(projected =>
        {
            var gradient = new double[projected.Length];
            Likelihood(projected).Evaluate(round.Fitted, gradient, null);
            return gradient;
        }, round.From, execution);
        TensorPrimitives.Subtract<double>(round.Information.Values, slope.Values, slope.Values);
        return Jacobian.Invert(slope)?.Times(round.Information);
    }

    /// <summary>The curves that projected the shares, and those refitted to them with their information.</summary>
    private sealed record Round(double[] From, double[] Fitted, Matrix Information)
    {
        public double[] Move { get; } = Along(Fitted, From, -1);

        public double Distance => TensorPrimitives.Norm<double>(Move);
    }
}
