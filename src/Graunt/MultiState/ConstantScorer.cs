using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.MultiState;

/// <summary>
/// The likelihood of a <see cref="ConstantGroup"/>, from the matrix exponential e^(Qt) = e^(-Λt)·Σ (Λt)^k / k!·R^k with R = I + Q/Λ.
/// No term is negative, so small probabilities keep their digits, and complex or repeated eigenvalues are nothing special. The powers of R
/// and their derivatives are found once for the group; each leg then costs one polynomial. It serves one thread.
/// </summary>
internal sealed class ConstantScorer(ObservationScheme scheme, ScaledRates rates, double[] theta)
{
    // Past this Λt the terms would overflow.
    private const double Largest = 500;

    private static readonly double[] Reciprocals = ReciprocalsTo(2 * (int)Largest);

    private readonly int moves = rates.Laws.Length, nodes = scheme.StateOf.Length;

    // A row holds the derivative by each move's log intensity and then the value, padded to whole vectors.
    private readonly int width = ((rates.Laws.Length / Vector<double>.Count) + 1) * Vector<double>.Count;
    private readonly double[] intensities = new double[rates.Laws.Length], factors = new double[rates.MoveOf.Length];
    private readonly double[] exits = new double[scheme.Graph.Living], weights = new double[Reciprocals.Length];
    private double[] powers = [], coefficients = [];

    /// <summary>Adds the group to the totals; false, adding nothing, if its intensities are too large for the series.</summary>
    public bool TryAdd(ConstantGroup group, Totals totals)
    {
        rates.Levels(theta, group.Segment, group.Pattern, intensities, factors);
        Array.Clear(exits);
        double pace = double.Epsilon;
        for (int move = 0; move < moves; move++)
        {
            int from = scheme.Graph.From[move];
            intensities[move] = scheme.Reaches[group.State][from] ? Math.Exp(intensities[move]) : 0;
            pace = Math.Max(pace, exits[from] += intensities[move]);
        }
        if (!(pace * group.Longest < Largest)) return false;

        int terms = Weigh(pace * group.Longest);
        if (coefficients.Length < terms * width) (powers, coefficients)
            = (new double[2 * terms * width * nodes], new double[2 * terms * width]);
        Raise(group.State, pace, terms);
        double[] score = new double[width], products = totals.WantsInformation ? new double[width * width] : [];
        foreach (ConstantLegs legs in group.Endings)
        {
            Project(legs.End, Weigh(pace * legs.Lengths[^1]));
            totals.Value += Add(legs, pace, score, products);
        }

        int[] moveOf = rates.MoveOf;
        for (int i = 0; totals.WantsGradient && i < factors.Length; i++)
        {
            totals.Gradient(i) += factors[i] * score[moveOf[i]];
            for (int j = 0; products.Length > 0 && j <= i; j++)
                totals.Information(i, j) += factors[i] * factors[j] * products[(moveOf[i] * width) + moveOf[j]];
        }
        return true;
    }

    private static double[] ReciprocalsTo(int count)
    {
        var reciprocals = new double[count];
        for (int k = 1; k < count; k++) reciprocals[k] = 1.0 / k;
        return reciprocals;
    }

    // Fills in x^k / k! until the terms are negligible, even beside the first term of the furthest state. Returns how many there are.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Weigh(double x)
    {
        double weight = weights[0] = 1, sum = 1;
        int count = 1;
        for (int extra = exits.Length; extra > 0 && count < weights.Length; count++)
        {
            sum += weights[count] = weight *= x * Reciprocals[count];
            if (weight < 1e-14 * sum) extra--;
        }
        return count;
    }

    // Row (k, node) is entry (state, node) of R^k, and its derivatives.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Raise(int state, double pace, int terms)
    {
        int size = nodes * width;
        Array.Clear(powers, 0, size);
        powers[(state * width) + moves] = 1;
        for (int before = 0; before < (terms - 1) * size; before += size)
        {
            Array.Copy(powers, before, powers, before + size, size);
            foreach (Arc arc in scheme.Arcs)
            {
                int source = before + (arc.From * width), from = source + size, to = before + size + (arc.To * width);
                double share = intensities[arc.Move] / pace;
                for (int i = 0; i < width; i += Vector<double>.Count)
                {
                    Vector<double> flow = share * new Vector<double>(powers, source + i);
                    (new Vector<double>(powers, from + i) - flow).CopyTo(powers, from + i);
                    if (arc.To >= 0) (new Vector<double>(powers, to + i) + flow).CopyTo(powers, to + i);
                }
                powers[from + arc.Move] -= share * powers[source + moves];
                if (arc.To >= 0) powers[to + arc.Move] += share * powers[source + moves];
            }
        }
    }

    // Row k is the chance of the ending after k steps of R, and its derivatives.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(Sighting end, int terms)
    {
        Array.Clear(coefficients, 0, terms * width);
        foreach (Arc arc in scheme.Arcs)
        {
            if (end.IsEntry && end.States[scheme.Graph.To[arc.Move]]) Gather(arc.From, intensities[arc.Move], arc.Move, terms);
        }
        for (int node = 0; node < nodes; node++)
        {
            if (!end.IsEntry && end.States[scheme.StateOf[node]]) Gather(node, 1, -1, terms);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int node, double multiple, int move, int terms)
    {
        for (int row = 0, source = node * width; row < terms * width; row += width, source += nodes * width)
        {
            for (int i = 0; i < width; i += Vector<double>.Count)
                (new Vector<double>(coefficients, row + i) + (multiple * new Vector<double>(powers, source + i)))
                    .CopyTo(coefficients, row + i);
            if (move >= 0) coefficients[row + move] += multiple * powers[source + moves];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Add(ConstantLegs legs, double pace, double[] score, double[] products)
    {
        var sums = new double[width];
        double total = 0;
        for (int leg = 0; leg < legs.Lengths.Count; leg++)
        {
            double x = pace * legs.Lengths[leg], count = legs.Counts[leg];
            int terms = Weigh(x);
            for (int i = 0; i < width; i += Vector<double>.Count)
            {
                Vector<double> sum = default;
                for (int k = 0; k < terms; k++) sum += weights[k] * new Vector<double>(coefficients, (k * width) + i);
                sum.CopyTo(sums, i);
            }
            total += count * (Math.Log(sums[moves]) - x);
            double inverse = 1 / sums[moves];
            for (int i = 0; i < width; i += Vector<double>.Count)
            {
                Vector<double> own = count * inverse * new Vector<double>(sums, i);
                (new Vector<double>(score, i) + own).CopyTo(score, i);
                for (int move = 0; products.Length > 0 && move < moves; move++)
                    (new Vector<double>(products, (move * width) + i) + (sums[move] * inverse * own)).CopyTo(products, (move * width) + i);
            }
        }
        return total;
    }
}
