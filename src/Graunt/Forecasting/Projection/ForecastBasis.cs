namespace Graunt.Forecasting.Projection;

/// <summary>The choices that, with a fit, settle a forecast.</summary>
/// <param name="Models">The model of each effect that is an index.</param>
/// <param name="JumpOff">The rates that it starts from.</param>
/// <param name="Uncertainty">What its draws allow for.</param>
internal sealed record ForecastRules(IndexModel[] Models, JumpOff JumpOff, ForecastUncertainty Uncertainty);

/// <summary>The fitted rates in the years of the data, and projected ones after them.</summary>
internal sealed class ForecastBasis : SurfaceBasis
{
    /// <summary>The furthest past the data that a life may start.</summary>
    public const int MostYears = 150;

    public ForecastBasis(LeeCarterBasis fit, ForecastRules rules) : this(fit, rules, new Scenario(fit.Surface, rules.Models, fit.Values))
    {
    }

    private ForecastBasis(LeeCarterBasis fit, ForecastRules rules, Scenario scenario) : base(fit.Surface) =>
        (Fit, Rules, Scenario) = (fit, rules, scenario);

    public override string Name => $"Lee-Carter forecast {Description}";

    public override DrawKind DrawKind => DrawKind.Forecast;

    public LeeCarterBasis Fit { get; }

    public ForecastRules Rules { get; }

    public Scenario Scenario { get; }

    internal override double? DefaultYear => Layout.Data.LastYear + 1;

    /// <summary>What the jump-off adds to the log rate at an age and duration in every forecast year.</summary>
    public double Shift(int x, int d) =>
        Rules.JumpOff == JumpOff.Observed && Fit.LastYearResiduals[Layout.Grid.Cell(x, d, 0)] is var residual && double.IsFinite(residual)
            ? residual
            : 0;

    internal override Hazard Follow(Profile profile, Position start)
    {
        double ahead = start.YearAt(start.Age) - Layout.Data.LastYear;
        if (ahead >= MostYears + 1)
        {
            throw new InputException($"The year {Words.Number(start.YearAt(start.Age))} is more than {MostYears} years after the "
                + $"data, which ends in {Layout.Data.LastYear}. Choose an earlier one.");
        }
        double[][] values = Scenario.Through((int)Math.Max(0, ahead + Math.Max(0, FinalAge - start.Age)) + 1);
        return Surface.Follow(profile, start, (x, d, t) => Layout.Sum(values, x, d, t) + (t < Layout.Grid.Years ? 0 : Shift(x, d)));
    }

    internal override ForecastBasis Draw(long seed, int index)
    {
        var chance = new Chance(seed, index, WithTrendError: Rules.Uncertainty != ForecastUncertainty.Process);
        return new(Fit, Rules, Rules.Uncertainty == ForecastUncertainty.Full
            ? new Scenario(Surface, Rules.Models, Fit.Draw(seed, index).Values, chance)
            : Scenario.With(chance));
    }
}
