namespace Graunt.MultiState;

/// <summary>A model, some visits and the options, checked against each other and made ready for the optimiser.</summary>
internal sealed class VisitsProblem
{
    public VisitsProblem(MultiStateModel model, Visits visits, MultiStateOptions options, Execution execution)
    {
        if (options.StartAge is { } start && Visits.Fault(start) is { } fault) throw new InputException($"--start-age {fault}.");
        if (options.Terms.List.SelectMany(term => term.Variables).FirstOrDefault(variable => variable.Axis is not null) is { } clock)
        {
            throw new InputException($"{clock.Column} cannot be a term of a multi-state model. Age acts through each transition's law: "
                + "choose gompertz, weibull or piecewise. For anything else, add a column under another name with its value at each row.");
        }
        visits = visits.CarryForward(options.Terms.Columns);
        Design design = Design.For(options.Terms, visits);
        Layout = new ParameterLayout(model, design, [.. model.Transitions.Select(t => ColumnsOf(t, options.Terms, design))],
            options.StartAge);
        Scheme = new ObservationScheme(model, options);
        Patterns = new Patterns(design, visits);
        Histories = new Histories(visits, Scheme, Patterns.OfRow, options.StartAge);
        if (!Histories.Chains.Exists(chain => chain.Legs[^1].To > chain.From))
            throw new InputException($"No life in {visits.Provenance.Name} is seen at two ages, so no intensity can be estimated. "
                + "Check the id column.");

        Exposure = new Exposure(Histories.Chains, model.Graph, Patterns.Values.Count);
        foreach (Transition transition in model.Transitions) RequireInsideData(transition);
        Rates = new ScaledRates(Layout, Patterns, Exposure);
        Identification.RequireIndependent(Rates.CrossProducts(Exposure.LegsByPattern), ["intercept", .. design.Names]);
        Likelihood = new VisitsLikelihood(Scheme, Rates, Histories.Chains, execution);
    }

    public ParameterLayout Layout { get; }

    public ObservationScheme Scheme { get; }

    public Patterns Patterns { get; }

    public Histories Histories { get; }

    public Exposure Exposure { get; }

    public ScaledRates Rates { get; }

    public VisitsLikelihood Likelihood { get; }

    /// <summary>The living state against whose initial weight the others are measured: the commonest.</summary>
    public int ReferenceState => Array.IndexOf(Exposure.FirstStates, Exposure.FirstStates.Max());

    /// <summary>Crude constant rates, and the shares of the states in which lives were first seen.</summary>
    public double[] Start()
    {
        var theta = new double[Layout.Count];
        for (int move = 0; move < Layout.Columns.Length; move++)
            Array.Fill(theta, Math.Log(Exposure.CrudeRate(move)), Layout.Start(move), Layout.Model.Transitions[move].Pieces);
        for (int state = 0; Layout.Initial + state < theta.Length; state++)
            theta[Layout.Initial + state] = Math.Log((Exposure.FirstStates[state] + 0.5) / (Exposure.FirstStates[ReferenceState] + 0.5));
        return theta;
    }

    private static int[] ColumnsOf(Transition transition, Terms terms, Design design)
    {
        string[] wanted = [.. (transition.Terms ?? terms).List.Select(own =>
            terms.List.FirstOrDefault(term => term.Key == own.Key)?.ToString()
            ?? throw new InputException($"{transition.Move} has the term {own}, which is not among the model's. Add it to --terms."))];
        return Rows.Where(design.Columns.Count, column => wanted.Contains(design.Columns[column].Term));
    }

    private void RequireInsideData(Transition transition)
    {
        string ages = $"Lives are followed from age {Words.Number(Exposure.Youngest)} to {Words.Number(Exposure.Oldest)}";
        if (transition.Until <= Exposure.Youngest)
            throw new InputException($"{transition.Move} stops at {Words.Exact(transition.Until.Value)}, before any data. {ages}: "
                + "leave it out, or raise until.");
        foreach (double cut in transition.Cuts.Where(cut => cut <= Exposure.Youngest || cut >= Exposure.Oldest))
            throw new InputException($"{transition.Move} has a cut at {Words.Exact(cut)}, with no data on one side of it. {ages}: "
                + "cut between those.");
    }
}
