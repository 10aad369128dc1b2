using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Graunt.Segments;

/// <summary>
/// Who is at risk at each of some ages, stratum after stratum. Each row is in a run of consecutive sets: a spell at the ages in
/// (entry, exit], and a cell at its own age with its exposure as weight. Rows are held in order of their last set, so that passes over
/// them go through memory in order, and those in no set are left out.
/// </summary>
internal sealed class RiskSets
{
    private readonly ConcurrentStack<SpanSums> workspaces = [];

    private RiskSets(MortalityData data, Strata strata, bool atDeaths, Execution execution)
    {
        (double[] entry, double[] exit) = data is Lives lives ? (lives.Entry, lives.Exit) : (((Cells)data).Age, ((Cells)data).Age);
        List<double>[] marks = Marks(data, strata, entry, exit, atDeaths);
        AgeGrid[] grids = Array.ConvertAll(marks, ages => new AgeGrid(CollectionsMarshal.AsSpan(ages)));
        StratumStart = new int[grids.Length + 1];
        for (int s = 0; s < grids.Length; s++) StratumStart[s + 1] = StratumStart[s] + grids[s].Ages.Length;
        Ages = grids is [var only] ? only.Ages : [.. grids.SelectMany(grid => grid.Ages)];

        int[] from = new int[data.Count], to = new int[data.Count];
        execution.ForBlocks(data.Count, (start, end) =>
            Locate(data, strata.OfRow, grids, (entry, exit), (from, to), atDeaths, start, end));
        Order = OrderByEnd(from, to, Count);
        (From, To) = (from.Take(Order, execution), to.Take(Order, execution));
        Weights = (data as Cells)?.Exposed.Take(Order);
        (EventRow, EventDeaths, EventStart) = Events(data);
        EventSet = To.Take(EventRow);
        for (int i = 0; i < EventSet.Length; i++) EventSet[i]--;
    }

    /// <summary>The number of sets.</summary>
    public int Count => Ages.Length;

    /// <summary>Each set's age.</summary>
    public double[] Ages { get; }

    /// <summary>Each stratum's first set, and after them the number of sets.</summary>
    public int[] StratumStart { get; }

    /// <summary>Each held row's number in the data.</summary>
    public int[] Order { get; }

    /// <summary>Each held row's first set.</summary>
    public int[] From { get; }

    /// <summary>The set after each held row's last.</summary>
    public int[] To { get; }

    /// <summary>Each cell's exposure; null for lives.</summary>
    public double[]? Weights { get; }

    /// <summary>The held rows that have deaths, in order. These are the events.</summary>
    public int[] EventRow { get; }

    /// <summary>Each event's set.</summary>
    public int[] EventSet { get; }

    /// <summary>Each event's deaths: 1 for a life.</summary>
    public double[] EventDeaths { get; }

    /// <summary>Each set's first event, and after them the number of events.</summary>
    public int[] EventStart { get; }

    /// <summary>A set at each age of death.</summary>
    public static RiskSets AtDeaths(MortalityData data, Strata strata, Execution execution) => new(data, strata, atDeaths: true, execution);

    /// <summary>A set at each age of entry or exit, so that nobody comes or goes between one set's age and the next.</summary>
    public static RiskSets AtChanges(MortalityData data, Strata strata, Execution execution) =>
        new(data, strata, atDeaths: false, execution);

    /// <summary>Columns of the data in the order of the held rows.</summary>
    public double[][] Arrange(double[][] columns, Execution execution) => Array.ConvertAll(columns, column => column.Take(Order, execution));

    /// <summary>For each set, the sum over its rows of value, then of value times each column.</summary>
    public void Spread(double[] values, double[][] columns, double[][] totals, Execution execution) =>
        execution.For(columns.Length + 1, j => With(sums => sums.Spread(values, j == 0 ? null : columns[j - 1], totals[j])));

