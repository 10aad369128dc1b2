using System.Numerics.Tensors;
using Graunt.Laws;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>What a pooled basis is, apart from the values of its parameters.</summary>
/// <param name="Structure">The law and its terms.</param>
/// <param name="Grid">The factors of the composition.</param>
/// <param name="Schemes">The schemes, where each has a composition of its own.</param>
/// <param name="GroupLives">The lives behind each composition, by which they are averaged for a life of unknown scheme.</param>
/// <param name="DataAges">The ages between which there was data.</param>
/// <param name="DefaultYear">The calendar time to use where the terms need one and none is given.</param>
internal sealed record PooledShape(
    LawStructure Structure, FactorGrid Grid, BasisVariable? Schemes, double[] GroupLives, (double From, double To)? DataAges,
    double? DefaultYear)
{
    /// <summary>The factors, which may be left unknown; the terms' other covariates, which may not; and the scheme.</summary>
    public BasisVariable[] Variables { get; } = [.. Grid.Factors.Concat(Structure.Design.Variables).Append(Schemes).OfType<BasisVariable>()
        .DistinctBy(variable => variable.Name, StringComparer.OrdinalIgnoreCase)];

    /// <summary>
    /// The length of a parameter vector: the law's parameters as <see cref="LawBasis"/> holds them, then each group's shares.
    /// </summary>
    public int Size => Structure.Terms.Count + (GroupLives.Length * Grid.Cells);
}

/// <summary>
/// A law with factors that may be unknown. A life is then a mixture of its possible cells, weighted by the composition at the age from
/// which it is followed and by survival after it.
/// </summary>
/// <remarks>
/// Normal draws are of the shares themselves, and one below zero counts as zero. Margins are linear in the shares and stay where the data
/// puts them; drawn through log-ratios, a poorly known association would drag them far away.
/// </remarks>
internal sealed class PooledBasis(PooledShape shape, ParameterDraws parameters) : Basis
{
    private readonly LawBasis law =
        new(shape.Structure, ParameterDraws.Known(parameters.Estimates[..shape.Structure.Terms.Count]), null, null);

    public PooledShape Shape => shape;

    public ParameterDraws Parameters => parameters;

    public override string Name => $"Pooled {law.Name}";

    public override IReadOnlyList<BasisVariable> Variables => shape.Variables;

    public override BasisAxes Axes => law.Axes | BasisAxes.StartAge;

    public override DrawKind DrawKind => parameters.Kind;

    internal override (double From, double To)? DataAges => shape.DataAges;

    internal override double? DefaultYear => shape.DefaultYear;

    internal override int? StoredDraws => parameters.Count;

    internal override Hazard Follow(Profile profile, Position start)
    {
        int[] cells = shape.Grid.CellsOf(shape.Grid.Codes(profile));
        if (cells.Length == 1 && shape.Grid.Factors.All(factor => profile[factor.Name] is not null)) return law.Follow(profile, start);
        return new MixedHazard(
            Array.ConvertAll(cells, cell => law.Follow(new Profile(profile.Values.Union(shape.Grid.ProfileOf(cell).Values)), start)),
            Weights(profile, cells), start.Age);
    }

    internal override Basis Draw(long seed, int index) =>
        DrawKind == DrawKind.None ? this : new PooledBasis(shape, ParameterDraws.Known(parameters.Draw(seed, index)));

    // Levels that the life's own scheme is estimated not to have take the composition of all schemes, and failing that equal weights.
    private double[] Weights(Profile profile, int[] cells)
    {
        int scheme = shape.Schemes is { } schemes && profile[schemes.Name] is { } name ? Factor.Match(schemes.Levels!, name) : -1;
        double[] weights = Array.ConvertAll(cells, cell => scheme < 0 ? 0 : Share(scheme, cell));
        if (weights.Sum() == 0)
            weights = Array.ConvertAll(cells, cell => shape.GroupLives.Select((lives, group) => lives * Share(group, cell)).Sum());
        if (weights.Sum() == 0) Array.Fill(weights, 1);
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        return weights;
    }

    private double Share(int group, int cell) =>
        Math.Max(0, parameters.Estimates[shape.Structure.Terms.Count + (group * shape.Grid.Cells) + cell]);
}
