namespace Graunt.MultiState;

/// <summary>The log-likelihood and score of any chain, by a pass forwards through its legs and a pass back. It serves one thread.</summary>
internal sealed class ChainScorer(ObservationScheme scheme, ScaledRates rates, double[] theta)
{
    private readonly StateGraph graph = scheme.Graph;
    private readonly Sweep sweep = new(scheme, rates, theta);
    private readonly double[]? shares = rates.Layout.StartAge is null ? null : rates.Layout.Shares(theta);
    private readonly double[] states = new double[scheme.NodeOf.Length], nodes = new double[scheme.StateOf.Length];
    private readonly double[] later = new double[scheme.NodeOf.Length], intensities = new double[rates.Laws.Length];
    private readonly List<Passed> passed = [];

    /// <summary>The chain's log-likelihood, or minus infinity. <paramref name="score"/>, if given, arrives zeroed.</summary>
    public double Evaluate(Chain chain, double[]? score)
    {
        Array.Clear(states);
        if (chain.State >= 0) states[chain.State] = 1;
        else shares!.CopyTo(states, 0);
        sweep.Count = 0;
        double total = 0, age = chain.From;
        for (int i = 0; i < chain.Legs.Length; age = chain.Legs[i++].To)
        {
            if (i == passed.Count) passed.Add(new Passed(states.Length));
            passed[i].StepsBefore = sweep.Count;
            if (!Cross(age, chain.Legs[i], passed[i])) return double.NegativeInfinity;
            total += Math.Log(passed[i].Chance);
        }
        if (score is null) return total;

        // From here, `states` holds the chance of the rest of the chain from each state, over its chance from the states as they were.
        Array.Fill(states, 1);
        for (int i = chain.Legs.Length - 1; i >= 0; i--) Return(chain.Legs[i], passed[i], score);
        for (int state = 0; chain.State < 0 && state < graph.Living; state++)
            score[rates.Layout.Initial + state] = shares![state] * (states[state] - 1);
        return total;
    }

    private bool Cross(double from, Leg leg, Passed kept)
    {
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = scheme.NodeOf[scheme.StateOf[node]] == node ? states[scheme.StateOf[node]] : 0;
        if (!sweep.Forward(nodes, from, leg.To, leg.Pattern)) return false;
        Array.Clear(kept.Arrived);
        for (int node = 0; node < nodes.Length; node++) kept.Arrived[scheme.StateOf[node]] += nodes[node];

        bool[] seen = leg.End.States;
        for (int state = 0; state < states.Length; state++) states[state] = seen[state] && !leg.End.IsEntry ? kept.Arrived[state] : 0;
        if (leg.End.IsEntry)
        {
            sweep.RatesAt(leg.To, leg.Pattern, intensities);
            for (int move = 0; move < intensities.Length; move++)
                states[graph.To[move]] += seen[graph.To[move]] ? kept.Arrived[graph.From[move]] * intensities[move] : 0;
        }
        kept.Chance = 0;
        foreach (double probability in states) kept.Chance += probability;
        for (int state = 0; state < states.Length; state++) states[state] /= kept.Chance;
        return kept.Chance > 0;
    }

    private void Return(Leg leg, Passed kept, double[] score)
    {
        for (int state = 0; state < states.Length; state++)
        {
            later[state] = leg.End.States[state] ? states[state] / kept.Chance : 0;
            states[state] = leg.End.IsEntry ? 0 : later[state];
        }
        if (leg.End.IsEntry)
        {
            sweep.RatesAt(leg.To, leg.Pattern, intensities);
            for (int move = 0; move < intensities.Length; move++)
            {
                double onward = later[graph.To[move]] == 0 ? 0 : intensities[move] * later[graph.To[move]];
                states[graph.From[move]] += onward;
                intensities[move] = kept.Arrived[graph.From[move]] * onward;
            }
            sweep.AddRateScores(leg.To, intensities, score);
        }
        for (int node = 0; node < nodes.Length; node++) nodes[node] = states[scheme.StateOf[node]];
        sweep.Backward(nodes, kept.StepsBefore, score);
        for (int state = 0; state < states.Length; state++) states[state] = scheme.NodeOf[state] < 0 ? 0 : nodes[scheme.NodeOf[state]];
    }

    private sealed class Passed(int states)
    {
        /// <summary>The probability of each state just before the leg's end, given the legs before.</summary>
        public double[] Arrived { get; } = new double[states];

        /// <summary>The probability, or density, of what was seen at its end.</summary>
        public double Chance { get; set; }

        public int StepsBefore { get; set; }
    }
}
