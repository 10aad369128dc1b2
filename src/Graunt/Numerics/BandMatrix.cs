namespace Graunt.Numerics;

/// <summary>The lower triangle of a square matrix that is zero more than <paramref name="reach"/> places from its diagonal.</summary>
internal sealed class BandMatrix(int size, int reach)
{
    public int Size => size;

    public int Reach => reach;

    public double[] Values { get; } = new double[size * (reach + 1)];

    /// <summary>An entry on or below the diagonal, inside the band.</summary>
    public ref double this[int row, int column] => ref Values[((row + 1) * reach) + column];

    /// <summary>The first column of a row that lies inside the band.</summary>
    public int FirstColumn(int row) => Math.Max(0, row - reach);

    /// <summary>The entries of a row from one column up to, but not including, another.</summary>
    public Span<double> Row(int row, int from, int to) => Values.AsSpan(((row + 1) * reach) + from, to - from);

    /// <summary>Adds the symmetric matrix that this stands for to a dense one, as a block on its diagonal.</summary>
    public void AddTo(Matrix dense, int offset)
    {
        for (int i = 0; i < size; i++)
        {
            dense[offset + i, offset + i] += this[i, i];
            for (int j = FirstColumn(i); j < i; j++)
            {
                dense[offset + i, offset + j] += this[i, j];
                dense[offset + j, offset + i] += this[i, j];
            }
        }
    }
}
