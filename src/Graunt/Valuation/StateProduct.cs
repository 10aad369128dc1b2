namespace Graunt.Valuation;

/// <summary>Benefits that depend on the state of a life, such as those of a care policy.</summary>
public sealed record StateProduct
{
    /// <summary>The yearly amount paid while in each living state.</summary>
    public IReadOnlyList<(string State, double Amount)> Annuities { get; init; } = [];

    /// <summary>The amount paid each time a move is made. A null origin stands for every move into the state.</summary>
    public IReadOnlyList<(string? From, string To, double Amount)> LumpSums { get; init; } = [];

    /// <summary>
    /// The states in which premiums are paid; by default those without an annuity. Premiums are level, start at once, stop when the
    /// benefits do, and are paid in advance unless payments are continuous.
    /// </summary>
    public IReadOnlyList<string> PremiumStates { get; init; } = [];

    /// <summary>The yearly premium on which reserves are held; by default the level premium that pays for the benefits.</summary>
    public double? Premium { get; init; }

    /// <summary>
    /// Further levels of dependency, from lighter to heavier. Each has a basis of its own, with the same states, in which the states that
    /// have an annuity stand for "this level or worse", and the whole yearly amount paid at that level. The life must start
    /// outside those states, the bases are drawn independently, and there are no reserves by state.
    /// </summary>
    public IReadOnlyList<(MultiStateBasis Basis, double Amount)> Layers { get; init; } = [];
}

/// <summary>A product's amounts by the numbers of a basis's living states and moves.</summary>
internal sealed record ProductAmounts(double[] Annuities, double[] LumpSums, double[] Premiums)
{
    /// <summary>The distinct yearly amounts, from the lowest.</summary>
    public double[] Levels { get; } = [.. Annuities.Where(amount => amount > 0).Distinct().Order()];

    /// <summary>What each further layer adds to the yearly amount.</summary>
    public double[] LayerRises { get; private init; } = [];

    public static ProductAmounts Of(StateProduct product, StateGraph graph)
    {
        if (product.Annuities.Count + product.LumpSums.Count == 0)
            throw new InputException("The product pays nothing. Give --pay STATE=AMOUNT or --lump-sum FROM,TO=AMOUNT.");
        if (product.Premium is { } premium) Checked(premium);
        double[] annuities = new double[graph.Living], lumpSums = new double[graph.Moves.Count], premiums = new double[graph.Living];
        foreach ((string state, double amount) in product.Annuities) Set(annuities, graph.FindLiving(state), amount, state);
        foreach ((string? from, string to, double amount) in product.LumpSums)
        {
            int origin = from is null ? -1 : graph.FindLiving(from), target = Factor.Find(MultiStateBasis.StateVariable, graph.States, to);
            int[] moves = Rows.Where(graph.Moves.Count, move => graph.To[move] == target && (from is null || graph.From[move] == origin));
            if (moves.Length == 0)
            {
                throw new InputException($"The basis has no move {(from is null ? "" : $"from {from} ")}to {to}. "
                    + $"Its moves are {Words.List(graph.Moves.Select(move => move.ToString()))}.");
            }
            foreach (int move in moves) Set(lumpSums, move, amount, graph.Moves[move].ToString());
        }
        foreach (string state in product.PremiumStates) premiums[graph.FindLiving(state)] = 1;
        if (product.PremiumStates.Count == 0) premiums = Array.ConvertAll(annuities, amount => amount == 0 ? 1.0 : 0);
        return new ProductAmounts(annuities, lumpSums, premiums).WithLayers(product.Layers, graph);
    }

    private ProductAmounts WithLayers(IReadOnlyList<(MultiStateBasis Basis, double Amount)> layers, StateGraph graph)
    {
        if (layers.Count == 0) return this;
        if (Levels.Length != 1)
            throw new InputException(
                "--layer adds levels to a product with one annuity. Give --pay one amount, that of the lightest level.");
        if (!layers.All(layer => layer.Basis.States.SequenceEqual(graph.States)))
            throw new InputException(
                $"A layer's basis must have the same states as the first, {Words.List(graph.States)}. Fit it with those.");
        double[] rises = [.. layers.Select((layer, k) => Checked(layer.Amount) - (k == 0 ? Levels[0] : layers[k - 1].Amount))];
        return rises.All(rise => rise >= 0)
            ? this with { LayerRises = rises }
            : throw new InputException("Each --layer gives the whole amount at its level, so they cannot fall. List the lightest first.");
    }

    private static double Checked(double amount) =>
        amount is >= 0 and < 1e15 ? amount : throw new InputException($"{Words.Exact(amount)} is not an amount. Give 0 or more.");

    private static void Set(double[] amounts, int index, double amount, string name) =>
        amounts[index] = amounts[index] == 0 ? Checked(amount) : throw new InputException($"Two amounts are given for {name}. Keep one.");
}
