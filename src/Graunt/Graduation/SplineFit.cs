using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>
/// A graduation. Where it was closed onto a standard table, its rates, deviance, criteria and tests are those of the closed curve.
/// </summary>
public sealed class SplineFit : FittedModel
{
    private SplineFit(SplineBasis basis, Provenance provenance, IEnumerable<Warning?> warnings)
        : base("spline", basis, provenance, warnings.OfType<Warning>())
    {
    }

    /// <summary>Every cell from the lowest age to the last, by age and then by duration or year.</summary>
    public IReadOnlyList<GraduatedRate> Rates { get; private init; } = [];

    /// <summary>The smoothing along age, then along duration or year.</summary>
    public IReadOnlyList<SmoothedAxis> Smoothing { get; private init; } = [];

    /// <summary>The Poisson deviance over the cells fitted, not scaled by the dispersion.</summary>
    public double Deviance { get; private init; }

    /// <summary>The trace of the hat matrix: between the order of the penalty and the number of cells.</summary>
    public double EffectiveParameters { get; private init; }

    /// <summary>
    /// The estimated variance of deaths over their mean, whether or not the fit allowed for it; null if no degree of freedom is left.
    /// </summary>
    public double? Dispersion { get; private init; }

    /// <summary>The chi-square, signs, runs and serial correlation tests, on the totals by age.</summary>
    public IReadOnlyList<GraduationTest> Tests { get; private init; } = [];

    /// <summary>The ages across which the curve passes onto the standard; null if it was not closed.</summary>
    public WholeRange? CloseAges => ((SplineBasis)Basis).Closing?.Ages;

    internal static SplineFit Of(
        MortalityData data, SplineOptions options, SplineSolution solution, double dispersion, BrassClosing? closing, Execution execution)
    {
        GridCounts counts = solution.Counts;
        SplineSurface surface = counts.Surface;
        var precision = new BandMatrix(surface.Size, surface.Reach);
        TensorPrimitives.Divide(solution.Information.Values, dispersion, precision.Values);
        var basis = new SplineBasis(surface, options.Axes, solution.Theta, precision, closing, counts.Ages);
        double[] variances = closing?.Variances(solution) ?? solution.Variances;
        GraduatedRate[] rates = GraduatedRate.Of(counts, options.Axes, basis.Rates,
            cell => GraduatedRate.LogNormal(basis.Rates[cell], dispersion * variances[cell]));
        GraduationTest[] tests = GraduationTests.Run(counts.ResidualsByAge(basis.Rates), solution.ParametersInAge(execution), dispersion);
        SmoothedAxis[] smoothing = SmoothedAxis.Of(solution.Model, options);
        Warning? unused = counts.WarnOfUnused("deaths");
        Warning?[] warnings =
        [
            unused,
            GraduationWarnings.Weak(rates, "the rates"),
            options.Overdispersion ? null : GraduationWarnings.Overdispersed(solution),
            GraduationTests.Warn(tests, "Lower --lambda or --knot-spacing, or add --overdispersion."),
            closing is null ? GraduationWarnings.Extension(rates, "mortality", "Try another --order, or close it with --standard.") : null,
            GraduationWarnings.EarlyEnd(basis.Rates.Chunk(surface.Columns).Select(row => row[^1]), surface.Age,
                closing is null ? "Add --extend-to 119, or close the curve with --standard." : "Close the curve onto older ages."),
        ];
        return new SplineFit(basis, data.Provenance, warnings)
        {
            Rates = rates.AsReadOnly(),
            Smoothing = smoothing.AsReadOnly(),
            Deviance = counts.Deviance(basis.Rates),
            EffectiveParameters = solution.EffectiveParameters,
            Dispersion = solution.Dispersion,
            Tests = tests.AsReadOnly(),
            // With ages left out, the likelihood is no longer that of the whole data and must not be compared with one that is.
            Criteria = new FitCriteria(counts.LogLikelihood(basis.Rates), solution.EffectiveParameters, data.Observations(),
                unused is null ? data.Fingerprint : $"{data.Fingerprint}, at least {Words.Exact(options.MinimumDeaths)} deaths"),
            Options = SmoothedAxis.Record(smoothing, ("by", smoothing.ElementAtOrDefault(1)?.Axis), ("last-duration", options.LastDuration),
                ("whittaker", options.Whittaker), ("overdispersion", options.Overdispersion), ("min-deaths", options.MinimumDeaths),
                ("extend-to", surface.Age.Last), ("standard", closing?.Standard), ("close-ages", closing?.Ages)),
        };
    }
}
