using System.Runtime.CompilerServices;

namespace Graunt.Segments;

/// <summary>
/// Cox's partial likelihood, Σ d·(η − log S) over events, where S sums the risk r = e^η over the event's risk set. Under Efron's rule
/// the j-th of m tied deaths leaves j/m of the tied lives' risk out of S; under Breslow's it leaves none out.
/// With e the deaths expected of each row and x̄ the mean of each event's set, the gradient is Σ d·x − Σ e·x and the information is
/// Σ e·x·xᵀ − Σ d·x̄·x̄ᵀ, so no set needs a matrix of its own. The arrays hold the state of the last evaluation.
/// </summary>
internal sealed class PartialLikelihood : Likelihood
{
    private readonly RiskSets sets;
    private readonly double[][] x;
    private readonly bool efron;
    private readonly Execution execution;
    private readonly double[] observed;
    private double[][] sums;

    // For each set, Σ d/S over its events, and the part of that to which its own tied deaths are not exposed.
    private readonly double[] hazard, spared;

    private (double[] Theta, double Value, double[] Gradient, Matrix Information)? complete;

    /// <param name="sets">The risk sets.</param>
    /// <param name="x">The columns, in the order of the sets' rows.</param>
    /// <param name="names">The columns' names.</param>
    /// <param name="efron">Whether ties follow Efron's rule.</param>
    /// <param name="execution">Threads and cancellation.</param>
    /// <param name="deaths">The events' weights, if not their deaths.</param>
    public PartialLikelihood(RiskSets sets, double[][] x, IReadOnlyList<string> names, bool efron, Execution execution, double[]? deaths = null)
    {
        (this.sets, this.x, Names, this.efron, this.execution, Deaths) = (sets, x, names, efron, execution, deaths ?? sets.EventDeaths);
        (Risk, Expected, Denominators) = (new double[sets.Order.Length], new double[sets.Order.Length], new double[Deaths.Length]);
        (sums, hazard, spared) = ([new double[sets.Count]], new double[sets.Count], new double[sets.Count]);
        for (int i = 0; i < Deaths.Length; i++) Expected[sets.EventRow[i]] = Deaths[i];
        observed = Columns.Totals(x, Expected, execution);
    }

    public override IReadOnlyList<string> Names { get; }

    /// <summary>Each event's weight.</summary>
    public double[] Deaths { get; }

    /// <summary>Each row's e^η, times its exposure for a cell.</summary>
    public double[] Risk { get; }

    /// <summary>Each row's expected deaths.</summary>
    public double[] Expected { get; }

    /// <summary>Each event's S.</summary>
    public double[] Denominators { get; }

    /// <summary>For each column, each event's x̄. Only an evaluation with information fills them in.</summary>
    public double[][] Means { get; private set; } = [];

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        if (complete is { } known && known.Theta.AsSpan().SequenceEqual(theta))
        {
            if (gradient is not null) known.Gradient.CopyTo(gradient, 0);
            if (information is not null) known.Information.Values.CopyTo(information.Values, 0);
            return known.Value;
        }
        complete = null;
        double[][] averaged = information is null ? [] : x;
        if (Means.Length < averaged.Length) (Means, sums) = (Columns.New(x.Length, Deaths.Length), [sums[0], .. Columns.New(x.Length, sets.Count)]);

        execution.ForBlocks(Risk.Length, (start, end) => FindRisk(theta, start, end));
        sets.Spread(Risk, averaged, sums, execution);
        double value = Columns.Dot(theta, observed) - execution.Sum(sets.Count, 1, (start, end, total) => total[0] = Divide(averaged, start, end))[0];
        if (!double.IsFinite(value)) return double.NaN;
        if (gradient is null && information is null) return value;

        Expose(hazard, spared, Expected);
        double[] slope = observed.Minus(Columns.Totals(x, Expected, execution));
        if (gradient is not null) slope.CopyTo(gradient, 0);
        if (information is null) return value;
        complete = ([.. theta], value, slope, Variance(Expected, Deaths));
        complete.Value.Information.Values.CopyTo(information.Values, 0);
        return value;
    }

    /// <summary>The information with each event counted by a weight of its own. It uses <paramref name="scratch"/>, one number a row.</summary>
    public Matrix WeightedInformation(double[] weights, double[] scratch)
    {
        Expose(weights, scratch);
        var weighted = new double[weights.Length];
        Columns.Multiply(weights, Deaths, weighted);
        return Variance(scratch, weighted);
    }

    /// <summary>For each row, Σ value·d·r/S over the events at which it is at risk. Values of 1 give its expected deaths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expose(double[] values, double[] totals)
    {
        double[] all = new double[sets.Count], part = new double[sets.Count];
        for (int set = 0; set < all.Length; set++)
        {
            int first = sets.EventStart[set], end = sets.EventStart[set + 1];
            for (int i = first; i < end; i++)
            {
                double share = values[i] * Deaths[i] / Denominators[i];
                all[set] += share;
                part[set] += share * (i - first) / (end - first);
            }
        }
        Expose(all, part, totals);
    }

    private Matrix Variance(double[] byRow, double[] byEvent) =>
        Columns.CrossProducts(x, byRow, execution).Minus(Columns.CrossProducts(Means, byEvent, execution));

    private void Expose(double[] all, double[] part, double[] totals)
    {
        sets.Gather(all, Risk, totals, execution);
        if (efron) execution.ForBlocks(Deaths.Length, (start, end) => Spare(part, totals, start, end));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spare(double[] part, double[] totals, int start, int end)
    {
        foreach (int row in sets.EventRow.AsSpan(start..end)) totals[row] -= Risk[row] * part[sets.To[row] - 1];
    }

    private void FindRisk(double[] theta, int start, int end)
    {
        Span<double> risk = Risk.AsSpan(start..end);
        Columns.Combine(x, theta, start, risk);
        Columns.Exp(risk);
        if (sets.Weights is { } exposure) Columns.Multiply(risk, exposure.AsSpan(start..end), risk);
    }

    // Fills in S, and x̄ for the given columns, for the events of some sets. Returns their Σ d·log S.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Divide(double[][] averaged, int startSet, int endSet)
    {
        (int[] starts, int[] rows) = (sets.EventStart, sets.EventRow);
        for (int set = startSet; set < endSet; set++)
        {
            int first = starts[set], end = starts[set + 1];
            double fraction = efron && end - first > 1 ? 1.0 / (end - first) : 0, tied = 0, all = 0, part = 0;
            for (int i = first; i < end; i++) tied += Risk[rows[i]];
            for (int i = first; i < end; i++)
            {
                double share = Deaths[i] / (Denominators[i] = sums[0][set] - ((i - first) * fraction * tied));
                (all, part) = (all + share, part + ((i - first) * fraction * share));
            }
            (hazard[set], spared[set]) = (all, part);

            for (int j = 0; j < averaged.Length; j++)
            {
                (double[] column, double[] means, double total) = (averaged[j], Means[j], sums[j + 1][set]);
                tied = 0;
                for (int i = first; i < end && fraction > 0; i++) tied += Risk[rows[i]] * column[rows[i]];
                for (int i = first; i < end; i++) means[i] = (total - ((i - first) * fraction * tied)) / Denominators[i];
            }
        }
        Range events = starts[startSet]..starts[endSet];
        return Columns.DotLog(Deaths.AsSpan(events), Denominators.AsSpan(events));
    }
}
