namespace Graunt.Inference;

/// <summary>Where the optimiser stopped.</summary>
/// <param name="Theta">The parameters.</param>
/// <param name="Value">The log-likelihood there.</param>
/// <param name="Information">Minus the Hessian there; only an approximation to it if the observed information was not asked for.</param>
/// <param name="Iterations">The steps taken.</param>
/// <param name="Failure">Why this is not a maximum, or null if it is one.</param>
internal sealed record Maximum(double[] Theta, double Value, Matrix Information, int Iterations, string? Failure)
{
    public bool Converged => Failure is null;

    /// <summary>This maximum, or a <see cref="FitException"/> that names the model and gives the advice.</summary>
    public Maximum Require(string model, string advice) =>
        Converged ? this : throw new FitException($"{model} did not converge: {Failure}. {advice}");
}

/// <summary>The one maximiser: damped Newton steps with a line search, and BFGS updates where a likelihood has no exact Hessian.</summary>
internal static class Optimiser
{
    // The Newton decrement gᵀH⁻¹g is the squared distance to the maximum in standard errors, whatever the parameters' units.
    private const double Close = 1e-12, CloseEnoughIfStalled = 1e-6;

    private const int UsualSteps = 8;

    /// <summary>
    /// Climbs from a start. With <paramref name="observedInformation"/> false, an inexact Hessian is not recomputed at the end.
    /// Given a <paramref name="stage"/>, it reports its steps as progress.
    /// </summary>
    public static Maximum Maximise(Likelihood likelihood, double[] start, Execution execution, int mostIterations = 300,
        bool observedInformation = true, string? stage = null)
    {
        bool exact = likelihood.Curvature == Curvature.Exact;
        Point point = Point.At(likelihood, [.. start], likelihood.Curvature != Curvature.None);
        Matrix curvature = point.Information ?? likelihood.InformationByDifferences(point.Theta);
        if (!point.IsFinite) return new(point.Theta, point.Value, curvature, 0, "the likelihood is not finite at the starting values");

        bool refreshed = false;
        for (int iteration = 0; ; iteration++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            if (stage is not null) execution.Report(stage, iteration, UsualSteps * ((iteration / UsualSteps) + 1));
            (double[] step, Matrix damped) = Direction(curvature, point.Gradient);
            double decrement = Vectors.Dot(step, point.Gradient);
            if (decrement < (exact ? Close : 100 * Close)) return Stop(iteration, null);
            if (iteration >= mostIterations)
                return Stop(iteration, decrement < CloseEnoughIfStalled ? null : StillMoving(likelihood, step, iteration));

            if (Search(likelihood, point, step, decrement, exact) is { } next)
            {
                // Approximate curvature is the better guide far from the maximum, and BFGS near it.
                curvature = next.Information ?? Update(damped, point, next);
                (point, refreshed) = (next, false);
            }
            else if (exact || refreshed || decrement < CloseEnoughIfStalled)
            {
                return Stop(iteration, decrement < CloseEnoughIfStalled
                    ? null : "no step improves the likelihood, yet its slope is not zero");
            }
            else
            {
                (curvature, refreshed) = (likelihood.InformationByDifferences(point.Theta), true);
            }
        }

        Maximum Stop(int iterations, string? failure) => new(point.Theta, point.Value,
            exact || refreshed || !observedInformation || failure is not null
                ? curvature
                : likelihood.InformationByDifferences(point.Theta), iterations, failure);
    }

    private static Point? Search(Likelihood likelihood, Point from, double[] step, double decrement, bool exact)
    {
        bool wantInformation = exact || (likelihood.Curvature == Curvature.Approximate && decrement > 10);
        double rounding = 1e-14 * (Math.Abs(from.Value) + 1);
        double length = Math.Min(1, likelihood.LongestStep / Vectors.Largest(step));
        for (int attempt = 0; attempt < 30; attempt++, length /= attempt < 4 ? 2 : 4)
        {
            double[] theta = [.. from.Theta];
            Vectors.Add(theta, length, step);
            double enough = from.Value + (1e-4 * length * decrement) - (attempt == 0 ? rounding : -rounding);
            // The full step nearly always holds, so it is worth getting its derivatives in the same pass.
            if (attempt > 0 && !(likelihood.Evaluate(theta, null, null) >= enough)) continue;
            Point next = Point.At(likelihood, theta, wantInformation);
            if (next.IsFinite && next.Value >= enough) return next;
        }
        return null;
    }

    // Levenberg's remedy: add to the diagonal until the matrix is positive definite, so that the step goes uphill.
    private static (double[] Step, Matrix Damped) Direction(Matrix curvature, double[] gradient)
    {
        double[] diagonal = curvature.Diagonal();
        double floor = 1e-10 * Math.Max(1e-3, diagonal.Select(Math.Abs).DefaultIfEmpty().Max());
        Matrix damped = curvature;
        for (double damping = 1e-9; damping < 1e16; damping *= 8)
        {
            if (Cholesky.Of(damped) is { } factor) return (factor.Solve(gradient), damped);
            damped = curvature.Copy();
            for (int i = 0; i < diagonal.Length; i++) damped[i, i] += damping * Math.Max(Math.Abs(diagonal[i]), floor);
        }
        return (gradient, Matrix.Identity(gradient.Length));
    }

    // BFGS, with Powell's blend of the gradient's change so that the matrix stays positive definite.
    private static Matrix Update(Matrix curvature, Point from, Point to)
    {
        int size = from.Theta.Length;
        double[] move = [.. to.Theta], change = [.. from.Gradient];
        Vectors.Add(move, -1, from.Theta);
        Vectors.Add(change, -1, to.Gradient);
        double[] predicted = curvature.Times(move);
        double expected = Vectors.Dot(move, predicted), seen = Vectors.Dot(move, change);
        if (!(expected > 0)) return curvature;
        if (seen < 0.2 * expected)
        {
            double blend = 0.8 * expected / (expected - seen);
            for (int i = 0; i < size; i++) change[i] = (blend * change[i]) + ((1 - blend) * predicted[i]);
            seen = 0.2 * expected;
        }
        return Matrix.Of(size, size, (i, j) => curvature[i, j] + (change[i] * change[j] / seen) - (predicted[i] * predicted[j] / expected));
    }

    private static string StillMoving(Likelihood likelihood, double[] step, int iterations)
    {
        double largest = step.Max(Math.Abs);
        string moving = Words.List(likelihood.Names.Where((_, i) => Math.Abs(step[i]) > largest / 3).Distinct(), most: 5);
        return $"after {iterations} steps the estimates of {moving} were still moving";
    }

    private sealed record Point(double[] Theta, double Value, double[] Gradient, Matrix? Information)
    {
        public bool IsFinite =>
            double.IsFinite(Value) && Gradient.All(double.IsFinite) && Information?.Values.All(double.IsFinite) != false;

        public static Point At(Likelihood likelihood, double[] theta, bool withInformation)
        {
            var gradient = new double[theta.Length];
            Matrix? information = withInformation ? new Matrix(theta.Length, theta.Length) : null;
            return new Point(theta, likelihood.Evaluate(theta, gradient, information), gradient, information);
        }
    }
}
