using DenseMatrix = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace Graunt.Graduation;

/// <summary>The sampling error of a coherent fit, for fixed exposures, smoothing, weight and general mortality.</summary>
/// <param name="Draws">The coefficients with their draws.</param>
/// <param name="EffectiveParameters">For each fitted curve, how far its expected deaths follow its actual ones: the trace of its hat matrix.</param>
/// <param name="Warnings">Of bootstrap refits that failed.</param>
internal sealed record CoherentUncertainty(ParameterDraws Draws, double[] EffectiveParameters, IReadOnlyList<Warning> Warnings)
{
    /// <summary>
    /// The fixed point solves score(θ) = 0, and Poisson deaths give the score the variance V = Bᵀ·W·B. With J the slope of the score, which takes
    /// in the response of the projected shares, the coefficients have covariance J⁻¹·V·J⁻ᵀ. A bootstrap measures the same without linearising.
    /// </summary>
    public static CoherentUncertainty Of(CoherentProblem problem, CoherentSolution solution, int bootstrap, Execution execution)
    {
        double[] theta = solution.Theta;
        double[][] rates = [solution.Rates.Active, solution.Rates.Disabled, solution.Rates.Incidence];
        int[] offsets = [0, problem.Curves.Active.Size, problem.Curves.MortalitySize];
        var variance = new Matrix(theta.Length, theta.Length);
        foreach ((int part, PenalisedPoisson curve) in problem.Parts.Index()) curve.Counts.Information(rates[part]).AddTo(variance, offsets[part]);
        Matrix inverse = InverseSlope(problem, solution, execution);
        double[] hat = variance.Times(inverse).Diagonal();
        double[] effective = [.. problem.Parts.Select((curve, part) => hat.Skip(offsets[part]).Take(curve.Surface.Size).Sum())];
        if (bootstrap == 0) return new(ParameterDraws.Normal(theta, inverse.Sandwich(variance)), effective, []);

        BootstrapSample sample = Bootstrap.Run(bootstrap, theta.Length, (random, nested) =>
        {
            PenalisedPoisson[] parts = [.. problem.Parts.Select((curve, part) => curve with { Counts = curve.Counts.Resample(rates[part], random) })];
            double[] incidence = parts.Length > 2 ? parts[2].Require(theta[offsets[2]..], nested).Theta : [];
            return (problem with { Parts = parts }).Solve(solution.Weight, [.. theta.AsSpan(0, offsets[2]), .. incidence], nested).Theta;
        }, execution);
        return new(sample.Around(theta), effective, sample.Warnings);
    }

    /// <summary>The rate in each cell of a curve, with its limits. The curve's coefficients start at <paramref name="offset"/>.</summary>
    public Estimate[] Rates(SplineSurface surface, int offset)
    {
        double[] rates = surface.Rates(Draws.Estimates.AsSpan(offset, surface.Size));
        if (Draws.Sample is { } sample)
        {
            double[][] drawn = [.. Enumerable.Range(0, sample.Rows).Select(draw => surface.Rates(sample.Row(draw).Slice(offset, surface.Size)))];
            return [.. rates.Select((rate, cell) => Estimate.FromDraws(rate, Array.ConvertAll(drawn, draw => draw[cell])))];
        }
        var band = new BandMatrix(surface.Size, surface.Reach);
        for (int i = 0; i < band.Size; i++)
        {
            for (int j = band.FirstColumn(i); j <= i; j++) band[i, j] = Draws.Covariance![offset + i, offset + j];
        }
        return [.. rates.Select((rate, cell) => GraduatedRate.LogNormal(rate, surface.Variance(cell, band)))];
    }

    private static Matrix InverseSlope(CoherentProblem problem, CoherentSolution solution, Execution execution)
    {
        const double Step = 1e-5;
        int size = solution.Theta.Length;
        var slope = new DenseMatrix(size, size);
        execution.For(size, column =>
        {
            double[] up = Shifted(Step), down = Shifted(-Step);
            for (int row = 0; row < size; row++) slope[row, column] = (down[row] - up[row]) / (2 * Step);

            double[] Shifted(double by) => problem.Score(solution.Weight, [.. solution.Theta.Select((value, i) => i == column ? value + by : value)]);
        });
        var inverse = new Matrix(size, size, slope.Inverse().ToRowMajorArray());
        return inverse.Values.All(double.IsFinite)
            ? inverse
            : throw new FitException("The data and the penalties leave some of the coherent rates undetermined. Raise --lambda, or lower --order.");
    }
}
