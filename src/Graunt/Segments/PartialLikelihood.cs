namespace Graunt.Segments;

/// <summary>Takes one number for each row of a block, and adds what it finds to the block's totals.</summary>
internal delegate void RowBlock(int start, ReadOnlySpan<double> values, Span<double> totals);

/// <summary>
/// Cox's partial likelihood, Σ d·(η − log S) over events, where S sums the risk r = e^η over the event's risk set. Under Efron's rule
/// the j-th of m tied deaths leaves a share f = j/m of the tied lives' risk out of S; under Breslow's, f is zero.
/// With e the deaths expected of each row and x̄ the mean of each event's set, the gradient is Σ d·x − Σ e·x and the information is
/// Σ e·x·xᵀ − Σ d·x̄·x̄ᵀ, so no set needs a matrix of its own. The arrays hold the state of the last evaluation.
/// </summary>
internal sealed class PartialLikelihood : Likelihood
{
    private readonly RiskSets sets;
    private readonly double[][] x;
    private readonly Execution execution;
    private readonly double[] observed, shares;

    // For each set, S and its sum of each column.
    private readonly double[][] sums;

    // For each set, Σ d/S over its events, and the part of that to which its own tied deaths are not exposed.
    private readonly double[] hazard, spared;

    private double[]? riskAt;
    private double value;
    private (double[] Theta, double[] Gradient, Matrix Information)? derivatives;

    /// <param name="sets">The risk sets.</param>
    /// <param name="x">The columns, in the order of the sets' rows.</param>
    /// <param name="names">The columns' names.</param>
    /// <param name="efron">Whether ties follow Efron's rule.</param>
    /// <param name="execution">Threads and cancellation.</param>
    /// <param name="deaths">The events' weights, if not their deaths.</param>
    public PartialLikelihood(
        RiskSets sets, double[][] x, IReadOnlyList<string> names, bool efron, Execution execution, double[]? deaths = null)
    {
        (this.sets, this.x, Names, this.execution, Deaths) = (sets, x, names, execution, deaths ?? sets.EventDeaths);
        (Risk, Denominators, Means) = (new double[sets.Order.Length], new double[Deaths.Length], Columns.New(x.Length, Deaths.Length));
        (sums, hazard, spared) = (Columns.New(x.Length + 1, sets.Count), new double[sets.Count], new double[sets.Count]);
        shares = new double[Deaths.Length];
        (int[] setOf, int[] starts, int[] rows) = (sets.EventSet, sets.EventStart, sets.EventRow);
        for (int i = 0; i < shares.Length && efron; i++)
            shares[i] = (double)(i - starts[setOf[i]]) / (starts[setOf[i] + 1] - starts[setOf[i]]);
        for (int i = 0; i < rows.Length; i++) Risk[rows[i]] = Deaths[i];
        observed = Columns.Totals(x, Risk, execution);
    }

    public override IReadOnlyList<string> Names { get; }

    /// <summary>Each event's weight.</summary>
    public double[] Deaths { get; }

    /// <summary>Each row's e^η, times its exposure for a cell.</summary>
    public double[] Risk { get; }

    /// <summary>Each event's S.</summary>
    public double[] Denominators { get; }

