using Graunt.Experience;

namespace Graunt.MultiState;

/// <summary>
/// Sets the model's survival beside Kaplan-Meier. In each band of age, every life under observation has a chance of death given its first
/// state and that it is still alive; expected deaths over expected exposure is the band's force. For one cohort without covariates this is
/// the model's own survival curve, and it stays comparable when lives enter at different ages and differ in their covariates.
/// </summary>
internal sealed class FittedSurvival(MultiStateModel model, ScaledRates rates, double[] theta, FollowUp[] lives, double? startAge)
{
    private const int Bands = 50;

    // Kaplan-Meier is at the mercy of each death while only a handful of lives have entered.
    private const int EnoughLives = 30;

    private readonly ObservationScheme scheme = new(model, new MultiStateOptions());

    public IReadOnlyList<SurvivalComparison> Compare(Execution execution)
    {
        (double[] entries, double[] exits, bool[] died) = (new double[lives.Length], new double[lives.Length], new bool[lives.Length]);
        for (int i = 0; i < lives.Length; i++) (entries[i], exits[i], died[i]) = (lives[i].Entry, lives[i].Exit, lives[i].Died);
        double[] sorted = [.. entries];
        Array.Sort(sorted);
        double start = startAge ?? sorted[Math.Min(EnoughLives, sorted.Length / 10)], end = exits.Max();
        if (!(end > start)) return [];
        double[] edges = [start, .. StateProjection.RoundAges(start, end, Bands).Where(age => age > start)];
        double[] expected = Expect(edges, execution);
        if (double.IsNaN(expected[0])) return [];

        // Kaplan-Meier does not depend on the unit of age, but its checks take ages to be years.
        double unit = end > Lives.OldestAge ? end / 100 : 1;
        var spells = new Lives([.. entries.Select(age => age / unit)], [.. exits.Select(age => age / unit)], died, [], Provenance.None);
        SurvivalCurve curve = spells.Curves(new CurveOptions { StartAge = start / unit }, execution).Curves[0];
        var rows = new List<SurvivalComparison>();
        double integral = 0;
        for (int band = 0; band < edges.Length && curve.At(edges[band] / unit) is { } point; band++)
        {
            if (band > 0 && expected[(2 * band) - 1] > 0)
                integral += (edges[band] - edges[band - 1]) * expected[(2 * band) - 2] / expected[(2 * band) - 1];
            rows.Add(new SurvivalComparison(edges[band], point.AtRisk, Math.Exp(-integral), point.Survival));
        }
        return rows;
    }

    // Expected deaths and exposure in each band, in pairs. The first is NaN if moves are too fast to follow.
    private double[] Expect(double[] edges, Execution execution)
    {
        var exitsOf = new Dictionary<FollowUp, List<double>>();
        var starts = new List<FollowUp>();
        foreach (FollowUp life in lives)
        {
            FollowUp start = life with { Exit = 0, Died = false };
            if (exitsOf.TryAdd(start, [])) starts.Add(start);
            exitsOf[start].Add(life.Exit);
        }
        return execution.Sum(starts.Count, 2 * edges.Length, (first, end, sums) =>
        {
            var sweep = new Sweep(scheme, rates, theta);
            for (int i = first; i < end && !double.IsNaN(sums[0]); i++) Follow(starts[i], exitsOf[starts[i]], edges, sweep, sums);
        }, blockSize: 256);
    }

    private void Follow(FollowUp start, List<double> exits, double[] edges, Sweep sweep, double[] sums)
    {
        double[] states = (start.State < 0 ? rates.Layout.Shares(theta) : model.Graph.AllIn(start.State))[..model.Graph.Living];
        exits.Sort();
        double age = start.Entry;
        for (int edge = 0, left = 0; edge < edges.Length; edge++)
        {
            if (edges[edge] <= age) continue;
            while (left < exits.Count && exits[left] <= age) left++;
            sweep.Count = 0;
            if (left == exits.Count) return;
            if (!sweep.Forward(states, age, edges[edge], start.Pattern))
            {
                sums[0] = double.NaN;
                return;
            }
            double surviving = states.Sum(), dying = Math.Max(0, 1 - surviving);
            if (!(surviving > 0)) return;
            if (edge > 0)
            {
                sums[2 * (edge - 1)] += (exits.Count - left) * dying;
                sums[(2 * edge) - 1] += (exits.Count - left) * (edges[edge] - age) * (dying > 1e-9 ? dying / -Math.Log(surviving) : 1);
            }
            for (int state = 0; state < states.Length; state++) states[state] /= surviving;
            age = edges[edge];
        }
    }
}
