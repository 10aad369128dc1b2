using System.Numerics.Tensors;

namespace Graunt.Graduation;

/// <summary>Poisson deaths on a spline surface, with a λ for age and one for the second axis.</summary>
internal sealed record PenalisedPoisson(GridCounts Counts, double[] Lambdas)
{
    private const int MostSteps = 200;

    public SplineSurface Surface => Counts.Surface;

    /// <summary>
    /// The penalised log-likelihood less that of the crude rates, which keeps its digits however many deaths there are. Its derivatives are
    /// added to <paramref name="gradient"/> and <paramref name="information"/>, unless they are empty or null.
    /// </summary>
    public double Evaluate(ReadOnlySpan<double> theta, double[] rates, Span<double> gradient, BandMatrix? information)
    {
        double deviance = 0;
        foreach (int cell in Counts.Used)
        {
            double expected = Counts.Exposure[cell] * rates[cell];
            deviance += Residual.Deviance(Counts.Deaths[cell], expected);
            if (!gradient.IsEmpty) Surface.AddRow(cell, Counts.Deaths[cell] - expected, gradient);
            if (information is not null) Surface.AddSquare(cell, expected, information);
        }
        return (-deviance / 2) - Surface.Penalty(theta, Lambdas, gradient, information);
    }

    /// <summary>The matrix S of the penalty ½ θᵀ·S·θ.</summary>
    public BandMatrix PenaltyMatrix()
    {
        var matrix = new BandMatrix(Surface.Size, Surface.Reach);
        Surface.Penalty(new double[Surface.Size], Lambdas, new double[Surface.Size], matrix);
        return matrix;
    }

    /// <summary>The maximum, or a <see cref="FitException"/>.</summary>
    public SplineSolution Require(double[]? start, Execution execution) => Maximise(start, execution)
        ?? throw new FitException("The spline did not converge: the data and the penalty leave some rates undetermined. "
            + (Lambdas.Max() > 1e9
            ? "Lower --lambda, which is so large that rounding hides the data."
            : "Raise --lambda, lower --order, or leave out ages with few deaths."));

    /// <summary>
    /// The maximum, or null if there is none. The function is concave, so Newton's steps with halving reach it. They are taken here and not
    /// by <see cref="Optimiser"/>, whose dense matrices could not hold a Whittaker-Henderson surface of thousands of coefficients.
    /// </summary>
    public SplineSolution? Maximise(double[]? start, Execution execution)
    {
        double[]? theta = start ?? SmoothCrudeRates();
        for (int iteration = 0; theta is not null && iteration < MostSteps; iteration++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            double[] rates = Surface.Rates(theta), gradient = new double[theta.Length];
            var information = new BandMatrix(Surface.Size, Surface.Reach);
            double value = Evaluate(theta, rates, gradient, information);
            if (BandCholesky.Of(information) is not { } factor) break;
            double[] step = factor.Solve(gradient);
            double decrement = TensorPrimitives.Dot<double>(step, gradient);
            if (decrement < 1e-12) return new SplineSolution(this, theta, rates, value, information, factor);
            // So near the top a full step is safe, and the gain could be lost in rounding.
            theta = Climb(theta, step, decrement < 1e-4 ? double.NegativeInfinity : value);
        }
        return start is null ? null : Maximise(null, execution);
    }

    private double[]? Climb(double[] from, double[] step, double value)
    {
        var theta = new double[from.Length];
        for (double length = 1; length > 1e-12; length /= 2)
        {
            TensorPrimitives.MultiplyAdd(step, length, from, theta);
            if (Evaluate(theta, Surface.Rates(theta), [], null) > value) return theta;
        }
        return null;
    }

    // Penalised least squares on log crude rates, with a fraction of a death added so that every logarithm is finite.
    private double[]? SmoothCrudeRates()
    {
        double overall = Counts.UsedDeaths / Counts.Used.Sum(cell => Counts.Exposure[cell]);
        var right = new double[Surface.Size];
        BandMatrix information = PenaltyMatrix();
        foreach (int cell in Counts.Used)
        {
            double deaths = Counts.Deaths[cell] + Math.Min(0.1, overall * Counts.Exposure[cell]);
            Surface.AddRow(cell, deaths * Math.Log(deaths / Counts.Exposure[cell]), right);
            Surface.AddSquare(cell, deaths, information);
        }
        return BandCholesky.Of(information)?.Solve(right);
    }
}

/// <summary>The maximum of a penalised Poisson likelihood, with the information Bᵀ·W·B + S there and its factor.</summary>
internal sealed record SplineSolution(PenalisedPoisson Model, double[] Theta, double[] Rates, double Value, BandMatrix Information,
    BandCholesky Factor)
{
    public GridCounts Counts => Model.Counts;

    /// <summary>The variance of each cell's log rate for Poisson deaths, reading the penalty as a prior.</summary>
    public double[] Variances
    {
        get
        {
            if (field is not null) return field;
            BandMatrix covariance = Factor.InverseInBand();
            return field = [.. Rates.Select((_, cell) => Model.Surface.Variance(cell, covariance))];
        }
    }

    /// <summary>The trace of the hat matrix.</summary>
    public double EffectiveParameters => Counts.Used.Sum(cell => Counts.Exposure[cell] * Rates[cell] * Variances[cell]);

    public double ResidualDegrees => Counts.Used.Length - EffectiveParameters;

    /// <summary>
    /// The variance of deaths over their mean, by Fletcher's (2012) correction of Pearson's estimate, which a death in a cell of tiny
    /// exposure would otherwise throw. Null if there is not a degree of freedom left.
    /// </summary>
    public double? Dispersion
    {
        get
        {
            Residual[] cells = [.. Counts.Used.Select(cell => Counts.Residual(cell, Rates)).Where(cell => cell.Expected > 0)];
            double pearson = cells.Sum(cell => Math.Pow(cell.Deaths - cell.Expected, 2) / cell.Expected), degrees = ResidualDegrees;
            return degrees < 1 ? null : pearson / degrees / Math.Max(0.1, cells.Average(cell => cell.Deaths / cell.Expected));
        }
    }

    /// <summary>The effective parameters that shape the totals by age: all those of a curve, and those of a surface's margin.</summary>
    public double ParametersInAge(Execution execution)
    {
        SplineSurface surface = Model.Surface;
        if (surface.Columns == 1) return EffectiveParameters;
        // A change that is the same in every column meets the age penalty once for each column of coefficients.
        double[] expected = [.. Counts.ResidualsByAge(Rates).Select(age => age.Expected)];
        var margin = new GridCounts(new(surface.Age, SplineAxis.Single), expected, expected,
            Rows.Where(expected.Length, age => expected[age] > 0));
        return new PenalisedPoisson(margin, [Model.Lambdas[0] * surface.Across.Size, 0]).Require(null, execution).EffectiveParameters;
    }
}