    /// <summary>Each set's size, in lives or in years of exposure, and its mean of each column.</summary>
    public (double[] Sizes, double[][] Means) Averages(double[][] columns, Execution execution)
    {
        double[][] sums = Columns.New(columns.Length + 1, Count);
        Spread(Weights ?? Columns.Ones(Order.Length), columns, sums, execution);
        foreach (double[] sum in sums[1..])
        {
            for (int set = 0; set < sum.Length; set++) sum[set] = sums[0][set] > 0 ? sum[set] / sums[0][set] : 0;
        }
        return (sums[0], sums[1..]);
    }

    /// <summary>Lends a workspace for sums over these sets.</summary>
    public void With(Action<SpanSums> work)
    {
        SpanSums sums = workspaces.TryPop(out SpanSums? free) ? free : new SpanSums(From, To, Count);
        work(sums);
        workspaces.Push(sums);
    }

    private static List<double>[] Marks(MortalityData data, Strata strata, double[] entry, double[] exit, bool atDeaths)
    {
        List<double>[] marks = Array.ConvertAll(strata.Profiles, _ => new List<double>(strata.Count == 1 ? exit.Length / 2 : 0));
        for (int row = 0; row < exit.Length; row++)
        {
            if (!atDeaths) marks[strata.OfRow[row]].Add(entry[row]);
            if (!atDeaths || data.DeathsIn(row) > 0) marks[strata.OfRow[row]].Add(exit[row]);
        }
        return marks;
    }

    private void Locate(MortalityData data, int[] strata, AgeGrid[] grids, (double[] Entry, double[] Exit) ages,
        (int[] From, int[] To) sets, bool atDeaths, int start, int end)
    {
        double[]? exposure = (data as Cells)?.Exposed;
        for (int row = start; row < end; row++)
        {
            AgeGrid grid = grids[strata[row]];
            int from = grid.CountUpTo(ages.Entry[row]), to = grid.CountUpTo(ages.Exit[row]);
            // A cell is at risk at its own age, and a spell at its own death, however short it is.
            if (from == to && to > 0 && (exposure is null
                ? atDeaths && data.DeathsIn(row) > 0
                : exposure[row] > 0 && ages.Exit[row] <= grid.Ages[to - 1] + AgeGrid.Near))
            {
                from--;
            }
            (sets.From[row], sets.To[row]) = (StratumStart[strata[row]] + from, StratumStart[strata[row]] + to);
        }
    }

    // A counting sort.
    private static int[] OrderByEnd(int[] from, int[] to, int sets)
    {
        var next = new int[sets + 2];
        for (int row = 0; row < to.Length; row++)
        {
            if (from[row] < to[row]) next[to[row] + 1]++;
        }
        for (int set = 1; set < next.Length; set++) next[set] += next[set - 1];
        var order = new int[next[^1]];
        for (int row = 0; row < to.Length; row++)
        {
            if (from[row] < to[row]) order[next[to[row]]++] = row;
        }
        return order;
    }

    private (int[] Rows, double[] Deaths, int[] Starts) Events(MortalityData data)
    {
        // Cells are few, and the deaths of lives are counted at once.
        int most = data is Lives ? (int)data.TotalDeaths : Order.Length, count = 0;
        (int[] rows, double[] deaths, int[] starts) = (new int[most], new double[most], new int[Count + 1]);
        for (int row = 0; row < Order.Length && count < most; row++)
        {
            // Written for every row and kept only for a death, since a branch on death cannot be predicted.
            double died = data.DeathsIn(Order[row]);
            int kept = died > 0 ? 1 : 0;
            (rows[count], deaths[count]) = (row, died);
            starts[To[row]] += kept;
            count += kept;
        }
        for (int set = 1; set < starts.Length; set++) starts[set] += starts[set - 1];
        return count == most ? (rows, deaths, starts) : (rows[..count], deaths[..count], starts);
    }
}
