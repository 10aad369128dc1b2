namespace Graunt.Graduation;

/// <summary>The uncertainty of a coherent fit, for fixed exposures, smoothing, weight and general mortality.</summary>
/// <param name="Draws">The coefficients with their draws.</param>
/// <param name="EffectiveParameters">
/// For each fitted curve, how far its expected deaths follow its actual ones: the trace of its hat matrix.
/// </param>
/// <param name="Warnings">Of bootstrap refits that failed.</param>
internal sealed record CoherentUncertainty(ParameterDraws Draws, double[] EffectiveParameters, IReadOnlyList<Warning> Warnings)
{
    /// <summary>
    /// The fixed point solves score(θ) = 0. At the true curves the score has variance V = Bᵀ·W·B + S: the first part from Poisson deaths,
    /// the second from reading the smoothing penalty as a prior. With J the slope of the score, which takes in the response of the
    /// projected shares, the coefficients have covariance J⁻¹·V·J⁻ᵀ. At weight 0 that is a spline's own. A bootstrap measures the first
    /// part alone.
    /// </summary>
    public static CoherentUncertainty Of(CoherentProblem problem, CoherentSolution solution, int bootstrap, Execution execution)
    {
        double[] theta = solution.Theta;
        double[][] rates = [solution.Rates.Active, solution.Rates.Disabled, solution.Rates.Incidence];
        int[] offsets = [0, problem.Curves.Active.Size, problem.Curves.MortalitySize];
        var variance = new Matrix(theta.Length, theta.Length);
        foreach ((int part, PenalisedPoisson curve) in problem.Parts.Index())
            curve.Counts.Information(rates[part]).AddTo(variance, offsets[part]);
        Matrix inverse = Jacobian.Invert(Jacobian.Of(problem.Score(solution, execution), theta, execution))
            ?? throw new FitException("The data and the penalties leave some of the coherent rates undetermined. "
                + "Raise --lambda, or lower --order.");
        double[] hat = variance.Times(inverse).Diagonal();
        double[] effective =
            [.. problem.Parts.Select((curve, part) => hat.Skip(offsets[part]).Take(curve.Surface.Size).Sum(entry => -entry))];
        if (bootstrap == 0)
        {
            foreach ((int part, PenalisedPoisson curve) in problem.Parts.Index()) curve.PenaltyMatrix().AddTo(variance, offsets[part]);
            return new(ParameterDraws.Normal(theta, inverse.Sandwich(variance)), effective, []);
        }

        BootstrapSample sample = Bootstrap.Run(bootstrap, theta.Length, (random, nested) =>
        {
            PenalisedPoisson[] parts =
                [.. problem.Parts.Select((curve, part) => curve with { Counts = curve.Counts.Resample(rates[part], random) })];
            double[] incidence = parts.Length > 2 ? parts[2].Require(theta[offsets[2]..], nested).Theta : [];
            double[] start = [.. theta.AsSpan(0, offsets[2]), .. incidence];
            return solution.IsFixedPoint
                ? FixedPoint.Find(problem.With(parts), solution.Weight, start, nested)?.Theta
                : JointLikelihood.Maximise(problem.With(parts), solution.Weight, start, nested).Theta;
        }, execution);
        return new(sample.Around(theta), effective, sample.Warnings);
    }

    /// <summary>The rate in each cell of a curve, with its limits. The curve's coefficients start at <paramref name="offset"/>.</summary>
    public Estimate[] Rates(SplineSurface surface, int offset)
    {
        double[] rates = surface.Rates(Draws.Estimates.AsSpan(offset, surface.Size));
        if (Draws.Sample is { } sample)
        {
            double[][] drawn =
                [.. Enumerable.Range(0, sample.Rows).Select(draw => surface.Rates(sample.Row(draw).Slice(offset, surface.Size)))];
            return [.. rates.Select((rate, cell) => Estimate.FromDraws(rate, Array.ConvertAll(drawn, draw => draw[cell])))];
        }
        var band = new BandMatrix(surface.Size, surface.Reach);
        for (int i = 0; i < band.Size; i++)
        {
            for (int j = band.FirstColumn(i); j <= i; j++) band[i, j] = Draws.Covariance![offset + i, offset + j];
        }
        return [.. rates.Select((rate, cell) => GraduatedRate.LogNormal(rate, surface.Variance(cell, band)))];
    }
}
