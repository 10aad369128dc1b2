using MathNet.Numerics.Integration;

namespace Graunt.Numerics;

/// <summary>A Gauss-Legendre rule on [0, 1]. With n nodes it is exact for polynomials of degree 2n - 1.</summary>
internal sealed class Quadrature
{
    public Quadrature(int order)
    {
        var rule = new GaussLegendreRule(0, 1, order);
        (Nodes, Weights) = (rule.Abscissas, rule.Weights);
        Array.Sort(Nodes, Weights);
    }

    public static Quadrature Eight { get; } = new(8);

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public double Integrate(Func<double, double> function, double from, double to)
    {
        double sum = 0;
        for (int i = 0; i < Nodes.Length; i++) sum += Weights[i] * function(from + ((to - from) * Nodes[i]));
        return sum * (to - from);
    }
}
