namespace Graunt.Graduation;

/// <summary>
/// Graduates active and disabled mortality together, and extends both to the oldest ages so that, weighted by the shares of the two states,
/// they agree with general mortality (Le Bastard, 2023).
/// </summary>
public static class CoherentGraduation
{
    // The joint fit has dense matrices, whose cost grows as the cube of this.
    private const int MostCoefficients = 1200;

    // Data that looks log-linear sends a chosen λ to infinity, and coherence could then bend the curve only by tilting it off the data.
    private const double Stiffest = 0.1;

    /// <summary>Fits the two curves, and incidence if the options give none.</summary>
    /// <exception cref="InputException">The options conflict, a table does not cover the ages, or the tolerance cannot be met.</exception>
    /// <exception cref="FitException">Neither a fixed point nor the maximum that stands in for it was found.</exception>
    public static CoherentFit Fit(CareExperience experience, CoherentOptions options, Execution? execution = null)
    {
        execution ??= Execution.Default;
        options.Check();
        Require(experience.Active, CareBasis.ActiveState);
        Require(experience.Disabled, CareBasis.DisabledState);
        if (options.Incidence is null && experience.Onsets is null)
        {
            throw new InputException("The incidence of care is needed. "
                + "Give --incidence, or cells with an onsets column, or policy records.");
        }

        SplineFit? built = options.Standard is null ? null : PSpline.Fit(experience.All, new SplineOptions
        {
            Criterion = options.Criterion,
            ExtendTo = options.ExtendTo,
            Standard = options.Standard,
            CloseAges = options.CloseAges,
        }, execution);
        Basis general = options.General ?? built!.Basis;
        int first = (int)Math.Min(experience.Active.AgeSpan.From, experience.Disabled.AgeSpan.From);
        int last = options.ExtendTo ?? YearlyRates.LastAge(general, "--general");

        var common = new SplineOptions { Criterion = options.Criterion, ExtendTo = last };
        List<(MortalityData Data, SplineOptions Options, string Events)> curves =
        [
            (experience.Active, common with { Age = options.Active, MinimumDeaths = options.MinimumDeaths }, "active deaths"),
            (experience.Disabled, common with
            {
                Age = options.Disabled,
                Duration = options.Duration,
                LastDuration = options.LastDuration,
                MinimumDeaths = options.MinimumDeaths,
            }, "disabled deaths"),
        ];
        if (options.Incidence is null) curves.Add((experience.Onsets!, common, "onsets"));
        GridCounts[] counts = [.. curves.Select(curve => PSpline.Count(curve.Data, curve.Options, curve.Events, execution, first))];
        CheckSurface(counts[1].Surface);
        var model = new CareCurves(counts[0].Surface, counts[1].Surface, counts.ElementAtOrDefault(2)?.Surface,
            Known(options.Incidence, "--incidence"), Known(options.Recovery, "--recovery"));
        double[] generalRates = Known(general, "--general")!;
        int projectFrom = ProjectFrom(counts[0], counts[1], options.ProjectFrom);

        SplineSolution[] separate = [.. curves.Select((curve, i) =>
            new SmoothingSearch(counts[i], curve.Options.Lambdas, options.Criterion, execution)
            {
                Stiffest = Stiffest / counts[i].Surface.Across.Size,
            }.Run())];
        var problem = new CoherentProblem(model, [.. separate.Select(fit => fit.Model)], generalRates, projectFrom, options.Projection);
        var path = new WeightPath(problem, [.. separate.SelectMany(fit => fit.Theta)], execution);
        CoherentSolution solution = options.Weight is { } weight ? path.At(weight) : path.Within(options.Tolerance!.Value);
        CoherentUncertainty uncertainty = CoherentUncertainty.Of(problem, solution, options.BootstrapSamples, execution);
        CareCurve[] results =
            [.. separate.Select((alone, part) => CareCurve.Of(part, alone, curves[part].Options, problem, uncertainty, execution))];
        return CoherentFit.Of(experience, options, problem, path, solution, uncertainty, results, built);

        double[]? Known(Basis? basis, string option) => basis is null ? null : YearlyRates.Of(basis, option, first, last);

        static void Require(MortalityData data, string state)
        {
            if (data.TotalDeaths > 0) return;
            throw new InputException($"There are no deaths of {state} lives in {data.Provenance.Name}. "
                + "A coherent fit needs some in both states.");
        }
    }

    private static void CheckSurface(SplineSurface disabled)
    {
        if (disabled.Across.First != 0)
        {
            throw new InputException($"The disabled lives start at duration {disabled.Across.First}, but new cases need rates from 0. "
                + "Add that experience.");
        }
        if (disabled.Size > MostCoefficients)
        {
            throw new InputException($"Disabled mortality would have {Words.Count(disabled.Size)} coefficients, and a coherent fit "
                + $"takes at most {Words.Count(MostCoefficients)}. Widen --knot-spacing, or pool the long durations with --last-duration.");
        }
    }

    private static int ProjectFrom(GridCounts active, GridCounts disabled, int? given)
    {
        int first = active.Surface.Age.First, columns = disabled.Surface.Columns;
        double[] deaths = GridCounts.ByAge(disabled.Deaths, columns), exposure = GridCounts.ByAge(disabled.Exposure, columns);
        int[] both = Rows.Where(deaths.Length, age => active.Exposure[age] > 0 && exposure[age] > 0);
        if (both.Length == 0)
            throw new InputException("No age has exposure in both states, so their shares are unknown. Check the state column.");
        if (given is not { } from)
        {
            return both.LastOrDefault(age => Math.Min(active.Deaths[age], deaths[age]) >= GridCounts.SteadyDeaths,
                both.MaxBy(age => deaths[age]));
        }
        return from >= first && from - first < deaths.Length && active.Exposure[from - first] > 0
            ? from - first
            : throw new InputException($"There is no active exposure at age {from} to project from. "
                + $"Give a --project-from among {GraduationWarnings.Ages([.. both.Select(age => first + age)])}.");
    }
}
