namespace Graunt.Pooling.Latent;

/// <summary>Like lives taken as one: their number, mean exit age, and log mean ∫e^(bx)dx = Constant + Linear·b + Quadratic·b²/2.</summary>
internal readonly record struct SpellBin(double Lives, double ExitAge, double Constant, double Linear, double Quadratic);

/// <summary>
/// Ever finer stand-ins for the lives, ending in the lives themselves. Given its pattern and outcome, a life's likelihood depends on
/// little but its integrated hazard, so a few hundred bins reproduce the likelihood of any number of lives closely.
/// </summary>
internal sealed class SpellBins
{
    // The sum of squares within bins that the coarsest stand-in allows, in units of expected deaths; each finer one allows an eighth.
    private const double CoarsestScatter = 16;

    // Class slopes differ by about this much under an age interaction, so lives of unlike ages must then be kept apart.
    private const double SlopeSpread = 0.03;

    private readonly LatentData data;
    private readonly Life[][] groups;
    private readonly List<SpellGroup[]> levels = [];

    public SpellBins(LatentData data, bool ageInteraction)
    {
        this.data = data;
        double rate = Math.Exp(data.Level), spread = ageInteraction ? SlopeSpread : 0;
        groups = [.. data.GroupRows.Select(rows => rows.Select(row =>
        {
            (double integral, double mean, double variance) = data.Moments(row, data.Slope);
            double slopeScore = (data.Died[row] ? data.Exit[row] : 0) - (rate * integral * mean);
            return new Life(rate * integral, spread * slopeScore, mean, variance, data.Exit[row]);
        }).ToArray())];
    }

    /// <summary>
    /// The stand-in at a level of detail from 0; once bins would save little, it is <see cref="LatentData.Groups"/> itself.
    /// </summary>
    public SpellGroup[] At(int level)
    {
        lock (levels)
        {
            while (levels.Count <= level)
                levels.Add(levels.Contains(data.Groups) ? data.Groups : Build(CoarsestScatter / Math.Pow(8, levels.Count)));
            return levels[level];
        }
    }

    // Halves the most scattered bin until the total scatter is small enough.
    private SpellGroup[] Build(double allowed)
    {
        var queue = new PriorityQueue<(int Group, Memory<Life> Lives), double>();
        double scatter = 0;
        for (int group = 0; group < groups.Length; group++) Add(group, groups[group].ToArray());
        while (scatter > allowed && queue.TryDequeue(out (int Group, Memory<Life> Lives) bin, out double priority))
        {
            if (3 * queue.Count > data.Count) return data.Groups;
            scatter += priority;
            int cut = Partition(bin.Lives.Span);
            Add(bin.Group, bin.Lives[..cut]);
            Add(bin.Group, bin.Lives[cut..]);
        }
        ILookup<int, SpellBin> bins = queue.UnorderedItems.ToLookup(item => item.Element.Group, item => Summarise(item.Element.Lives.Span));
        return [.. data.Groups.Select((lives, group) => SpellGroup.OfBins(lives.Pattern, lives.Died, [.. bins[group]]))];

        void Add(int group, Memory<Life> lives)
        {
            if (lives.IsEmpty) return;
            double squares = Scatter(lives.Span, byScore: false).Squares + Scatter(lives.Span, byScore: true).Squares;
            scatter += squares;
            queue.Enqueue((group, lives), -squares);
        }
    }

    private static (double Mean, double Squares) Scatter(ReadOnlySpan<Life> lives, bool byScore)
    {
        double mean = 0, squares = 0;
        foreach (ref readonly Life life in lives) mean += life.Key(byScore);
        mean /= lives.Length;
        foreach (ref readonly Life life in lives) squares += (life.Key(byScore) - mean) * (life.Key(byScore) - mean);
        return (mean, squares);
    }

    // Moves the lives below the mean of the more scattered key to the front, and returns their number.
    private static int Partition(Span<Life> lives)
    {
        bool byScore = Scatter(lives, byScore: true).Squares > Scatter(lives, byScore: false).Squares;
        double mean = Scatter(lives, byScore).Mean;
        int below = 0;
        for (int i = 0; i < lives.Length; i++)
        {
            if (lives[i].Key(byScore) >= mean) continue;
            (lives[below], lives[i]) = (lives[i], lives[below]);
            below++;
        }
        return below > 0 && below < lives.Length ? below : lives.Length / 2;
    }

    // The logarithm of the mean integral is a cumulant function of the slope; two cumulants at the one-class slope are kept.
    private SpellBin Summarise(ReadOnlySpan<Life> lives)
    {
        double expected = 1e-200, first = 0, second = 0, exit = 0, slope = data.Slope;
        foreach (ref readonly Life life in lives)
        {
            expected += life.Expected;
            first += life.Expected * life.MeanAge;
            second += life.Expected * (life.AgeVariance + (life.MeanAge * life.MeanAge));
            exit += life.ExitAge;
        }
        double mean = first / expected, variance = (second / expected) - (mean * mean),
            log = Math.Log(expected / lives.Length) - data.Level;
        return new(lives.Length, exit / lives.Length, log - (slope * mean) + (slope * slope * variance / 2),
            mean - (slope * variance), variance);
    }

    private readonly record struct Life(double Expected, double SlopeScore, double MeanAge, double AgeVariance, double ExitAge)
    {
        public double Key(bool byScore) => byScore ? SlopeScore : Expected;
    }
}
