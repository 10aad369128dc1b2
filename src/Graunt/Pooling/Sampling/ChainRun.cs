namespace Graunt.Pooling.Sampling;

/// <summary>One Markov chain.</summary>
internal abstract class Chain
{
    /// <summary>The transitions since warm-up whose trajectory diverged.</summary>
    public int Divergences { get; protected set; }

    /// <summary>
    /// Runs the iterations that are thrown away, tuning the sampler meanwhile. It calls <paramref name="tick"/> after each.
    /// </summary>
    public virtual void WarmUp(int iterations, Action tick)
    {
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            Step();
            tick();
        }
    }

    public abstract void Step();

    /// <summary>The quantities recorded at the present state, in a new array.</summary>
    public abstract double[] Record();
}

/// <summary>Several chains run in parallel, with the draws kept from each.</summary>
internal sealed class ChainRun
{
    private readonly Chain[] chains;
    private readonly List<double[]>[] kept;
    private readonly string stage;
    private readonly Execution execution;

    /// <summary>
    /// Starts and warms up the chains, then keeps <paramref name="length"/> draws from each, one in every <paramref name="thin"/>.
    /// </summary>
    public ChainRun(Func<int, Chain> start, int count, int warmUp, int length, int thin, string stage, Execution execution)
    {
        (chains, kept) = (new Chain[count], new List<double[]>[count]);
        (Length, Thin, this.stage, this.execution) = (length, thin, stage, execution);
        Action tick = Ticker(count * (warmUp + ((long)length * thin)));
        execution.For(count, chain =>
        {
            (chains[chain], kept[chain]) = (start(chain), []);
            chains[chain].WarmUp(warmUp, tick);
            Fill(chain, tick);
        });
    }

    /// <summary>The draws kept from each chain.</summary>
    public int Length { get; }

    /// <summary>The iterations from one kept draw to the next.</summary>
    public int Thin { get; private set; }

    /// <summary>The share of the transitions after warm-up that diverged.</summary>
    public double DivergentShare => chains.Average(chain => chain.Divergences) / ((double)Length * Thin);

    /// <summary>All the draws, chain after chain.</summary>
    public double[][] Draws => [.. kept.SelectMany(chain => chain)];

    /// <summary>One recorded quantity along each chain.</summary>
    public double[][] Trace(int index) => [.. kept.Select(chain => chain.Select(draw => draw[index]).ToArray())];

    /// <summary>Runs each chain as long again, and keeps the same number of draws at twice the spacing.</summary>
    public void Double()
    {
        Thin *= 2;
        Action tick = Ticker((long)chains.Length * (Length - (Length / 2)) * Thin);
        execution.For(chains.Length, chain =>
        {
            kept[chain] = [.. kept[chain].Where((_, draw) => (Length - draw) % 2 == 1 && draw > 0)];
            Fill(chain, tick);
        });
    }

    private void Fill(int chain, Action tick)
    {
        while (kept[chain].Count < Length)
        {
            for (int step = 0; step < Thin; step++)
            {
                chains[chain].Step();
                tick();
            }
            kept[chain].Add(chains[chain].Record());
        }
    }

    private Action Ticker(long total)
    {
        long done = 0;
        return () => execution.Report(stage, Interlocked.Increment(ref done), total);
    }
}
