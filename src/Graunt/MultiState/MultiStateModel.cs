namespace Graunt.MultiState;

/// <summary>States and the transitions between them. A state that no transition leaves is absorbing, and counts as death.</summary>
public sealed class MultiStateModel
{
    /// <summary>A model of some transitions. The states are those that they name; each move may be given once.</summary>
    public MultiStateModel(params IEnumerable<Transition> transitions)
    {
        Transitions = [.. transitions];
        if (Transitions.Count == 0)
            throw new InputException("The model has no transitions. Give each as in --transition married,dead,gompertz.");
        Move[] moves = [.. Transitions.Select(transition => transition.Move)];
        string[] states = [.. Ordered(moves.Select(move => move.From)).Union(Ordered(moves.Select(move => move.To)))];
        for (int i = 1; i < states.Length; i++)
        {
            if (Factor.Match(states[..i], states[i]) is >= 0 and int twin)
                throw new InputException($"The transitions spell one state as both '{states[twin]}' and '{states[i]}'. Keep one spelling.");
        }
        Graph = new StateGraph(Array.AsReadOnly(states), Array.AsReadOnly(moves));
        for (int move = 0; move < moves.Length; move++)
        {
            if (Graph.MoveBetween(Graph.From[move], Graph.To[move]) != move)
                throw new InputException($"{moves[move]} is given twice. Keep one.");
        }

        // Numbered states go in their own order, and named ones in that of the transitions.
        static IEnumerable<string> Ordered(IEnumerable<string> names) =>
            names.All(name => name.All(char.IsAsciiDigit)) ? names.OrderBy(name => name.PadLeft(20), StringComparer.Ordinal) : names;
    }

    /// <summary>The transitions, in the order given.</summary>
    public IReadOnlyList<Transition> Transitions { get; }

    /// <summary>The states, living ones first.</summary>
    public IReadOnlyList<string> States => Graph.States;

    internal StateGraph Graph { get; }

    /// <summary>Fits the model by maximum likelihood. It needs no starting values, and ages and covariates may be in any units.</summary>
    /// <exception cref="InputException">A life's history is impossible under the model; the message gives its id and line.</exception>
    /// <exception cref="FitException">No maximum was found.</exception>
    public MultiStateFit Fit(Visits visits, MultiStateOptions? options = null, Execution? execution = null)
    {
        options ??= new MultiStateOptions();
        return new MultiStateFitter(this, AgeWindow.Cut(visits, this, options), options, execution ?? Execution.Default).Fit();
    }

    /// <summary>The model with chosen parameters, taken as known.</summary>
    /// <param name="parameters">
    /// Values by the names that a fit gives them, such as <c>married->dead:intercept</c> and <c>initial:single</c>.
    /// A Weibull law may be given by <c>shape</c> and <c>scale</c> instead. A further name such as <c>married->dead:sex=M</c>
    /// brings in a covariate; give a factor's reference level the value 0.
    /// </param>
    /// <param name="startAge">The age at which the initial shares hold. It is needed with them, and refused without.</param>
    public FittedModel Define(IEnumerable<(string Term, double Value)> parameters, double? startAge = null) =>
        DefinedModel.Of(this, [.. parameters], startAge);

    /// <summary>The number of a state as a user typed it. An unknown name is refused.</summary>
    internal int Find(string state) => Factor.Find(MultiStateBasis.StateVariable, States, state);
}
