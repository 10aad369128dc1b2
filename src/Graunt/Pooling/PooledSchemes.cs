using Graunt.Laws;
using Graunt.Pooling.Factors;
using Graunt.Pooling.Missing;

namespace Graunt.Pooling;

/// <summary>
/// Fits one law to schemes that record different factors. A life whose level is unknown counts in every level that it may have, in
/// proportion to the composition, so no scheme and no column has to be dropped.
/// </summary>
public static class PooledSchemes
{
    /// <summary>
    /// Fits by maximum likelihood. A model that the data hardly determines is returned with a <c>weak-identification</c> warning.
    /// </summary>
    /// <param name="lives">The lives of all schemes, with a factor blank where it is unknown. Numeric covariates must be complete.</param>
    /// <param name="terms">The covariates. They may use <c>scheme</c>, even where it is not a column.</param>
    /// <param name="options">The law, the composition, the algorithm and the bootstrap.</param>
    /// <param name="execution">The seed, threads, cancellation and progress.</param>
    /// <exception cref="InputException">
    /// There are no deaths or no factor, a number is blank, terms are collinear, or the composition does not fit.
    /// </exception>
    /// <exception cref="FitException">The likelihood has no finite maximum.</exception>
    public static PooledFit Fit(Lives lives, Terms terms, PooledOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new(), execution ?? Execution.Default);
        var setup = new PooledSetup(lives, terms, options);
        var solver = new PooledSolver(setup.Data, setup.Design, setup.Layout, options, execution);
        PooledSolution solution = PooledSolver.OnBoundary(solver.Solve(options.Law), execution);
        var estimates = new PooledEstimates(setup, solution);
        Warning[] warnings = [.. new PooledWarnings(setup, solution, estimates).All()];
        bool weak = warnings.Any(warning => warning.Code == Identification.WeakCode);
        BootstrapSample? bootstrap = options.BootstrapSamples == 0 ? null : estimates.Resample(weak, execution);
        ParameterDraws draws = bootstrap?.Around(estimates.Draws.Estimates) ?? estimates.Draws;

        Provenance known = options.Composition.Provenance;
        Provenance provenance = lives.Provenance with { Inputs = [.. lives.Inputs, .. known.Inputs] };
        return new PooledFit(new PooledBasis(estimates.Shape, draws), setup, solution, provenance,
            [.. known.Warnings, .. warnings, .. bootstrap?.Warnings ?? []])
        {
            Parameters = estimates.Parameters,
            Criteria = Criteria(setup, solution, estimates.Parameters.Length),
            Composition = estimates.Shares(draws),
            Missingness = SchemeRecords.Missingness(setup.Lives, setup.Schemes, setup.Columns),
            BootstrapParameters = bootstrap is null
                ? []
                : [.. estimates.Parameters.Take(estimates.Shape.Structure.LinearTerms)
                    .Select((p, i) => p with { Estimate = draws.Summarise(i) })],
            FailedRefits = bootstrap?.Failed ?? 0,
            Options = Record(setup, bootstrap, execution),
        };
    }

    // Two fits are on one scale only if their likelihoods cover the same factors. A composition nests as a term does.
    private static FitCriteria Criteria(PooledSetup setup, PooledSolution solution, int lawParameters)
    {
        int shares = setup.Layout.IsKnown ? 0 : setup.Data.Groups * (setup.Data.Grid.Cells - 1);
        RowHash given = default;
        given.Add(solution.Shares.Values);
        string[] composition = setup.Layout.IsKnown ? [given.Text("composition")]
            : setup.ByScheme ? ["composition", "composition by scheme"]
            : ["composition"];
        IEnumerable<string> factors = setup.Columns.Select(column => column.Name.ToLowerInvariant()).Order(StringComparer.Ordinal);
        return new FitCriteria(solution.Maximum.Value, lawParameters + shares, setup.Lives.Count, setup.Lives.Fingerprint)
        {
            Kind = $"pooled over {string.Join(", ", factors)}",
            Form = setup.Options.Law.Name,
            Contains = LawNesting.Within(setup.Options.Law, setup.Design),
            Terms = [.. setup.Terms.Keys, .. composition],
        };
    }

    private static Dictionary<string, string> Record(PooledSetup setup, BootstrapSample? bootstrap, Execution execution)
    {
        PooledOptions options = setup.Options;
        Dictionary<string, string> chosen = new(setup.Terms.Options())
        {
            ["law"] = options.Law.Name,
            ["factors"] = string.Join(",", setup.Columns.Select(column => column.Name)),
            ["composition"] = setup.Layout.IsKnown ? "given" : setup.ByScheme ? "per-scheme" : "common",
            ["algorithm"] = options.Algorithm.ToString().ToLowerInvariant(),
            ["starts"] = Words.Exact(options.Starts),
            ["seed"] = execution.Seed.ToString(System.Globalization.CultureInfo.InvariantCulture),
        };
        if (options.SchemeColumn is { } column) chosen["scheme"] = column;
        if (bootstrap is not null) chosen["bootstrap"] = Words.Exact(bootstrap.Draws.Count + bootstrap.Failed);
        return chosen;
    }
}
