using System.Numerics.Tensors;

namespace Graunt.Pooling.Sampling;

/// <summary>
/// The no-U-turn sampler (Hoffman and Gelman), choosing along each trajectory by multinomial weights. It moves in whitened coordinates
/// z, with θ = root·z, and each transition is reversible with respect to the density.
/// </summary>
internal sealed class NoUTurn(Likelihood density, Matrix root, RandomStream random)
{
    private const int DeepestTree = 10;
    private const double DivergentEnergy = 1000;

    private double startEnergy, acceptanceSum;
    private int steps;

    public Likelihood Density { get; set; } = density;

    /// <summary>A square root of the covariance that the sampler takes the density to have.</summary>
    public Matrix Root { get; set; } = root;

    public double StepSize { get; set; } = 0.25;

    /// <summary>The mean acceptance probability along the last trajectory, by which the step size is tuned.</summary>
    public double Acceptance => acceptanceSum / steps;

    /// <summary>Whether the last trajectory was cut short by an error in its energy.</summary>
    public bool Diverged { get; private set; }

    /// <summary>The density at a point, with its gradient in whitened coordinates.</summary>
    public Point At(double[] theta)
    {
        double[] gradient = new double[theta.Length], whitened = new double[theta.Length];
        double value = Density.Evaluate(theta, gradient, null);
        for (int i = 0; i < theta.Length; i++) TensorPrimitives.MultiplyAdd(Root.Row(i), gradient[i], whitened, whitened);
        return new Point(theta, value, whitened);
    }

    public Point Transition(Point from)
    {
        var start = new Phase(from, Array.ConvertAll(from.Theta, _ => random.NextNormal()));
        (startEnergy, acceptanceSum, steps, Diverged) = (start.Energy, 0, 0, false);
        var tree = new Tree(start, start, start.Momentum, from, 0);
        for (int depth = 0; depth < DeepestTree; depth++)
        {
            bool forwards = random.NextDouble() < 0.5;
            if (Grow(forwards ? tree.Last : tree.First, forwards, depth) is not { } added) break;
            // Favouring the new half moves the chain further, and keeps it reversible.
            Point chosen = Math.Log(random.NextDouble()) < added.LogWeight - tree.LogWeight ? added.Chosen : tree.Chosen;
            if ((forwards ? Join(tree, added, chosen) : Join(added, tree, chosen)) is not { } joined) return chosen;
            tree = joined;
        }
        return tree.Chosen;
    }

    // The 2^depth points beyond an end; null if they diverge or turn back on themselves.
    private Tree? Grow(Phase end, bool forwards, int depth)
    {
        if (depth == 0)
        {
            Phase next = Leapfrog(end, forwards ? StepSize : -StepSize);
            double logWeight = startEnergy - next.Energy;
            steps++;
            Diverged = !(logWeight > -DivergentEnergy && double.IsFinite(logWeight));
            if (Diverged) return null;
            acceptanceSum += logWeight >= 0 ? 1 : Math.Exp(logWeight);
            return new Tree(next, next, next.Momentum, next.Point, logWeight);
        }
        if (Grow(end, forwards, depth - 1) is not { } near) return null;
        if (Grow(forwards ? near.Last : near.First, forwards, depth - 1) is not { } far) return null;
        Point chosen = random.NextDouble() * (1 + Math.Exp(near.LogWeight - far.LogWeight)) < 1 ? far.Chosen : near.Chosen;
        return forwards ? Join(near, far, chosen) : Join(far, near, chosen);
    }

    // Null at a U-turn: over the whole, or over either half with the nearest point of the other.
    private static Tree? Join(Tree earlier, Tree later, Point chosen)
    {
        if (Turns(earlier.First, later.Last, earlier.Momentum, later.Momentum)) return null;
        if (earlier.First != earlier.Last && (Turns(earlier.First, later.First, earlier.Momentum, later.First.Momentum)
            || Turns(earlier.Last, later.Last, earlier.Last.Momentum, later.Momentum))) return null;
        var momentum = new double[earlier.Momentum.Length];
        TensorPrimitives.Add<double>(earlier.Momentum, later.Momentum, momentum);
        double logWeight = Math.Max(earlier.LogWeight, later.LogWeight)
            + Math.Log(1 + Math.Exp(-Math.Abs(earlier.LogWeight - later.LogWeight)));
        return new Tree(earlier.First, later.Last, momentum, chosen, logWeight);
    }

    private static bool Turns(Phase first, Phase last, double[] head, double[] tail) =>
        Dot(first.Momentum, head) + Dot(first.Momentum, tail) <= 0 || Dot(last.Momentum, head) + Dot(last.Momentum, tail) <= 0;

    private static double Dot(double[] left, double[] right) => TensorPrimitives.Dot<double>(left, right);

    private Phase Leapfrog(Phase from, double step)
    {
        var momentum = new double[from.Momentum.Length];
        TensorPrimitives.MultiplyAdd(from.Point.Gradient, step / 2, from.Momentum, momentum);
        double[] theta = Root.Times(momentum);
        TensorPrimitives.MultiplyAdd(theta, step, from.Point.Theta, theta);
        Point point = At(theta);
        TensorPrimitives.MultiplyAdd(point.Gradient, step / 2, momentum, momentum);
        return new Phase(point, momentum);
    }

    /// <summary>Parameters, the log density there, and its gradient in whitened coordinates.</summary>
    internal sealed record Point(double[] Theta, double LogDensity, double[] Gradient);

    private sealed class Phase(Point point, double[] momentum)
    {
        public Point Point => point;

        public double[] Momentum => momentum;

        public double Energy => (Dot(momentum, momentum) / 2) - point.LogDensity;
    }

    // A stretch of trajectory: its ends in time order, its summed momentum, the point chosen from it and its total weight.
    private readonly record struct Tree(Phase First, Phase Last, double[] Momentum, Point Chosen, double LogWeight);
}
