namespace Graunt.Laws;

/// <summary>A law's maximum. Where it lies on a boundary, the likelihood is that of the simpler law there.</summary>
internal sealed record LawSolution(LawLikelihood Likelihood, Maximum Maximum)
{
    public LawStructure Structure => Likelihood.Structure;

    /// <summary>The estimates on the user's scale.</summary>
    public double[] Estimates => Likelihood.Scaling.ToUser(Maximum.Theta.Length).Times(Maximum.Theta);

    /// <summary>The position of "makeham" or "beard" among the estimates; -1 if it is on its boundary.</summary>
    public int IndexOf(string name) => Array.IndexOf([.. Structure.Names], name);
}

/// <summary>
/// Finds laws' maxima for one dataset without starting values. A log-linear law is concave, and is climbed from the overall crude rate.
/// Each other law starts from the simpler ones that it contains, and falls back on them where its maximum lies on a boundary.
/// </summary>
internal sealed class LawSolver(MortalityData data, Design design, Execution execution)
{
    // A gain in log-likelihood below this is no evidence for leaving a boundary.
    private const double Negligible = 1e-6;

    private readonly Dictionary<MortalityLaw, LawSolution> solved = [];
    private readonly Dictionary<AgeCurve, LawScaling> scalings = [];

    public LawSolution Solve(MortalityLaw law)
    {
        if (solved.TryGetValue(law, out LawSolution? known)) return known;
        var structure = LawStructure.For(law, design, data);
        if (!scalings.TryGetValue(law.Curve, out LawScaling? scaling))
            scalings[law.Curve] = scaling = new LawScaling(structure, data, execution);
        var likelihood = new LawLikelihood(structure, scaling, data, execution);
        return solved[law] = law.Limits.Any() ? FromLimits(likelihood)
            : law == MortalityLaw.Perks ? new(likelihood, Climb(likelihood, Solve(MortalityLaw.Gompertz).Maximum.Theta))
            : FromCrudeRate(likelihood);
    }

    private LawSolution FromCrudeRate(LawLikelihood likelihood)
    {
        var start = new double[likelihood.Names.Count];
        double level = Math.Log(data.TotalDeaths / data.TotalExposure);
        foreach (int term in likelihood.Scaling.Level(null)) start[term] = level;

        // At a constant rate the information is the terms' cross-products over the time at risk.
        Identification.RequireIndependent(Climb(likelihood, start, mostSteps: 0).Information, likelihood.Names);
        return new(likelihood, Climb(likelihood, start));
    }

    private Maximum Climb(LawLikelihood likelihood, double[] start, int mostSteps = 300) =>
        Optimiser.Maximise(likelihood, start, execution, mostSteps, stage: "Fitting " + likelihood.Structure.Law.Title);

    private LawSolution FromLimits(LawLikelihood likelihood)
    {
        LawSolution[] limits = [.. likelihood.Structure.Law.Limits.Select(Solve).OrderByDescending(limit => limit.Maximum.Value)];
        LawSolution best = limits[0];
        double boundary = best.Maximum.Value + Negligible + (1e-13 * Math.Abs(best.Maximum.Value));
        foreach (double[] start in limits.SelectMany(limit => new[] { Start(likelihood, limit, 0), Start(likelihood, limit, -4) }))
        {
            // Towards a boundary each step gains a fixed share of what is left, so a few steps show whether this start leads inside.
            Maximum maximum = Climb(likelihood, start, mostSteps: 12);
            if (!(maximum.Value > boundary)) continue;
            if (!maximum.Converged) maximum = Climb(likelihood, maximum.Theta);
            if (maximum.Converged) return new(likelihood, maximum);
            if (maximum.Value > best.Maximum.Value) best = new(likelihood, maximum);
        }
        return best;
    }

    // A missing Makeham constant starts at a tenth of the crude rate, and a missing plateau at a rate of 1; the shift moves both towards
    // their boundaries.
    private double[] Start(LawLikelihood likelihood, LawSolution limit, double shift) =>
        [.. likelihood.Names.Select((name, term) => term < likelihood.Structure.LinearTerms ? limit.Maximum.Theta[term]
            : limit.IndexOf(name) is >= 0 and int index ? limit.Maximum.Theta[index]
            : shift + (name == "makeham" ? Math.Log(0.1 * data.TotalDeaths / data.TotalExposure) : 0))];
}
