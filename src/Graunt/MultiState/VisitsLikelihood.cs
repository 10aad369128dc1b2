namespace Graunt.MultiState;

/// <summary>
/// The likelihood of some chains, with its exact gradient. The information is the sum of the outer products of the chains' scores,
/// which are uncorrelated because each chain starts from a known state.
/// </summary>
internal sealed class VisitsLikelihood : Likelihood
{
    private readonly ObservationScheme scheme;
    private readonly ScaledRates rates;
    private readonly Execution execution;
    private readonly List<ConstantGroup> groups;
    private readonly List<Chain> distinct = [];
    private readonly List<int> counts = [];

    public VisitsLikelihood(ObservationScheme scheme, ScaledRates rates, List<Chain> chains, Execution execution)
    {
        (this.scheme, this.rates, this.execution) = (scheme, rates, execution);
        var places = new Dictionary<Chain, int>();
        groups = ConstantGroup.Collect(chains, rates, chain =>
        {
            if (places.TryAdd(chain, distinct.Count))
            {
                distinct.Add(chain);
                counts.Add(0);
            }
            counts[places[chain]]++;
        });
    }

    public override IReadOnlyList<string> Names => rates.Layout.Names;

    public override Curvature Curvature => Curvature.Approximate;

    // The work grows with the intensities, so a wild step is slow as well as useless.
    public override double LongestStep => 2;

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        int size = theta.Length, width = 1 + (gradient is null ? 0 : size) + (information is null ? 0 : size * size);
        double[] sums = execution.Sum(groups.Count, width, (first, end, part) => AddGroups(theta, first, end, new Totals(part, size)),
            blockSize: Math.Clamp(groups.Count / 16, 1, 256));
        double[] others = execution.Sum(distinct.Count, width, (first, end, part) => AddChains(theta, first, end, new Totals(part, size)),
            blockSize: 256);
        for (int i = 0; i < width; i++) sums[i] += others[i];
        if (gradient is not null) Array.Copy(sums, 1, gradient, 0, size);
        if (information is null) return sums[0];

        Array.Copy(sums, 1 + size, information.Values, 0, size * size);
        information.MirrorLower();
        // As a rate nears zero the outer product falls with its square, but the curvature, like the slope, only with the rate.
        for (int i = 0; i < size; i++) information[i, i] += Math.Abs(sums[1 + i]);
        return sums[0];
    }

    private void AddGroups(double[] theta, int first, int end, Totals totals)
    {
        var series = new ConstantScorer(scheme, rates, theta);
        for (int i = first; i < end && double.IsFinite(totals.Value); i++)
        {
            if (!series.TryAdd(groups[i], totals)) AddByStepping(theta, groups[i], totals);
        }
    }

    private void AddByStepping(double[] theta, ConstantGroup group, Totals totals)
    {
        var scorer = new ChainScorer(scheme, rates, theta);
        double from = group.Segment > 0 ? rates.Breaks[group.Segment - 1] : 0;
        foreach ((Sighting seen, List<double> lengths, List<int> repeats) in group.Endings)
        {
            for (int i = lengths.Count - 1; i >= 0 && double.IsFinite(totals.Value); i--)
                totals.Add(scorer, new Chain(group.State, from, [new Leg(from + lengths[i], group.Pattern, seen)]), repeats[i]);
        }
    }

    private void AddChains(double[] theta, int first, int end, Totals totals)
    {
        var scorer = new ChainScorer(scheme, rates, theta);
        for (int i = first; i < end && double.IsFinite(totals.Value); i++) totals.Add(scorer, distinct[i], counts[i]);
    }
}

/// <summary>A log-likelihood and, where the array has room for them, its gradient and the lower triangle of its information.</summary>
internal sealed class Totals(double[] sums, int size)
{
    private readonly double[]? score = sums.Length > 1 ? new double[size] : null;

    public bool WantsGradient => score is not null;

    public bool WantsInformation => sums.Length > 1 + size;

    public ref double Value => ref sums[0];

    public ref double Gradient(int i) => ref sums[1 + i];

    public ref double Information(int i, int j) => ref sums[1 + ((i + 1) * size) + j];

    /// <summary>Adds a chain that so many lives share.</summary>
    public void Add(ChainScorer scorer, Chain chain, int count)
    {
        score.AsSpan().Clear();
        Value += count * scorer.Evaluate(chain, score);
        for (int i = 0; i < score?.Length; i++)
        {
            Gradient(i) += count * score[i];
            for (int j = 0; WantsInformation && j <= i; j++) Information(i, j) += count * score[i] * score[j];
        }
    }
}
