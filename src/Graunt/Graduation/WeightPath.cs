namespace Graunt.Graduation;

/// <summary>
/// The fixed points at weights 0, 1, 10 and so on to 1e8, each started from the one before. A large weight confines the curves to a narrow,
/// bent valley that cannot be followed from afar; a tenfold step always starts near its floor.
/// </summary>
internal sealed class WeightPath
{
    private const int HighestPower = 8;

    private readonly CoherentProblem problem;
    private readonly Execution execution;
    private readonly List<CoherentSolution> steps;
    private readonly FitException? failure;

    /// <summary>Follows the path from the separate fits. If a weight fails the path ends there, which matters only to a fit beyond it.</summary>
    public WeightPath(CoherentProblem problem, double[] separate, Execution execution)
    {
        (this.problem, this.execution, steps) = (problem, execution, [problem.At(0, separate)]);
        try
        {
            for (int power = 0; power <= HighestPower; power++)
            {
                steps.Add(problem.Solve(Math.Pow(10, power), steps[^1].Theta, execution));
                execution.Report("Weights", power + 1, HighestPower + 1);
            }
        }
        catch (FitException error)
        {
            failure = error;
        }
    }

    public IReadOnlyList<CoherentSolution> Steps => steps;

    public CoherentSolution At(double weight)
    {
        CoherentSolution below = steps.FindLast(step => step.Weight <= weight)!;
        return below.Weight == weight ? below : problem.Solve(weight, below.Theta, execution);
    }

    /// <summary>The fit with the least weight whose error is within a tolerance.</summary>
    public CoherentSolution Within(double tolerance)
    {
        int first = steps.FindIndex(step => step.Error <= tolerance);
        if (first == 0) return steps[0];
        if (first < 0)
        {
            string least = $"The least coherence error at any weight up to {Words.Number(steps[^1].Weight)} is {Words.Number(steps.Min(step => step.Error), 3)}.";
            throw failure is null
                ? new InputException($"--tolerance {Words.Number(tolerance)} cannot be met. {least} Raise the tolerance, or lower --knot-spacing.")
                : new FitException($"{least} {failure.Message}", failure);
        }
        CoherentSolution low = steps[first - 1], high = steps[first];
        for (int trial = 0; trial < 100 && high.Error < (1 - 1e-4) * tolerance && high.Weight - low.Weight > 1e-6 * high.Weight; trial++)
        {
            CoherentSolution middle = problem.Solve(Between(low, high, (1 - 5e-5) * tolerance), low.Theta, execution);
            if (middle.Error <= tolerance) high = middle;
            else low = middle;
        }
        return high;
    }

    // The error falls nearly as a power of the weight, so the next trial is interpolated on logarithms, and kept off the ends.
    private static double Between(CoherentSolution low, CoherentSolution high, double error) => low.Weight == 0
        ? high.Weight / 10
        : low.Weight * Math.Pow(high.Weight / low.Weight, Math.Clamp(Math.Log(error / low.Error) / Math.Log(high.Error / low.Error), 0.02, 0.98));
}
