namespace Graunt.Segments;

/// <summary>The choices in an additive fit.</summary>
public sealed record AdditiveOptions
{
    /// <summary>Columns whose combinations of levels each have a baseline of their own.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>
    /// Whether the effects change with age, as in Aalen's model. It takes no strata, since each factor then has curves of its own.
    /// </summary>
    public bool AgeVarying { get; init; }
}

/// <summary>
/// An additive model. Its parameters are Lin and Ying's differences in the force of mortality, which for an age-varying fit are averages
/// over age. Its basis is banded and extended as that of a <see cref="CoxFit"/> is, and takes a negative rate as zero.
/// </summary>
public sealed class AdditiveFit : FittedModel
{
    internal AdditiveFit(BandedBasis basis, MortalityData data, IEnumerable<Warning> warnings)
        : base("additive", basis, data.Provenance, warnings) =>
        Data = data;

    /// <summary>The Wald test of all the terms together.</summary>
    public TermTests Overall { get; internal init; } = null!;

    /// <summary>The Wald test of each term, given all the others.</summary>
    public IReadOnlyList<TermTests> Tests { get; internal init; } = [];

    /// <summary>Aalen's estimates; null unless the fit is age-varying.</summary>
    public AalenEstimates? Aalen { get; internal init; }

    internal MortalityData Data { get; }
}

/// <summary>Additive hazards, μ = μ₀(age) + terms, with late entry.</summary>
public static class AdditiveHazards
{
    /// <summary>The sandwich variance is built from the deaths alone, so it is too small for a level with fewer than this.</summary>
    private const int FewDeaths = 5;

    /// <summary>
    /// Fits the model in closed form. A negative rate for covariates that occur in the data gives the warning <c>negative-rate</c>.
    /// </summary>
    /// <param name="data">Lives, or cells, in which each age is a risk set weighted by exposure.</param>
    /// <param name="terms">At least one covariate; all must stay fixed over a spell.</param>
    /// <param name="options">Strata, or effects that change with age.</param>
    /// <param name="execution">Threads and cancellation.</param>
    /// <exception cref="InputException">There are no deaths, or the data cannot tell some terms apart.</exception>
    public static AdditiveFit Fit(MortalityData data, Terms terms, AdditiveOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new AdditiveOptions(), execution ?? Execution.Default);
        if (options is { AgeVarying: true, Strata.Count: > 0 })
        {
            throw new InputException("An age-varying model takes no --strata: each level of a term already has a curve of its own. "
                + "Move the column to --terms.");
        }
        data.RequireDeaths();
        var design = new ScaledDesign(Design.For(terms, data).RequireFixed("An additive model"), data, execution);
        if (design.Size == 0)
            throw new InputException("An additive model needs a covariate that varies in the data. Give one, as in --terms sex.");
        var strata = Strata.Of(data, options.Strata, terms);

        var estimate = new LinYing(data, strata, design, execution);
        var totals = new BandTotals(data, strata, design, execution);
        BandedBasis basis = options.AgeVarying ? totals.AgeVarying() : totals.Additive(estimate);
        AalenEstimates? aalen = options.AgeVarying
            ? new Aalen(estimate, design, execution).Between(basis.Baselines[0].Bands[0].From, basis.Baselines[0].Bands[^1].To)
            : null;

        Dictionary<string, string> settings = strata.Options(terms);
        if (options.AgeVarying) settings["age-varying"] = "true";
        Warning?[] warnings = [.. basis.Warnings(strata), WarnOfThin(data, terms), WarnOfNegative(basis, data, strata),
            WarnOfSkipped(aalen, data)];
        return new AdditiveFit(basis, data, warnings.OfType<Warning>())
        {
            Parameters = [.. design.Parameters(estimate.Coefficients, estimate.Covariance)],
            Options = settings,
            Overall = Wald(TermTests.All, [.. Enumerable.Range(0, design.Size)]),
            Tests = [.. design.Terms.Select(term => Wald(term.Term, term.Columns))],
            Aalen = aalen,
        };

        TermTests Wald(string term, int[] columns) => new(term, ChiSquareTest.Of(estimate.Coefficients, estimate.Covariance, columns));
    }

    private static Warning? WarnOfThin(MortalityData data, Terms terms)
    {
        var builder = new DesignBuilder(terms, data, allowBlanks: false);
        double[] deaths = [.. Enumerable.Range(0, data.Count).Select(data.DeathsIn)];
        string[] thin = [.. terms.List.SelectMany(term => term.Variables).Select(builder.Code).Where(coding => coding.Reference is not null)
            .SelectMany(coding => coding.Parts).DistinctBy(level => level.Name)
            .Where(level => Vectors.Dot(new DesignColumn("", "", [level.Part]).Values(data), deaths) < FewDeaths)
            .Select(level => level.Name)];
        return thin.Length == 0
            ? null
            : new Warning(Identification.WeakCode,
                $"There are fewer than {FewDeaths} deaths with {Words.List(thin, "or")}, so the standard errors "
                + "there are too small. Merge thin levels with group(...).");
    }

    // In each band, the lowest rate is that of the stratum's row with the lowest effect.
    private static Warning? WarnOfNegative(BandedBasis basis, MortalityData data, Strata strata)
    {
        double[][] values = basis.Design.Values(data);
        var effect = new double[data.Count];
        var negative = new List<(AgeBand Band, int Row, double Rate)>();
        foreach ((int index, ParameterDraws coefficients) in basis.Effects.Index())
        {
            Columns.Combine(values, coefficients.Estimates, 0, effect);
            int[] lowest = [.. Enumerable.Repeat(-1, strata.Count)];
            for (int row = 0; row < effect.Length; row++)
            {
                ref int best = ref lowest[strata.OfRow[row]];
                if (best < 0 || effect[row] < effect[best]) best = row;
            }
            negative.AddRange(lowest.SelectMany((row, stratum) => (basis.BaselineOf(strata.Profiles[stratum])?.Bands ?? [])
                .Where(band => band.Effects == index).Select(band => (band, row, Rate: basis.RateOf(values.Row(row), band)))
                .Where(found => found.Rate < 0)));
        }
        if (negative.Count == 0) return null;

        // Only levels are named: a number might identify a member, and warnings are saved with the model.
        (_, int worst, double rate) = negative.MinBy(found => found.Rate);
        var levels = new Profile(basis.Variables.Where(v => v.Levels is not null).Select(v => (v.Name, data.Column(v.Name).Text(worst)!)));
        return NegativeRate(levels.Values.Count == 0 ? "some lives" : $"lives such as those with {levels}",
            negative.Min(found => found.Band.From), negative.Max(found => found.Band.To) - 1, rate);
    }

    internal static Warning NegativeRate(string who, int from, int to, double lowest) => new("negative-rate",
        $"The additive model implies a negative rate, as low as {Words.Number(lowest, 3)}, for {who} at "
        + (from == to ? $"age {from}" : $"ages between {from} and {to}")
        + ". The basis takes it as zero, so do not value such lives on it there. A Cox model has no negative rates.");

    private static Warning? WarnOfSkipped(AalenEstimates? aalen, MortalityData data) => aalen?.SkippedDeaths > 0
        ? new Warning("thin-ages",
            $"{Words.Number(aalen.SkippedDeaths)} of {Words.Number(data.TotalDeaths, 9)} deaths are at ages where those at risk are "
            + "too few or too alike to tell the terms apart. Aalen's cumulative effects leave them out; the basis does not.")
        : null;
}
