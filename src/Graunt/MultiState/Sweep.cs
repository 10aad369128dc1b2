using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.MultiState;

/// <summary>
/// Solves the forward equations along a stretch of ages at given parameters, keeping each step so that it can be gone over backwards.
/// With α the forward probabilities and β the chances of the rest of the history, the score of a move's log intensity is
/// ∫ α(from)·μ·(β(to) - β(from)): the expected number of such moves given the history, less their expected compensator.
/// </summary>
internal sealed class Sweep(ObservationScheme scheme, ScaledRates rates, double[] theta)
{
    private const int Points = Collocation.Points;

    // Thousands of unseen moves in one chain, or hundreds between most rows, are no estimate but a search gone astray.
    private const int MostSteps = 4000, FullStepsPerLeg = 60;

    private readonly Collocation collocation = new(scheme);
    private readonly List<Taken> steps = [];
    private readonly double[] levels = new double[rates.Laws.Length], factors = new double[rates.MoveOf.Length];
    private readonly double[] levelScores = new double[rates.Laws.Length], exits = new double[scheme.Graph.Living * Points];
    private readonly double[] backward = new double[scheme.StateOf.Length * Points];
    private readonly bool anyWeibull = rates.Laws.Contains(IntensityLaw.Weibull);
    private readonly bool[] reachable = new bool[scheme.Graph.Living];
    private long fullStepsLeft = MostSteps;

    /// <summary>The number of steps kept. Setting it to zero starts afresh.</summary>
    public int Count { get; set; }

    /// <summary>Moves the probabilities of the nodes from one age to another; false if the intensities are too large to follow.</summary>
    public bool Forward(double[] probabilities, double from, double to, int pattern)
    {
        if (from == 0 && to > 0 && anyWeibull) from = JustAfterBirth(to);
        FindReachable(probabilities);
        fullStepsLeft += FullStepsPerLeg;
        while (from < to)
        {
            if (Count == MostSteps || fullStepsLeft < 0 || !(from > 0 || !anyWeibull)) return false;
            if (Count == steps.Count) steps.Add(new Taken(levels.Length, probabilities.Length));
            Taken step = steps[Count++];
            (step.Segment, step.Pattern) = (rates.Segment(from, after: true), pattern);
            rates.Levels(theta, step.Segment, pattern, levels, factors);
            for (int move = 0; move < levels.Length; move++)
            {
                if (!reachable[scheme.Graph.From[move]]) levels[move] = double.NegativeInfinity;
            }
            double end =
                Math.Min(Smooth(from, step.Segment), step.Segment < rates.Breaks.Length ? Math.Min(to, rates.Breaks[step.Segment]) : to);
            for (Fill(step, from, end); step.Exits > Collocation.MostExits; Fill(step, from, end))
            {
                if (step.Exits > Collocation.MostExits * MostSteps) return false;
                end = from + ((end - from) / Math.Ceiling(1.05 * step.Exits / Collocation.MostExits));
            }
            if (double.IsNaN(step.Exits)) return false;
            if (step.Exits > Collocation.MostExits / 2) fullStepsLeft--;
            collocation.Step(probabilities, step.Rates, step.Exits, backward: false, step.Inside);
            from = end;
        }
        return true;
    }

    /// <summary>Takes the chances of the rest of a history back over the steps after the first so many, adding to the score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double[] chances, int kept, double[] score)
    {
        double[] weights = Quadrature.Eight.Weights;
        while (Count > kept)
        {
            Taken step = steps[--Count];
            collocation.Step(chances, step.Rates, step.Exits, backward: true, backward);
            Array.Clear(levelScores);
            foreach (Arc arc in scheme.Arcs)
            {
                double level = 0, slope = 0;
                for (int point = 0; point < Points; point++)
                {
                    int from = (arc.From * Points) + point, at = (arc.Move * Points) + point;
                    double gain = (arc.To < 0 ? 0 : backward[(arc.To * Points) + point]) - backward[from];
                    double term = weights[point] * step.Inside[from] * step.Rates[at] * gain;
                    (level, slope) = (level + term, slope + (term * step.AgeTerms[at]));
                }
                levelScores[arc.Move] += level;
                if (rates.HasSlope(arc.Move, step.Segment)) score[rates.Layout.Slope(arc.Move)] += slope;
            }
            rates.Levels(theta, step.Segment, step.Pattern, levels, factors);
            for (int i = 0; i < factors.Length; i++) score[i] += factors[i] * levelScores[rates.MoveOf[i]];
        }
    }

