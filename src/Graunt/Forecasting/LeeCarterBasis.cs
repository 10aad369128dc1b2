using Graunt.Forecasting.Fitting;

namespace Graunt.Forecasting;

/// <summary>A basis whose rates come from a <see cref="Forecasting.Surface"/>: a fit or a forecast.</summary>
internal abstract class SurfaceBasis(Surface surface) : Basis
{
    public Surface Surface => surface;

    public Layout Layout => surface.Layout;

    public override IReadOnlyList<BasisVariable> Variables => surface.Offset?.Basis.Variables ?? [];

    public override BasisAxes Axes => surface.Axes;

    public override double FirstAge => Layout.Data.FirstAge;

    public override double FinalAge => surface.FinalAge;

    internal override (double From, double To)? DataAges => (FirstAge, Layout.Data.LastAge + 1);

    protected string Description => $"({Layout.Structure}{(surface.Offset is { } offset ? $", relative to {offset.Basis.Name}" : "")})";
}

/// <summary>The fitted rates. They hold no trend beyond the data: the last year's effects apply to every later year.</summary>
/// <param name="surface">How the parameters become rates.</param>
/// <param name="theta">The parameters: the estimates, or a draw of them.</param>
/// <param name="error">The estimates with their error.</param>
/// <param name="lastYearResiduals">Log of crude over fitted rate by duration and age in the last year; NaN without a crude rate above
/// 0.</param>
internal sealed class LeeCarterBasis(Surface surface, double[] theta, EstimationError error, double[] lastYearResiduals)
    : SurfaceBasis(surface)
{
    public override string Name => $"Lee-Carter fit {Description}" + (HasYears ? $", with no trend after {Layout.Data.LastYear}" : "");

    public override DrawKind DrawKind => error.Refits is null ? DrawKind.Normal : DrawKind.Bootstrap;

    public EstimationError Error => error;

    public double[] LastYearResiduals => lastYearResiduals;

    /// <summary>Each effect's values.</summary>
    public double[][] Values { get; } = surface.Values(theta);

    internal override double? DefaultYear => Axes.HasFlag(BasisAxes.Year) ? Layout.Data.LastYear : null;

    internal override int? StoredDraws => error.Refits?.Rows;

    private bool HasYears => Layout.Structure.Uses(Axis.Year);

    public LeeCarterBasis With(EstimationError other) => new(Surface, theta, other, lastYearResiduals);

    internal override Hazard Follow(Profile profile, Position start) =>
        Surface.Follow(profile, start, (x, d, t) => Layout.Sum(Values, x, d, Math.Min(t, Layout.Grid.Years - 1)));

    internal override LeeCarterBasis Draw(long seed, int index) => new(Surface, error.Draw(seed, index), error, lastYearResiduals);
}
