using System.Numerics.Tensors;
using Graunt.Laws;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>
/// A law for lives that are placed in a cell of our choosing. Each parameter's scaled covariate splits into the part that the cell decides
/// and the part that is the life's own: x = byCell·own - offset.
/// </summary>
internal sealed class CellLaw
{
    private readonly double[][] byCell;
    private readonly double[]?[] own;
    private readonly double[] offsets;
    private readonly SpellSource spells;

    public CellLaw(LawStructure structure, LawScaling scaling, PooledData data)
    {
        (Structure, Scaling, spells) = (structure, scaling, new SpellSource(data.Lives, structure.Design.Axes));
        Kernel = new LawKernel(structure, scaling.Functions, cells: false);
        FactorGrid grid = data.Grid;
        Profile[] profiles = [.. Enumerable.Range(0, grid.Cells).Select(grid.ProfileOf)];
        (byCell, own, offsets) = (new double[Size][], new double[]?[Size], new double[Size]);
        for (int term = 0; term < Size; term++)
        {
            if (structure.Terms[term].Column is not { } column)
            {
                byCell[term] = Array.ConvertAll(profiles, _ => 1.0);
                continue;
            }
            ILookup<bool, DesignPart> parts = column.Parts.Where(part => part.Axis is null)
                .ToLookup(part => profiles[0][part.Variable] is not null);
            offsets[term] = -scaling.Scaled(term, 0);
            double unit = scaling.Scaled(term, 1) + offsets[term];
            byCell[term] = Array.ConvertAll(profiles, profile => unit * (column with { Parts = [.. parts[true]] }).Value(profile));
            own[term] = parts.Contains(false) ? (column with { Parts = [.. parts[false]] }).Values(data.Lives) : null;
            if (parts.Contains(true)) FactorTerms.Add(term);
        }
    }

    public LawStructure Structure { get; }

    public LawScaling Scaling { get; }

    public LawKernel Kernel { get; }

    /// <summary>The number of the law's parameters.</summary>
    public int Size => Structure.Terms.Count;

    /// <summary>The parameters whose covariate depends on the cell.</summary>
    public List<int> FactorTerms { get; } = [];

    /// <summary>What the cell alone adds to η, at the centre of the data's ages.</summary>
    public double Effect(int cell, double[] theta) =>
        FactorTerms.Where(term => own[term] is null && Structure.Terms[term].Channel == 0).Sum(term => theta[term] * byCell[term][cell]);

    public void LoadLives(SpellBlock block, Pattern lives) => spells.Load(block, lives.Start, lives.Count);

    /// <summary>
    /// Puts the loaded lives in a cell: fills the block's coefficients, and the rows of <paramref name="columns"/> for the parameters whose
    /// covariate is not zero there, which it lists in <paramref name="active"/>.
    /// </summary>
    public void Place(SpellBlock block, Pattern lives, int cell, double[] theta, Matrix columns, List<int> active)
    {
        active.Clear();
        foreach (double[] coefficients in block.Coefficients) Array.Clear(coefficients);
        for (int term = 0; term < Size; term++)
        {
            if (byCell[term][cell] == 0 && offsets[term] == 0) continue;
            active.Add(term);
            Span<double> column = columns.Row(term)[..lives.Count];
            if (own[term] is { } values)
            {
                TensorPrimitives.Multiply(values.AsSpan(lives.Start, lives.Count), byCell[term][cell], column);
                TensorPrimitives.Subtract(column, offsets[term], column);
            }
            else
            {
                column.Fill(byCell[term][cell] - offsets[term]);
            }
            Span<double> sum = block.Coefficients[Structure.Terms[term].Channel].AsSpan(0, lives.Count);
            TensorPrimitives.MultiplyAdd(column, theta[term], sum, sum);
        }
    }
}
