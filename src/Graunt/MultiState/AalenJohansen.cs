namespace Graunt.MultiState;

/// <summary>The chance of each state by age with no model, from exactly dated moves. It allows for late entry and censoring.</summary>
public static class AalenJohansen
{
    private const int MostCurves = 1000, MostStates = 100, MostWarnings = 10;
    private const string InForce = "in force", UnknownCause = "unknown";

    /// <summary>
    /// Curves from visits in which every move has a row at its exact age. A row that repeats the state, or says <c>alive</c> or nothing,
    /// only extends the observation; but <c>alive</c> is a state of its own if every life starts in it.
    /// </summary>
    public static StateCurves Curves(this Visits visits, StateCurveOptions? options = null, Execution? execution = null)
    {
        var moves = new DatedMoves(visits);
        return Estimate(visits, moves.States, moves.Stays, moves.Provenance, options ?? new StateCurveOptions(), execution);
    }

    /// <summary>
    /// The cumulative incidence of competing exits. Each spell that ends in a death leaves the state <c>in force</c> for its level of the
    /// column <paramref name="cause"/>, or for <c>unknown</c> if that is blank.
    /// </summary>
    public static StateCurves ExitCurves(this Lives lives, string cause, StateCurveOptions? options = null, Execution? execution = null)
    {
        Factor causes = lives.Column(cause).AsFactor();
        int[] exits = Rows.Where(lives.Count, row => lives.Dead[row]);
        string[] states = [InForce, .. exits.Select(row => causes.Text(row) ?? UnknownCause).Distinct().Order(StringComparer.Ordinal)];
        if (states.LastIndexOf(InForce) > 0)
            throw new InputException($"'{InForce}' cannot be a cause of exit. Rename that level of {causes.Name}.");
        int[] stateOf = [.. causes.Levels.Prepend(UnknownCause).Select(level => Array.IndexOf(states, level))];
        return Estimate(lives, states, Enumerable.Range(0, lives.Count).Select(row =>
            (row, new Stay(lives.Entry[row], lives.Exit[row], 0, lives.Dead[row] ? stateOf[causes.Codes[row] + 1] : -1))),
            lives.Provenance, options ?? new StateCurveOptions(), execution);
    }

    private static StateCurves Estimate(Dataset data, IReadOnlyList<string> states, IEnumerable<(int Row, Stay Stay)> stays,
        Provenance provenance, StateCurveOptions options, Execution? execution)
    {
        double start = options.StartAge ?? 0;
        if (Visits.Fault(start) is { } fault) throw new InputException($"--start-age {fault}.");
        if (states.Count > MostStates)
            throw new InputException($"There are {Words.Count(states.Count)} states, and the most is {MostStates}. Merge some.");
        int startState = options.State is { } name ? Factor.Find(MultiStateBasis.StateVariable, states, name) : -1;
        Factor[] factors = [.. options.By.Distinct(StringComparer.OrdinalIgnoreCase).Select(column => data.Column(column).AsFactor())];
        (int[] groups, int[] firstRows) = Grouping.Of(data.Count, factors);
        if (firstRows.Length > MostCurves)
            throw new InputException($"--by makes {Words.Count(firstRows.Length)} groups, and the most is {Words.Count(MostCurves)}. "
                + "Use fewer columns, or bands.");

        var members = new List<Stay>?[firstRows.Length];
        foreach ((int row, Stay stay) in stays)
        {
            List<Stay> group = members[groups[row]] ??= [];
            // However short its stay, a move must be in the risk set of the tied ages that it joins.
            if (stay.Exit > start + StateCurve.Near && stay.Exit > stay.Entry)
                group.Add(stay with { Entry = Math.Min(Math.Max(stay.Entry, start), stay.Exit - (3 * StateCurve.Near)) });
        }
        Profile[] profiles =
            Array.ConvertAll(firstRows, row => new Profile(factors.Select(factor => (factor.Name, factor.Text(row) ?? "(blank)"))));
        var curves = new StateCurve?[members.Length];
        (execution ?? Execution.Default).For(curves.Length, group =>
            curves[group] = members[group] is { Count: > 0 } own ? new StateCurve(profiles[group], states, own, startState) : null);
        if (Array.TrueForAll(curves, curve => curve is null))
            throw new InputException($"Nobody in {provenance.Name} is at risk after age {Words.Number(start)}. "
                + "Check the data and --start-age.");

        IEnumerable<string> gaps = Rows.Where(curves.Length, group => members[group] is not null)
            .Select(group => Gap(curves[group], profiles[group], options.StartAge)).OfType<string>().Take(MostWarnings);
        return new StateCurves([.. curves.OfType<StateCurve>()],
            gaps.Aggregate(provenance, (all, gap) => all.With(new Warning("empty-risk-set", gap))));
    }

    private static string? Gap(StateCurve? curve, Profile profile, double? start)
    {
        string nobody = profile.Values.Count == 0 ? "Nobody" : $"Nobody with {profile}";
        return curve is null ? $"{nobody} is at risk after age {Words.Number(start ?? 0)}, so that group has no curves."
            : curve.FirstAge > start + StateCurve.Near ? $"{nobody} is at risk before age {Words.Number(curve.FirstAge)}, so the curves "
                + "start there."
            : curve.Unobserved is (string state, double age)
                ? $"{nobody} is observed in the state {state} at age {Words.Number(age)}, so the curves count no moves out of it there. "
                    + "Rely on them only at ages with lives at risk; --start-age may help."
            : null;
    }
}
