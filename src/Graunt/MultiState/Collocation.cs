using System.Numerics;
using System.Runtime.CompilerServices;

namespace Graunt.MultiState;

/// <summary>
/// One step of the forward or the backward equations by Gauss collocation at eight ages, which is of order 16. The two are exact adjoints,
/// so a gradient made from them is that of the likelihood as computed. Values at the eight ages lie together and are handled as vectors.
/// </summary>
internal sealed class Collocation(ObservationScheme scheme)
{
    public const int Points = 8;

    /// <summary>The most that the total intensity out of a state, times the length of a step, may be.</summary>
    public const double MostExits = 2;

    // Integral[k·8 + j] is the weight of the slope at point k in the integral from the start to point j; Remainder, from j to the end.
    private static readonly double[] Integral = Integrals(toEnd: false), Remainder = Integrals(toEnd: true);

    private readonly Arc[] arcs = scheme.Arcs;
    private readonly int longestPath = scheme.Graph.Living - 1;
    private readonly double[] slopes = new double[scheme.StateOf.Length * Points];

    /// <summary>
    /// Moves probabilities forward over a step, or with <paramref name="backward"/> the chances of the rest of a history back.
    /// </summary>
    /// <param name="vector">A value for each node, at one end of the step on entry and the other on return.</param>
    /// <param name="rates">Each move's intensity at each point, times the length of the step.</param>
    /// <param name="exits">The largest total of those out of any state.</param>
    /// <param name="backward">The direction.</param>
    /// <param name="inside">Receives each node's values at the points.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(double[] vector, ReadOnlySpan<double> rates, double exits, bool backward, Span<double> inside)
    {
        double[] weights = backward ? Remainder : Integral;
        for (int node = 0; node < vector.Length; node++) inside.Slice(node * Points, Points).Fill(vector[node]);
        for (int left = Iterations(exits); ; left--)
        {
            Differentiate(rates, inside, backward);
            if (left == 0) break;
            for (int node = 0; node < vector.Length; node++)
            {
                for (int point = 0; point < Points; point += Vector<double>.Count)
                {
                    var sum = new Vector<double>(vector[node]);
                    for (int k = 0; k < Points; k++) sum += slopes[(node * Points) + k] * new Vector<double>(weights, (k * Points) + point);
                    sum.CopyTo(inside[((node * Points) + point)..]);
                }
            }
        }
        weights = Quadrature.Eight.Weights;
        for (int i = 0; i < slopes.Length; i++) vector[i / Points] += weights[i % Points] * slopes[i];
    }

    // Each Picard iteration adds a term of the exponential series, until the rule's own spectral radius of 0.09 sets the pace.
    // A state several moves away has its first term later, and needs that many more for the same relative error.
    private int Iterations(double exits)
    {
        int count = 0;
        for (double error = 1; error > 1e-12; error *= 1.5 * exits * Math.Max(1.0 / count, 0.09)) count++;
        return count + longestPath - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(ReadOnlySpan<double> rates, ReadOnlySpan<double> inside, bool backward)
    {
        Array.Clear(slopes);
        foreach (Arc arc in arcs)
        {
            for (int point = 0; point < Points; point += Vector<double>.Count)
            {
                int from = (arc.From * Points) + point, to = (arc.To * Points) + point;
                Vector<double> rate = new(rates[((arc.Move * Points) + point)..]), flow = rate * new Vector<double>(inside[from..]);
                (new Vector<double>(slopes, from) - flow).CopyTo(slopes, from);
                if (arc.To < 0) continue;
                if (backward) (new Vector<double>(slopes, from) + (rate * new Vector<double>(inside[to..]))).CopyTo(slopes, from);
                else (new Vector<double>(slopes, to) + flow).CopyTo(slopes, to);
            }
        }
    }

    private static double[] Integrals(bool toEnd)
    {
        double[] points = Quadrature.Eight.Nodes, weights = new double[Points * Points];
        for (int i = 0; i < weights.Length; i++)
        {
            (int k, int j) = Math.DivRem(i, Points);
            weights[i] = Quadrature.Eight.Integrate(t => Lagrange(k, t), toEnd ? points[j] : 0, toEnd ? 1 : points[j]);
        }
        return weights;

        double Lagrange(int k, double t)
        {
            double product = 1;
            for (int other = 0; other < Points; other++) product *= other == k ? 1 : (t - points[other]) / (points[k] - points[other]);
            return product;
        }
    }
}
