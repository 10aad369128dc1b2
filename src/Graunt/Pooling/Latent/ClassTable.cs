using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Latent;

/// <summary>
/// How factors and classes go together, as a vector of shares in blocks that each add to 1. The joint form is one block, P(cell, class).
/// The reduced form has P(class), then P(level | class) for each factor and class, and takes factors to be independent within a class.
/// </summary>
internal sealed class ClassTable
{
    /// <summary>The name by which tables and priors give a class.</summary>
    public const string ClassName = "class";

    private readonly int[] factorStarts;

    public ClassTable(FactorGrid grid, int classes, LatentForm form)
    {
        (Grid, Classes, Form) = (grid, classes, form);
        List<(int Start, int Length)> blocks = [(0, IsJoint ? (int)Math.Min((long)grid.Cells * classes, int.MaxValue) : classes)];
        factorStarts = new int[grid.Factors.Count];
        Size = blocks[0].Length;
        for (int factor = 0; !IsJoint && factor < factorStarts.Length; factor++)
        {
            factorStarts[factor] = Size;
            for (int group = 0; group < classes; group++, Size += grid.Levels(factor)) blocks.Add((Size, grid.Levels(factor)));
        }
        Blocks = [.. blocks];
    }

    public FactorGrid Grid { get; }

    public int Classes { get; }

    public LatentForm Form { get; }

    public bool IsJoint => Form == LatentForm.Joint;

    public (int Start, int Length)[] Blocks { get; }

    /// <summary>The number of shares.</summary>
    public int Size { get; }

    /// <summary>The levels and class that a share belongs to.</summary>
    public (Profile Levels, int Class) Label(int share)
    {
        if (IsJoint) return (Grid.ProfileOf(share / Classes), share % Classes);
        if (share < Classes) return (Profile.Empty, share);
        int factor = Array.FindLastIndex(factorStarts, start => start <= share);
        int[] codes = Grid.Unknown;
        (int group, codes[factor]) = Math.DivRem(share - factorStarts[factor], Grid.Levels(factor));
        return (Grid.ProfileOf(codes), group);
    }

    /// <summary>Exchanges the shares of a class, from 1, with those of the class before it.</summary>
    public void Exchange(Span<double> shares, int group)
    {
        for (int share = group; share < Blocks[0].Length; share += Classes) shares.Slice(share - 1, 2).Reverse();
        for (int factor = 0; !IsJoint && factor < factorStarts.Length; factor++)
        {
            int levels = Grid.Levels(factor), first = factorStarts[factor] + (group * levels);
            for (int share = first; share < first + levels; share++)
                (shares[share], shares[share - levels]) = (shares[share - levels], shares[share]);
        }
    }

    /// <summary>For each class, the shares that make up P(what is known, class); <see cref="Probability"/> combines them.</summary>
    public int[][] Involved(int[] codes)
    {
        int[] parts = IsJoint ? Grid.CellsOf(codes) : Rows.Where(codes.Length, factor => codes[factor] != Factor.Blank);
        return [.. Enumerable.Range(0, Classes).Select(int[] (group) => IsJoint
            ? [.. parts.Select(cell => (cell * Classes) + group)]
            : [group, .. parts.Select(factor => factorStarts[factor] + (group * Grid.Levels(factor)) + codes[factor])])];
    }

    public double Probability(int[] involved, ReadOnlySpan<double> shares)
    {
        double probability = IsJoint ? 0 : 1;
        foreach (int share in involved) probability = IsJoint ? probability + shares[share] : probability * shares[share];
        return probability;
    }

    /// <summary>P(class | what is known), for the result of <see cref="Involved"/>.</summary>
    public double[] ClassWeights(int[][] involved, ReadOnlySpan<double> shares)
    {
        var weights = new double[Classes];
        double total = 0;
        for (int group = 0; group < Classes; group++) total += weights[group] = Probability(involved[group], shares);
        for (int group = 0; group < Classes; group++) weights[group] /= total;
        return weights;
    }

    /// <summary>Adds the derivative of count·log P in each log share: the lives expected in that share.</summary>
    public void Spread(double count, int[] involved, double probability, ReadOnlySpan<double> shares, Span<double> counts)
    {
        double perShare = count / probability;
        foreach (int share in involved) counts[share] += IsJoint ? perShare * shares[share] : count;
    }
}
