namespace Graunt.Segments;

/// <summary>What a Brass table is fitted by.</summary>
public enum BrassObjective
{
    /// <summary>The Poisson likelihood of the deaths, which takes ages without deaths as they are.</summary>
    Likelihood,

    /// <summary>Unweighted least squares on the logits of the crude rates. A zero rate counts as the lowest rate above zero.</summary>
    LeastSquares,
}

/// <summary>The choices in a Brass fit.</summary>
public sealed record BrassOptions
{
    /// <summary>What is optimised; the likelihood by default.</summary>
    public BrassObjective Objective { get; init; }
}

/// <summary>
/// Brass's relational model: logit q = intercept + slope · logit q_standard, with the force constant in each year of age.
/// </summary>
public static class Brass
{
    /// <summary>Fits one table to all the rows, whatever their covariates. It has a rate at every age of the standard.</summary>
    /// <param name="data">Lives or cells. The standard's qx must lie strictly between 0 and 1 at each age that has exposure.</param>
    /// <param name="standard">
    /// A table or any other basis with one rate at each age, taken as known. A select table gives its ultimate rates.
    /// </param>
    /// <param name="options">The objective.</param>
    /// <param name="execution">Cancellation.</param>
    /// <exception cref="InputException">There are no deaths, fewer than three ages, or ages outside the standard.</exception>
    /// <exception cref="FitException">The slope is infinite, as when the only deaths are at the oldest age.</exception>
    public static BrassFit Fit(MortalityData data, Basis standard, BrassOptions? options = null, Execution? execution = null)
    {
        BrassObjective objective = options?.Objective ?? BrassObjective.Likelihood;
        data.RequireDeaths();
        var table = StandardTable.Of(standard);
        var years = new YearsOfAge(data);
        var counts = AgeCounts.Of(years.FirstAge, years.Deaths().Values, years.Exposure().Values, table, data.Provenance);
        var line = BrassLine.Fit(counts, objective, data.Provenance.Name, execution ?? Execution.Default);

        GraduationTest[] tests = GraduationTests.Run(line.Residuals, parameters: 2);
        Warning? poorFit = GraduationTests.Warn(tests, "Try another standard table, or fewer ages.");
        var basis = new BrassBasis(table, SegmentMethod.Pooled, null, ParameterDraws.Normal(line.Estimates, line.Covariance), years.Span);
        IEnumerable<Warning> warnings = line.Warnings(data.Provenance.Name).Append(poorFit).OfType<Warning>();
        return new BrassFit(basis, StandardTable.Sources(data.Provenance, standard), warnings, line, tests)
        {
            Parameters = [.. line.Parameters()],
            Options = Describe(table, objective),
            Criteria = objective == BrassObjective.LeastSquares
                ? null
                : new FitCriteria(new BrassLikelihood(counts, 0).Evaluate(line.Estimates, null, null), 2, data.Observations(),
                    data.Fingerprint),
        };
    }

    internal static Dictionary<string, string> Describe(StandardTable standard, BrassObjective objective) =>
        new() { ["standard"] = standard.Name, ["objective"] = objective == BrassObjective.LeastSquares ? "least-squares" : "likelihood" };
}
