namespace Graunt.MultiState;

/// <summary>A basis's parameters as users see them: the initial weights become shares.</summary>
internal static class ParameterList
{
    /// <summary>The transitions' parameters at the places <paramref name="withoutEstimate"/> have no value.</summary>
    public static List<Parameter> Of(MarkovBasis basis, List<int> withoutEstimate)
    {
        ParameterLayout layout = basis.Layout;
        Uncertain[] shares = layout.StartAge is null
            ? []
            : DeltaMethod.Of(basis, model => model.InitialShares!.Value.Shares, Execution.Default.Nested);
        return [.. layout.Names.Select((name, place) => new Parameter(name,
            place >= layout.Initial ? shares[place - layout.Initial].AsShare()
            : withoutEstimate.Contains(place) ? null
            : basis.Draws.Summarise(place)))];
    }
}
