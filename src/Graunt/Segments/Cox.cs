namespace Graunt.Segments;

/// <summary>How deaths at the same age enter Cox's likelihood.</summary>
public enum CoxTies
{
    /// <summary>Each tied death leaves a growing share of the tied lives out of the risk set.</summary>
    Efron,

    /// <summary>Each tied death faces the whole risk set.</summary>
    Breslow,

    /// <summary>
    /// Cox's model for discrete ages, whose coefficients are log odds ratios. Its time grows with lives at risk times tied deaths.
    /// </summary>
    Exact,
}

/// <summary>The choices in a Cox fit.</summary>
public sealed record CoxOptions
{
    /// <summary>The rule for ties. Lives take Efron's by default; cells take only Breslow's.</summary>
    public CoxTies? Ties { get; init; }

    /// <summary>Columns whose combinations of levels each have a baseline of their own.</summary>
    public IReadOnlyList<string> Strata { get; init; } = [];

    /// <summary>For robust errors, the column that is the same in rows that are not independent, usually <c>id</c>. Lives only.</summary>
    public string? Cluster { get; init; }
}

/// <summary>Cox's proportional hazards, μ = μ₀(age) · exp(terms), with late entry.</summary>
public static class Cox
{
    private const int FewClusters = 30;

    /// <summary>Fits the model. A level without deaths is left out with a warning, and has no estimate.</summary>
    /// <param name="data">Lives, or cells, in which each age is a risk set weighted by exposure.</param>
    /// <param name="terms">Covariates that stay fixed over a spell. With none, the fit is the baseline alone.</param>
    /// <param name="options">Ties, strata and robust errors.</param>
    /// <param name="execution">Threads, progress and cancellation.</param>
    /// <exception cref="InputException">There are no deaths, or the data cannot tell some terms apart.</exception>
    /// <exception cref="FitException">A coefficient is infinite; the message names it.</exception>
    public static CoxFit Fit(MortalityData data, Terms terms, CoxOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new CoxOptions(), execution ?? Execution.Default);
        CoxTies ties = Check(data, options);
        var estimable = EstimableDesign.For(terms, data);
        MortalityData rows = estimable.Data;
        Design fixedTerms = estimable.Design.RequireFixed("A Cox model");
        var strata = Strata.Of(rows, options.Strata, terms);
        Factor? clusters = options.Cluster is { } column ? Clusters(rows, column, fixedTerms.Columns.Count) : null;
        (RiskSets sets, (ScaledDesign design, BandTotals bands)) = execution.Both(() => RiskSets.AtDeaths(rows, strata, execution), () =>
        {
            var scaled = new ScaledDesign(fixedTerms, rows, execution);
            return (scaled, new BandTotals(rows, strata, scaled, execution));
        });

        var estimator = new CoxEstimator(sets, design, ties, execution);
        Maximum maximum = estimator.Maximise();
        var identification = Identification.Of(maximum.Information);
        PartialLikelihood state = estimator.At(maximum.Theta);
        var residuals = new CoxResiduals(sets, estimator.X, state, execution);
        Matrix covariance = clusters is null ? identification.Covariance : residuals.RobustCovariance(identification.Covariance, clusters);
        double[]? copies = clusters is null ? null : Copies(sets, clusters);
        (TermTests[] tests, BandedBasis basis) = execution.Both(
            () => Test(design, estimator, residuals, maximum, covariance, execution),
            () => bands.Proportional(maximum.Theta, covariance, sets, copies));

