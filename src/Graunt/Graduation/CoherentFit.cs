namespace Graunt.Graduation;

/// <summary>How the two states add up at one age.</summary>
/// <param name="Age">The age last birthday.</param>
/// <param name="General">General mortality.</param>
/// <param name="Incidence">The force of becoming disabled.</param>
/// <param name="Implied">The states' mortality weighted by their shares; null at an observed age without exposure.</param>
/// <param name="SeparateImplied">The same when each state is fitted alone.</param>
/// <param name="DisabledShare">The share of the exposure that is disabled; null where <paramref name="Implied"/> is.</param>
/// <param name="Projected">Whether the share is projected, and not observed.</param>
public sealed record CoherentAge(int Age, double General, double Incidence, double? Implied, double? SeparateImplied, double? DisabledShare,
    bool Projected);

/// <summary>Active and disabled mortality that agree with general mortality.</summary>
public sealed class CoherentFit : FittedModel
{
    private CoherentFit(CareBasis basis, Provenance provenance, IEnumerable<Warning> warnings, CareCurve[] curves)
        : base("coherent", basis, provenance, warnings) =>
            (Active, Disabled, Incidence) = (curves[0], curves[1], curves.ElementAtOrDefault(2));

    /// <summary>The intensities between active, disabled and dead, with their uncertainty.</summary>
    public new MultiStateBasis Basis => (MultiStateBasis)base.Basis;

    /// <summary>The mortality of active lives.</summary>
    public CareCurve Active { get; }

    /// <summary>The mortality of disabled lives.</summary>
    public CareCurve Disabled { get; }

    /// <summary>The incidence of care; null if it was given and not graduated.</summary>
    public CareCurve? Incidence { get; }

    /// <summary>The graduation that gave general mortality; null if that was given.</summary>
    public SplineFit? General { get; private init; }

    /// <summary>The weight of the coherence penalty, given or found.</summary>
    public double Weight { get; private init; }

    /// <summary>The sum over ages of the squared difference between implied and general mortality.</summary>
    public double CoherenceError { get; private init; }

    /// <summary>The error at weights 0, 1, 10 and so on, to at most a hundred times the weight used or 1e4, and never past 1e8.</summary>
    public IReadOnlyList<(double Weight, double Error)> ErrorByWeight { get; private init; } = [];

    /// <summary>The last age whose observed shares were used.</summary>
    public int ProjectFrom { get; private init; }

    /// <summary>Implied and general mortality, and the states' shares, at every age.</summary>
    public IReadOnlyList<CoherentAge> Ages { get; private init; } = [];

    /// <summary>The coherence error that was asked for; null if the weight was given.</summary>
    internal double? Tolerance { get; private init; }

    internal CareCurve[] Curves => Incidence is null ? [Active, Disabled] : [Active, Disabled, Incidence];

    internal static CoherentFit Of(CareExperience experience, CoherentOptions options, CoherentProblem problem, WeightPath path,
        CoherentSolution solution, CoherentUncertainty uncertainty, CareCurve[] curves, SplineFit? general)
    {
        SplineAxis ages = problem.Curves.Ages;
        GridCounts active = problem.Parts[0].Counts, disabled = problem.Parts[1].Counts;
        var basis = new CareBasis(problem.Curves, uncertainty.Draws, solution.Shares.DisabledAt(0),
            (Math.Min(active.Ages.From, disabled.Ages.From), Math.Max(active.Ages.To, disabled.Ages.To)));
        IEnumerable<Warning> warnings = experience.Disabled.Warnings.Concat(CoherentWarnings.Of(problem, solution, curves))
            .Concat(uncertainty.Warnings);
        return new CoherentFit(basis, experience.All.Provenance, warnings, curves)
        {
            General = general,
            Weight = solution.Weight,
            Tolerance = options.Tolerance,
            CoherenceError = solution.Error,
            ErrorByWeight = path.ErrorsAround(solution.Weight).AsReadOnly(),
            ProjectFrom = ages.First + problem.ProjectFrom,
            Ages = [.. problem.General.Select((rate, age) => new CoherentAge(ages.First + age, rate, solution.Rates.Incidence[age],
                Implied(solution, age), Implied(path.Separate, age),
                solution.Shares.Covers(age) ? solution.Shares.DisabledAt(age) : null, age > problem.ProjectFrom))],
            Criteria = new FitCriteria(active.LogLikelihood(solution.Rates.Active) + disabled.LogLikelihood(solution.Rates.Disabled),
                curves[0].EffectiveParameters + curves[1].EffectiveParameters, active.Used.Length + disabled.Used.Length,
                $"{experience.Active.Fingerprint}, {experience.Disabled.Fingerprint}, at least {Words.Exact(options.MinimumDeaths)} deaths")
            { Kind = "deaths by state" },
            Options = SmoothedAxis.Record([.. curves[0].Smoothing, .. curves[1].Smoothing],
                ("weight", solution.Weight), ("tolerance", options.Tolerance), ("by", options.Duration is null ? null : "duration"),
                ("last-duration", options.LastDuration), ("general", options.General?.Name), ("standard", options.Standard?.Name),
                ("close-ages", general?.CloseAges), ("incidence", options.Incidence?.Name), ("recovery", options.Recovery?.Name),
                ("min-deaths", options.MinimumDeaths), ("project-from", ages.First + problem.ProjectFrom),
                ("projection", options.Projection), ("extend-to", ages.Last), ("bootstrap", options.BootstrapSamples)),
        };
    }

    private static double? Implied(CoherentSolution solution, int age) =>
        solution.Shares.Covers(age) ? solution.Shares.Implied(age, solution.Rates.Active, solution.Rates.Disabled) : null;
}
