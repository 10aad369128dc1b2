namespace Graunt.Graduation;

/// <summary>One graduated curve of a coherent fit: active mortality, disabled mortality or incidence.</summary>
public sealed class CareCurve
{
    private static readonly string[] Names = [CareBasis.ActiveState, CareBasis.DisabledState, "incidence"];

    private CareCurve(string name) => Name = name;

    /// <summary>"active", "disabled" or "incidence".</summary>
    public string Name { get; }

    /// <summary>Every cell, by age and then by duration. For incidence, the deaths of the experience are onsets.</summary>
    public IReadOnlyList<GraduatedRate> Rates { get; private init; } = [];

    /// <summary>The force in each of those cells when the curve is fitted alone, at weight 0.</summary>
    public IReadOnlyList<double> SeparateRates { get; private init; } = [];

    /// <summary>The smoothing along age, then along duration.</summary>
    public IReadOnlyList<SmoothedAxis> Smoothing { get; private init; } = [];

    /// <summary>The Poisson deviance over the cells fitted.</summary>
    public double Deviance { get; private init; }

    /// <summary>The deviance when the curve is fitted alone. Its distance below <see cref="Deviance"/> is what coherence costs.</summary>
    public double SeparateDeviance { get; private init; }

    /// <summary>The trace of the curve's hat matrix.</summary>
    public double EffectiveParameters { get; private init; }

    /// <summary>The chi-square, signs, runs and serial correlation tests, on the totals by age.</summary>
    public IReadOnlyList<GraduationTest> Tests { get; private init; } = [];

    /// <summary>What the curve is, for a message.</summary>
    internal string Subject => Name == Names[2] ? Name : Name + " mortality";

    /// <summary>The curve numbered <paramref name="part"/> among those of the problem.</summary>
    internal static CareCurve Of(
        int part, SplineSolution alone, SplineOptions options, CoherentProblem problem, CoherentUncertainty uncertainty,
        Execution execution)
    {
        GridCounts counts = alone.Counts;
        Estimate[] estimates = uncertainty.Rates(counts.Surface, problem.Parts.Take(part).Sum(earlier => earlier.Surface.Size));
        double[] rates = Array.ConvertAll(estimates, estimate => estimate.Value);
        double effective = uncertainty.EffectiveParameters[part];
        return new CareCurve(Names[part])
        {
            Rates = GraduatedRate.Of(counts, options.Axes, rates, cell => estimates[cell]).AsReadOnly(),
            SeparateRates = alone.Rates.AsReadOnly(),
            Smoothing = SmoothedAxis.Of(alone.Model, options).AsReadOnly(),
            Deviance = counts.Deviance(rates),
            SeparateDeviance = counts.Deviance(alone.Rates),
            EffectiveParameters = effective,
            Tests = GraduationTests.Run(counts.ResidualsByAge(rates), options.Across is null ? effective : alone.ParametersInAge(execution))
                .AsReadOnly(),
        };
    }
}
