namespace Graunt.Bases;

/// <summary>One step of the forward equations among the living states, at constant intensities of any size.</summary>
internal sealed class ConstantStep(StateGraph graph)
{
    private readonly double[] exits = new double[graph.Living], term = new double[graph.Living], next = new double[graph.Living];
    private readonly double[] end = new double[graph.Living];

    /// <summary>With A = Q·h - δh·I, gives p·e^A and the mean over the step, p·∫e^(At)dt for t from 0 to 1.</summary>
    /// <param name="integrals">Each move's intensity times the length of the step.</param>
    /// <param name="interest">The force of interest times the length of the step.</param>
    /// <param name="start">The probabilities at the start.</param>
    /// <param name="mean">Receives the mean.</param>
    /// <param name="finish">Receives the probabilities at the end, unless it is empty. It may be <paramref name="start"/>.</param>
    public void Apply(double[] integrals, double interest, ReadOnlySpan<double> start, Span<double> mean, Span<double> finish)
    {
        Array.Fill(exits, interest);
        for (int move = 0; move < integrals.Length; move++) exits[graph.From[move]] += integrals[move];
        double largest = Math.Abs(interest);
        foreach (double exit in exits) largest = Math.Max(largest, exit);
        if (largest <= 2) Series(integrals, 1, largest, start[..end.Length], mean);
        else Square(integrals, largest, start[..end.Length], mean);
        if (!finish.IsEmpty) end.CopyTo(finish);
    }

    // Taylor's series for e^(A·scale), whose terms cancel little while the exits are no more than 2.
    private void Series(double[] integrals, double scale, double largest, ReadOnlySpan<double> start, Span<double> mean)
    {
        start.CopyTo(term);
        start.CopyTo(end);
        start.CopyTo(mean);
        int[] from = graph.From, to = graph.To;
        double bound = 1;
        for (int order = 1; bound > 1e-14; order++)
        {
            double factor = scale / order, share = 1.0 / (order + 1);
            for (int state = 0; state < term.Length; state++) next[state] = -exits[state] * term[state];
            for (int move = 0; move < integrals.Length; move++)
            {
                if (to[move] < term.Length) next[to[move]] += integrals[move] * term[from[move]];
            }
            for (int state = 0; state < term.Length; state++)
            {
                end[state] += term[state] = next[state] * factor;
                mean[state] += term[state] * share;
            }
            bound *= 2 * largest * scale * share;
        }
    }

    // Scaling and squaring: P(2t) = P(t)², and the mean M(2t) = (M + P·M) / 2.
    private void Square(double[] integrals, double largest, ReadOnlySpan<double> start, Span<double> mean)
    {
        int size = end.Length, squarings = Math.ILogB(largest) + 2;
        double scale = Math.ScaleB(1, -squarings);
        Matrix probability = Matrix.Identity(size), means = new(size, size);
        // 1 - P[i, i] is kept apart: in a slow state beside a fast one it is too small to survive being added to 1.
        var lost = new double[size];
        for (int i = 0; i < size; i++)
        {
            Series(integrals, scale, largest, probability.Row(i), means.Row(i));
            end.CopyTo(probability.Row(i));
            lost[i] = scale * exits[i] * means[i, i];
            for (int move = 0; move < integrals.Length; move++)
                lost[i] -= graph.To[move] == i ? scale * integrals[move] * means[i, graph.From[move]] : 0;
        }
        for (int squaring = 0; squaring < squarings; squaring++)
        {
            Matrix later = probability.Times(means), squared = probability.Times(probability);
            for (int i = 0; i < later.Values.Length; i++) means.Values[i] = (means.Values[i] + later.Values[i]) / 2;
            for (int i = 0; i < size; i++)
            {
                lost[i] *= 2 - lost[i];
                for (int k = 0; k < size; k++) lost[i] -= k == i ? 0 : probability[i, k] * probability[k, i];
                if (lost[i] < 0.5) squared[i, i] = 1 - lost[i];
                else lost[i] = 1 - squared[i, i];
            }
            probability = squared;
        }
        means.Transpose().Times(start).CopyTo(mean);
        probability.Transpose().Times(start).CopyTo(end, 0);
    }
}
