namespace Graunt.Pooling;

/// <summary>
/// The share of lives at each combination of the factors' levels, at entry: how it is estimated, or what it is known to be.
/// </summary>
public sealed class Composition
{
    private Composition(bool byScheme, IReadOnlyList<(Profile Levels, double Share)>? shares, Provenance provenance) =>
        (ByScheme, Shares, Provenance) = (byScheme, shares, provenance);

    /// <summary>One composition for all schemes, estimated with the law.</summary>
    public static Composition Common { get; } = new(false, null, Provenance.None);

    /// <summary>
    /// A composition for each scheme, estimated with the law. It is poorly determined for a factor that a scheme never records.
    /// </summary>
    public static Composition PerScheme { get; } = new(true, null, Provenance.None);

    internal bool ByScheme { get; }

    /// <summary>The known shares; null if they are to be estimated.</summary>
    internal IReadOnlyList<(Profile Levels, double Share)>? Shares { get; }

    internal Provenance Provenance { get; }

    /// <summary>
    /// A composition taken as known. Every entry names the same factors, and may also name the <c>scheme</c>. A combination left out has
    /// share zero. The shares, of each scheme if named, must add to 1 or to 100 within 2%, and are scaled to add to 1.
    /// </summary>
    public static Composition Given(params IEnumerable<(Profile Levels, double Share)> shares) => Given([.. shares], Provenance.None);

    internal static Composition Given((Profile Levels, double Share)[] shares, Provenance provenance)
    {
        if (shares.Length == 0 || shares[0].Levels.Values.Count == 0)
            throw new InputException("The composition names no factor. Give a column for each factor, and a column named share.");
        foreach ((int row, (Profile levels, double share)) in shares.Index())
        {
            if (!(share >= 0 && double.IsFinite(share)))
                throw new InputException($"{provenance.Describe(row)}: the share {Words.Exact(share)} is not a proportion. "
                    + "Give 0 or more.");
            if (levels.Values.Count != shares[0].Levels.Values.Count
                || shares[0].Levels.Values.Any(v => string.IsNullOrEmpty(levels[v.Name])))
                throw new InputException($"{provenance.Describe(row)}: a level is missing. Give every share a level of each factor.");
        }
        return new(false, shares, provenance);
    }
}
