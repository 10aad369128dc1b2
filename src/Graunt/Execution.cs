using System.Runtime.ExceptionServices;

namespace Graunt;

/// <summary>How far a long piece of work has come.</summary>
/// <param name="Stage">What is being done, such as "Bootstrap".</param>
/// <param name="Done">Units finished.</param>
/// <param name="Total">Units in all.</param>
public readonly record struct WorkProgress(string Stage, long Done, long Total);

/// <summary>How work is run. Of these settings only <see cref="Seed"/> can change a result.</summary>
public sealed record Execution
{
    /// <summary>Rows in a block of <see cref="Sum"/>. It is fixed, so that sums round the same way on any number of threads.</summary>
    internal const int BlockSize = 8192;

    internal static Execution Default { get; } = new();

    /// <summary>The most threads to use; all processors by default.</summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value : throw new InputException($"The number of threads must be at least 1, not {value}.");
    } = Environment.ProcessorCount;

    /// <summary>The seed of every random draw; 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Stops the work promptly, with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told of progress, from any thread.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    /// <summary>For work inside a parallel loop: one thread, and no progress of its own.</summary>
    internal Execution Nested => this with { Threads = 1, Progress = null };

    /// <summary>Checks for cancellation and reports progress.</summary>
    internal void Report(string stage, long done, long total)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(new WorkProgress(stage, done, total));
    }

    /// <summary>
    /// Runs the body for each index. If any fail, the failure at the lowest index is thrown, as it would be on one thread.
    /// </summary>
    internal void For(int count, Action<int> body, string? stage = null)
    {
        int next = -1, done = 0, helping = 0, failedAt = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        var gate = new object();

        void Work()
        {
            for (int index; Volatile.Read(ref failure) is null && (index = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(index);
                    if (stage is not null) Report(stage, Interlocked.Increment(ref done), count);
                }
                catch (Exception error)
                {
                    lock (gate)
                    {
                        if (index < failedAt) (failedAt, failure) = (index, ExceptionDispatchInfo.Capture(error));
                    }
                }
            }
        }

        void Help(object? state)
        {
            lock (gate) helping++;
            Work();
            lock (gate)
            {
                if (--helping == 0) Monitor.Pulse(gate);
            }
        }

        // Only helpers that have started are waited for, so a busy pool never holds the caller up. A late one finds nothing left to do.
        for (int helper = 1; helper < Math.Min(Threads, count); helper++) ThreadPool.QueueUserWorkItem(Help);
        Work();
        lock (gate)
        {
            while (helping > 0) Monitor.Wait(gate);
        }
        failure?.Throw();
    }

    /// <summary>Runs two independent jobs side by side, so that each fills the other's serial stretches.</summary>
    internal (TFirst, TSecond) Both<TFirst, TSecond>(Func<TFirst> first, Func<TSecond> second)
    {
        // Each job may use all the threads allowed, so together they would pass a limit set below the number of processors.
        if (Threads < Environment.ProcessorCount) return (first(), second());
        (TFirst, TSecond) results = default;
        For(2, job =>
        {
            if (job == 0) results.Item1 = first();
            else results.Item2 = second();
        });
        return results;
    }

    /// <summary>Runs the body over consecutive blocks of rows, given as a start and an exclusive end.</summary>
    internal void ForBlocks(int rows, Action<int, int> body, int blockSize = BlockSize) =>
        For((rows + blockSize - 1) / blockSize, block => body(block * blockSize, Math.Min(rows, (block + 1) * blockSize)));

    /// <summary>
    /// Sums <paramref name="width"/> totals over rows: the body adds a block of rows (start, exclusive end) to zeroed totals.
    /// </summary>
    internal double[] Sum(int rows, int width, Action<int, int, double[]> body, int blockSize = BlockSize)
    {
        // At most 64 partial totals, whatever the number of rows or threads.
        int blocks = (rows + blockSize - 1) / blockSize, lanes = Math.Min(blocks, 64);
        var partial = new double[lanes][];
        For(lanes, lane =>
        {
            double[] totals = partial[lane] = new double[width], scratch = blocks > lanes ? new double[width] : totals;
            for (int block = lane; block < blocks; block += lanes)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(block * blockSize, Math.Min(rows, (block + 1) * blockSize), scratch);
                if (scratch == totals) continue;
                Add(scratch, totals);
                Array.Clear(scratch);
            }
        });
        var sum = new double[width];
        foreach (double[] totals in partial) Add(totals, sum);
        return sum;
    }

    private static void Add(double[] part, double[] totals)
    {
        for (int i = 0; i < totals.Length; i++) totals[i] += part[i];
    }
}
