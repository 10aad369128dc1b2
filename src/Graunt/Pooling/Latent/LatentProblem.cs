using System.Numerics.Tensors;

namespace Graunt.Pooling.Latent;

/// <summary>Data, a model with a fixed number of classes, and its prior: all that a sampler needs.</summary>
internal sealed class LatentProblem
{
    public LatentProblem(LatentData data, LatentLayout layout, LatentPrior prior)
    {
        (Data, Layout, Prior) = (data, layout, prior);
        Involved = [.. data.Patterns.Append(data.Grid.Unknown).Select(layout.Table.Involved)];
        Rates = [prior.Intercept, .. Enumerable.Range(1, layout.Classes - 1).Select(group => prior.Step(group, layout.Classes))];
        Concentrations = prior.Concentrations(layout.Table);
    }

    public LatentData Data { get; }

    public LatentLayout Layout { get; }

    public LatentPrior Prior { get; }

    /// <summary>For each pattern and class, the shares involved. A last pattern, of no lives, has nothing known.</summary>
    public int[][][] Involved { get; }

    /// <summary>The priors of e^intercept, then of e^step for each class from 1.</summary>
    public GammaPrior[] Rates { get; }

    /// <summary>The Dirichlet parameter of each share.</summary>
    public double[] Concentrations { get; }

    /// <summary>A draw scattered at random about the one-class law, with all classes of much the same size.</summary>
    public double[] RandomStart(RandomStream random)
    {
        var draw = new double[Layout.Size];
        (draw[LatentLayout.Intercept], draw[LatentLayout.Age]) = (Data.Level, Data.Slope);
        for (int group = 1; group < Layout.Classes; group++)
        {
            draw[LatentLayout.Step(group)] = -(0.3 + (1.2 * random.NextDouble())) / (Layout.Classes - 1);
            draw[LatentLayout.Intercept] -= draw[LatentLayout.Step(group)] / 2;
        }
        draw[LatentLayout.Intercept] = Math.Min(draw[LatentLayout.Intercept], Math.Log(LatentLayout.HighestRate) - 1);
        foreach ((int start, int length) in Layout.Table.Blocks)
        {
            double[] sizes = [.. Enumerable.Range(0, length).Select(_ => 0.5 + random.NextDouble())];
            TensorPrimitives.Divide(sizes, sizes.Sum(), draw.AsSpan(Layout.HazardSize + start, length));
        }
        return draw;
    }
}