        Dictionary<string, string> settings = strata.Options(terms);
        settings["ties"] = ties.ToString().ToLowerInvariant();
        if (clusters is not null) settings["cluster"] = clusters.Name;
        Warning?[] warnings = [.. estimable.Warnings, .. basis.Warnings(strata), WarnOfChange(tests), WarnOfFew(clusters),
            identification.Warn(design.Design.Names, "Merge thin levels with group(...), or drop a term.")];
        return new CoxFit(basis, data, warnings.OfType<Warning>())
        {
            Parameters = [.. design.Parameters(maximum.Theta, covariance), .. estimable.SetAside.Select(term => new Parameter(term, null))],
            Options = settings,
            Criteria = Criteria(maximum.Value, design.Size + estimable.SetAside.Count, data, terms, settings),
            Ties = ties,
            Overall = tests[0],
            Tests = tests[1..],
            EffectsByAge = residuals.EffectsByAge(design, maximum.Theta, identification.Covariance),
            Cumulative = new CumulativeBaseline(sets, state, strata.Profiles, design.Origin, maximum.Theta, covariance, copies),
        };
    }

    // The refits move the estimator's state, so it is put back at the maximum before the residuals are used.
    private static TermTests[] Test(ScaledDesign design, CoxEstimator estimator, CoxResiduals residuals, Maximum maximum, Matrix covariance,
        Execution execution)
    {
        (string Term, int[] Columns)[] tested = [(TermTests.All, [.. Enumerable.Range(0, design.Size)]), .. design.Terms];
        double?[] ratios = [.. tested.Select((term, t) =>
        {
            execution.Report("Testing terms", t, tested.Length);
            return design.Size == 0 ? null : estimator.LikelihoodRatio(maximum, term.Columns);
        })];
        estimator.At(maximum.Theta);
        Func<int[], ChiSquareTest?> proportional = residuals.ProportionalHazards(maximum.Theta);
        return [.. tested.Zip(ratios, (term, ratio) => new TermTests(term.Term, ChiSquareTest.Of(maximum.Theta, covariance, term.Columns),
            ratio is { } statistic ? new ChiSquareTest(statistic, term.Columns.Length) : null, proportional(term.Columns)))];
    }

    private static CoxTies Check(MortalityData data, CoxOptions options)
    {
        if (data is Cells && options.Ties is CoxTies.Efron or CoxTies.Exact)
        {
            throw new InputException($"Cells take only Breslow's ties, since {data.Provenance.Name} gives exposure and not lives at risk. "
                + "Leave out --ties.");
        }
        if (options.Cluster is not null && data is Cells)
            throw new InputException($"Robust errors need the lives, and {data.Provenance.Name} holds cells. Leave out --cluster.");
        if (options is { Cluster: not null, Ties: CoxTies.Exact })
        {
            throw new InputException("Exact ties have no residual for each life, so they take no robust errors. "
                + "Use --ties efron with --cluster.");
        }
        return options.Ties ?? (data is Cells ? CoxTies.Breslow : CoxTies.Efron);
    }

    // Partial likelihoods are on one scale only under the same ties and strata.
    private static FitCriteria Criteria(double value, int parameters, MortalityData data, Terms terms, Dictionary<string, string> settings)
    {
        string strata = settings.TryGetValue("strata", out string? columns) ? ", stratified by " + columns : "";
        return new FitCriteria(value, parameters, data.Observations(), data.Fingerprint)
        {
            Kind = $"partial ({settings["ties"]} ties{strata})",
            Form = "cox",
            Terms = terms.Keys,
        };
    }

    private static Factor Clusters(MortalityData data, string column, int coefficients)
    {
        Factor clusters = data.CompleteColumn(column).AsFactor();
        return clusters.Levels.Count > Math.Max(coefficients, 1)
            ? clusters
            : throw new InputException($"{clusters.Name} has {Words.Count(clusters.Levels.Count, "value")}, too few clusters to estimate "
                + "a variance from. Give the column that identifies each life, as in --cluster id.");
    }

    // For each death, the rows of its cluster that die with it. A life with n policies adds n² to the variance of the deaths, not n.
    private static double[] Copies(RiskSets sets, Factor clusters)
    {
        int[] cluster = clusters.Codes.Take(sets.Order.Take(sets.EventRow)), counts = new int[clusters.Levels.Count];
        var copies = new double[cluster.Length];
        for (int set = 0; set < sets.Count; set++)
        {
            int first = sets.EventStart[set], end = sets.EventStart[set + 1];
            for (int i = first; i < end; i++) counts[cluster[i]]++;
            for (int i = first; i < end; i++) copies[i] = counts[cluster[i]];
            for (int i = first; i < end; i++) counts[cluster[i]] = 0;
        }
        return copies;
    }

    private static Warning? WarnOfChange(TermTests[] tests) =>
        tests[1..].Where(test => test.ProportionalHazards?.PValue < 0.05 / (tests.Length - 1)).Select(test => test.Term)
            .ToArray() is [_, ..] changing
            ? new Warning("non-proportional-hazards",
                $"The effect of {Words.List(changing)} changes with age, so its coefficient is an average over "
                + "the ages of death. Put a factor in --strata instead, or use 'fit law' with an age interaction.")
            : null;

    private static Warning? WarnOfFew(Factor? clusters) => clusters?.Levels.Count < FewClusters
        ? new Warning("few-clusters",
            $"{clusters.Name} makes only {clusters.Levels.Count} clusters, and robust errors from so few are too small.")
        : null;
}