    /// <summary>For each column, each event's x̄, as of the last evaluation with information.</summary>
    public double[][] Means { get; }

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        if (riskAt is null || !theta.AsSpan().SequenceEqual(riskAt))
        {
            riskAt = [.. theta];
            execution.ForBlocks(Risk.Length, (start, end) => FindRisk(theta, start, end));
            sets.With(spans => spans.Spread(Risk, null, sums[0]));
            double logs = execution.Sum(sets.Count, 1, (start, end, total) => total[0] = Divide(start, end), Columns.Block)[0];
            value = Vectors.Dot(theta, observed) - logs;
        }
        if (!double.IsFinite(value)) return double.NaN;
        if (information is not null && (derivatives is null || !theta.AsSpan().SequenceEqual(derivatives.Value.Theta)))
        {
            execution.For(x.Length, j => sets.With(spans => spans.Spread(Risk, x[j], sums[j + 1])));
            execution.ForBlocks(sets.Count, Average, Columns.Block);
            (double[] expected, Matrix variance) = Moments(null, withVariance: true);
            derivatives = (riskAt, observed.Minus(expected), variance);
        }
        if (information is not null) derivatives!.Value.Information.Values.CopyTo(information.Values, 0);
        if (gradient is null) return value;
        (information is null ? observed.Minus(Moments(null, withVariance: false).First) : derivatives!.Value.Gradient).CopyTo(gradient, 0);
        return value;
    }

    /// <summary>The information with each event counted by a weight of its own.</summary>
    public Matrix WeightedInformation(double[] weights) => Moments(weights, withVariance: true).Variance;

    /// <summary>
    /// Works out for each row Σ weight·d·r/S over the events at which it is at risk, and hands the results to <paramref name="body"/>
    /// block by block. Without weights they are the rows' expected deaths.
    /// </summary>
    public double[] Expose(double[]? weights, int width, RowBlock body)
    {
        execution.ForBlocks(sets.Count, (start, end) => FindHazard(weights, start, end));
        double[] result = [];
        sets.With(spans =>
        {
            spans.Load(hazard);
            result = execution.Sum(Risk.Length, width, (start, end, totals) => Expose(spans, start, end, body, totals), Columns.Block);
        });
        return result;
    }

    // Σ e·x, and Σ e·x·xᵀ − Σ d·x̄·x̄ᵀ.
    private (double[] First, Matrix Variance) Moments(double[]? weights, bool withVariance)
    {
        int size = x.Length, side = withVariance ? size : 0;
        double[] byRow = Expose(weights, size + (side * side), (start, expected, totals) =>
        {
            for (int j = 0; j < size; j++) totals[j] += Vectors.Dot(expected, x[j].AsSpan(start));
            if (withVariance) Columns.AddCrossProducts(x, start, expected, totals[size..]);
        });
        double[] byEvent = execution.Sum(withVariance ? Deaths.Length : 0, side * side, (start, end, totals) =>
        {
            Span<double> deaths = stackalloc double[end - start];
            if (weights is null) Deaths.AsSpan(start..end).CopyTo(deaths);
            else Vectors.Multiply(Deaths.AsSpan(start..end), weights.AsSpan(start), deaths);
            Columns.AddCrossProducts(Means, start, deaths, totals);
        }, Columns.Block);
        return (byRow[..size], new Matrix(side, side, byRow[size..].Minus(byEvent)).MirrorLower());
    }

    private void Expose(SpanSums spans, int start, int end, RowBlock body, double[] totals)
    {
        Span<double> exposed = stackalloc double[end - start];
        spans.Gather(start, exposed);
        (int[] rows, int[] setOf) = (sets.EventRow, sets.EventSet);
        int found = Array.BinarySearch(rows, start);
        for (int i = found < 0 ? ~found : found; i < rows.Length && rows[i] < end; i++) exposed[rows[i] - start] -= spared[setOf[i]];
        Vectors.Multiply(exposed, Risk.AsSpan(start), exposed);
        body(start, exposed, totals);
    }

    private void FindRisk(double[] theta, int start, int end)
    {
        Span<double> risk = Risk.AsSpan(start..end);
        Columns.Combine(x, theta, start, risk);
        Vectors.Exp(risk);
        if (sets.Weights is { } exposure) Vectors.Multiply(risk, exposure.AsSpan(start), risk);
    }

    // The passes below take a block of sets and run straight through its events: a loop for each set would mispredict at every end.
    private void FindHazard(double[]? weights, int startSet, int endSet)
    {
        hazard.AsSpan(startSet..endSet).Clear();
        spared.AsSpan(startSet..endSet).Clear();
        (int[] setOf, double[] deaths, double[] denominators) = (sets.EventSet, Deaths, Denominators);
        for (int i = sets.EventStart[startSet], end = sets.EventStart[endSet]; i < end; i++)
        {
            double step = (weights is null ? deaths[i] : weights[i] * deaths[i]) / denominators[i];
            hazard[setOf[i]] += step;
            spared[setOf[i]] += shares[i] * step;
        }
    }

    // Fills in S, and returns Σ d·log S.
    private double Divide(int startSet, int endSet)
    {
        LeaveOutTied(null, sums[0], Denominators, startSet, endSet);
        Range events = sets.EventStart[startSet]..sets.EventStart[endSet];
        return Vectors.DotLog(Deaths.AsSpan(events), Denominators.AsSpan(events));
    }

    private void Average(int startSet, int endSet)
    {
        double[] denominators = Denominators;
        for (int j = 0; j < x.Length; j++)
        {
            double[] means = Means[j];
            LeaveOutTied(x[j], sums[j + 1], means, startSet, endSet);
            for (int i = sets.EventStart[startSet], end = sets.EventStart[endSet]; i < end; i++) means[i] /= denominators[i];
        }
    }

    // Each event's sum over its set of r, or of r times a column, less its share of that sum over the set's deaths.
    private void LeaveOutTied(double[]? column, double[] bySet, double[] byEvent, int startSet, int endSet)
    {
        Span<double> tied = stackalloc double[endSet - startSet];
        (int[] setOf, int[] rows, double[] risk, double[] shares) = (sets.EventSet, sets.EventRow, Risk, this.shares);
        int first = sets.EventStart[startSet], end = sets.EventStart[endSet];
        for (int i = first; i < end; i++) tied[setOf[i] - startSet] += column is null ? risk[rows[i]] : risk[rows[i]] * column[rows[i]];
        for (int i = first; i < end; i++) byEvent[i] = bySet[setOf[i]] - (shares[i] * tied[setOf[i] - startSet]);
    }
}
