namespace Graunt.MultiState;

/// <summary>
/// Finds the coefficients that run to infinity because the lives with some level never make a move. The search leaves them far out, with
/// variances that would make every other draw of that intensity enormous.
/// </summary>
internal static class VanishingLevels
{
    // The log of a ratio to the move's mean intensity that no data could support, and that a converged search for zero has passed.
    private const double Vanished = -12;

    /// <summary>
    /// The fewest of the <paramref name="weak"/> parameters to hold where they are, so that the rest describe the lives that do move.
    /// </summary>
    public static List<int> Of(VisitsProblem problem, double[] estimates, int[] weak) =>
        [.. Enumerable.Range(0, problem.Layout.Columns.Length)
            .Where(move => weak.Any(place => place >= problem.Layout.FirstCovariate(move) && place < problem.Layout.End(move)))
            .SelectMany(move => Redundant(problem, move, estimates)).Where(weak.Contains)];

    // Among the lives that do move, such a coefficient's column is a combination of the intercept and the earlier columns.
    private static IEnumerable<int> Redundant(VisitsProblem problem, int move, double[] estimates)
    {
        (int[] columns, int first) = (problem.Layout.Columns[move], problem.Layout.FirstCovariate(move));
        double[] legs = problem.Exposure.LegsByPattern;
        double[] effects = [.. problem.Patterns.Values.Select((values, pattern) => legs[pattern] == 0
            ? double.NegativeInfinity
            : columns.Select((column, i) => estimates[first + i] * values[column]).Sum())];
        double highest = effects.Max();
        double mean = highest + Math.Log(legs.Select((count, pattern) => count * Math.Exp(effects[pattern] - highest)).Sum() / legs.Sum());
        double[] moving = [.. legs.Select((count, pattern) => effects[pattern] > mean + Vanished ? count : 0)];
        Matrix products = problem.Rates.CrossProducts(moving).Part([0, .. columns.Select(column => column + 1)]);
        return Cholesky.OfSemiDefinite(products, 1e-9).Dependent.Select(column => first + column - 1);
    }
}
