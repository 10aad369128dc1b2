using Graunt.Simulation;

namespace Graunt.Laws;

/// <summary>Turns a law's maximum into a fit: estimates on the user's scale, a basis with draws, tests and warnings.</summary>
internal sealed class LawFitter
{
    // A scaled standard error this large means that the likelihood is still rising as the estimate runs off to infinity.
    private const double RunawayError = 1e3;

    private readonly MortalityData data;
    private readonly Terms terms;
    private readonly LawOptions options;
    private readonly Execution execution;
    private readonly EstimableDesign estimable;
    private readonly LawSolver solver;
    private readonly string fingerprint;

    public LawFitter(MortalityData data, Terms terms, LawOptions options, Execution execution)
    {
        (this.data, this.terms, this.options, this.execution) = (data, terms, options, execution);
        estimable = EstimableDesign.For(terms, data);
        solver = new LawSolver(estimable.Data, estimable.Design, execution);
        fingerprint = data.Fingerprint;
    }

    public LawFit FitBest()
    {
        var tried = new List<RankedLaw>();
        GrauntException? firstFailure = null;
        foreach (MortalityLaw law in MortalityLaw.All)
        {
            execution.Report("Fitting laws", tried.Count, MortalityLaw.All.Count);
            try
            {
                LawSolution solution = Checked(law, solver.Solve(law)).Solution;
                MortalityLaw reached = solution.Structure.Law;
                tried.Add(new(law, Criteria(law, solution), reached == law ? null : $"Comes down to {reached.Title}."));
            }
            catch (GrauntException failure)
            {
                firstFailure ??= failure;
                tried.Add(new(law, null, failure.Message));
            }
        }
        RankedLaw[] ranking = [.. tried.OrderBy(law => law.Criteria?.Aic ?? double.PositiveInfinity)];
        return ranking[0].Criteria is null ? throw firstFailure! : Fit(ranking[0].Law, ranking);
    }

    public LawFit Fit(MortalityLaw law, IReadOnlyList<RankedLaw>? ranking = null)
    {
        (LawSolution solution, Identification identification) = Checked(law, solver.Solve(law));
        var structure = LawStructure.For(law, estimable.Design, estimable.Data);
        double[] estimates = solution.Estimates;
        Matrix covariance = solution.Likelihood.Scaling.ToUser(estimates.Length).Sandwich(identification.Covariance);
        LawBasis basis = Basis(structure, NormalDraws(structure, solution, covariance));
        BootstrapSample? bootstrap = options.BootstrapSamples == 0 ? null : Resample(basis);
        if (bootstrap is not null) basis = Basis(structure, bootstrap.Around(basis.Parameters.Estimates));

        AgeResidual[] residuals = LawResiduals.Of(solution, null, execution);
        int shapeParameters = solution.Structure.Terms.Count(term => term.Column is null && !UsesOtherClock(solution.Structure, term));
        GraduationTest[] tests = GraduationTests.Run(residuals.Where(r => r.Factor is null).Select(r => r.Residual), shapeParameters);
        Warning?[] warnings = [.. estimable.Warnings, .. LawWarnings.For(structure, solution, identification), .. bootstrap?.Warnings ?? [],
            GraduationTests.Warn(tests, $"Try {(ranking is null ? "--law auto, " : "")}fewer --ages or 'fit spline'.")];

        Dictionary<string, string> chosen = new(terms.Options()) { ["law"] = law.Name };
        if (bootstrap is not null)
            (chosen["bootstrap"], chosen["seed"]) = (Words.Exact(bootstrap.Draws.Count + bootstrap.Failed), Words.Exact(execution.Seed));
        return new LawFit(basis, solution, identification.Covariance, data, warnings.OfType<Warning>())
        {
            Parameters = [.. structure.Names.Select(name => new Parameter(name,
                    solution.IndexOf(name) is >= 0 and int i ? Estimate.Normal(estimates[i], Math.Sqrt(covariance[i, i])) : null)),
                .. estimable.SetAside.Select(name => new Parameter(name, null))],
            Criteria = Criteria(law, solution),
            Options = chosen,
            Residuals = residuals,
            Tests = tests,
            Ranking = ranking ?? [],
            FailedRefits = bootstrap?.Failed ?? 0,
            BootstrapParameters = bootstrap is null
                ? []
                : [.. structure.Names.Take(structure.LinearTerms).Select((name, i) => new Parameter(name, basis.Parameters.Summarise(i)))],
        };
    }

    private static (LawSolution Solution, Identification Identification) Checked(MortalityLaw law, LawSolution solution)
    {
        solution.Maximum.Require($"The {law.Title} law", "Try a simpler law or fewer terms.");
        var identification = Identification.Of(solution.Maximum.Information);
        string[] runaway = [.. solution.Structure.Names.Where((_, i) => !(identification.Covariance[i, i] < RunawayError * RunawayError))];
        return runaway.Length == 0
            ? (solution, identification)
            : throw new FitException($"The {law.Title} law has no finite estimate of {Words.List(runaway)}: the likelihood rises without "
                + "end, as when a band or a combination of levels has no deaths. Merge levels, drop a term or use a simpler law.");
    }

    private static bool UsesOtherClock(LawStructure structure, LawTerm term) => term.Channel < structure.Functions.Length
        && structure.Functions[term.Channel] is var function
        && function.Slopes.Concat(function.Bands.Select(band => band.Axis!.Value)).Any(axis => axis != TimeAxis.Age);

    // On a boundary, A or B is zero.
    private static double[] Held(LawStructure structure, LawSolution solution)
    {
        double[] estimates = solution.Estimates;
        return LawBasis.Held(structure, structure.Names.Select(name =>
            solution.IndexOf(name) is >= 0 and int i ? estimates[i] : double.NegativeInfinity));
    }

    private static ParameterDraws NormalDraws(LawStructure structure, LawSolution solution, Matrix covariance)
    {
        double[] held = Held(structure, solution);
        int[] source = [.. structure.Names.Select(solution.IndexOf)];
        Matrix derivative = Matrix.Of(held.Length, covariance.Rows, (i, j) => source[i] != j ? 0 : i < structure.LinearTerms ? 1 : held[i]);
        return ParameterDraws.Normal(held, derivative.Sandwich(covariance));
    }

    private LawBasis Basis(LawStructure structure, ParameterDraws draws) => new(structure, draws, estimable.Data.WholeAges,
        structure.Design.Uses(TimeAxis.Year) ? data.EndYear() : null);

    private BootstrapSample Resample(LawBasis basis)
    {
        var resampler = Resampler.For(estimable.Data, basis);
        return Bootstrap.Run(options.BootstrapSamples, basis.Structure.Terms.Count, (random, nested) =>
        {
            MortalityData sample = resampler.Next(random);
            MortalityLaw law = basis.Structure.Law;
            return sample.TotalDeaths > 0
                ? Held(basis.Structure, Checked(law, new LawSolver(sample, estimable.Design, nested).Solve(law)).Solution)
                : null;
        }, execution);
    }

    private FitCriteria Criteria(MortalityLaw law, LawSolution solution)
    {
        LawStructure structure = new(law, estimable.Design, solution.Structure.HermiteFrom);
        return new FitCriteria(solution.Maximum.Value, structure.Terms.Count + estimable.SetAside.Count, data.Observations(), fingerprint)
        {
            Form = law.Name,
            Contains = LawNesting.Within(law, estimable.Design),
            Terms = terms.Keys,
        };
    }
}
