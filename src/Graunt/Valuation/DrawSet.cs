namespace Graunt.Valuation;

/// <summary>A present value or a lifetime: its expectation with limits, and the two sources of its variance.</summary>
/// <param name="Expected">The expectation at the point estimates, with limits from the draws of the basis.</param>
/// <param name="LifetimeVariance">The variance that comes from the randomness of the life itself, averaged over the draws.</param>
public readonly record struct UncertainValue(Estimate Expected, double LifetimeVariance)
{
    /// <summary>The variance of the expectation over the draws; zero for a basis that is taken as known.</summary>
    public double ParameterVariance => Expected.StandardError * Expected.StandardError ?? 0;
}

/// <summary>Several quantities under one set of rates: the point estimates, or a draw.</summary>
/// <param name="draw">The number of the draw, or <see cref="DrawSet.PointEstimates"/>.</param>
/// <param name="results">Receives each quantity's moments.</param>
internal delegate void Evaluation(int draw, Span<Moments> results);

/// <summary>The draws of a basis that one piece of work uses.</summary>
internal sealed class DrawSet
{
    /// <summary>The number of draws behind limits, unless the user says otherwise.</summary>
    public const int Usual = 1000;

    public const int PointEstimates = -1;

    private const int Most = 10_000_000, MostKept = 10_000;

    private readonly Basis basis;
    private readonly long seed;
    private readonly Basis?[] kept;
    private volatile bool lostAny;

    /// <summary>So many draws, or all the stored ones if there are fewer; none if the basis is taken as known.</summary>
    public DrawSet(Basis basis, int wanted, long seed)
    {
        if (wanted is < 0 or > Most or (> 0 and < 20))
            throw new InputException($"--draws takes from 20 to {Words.Count(Most)} draws, or 0 for no limits, not {wanted}.");
        (this.basis, this.seed) = (basis, seed);
        Count = basis.DrawKind == DrawKind.None ? 0 : Math.Min(wanted, basis.StoredDraws ?? wanted);
        kept = new Basis?[Math.Min(Count, MostKept)];
    }

    public int Count { get; }

    public IEnumerable<Warning> Warnings => lostAny
        ? [new Warning("draws-lost", "Some draws of the basis give no finite rates and are left out, so the limits may be too narrow. "
            + "The model is poorly determined: simplify it.")]
        : [];

    /// <summary>A draw, made once and kept for the next quantity. Beside a basis with more draws, the numbers wrap round.</summary>
    public Basis this[int draw] => draw == PointEstimates || Count == 0 ? basis
        : draw % Count < kept.Length ? kept[draw % Count] ??= Make(draw % Count)
        : Make(draw % Count);

    /// <summary>As many draws from a seed of their own, for the <paramref name="other"/>th basis that is valued beside a first.</summary>
    public DrawSet Apart(int other) => new(basis, Count, (long)RandomStream.Mix(RandomStream.Mix((ulong)seed) + (ulong)other));

    /// <summary>A draw that is not kept. Part of a stored sample is spread evenly through it, so that it takes in every chain.</summary>
    public Basis Make(int draw) =>
        basis.Draw(seed, basis.StoredDraws is { } stored ? (int)((long)draw * Math.Max(stored, Count) / Count % stored) : draw);

    /// <summary>Evaluates some quantities at the point estimates and under every draw.</summary>
    public UncertainValue[] Summarise(int quantities, Evaluation evaluate, Execution execution) =>
        Summarise(quantities, Count, evaluate, execution);

    /// <summary>The same over a stated number of draws, for work that draws from a second basis too.</summary>
    public UncertainValue[] Summarise(int quantities, int count, Evaluation evaluate, Execution execution)
    {
        var best = new Moments[quantities];
        evaluate(PointEstimates, best);
        var drawn = new Moments[count][];
        execution.ForBlocks(count, (first, end) =>
        {
            for (int draw = first; draw < end; draw++)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                evaluate(draw, drawn[draw] = new Moments[quantities]);
            }
        }, blockSize: 64);
        var means = new double[count];
        return [.. best.Select((point, quantity) =>
        {
            int finite = 0;
            double variance = 0;
            foreach (Moments[] moments in drawn)
            {
                if (double.IsNaN(moments[quantity].Mean)) continue;
                means[finite++] = moments[quantity].Mean;
                variance += moments[quantity].Variance;
            }
            if (finite < count) lostAny = true;
            return new UncertainValue(Estimate.FromDraws(point.Mean, means.AsSpan(0, finite)),
                finite == 0 ? point.Variance : variance / finite);
        })];
    }

    /// <summary>The draws that gave a number.</summary>
    public double[] Finite(double[] values)
    {
        double[] finite = Array.FindAll(values, double.IsFinite);
        if (finite.Length < values.Length) lostAny = true;
        return finite;
    }
}
