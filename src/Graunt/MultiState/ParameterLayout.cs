namespace Graunt.MultiState;

/// <summary>
/// The order of a model's parameters. Each transition has an intercept for each piece, a slope in age if its law has one, and its
/// covariates' coefficients. With a start age, the logarithm of a weight for each living state follows; the initial shares are in
/// proportion to the weights.
/// </summary>
internal sealed class ParameterLayout
{
    public const string InitialPrefix = "initial:";

    private readonly int[] offsets;

    /// <summary><paramref name="columns"/> holds, for each transition, the design's columns that act on it.</summary>
    public ParameterLayout(MultiStateModel model, Design design, int[][] columns, double? startAge)
    {
        (Model, Design, Columns, StartAge) = (model, design, columns, startAge);
        offsets = new int[columns.Length + 1];
        var names = new List<string>();
        for (int move = 0; move < columns.Length; move++)
        {
            Transition transition = model.Transitions[move];
            foreach (string term in AgeTerms(transition).Concat(columns[move].Select(column => design.Columns[column].Name)))
                names.Add($"{transition.Move}:{term}");
            offsets[move + 1] = names.Count;
        }
        if (startAge is not null) names.AddRange(model.States.Take(model.Graph.Living).Select(state => InitialPrefix + state));
        Names = names;
    }

    public MultiStateModel Model { get; }

    public Design Design { get; }

    public int[][] Columns { get; }

    public double? StartAge { get; }

    public IReadOnlyList<string> Names { get; }

    public int Count => Names.Count;

    /// <summary>The place of the first initial weight, after all the transitions' parameters.</summary>
    public int Initial => offsets[^1];

    /// <summary>The names of a law's own parameters.</summary>
    public static string[] AgeTerms(Transition transition) => transition.Law switch
    {
        IntensityLaw.Constant => ["intercept"],
        IntensityLaw.Gompertz => ["intercept", "age"],
        IntensityLaw.Weibull => ["intercept", "log(age)"],
        _ => [.. Enumerable.Range(0, transition.Pieces).Select(piece => $"intercept[{PieceName(transition.Cuts, piece)}]")],
    };

    /// <summary>The place of a transition's first intercept.</summary>
    public int Start(int move) => offsets[move];

    /// <summary>The place after a transition's last parameter.</summary>
    public int End(int move) => offsets[move + 1];

    public int Slope(int move) => offsets[move] + 1;

    public int FirstCovariate(int move) => offsets[move + 1] - Columns[move].Length;

    /// <summary>The share of each state at the start age.</summary>
    public double[] Shares(double[] parameters)
    {
        double[] weights = parameters[Initial..], shares = new double[Model.States.Count];
        double largest = weights.Max(), total = 0;
        for (int state = 0; state < weights.Length; state++) total += shares[state] = Math.Exp(weights[state] - largest);
        for (int state = 0; state < weights.Length; state++) shares[state] /= total;
        return shares;
    }

    /// <summary>A transition's intensity at some parameters and values of the design's columns.</summary>
    public TransitionHazard Hazard(int move, double[] parameters, double[] covariates)
    {
        Transition transition = Model.Transitions[move];
        double[] intercepts = parameters[Start(move)..(Start(move) + transition.Pieces)];
        for (int i = 0; i < Columns[move].Length; i++)
        {
            double effect = parameters[FirstCovariate(move) + i] * covariates[Columns[move][i]];
            for (int piece = 0; piece < intercepts.Length; piece++) intercepts[piece] += effect;
        }
        return new TransitionHazard(transition, intercepts, transition.HasSlope ? parameters[Slope(move)] : 0);
    }

    private static string PieceName(IReadOnlyList<double> cuts, int piece) =>
        piece == 0 ? $"<{Words.Exact(cuts[0])}"
        : piece == cuts.Count ? $"{Words.Exact(cuts[^1])}+"
        : $"{Words.Exact(cuts[piece - 1])}-{Words.Exact(cuts[piece])}";
}
