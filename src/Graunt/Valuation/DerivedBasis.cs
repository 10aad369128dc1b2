namespace Graunt.Valuation;

/// <summary>A basis that alters the rates of another and keeps its covariates, ages and draws.</summary>
internal abstract class DerivedBasis(Basis source) : Basis
{
    public Basis Source => source;

    public override IReadOnlyList<BasisVariable> Variables => source.Variables;

    public override DrawKind DrawKind => source.DrawKind;

    public override double FirstAge => source.FirstAge;

    public override double FinalAge => source.FinalAge;

    internal override (double From, double To)? DataAges => source.DataAges;

    internal override int? StoredDraws => source.StoredDraws;

    internal override Basis Draw(long seed, int index) => Over(source.Draw(seed, index));

    /// <summary>The same alteration of a draw of the source.</summary>
    protected abstract Basis Over(Basis draw);
}

/// <summary>
/// The rates of one calendar year: each year of age has the force met by a life that starts it at the start of that year.
/// </summary>
internal sealed class PeriodBasis(Basis source, int year) : DerivedBasis(source)
{
    public override string Name => $"{Source.Name}, at the rates of {year}";

    public override BasisAxes Axes => Source.Axes & ~BasisAxes.Year;

    public static PeriodBasis Create(Basis basis, int year)
    {
        if (!basis.Axes.HasFlag(BasisAxes.Year))
            throw new InputException("--period does not apply: the basis has no calendar time. Leave it out.");
        if (basis.Axes.HasFlag(BasisAxes.StartAge) || basis is MultiStateBasis)
            throw new InputException("--period does not apply to a basis whose mix of lives changes as they age. Leave it out.");
        basis.Start(basis.FirstAge, year: year);
        return new PeriodBasis(basis, year);
    }

    internal override Hazard Follow(Profile profile, Position start) =>
        StepHazard.Along(start, Axes, Math.Max(FinalAge, start.Age), (age, duration, _) =>
        {
            double from = Math.Max(age, FirstAge);
            var cell = new Position(from, start.Duration is null && Source is RateTable ? null : duration, year);
            return Source.Follow(profile, cell).Cumulative(from, age + 1) / (age + 1 - from);
        });

    protected override Basis Over(Basis draw) => new PeriodBasis(draw, year);
}
