namespace Graunt.MultiState;

/// <summary>
/// Reports a search's progress, and ends it as soon as it is clear that an intensity is growing without limit. Such a search could
/// otherwise take minutes, since each step costs more than the last.
/// </summary>
internal sealed class WatchedLikelihood(RestrictedLikelihood inner, VisitsProblem problem, Execution execution) : Likelihood
{
    public const string Advice =
        "Give a transition with few moves a simpler law or fewer terms (terms=none), leave it out, or merge states or levels.";

    // One or two steps may overshoot on the way to a true maximum.
    private const int MostOvershoots = 3, UsualSteps = 25;

    // So many moves between two visits leave no trace of their number.
    private const double TooManyMoves = 30;

    private int evaluations, overshoots;

    public override IReadOnlyList<string> Names => inner.Names;

    public override Curvature Curvature => inner.Curvature;

    public override double LongestStep => inner.LongestStep;

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        // The information at the end takes two gradients for each parameter.
        execution.Report("Fitting", evaluations++, Math.Max(evaluations, UsualSteps) + (2 * theta.Length));
        double value = inner.Evaluate(theta, gradient, information);
        if (double.IsFinite(value) || gradient is null) return value;
        string[] runaways = Runaways(problem.Rates.ToUserScale().Times(inner.Expand(theta)));
        return runaways.Length == 0 || ++overshoots < MostOvershoots
            ? value
            : throw new FitException("The multi-state model did not converge: "
                + $"the likelihood keeps rising as the intensity of {Words.List(runaways)} "
                + $"grows without limit, for some lives or at some ages. The visits cannot show how fast that is. {Advice}");
    }

    private string[] Runaways(double[] parameters)
    {
        StateGraph graph = problem.Scheme.Graph;
        var peaks = new double[graph.From.Length];
        TransitionHazard[][] hazards = [.. problem.Patterns.Values.Select(covariates =>
            peaks.Select((_, move) => problem.Layout.Hazard(move, parameters, covariates)).ToArray())];
        foreach (Chain chain in problem.Histories.Chains)
        {
            for (int move = 0; move < peaks.Length; move++)
            {
                if (chain.State < 0 || problem.Scheme.Reaches[chain.State][graph.From[move]])
                    peaks[move] = Math.Max(peaks[move], hazards[chain.Legs[0].Pattern][move].Cumulative(chain.From, chain.Legs[^1].To));
            }
        }
        // A Weibull law whose shape has stepped below zero has no finite integral from birth, and the line search will step back.
        double least = Math.Max(TooManyMoves, peaks.Where(double.IsFinite).DefaultIfEmpty().Max() / 100);
        return [.. Rows.Where(peaks.Length, move => peaks[move] > least && double.IsFinite(peaks[move]))
            .Select(move => $"{graph.Moves[move]}")];
    }
}
