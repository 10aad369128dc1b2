namespace Graunt.MultiState;

/// <summary>Describes a fit, so that it can be audited and set against others.</summary>
internal static class Nesting
{
    // Each such law doubles the number of simpler models.
    private const int MostLawsSimplified = 8;

    public static Dictionary<string, string> Options(MultiStateModel model, MultiStateOptions options)
    {
        Dictionary<string, string> described = options.Terms.Options();
        described["transition"] = string.Join("; ", model.Transitions);
        described["likelihood"] = options.Likelihood == VisitLikelihood.OneJump ? "one-jump" : "exact";
        if (options.StartAge is { } age) described["start-age"] = Words.Exact(age);
        if (options.Starts is { } starts) described["starts"] = Words.Exact(starts);
        if (options.Dated.Count > 0) described["dated"] = string.Join(',', options.Dated.Order(StringComparer.Ordinal));
        if (options.Undated.Count > 0) described["undated"] = string.Join(',', options.Undated.Order(StringComparer.Ordinal));
        return described;
    }

    /// <summary>The criteria of a fit, which contains each model made from it by holding some of its intensities constant.</summary>
    public static FitCriteria Criteria(ParameterLayout layout, MultiStateOptions options, double value, int free, int observations,
        string data)
    {
        IReadOnlyList<Transition> transitions = layout.Model.Transitions;
        int[] varying = [.. Rows.Where(transitions.Count, move => transitions[move].Law != IntensityLaw.Constant).Take(MostLawsSimplified)];
        var simpler = new Dictionary<string, int>();
        for (int subset = 1; subset < 1 << varying.Length; subset++)
        {
            Transition[] held = [.. transitions];
            foreach (int move in varying.Where((_, bit) => (subset >> bit & 1) == 1))
                held[move] = Transition.Constant(held[move].From, held[move].To) with { Until = held[move].Until };
            simpler[Form(held)] = 0;
        }
        return new FitCriteria(value, free, observations, data)
        {
            Kind = string.Join(", ", Options(layout.Model, options)
                .Where(option => option.Key is "likelihood" or "start-age" or "dated" or "undated")
                .Select(option => $"{option.Key} {option.Value}")),
            Form = Form(transitions),
            Contains = simpler,
            Terms = [.. transitions.SelectMany((transition, move) => layout.Columns[move]
                .Select(column => $"{transition.Move}:{layout.Design.Columns[column].Term}")).Distinct()],
        };
    }

    private static string Form(IEnumerable<Transition> transitions) =>
        string.Join("; ", transitions.Select(t => t.Form).Order(StringComparer.Ordinal));
}