    /// <summary>Each move's intensity just before an age.</summary>
    public void RatesAt(double age, int pattern, double[] intensities)
    {
        int segment = rates.Segment(age);
        rates.Levels(theta, segment, pattern, levels, factors);
        for (int move = 0; move < levels.Length; move++)
            intensities[move] = Math.Exp(levels[move] + (rates.HasSlope(move, segment) ? Slope(move) * rates.AgeTerm(move, age) : 0));
    }

    /// <summary>
    /// Adds to the score some multiple of the gradient of each move's log intensity, at the age last given to <see cref="RatesAt"/>.
    /// </summary>
    public void AddRateScores(double age, double[] multiples, double[] score)
    {
        for (int i = 0; i < factors.Length; i++) score[i] += factors[i] * multiples[rates.MoveOf[i]];
        for (int move = 0; move < multiples.Length; move++)
        {
            if (multiples[move] != 0 && rates.HasSlope(move, 0))
                score[rates.Layout.Slope(move)] += multiples[move] * rates.AgeTerm(move, age);
        }
    }

    private void FindReachable(double[] probabilities)
    {
        Array.Clear(reachable);
        for (int from = 0; from < reachable.Length; from++)
        {
            for (int to = 0; probabilities[from] != 0 && to < reachable.Length; to++) reachable[to] |= scheme.Reaches[from][to];
        }
    }

    private double Slope(int move) => theta[rates.Layout.Slope(move)];

    private double WeibullPower(int move) => Slope(move) * rates.AgeCentre / rates.AgeSpread;

    // A power of age is not smooth at zero, so steps grow geometrically from where the integral so far is a share of e^-27 of the whole.
    private double JustAfterBirth(double to)
    {
        double shape = 1;
        for (int move = 0; move < levels.Length; move++)
        {
            if (rates.Laws[move] == IntensityLaw.Weibull) shape = Math.Min(shape, 1 + WeibullPower(move));
        }
        return shape > 0 ? to * Math.Exp(-27 / shape) : 0;
    }

    // The age up to which every intensity is near a polynomial: it changes by at most a factor of e^2, and keeps clear of age zero.
    private double Smooth(double from, int segment)
    {
        double end = double.PositiveInfinity;
        for (int move = 0; move < levels.Length; move++)
        {
            if (!rates.HasSlope(move, segment)) continue;
            end = Math.Min(end, rates.Laws[move] == IntensityLaw.Gompertz
                ? from + (2 * rates.AgeSpread / Math.Abs(Slope(move)))
                : from * Math.Min(2.5, 1 + (2 / Math.Abs(WeibullPower(move)))));
        }
        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Taken step, double from, double to)
    {
        Array.Clear(exits);
        Vector<double> largest = default;
        for (int point = 0; point < Points; point += Vector<double>.Count)
        {
            Vector<double> ages = new Vector<double>(from) + ((to - from) * new Vector<double>(Quadrature.Eight.Nodes, point));
            Vector<double> linear = (ages - new Vector<double>(rates.AgeCentre)) / rates.AgeSpread;
            Vector<double> logs = anyWeibull ? Vector.Log(ages / rates.AgeCentre) * (rates.AgeCentre / rates.AgeSpread) : linear;
            for (int move = 0; move < levels.Length; move++)
            {
                Vector<double> terms = rates.Laws[move] == IntensityLaw.Weibull ? logs : linear;
                Vector<double> rate = (to - from) * (rates.HasSlope(move, step.Segment)
                    ? Vector.Exp(new Vector<double>(levels[move]) + (Slope(move) * terms))
                    : new Vector<double>(Math.Exp(levels[move])));
                int state = (scheme.Graph.From[move] * Points) + point;
                Vector<double> total = new Vector<double>(exits, state) + rate;
                terms.CopyTo(step.AgeTerms, (move * Points) + point);
                rate.CopyTo(step.Rates, (move * Points) + point);
                total.CopyTo(exits, state);
                largest = Vector.Max(largest, total);
            }
        }
        step.Exits = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++) step.Exits = Math.Max(step.Exits, largest[lane]);
    }

    private sealed class Taken(int moves, int nodes)
    {
        public double[] Rates { get; } = new double[moves * Points];

        public double[] AgeTerms { get; } = new double[moves * Points];

        public double[] Inside { get; } = new double[nodes * Points];

        public double Exits { get; set; }

        public int Segment { get; set; }

        public int Pattern { get; set; }
    }
}
