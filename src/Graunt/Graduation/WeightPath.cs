namespace Graunt.Graduation;

/// <summary>
/// The fits at weights 0, 1, 10 and so on, each started from the one before. A large weight confines the curves to a narrow, bent valley
/// that cannot be followed from afar; a tenfold step always starts near its floor.
/// </summary>
/// <param name="problem">The curves and data.</param>
/// <param name="separate">The coefficients at weight 0.</param>
/// <param name="execution">Cancellation and progress.</param>
internal sealed class WeightPath(CoherentProblem problem, double[] separate, Execution execution)
{
    private const int HighestPower = 8;
    private const double Heaviest = 1e8;

    private readonly List<CoherentSolution> steps = [problem.At(0, separate)];

    public CoherentSolution Separate => steps[0];

    private double Next => Math.Max(1, 10 * steps[^1].Weight);

    public CoherentSolution At(double weight)
    {
        while (Next <= weight) Extend();
        CoherentSolution below = steps.FindLast(step => step.Weight <= weight)!;
        return below.Weight == weight ? below : Solve(weight, below);
    }

    /// <summary>The fit with the least weight whose error is within a tolerance.</summary>
    public CoherentSolution Within(double tolerance)
    {
        while (steps[^1].Error > tolerance && Next <= Heaviest) Extend();
        if (steps[^1].Error > tolerance)
        {
            throw new InputException($"--tolerance {Words.Number(tolerance)} cannot be met. "
                + "The least coherence error at any weight up to 1e8 is "
                + $"{Words.Number(steps.Min(step => step.Error), 3)}. Raise the tolerance, or lower --knot-spacing.");
        }
        if (steps.Count == 1) return Separate;
        CoherentSolution low = steps[^2], high = steps[^1];
        for (int trial = 0; trial < 40 && high.Error < (1 - 1e-4) * tolerance && high.Weight - low.Weight > 1e-5 * high.Weight; trial++)
        {
            CoherentSolution middle = Solve(Between(low, high, (1 - 5e-5) * tolerance), low);
            if (middle.Error <= tolerance) high = middle;
            else low = middle;
        }
        return high;
    }

    /// <summary>The errors along the path, to a hundred times a weight and from 1e4 to 1e8, so that the choice can be judged.</summary>
    public (double Weight, double Error)[] ErrorsAround(double weight)
    {
        try
        {
            while (Next <= Math.Clamp(100 * weight, 1e4, Heaviest)) Extend();
        }
        catch (FitException)
        {
            // A failure beyond the weight that is used only shortens the chart.
        }
        return [.. steps.Select(step => (step.Weight, step.Error))];
    }

    // The error falls nearly as a power of the weight, so the next trial is interpolated on logarithms, and kept off the ends.
    private static double Between(CoherentSolution low, CoherentSolution high, double error)
    {
        double share = Math.Clamp(Math.Log(error / low.Error) / Math.Log(high.Error / low.Error), 0.02, 0.98);
        return low.Weight == 0 ? high.Weight / 10 : low.Weight * Math.Pow(high.Weight / low.Weight, share);
    }

    // The path can end where a fixed point is still to be found from the separate fits, which is where the care paper starts.
    private CoherentSolution Solve(double weight, CoherentSolution below) =>
        FixedPoint.Find(problem, weight, below.Theta, execution)
        ?? (below.Weight > 0 ? FixedPoint.Find(problem, weight, separate, execution) : null)
        ?? JointLikelihood.Maximise(problem, weight, separate, execution);

    private void Extend()
    {
        execution.Report("Weights", Math.Min(steps.Count - 1, HighestPower), HighestPower + 1);
        steps.Add(Solve(Next, steps[^1]));
    }
}
