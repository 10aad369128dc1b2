namespace Graunt.Numerics;

/// <summary>A dense matrix stored by rows.</summary>
internal sealed class Matrix(int rows, int columns, double[] values)
{
    public Matrix(int rows, int columns) : this(rows, columns, new double[rows * columns])
    {
    }

    public int Rows => rows;

    public int Columns => columns;

    public double[] Values => values;

    public ref double this[int row, int column] => ref values[(row * columns) + column];

    public static Matrix Of(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++) matrix[i, j] = entry(i, j);
        }
        return matrix;
    }

    public static Matrix Identity(int size) => Of(size, size, (i, j) => i == j ? 1 : 0);

    public Span<double> Row(int row) => values.AsSpan(row * columns, columns);

    public Matrix Copy() => new(rows, columns, [.. values]);

    public Matrix Transpose() => Of(columns, rows, (i, j) => this[j, i]);

    public double[] Diagonal() => [.. Enumerable.Range(0, rows).Select(i => this[i, i])];

    /// <summary>The square part in the given rows and the same columns.</summary>
    public Matrix Part(IReadOnlyList<int> kept) => Of(kept.Count, kept.Count, (i, j) => this[kept[i], kept[j]]);

    public double[] Times(ReadOnlySpan<double> vector)
    {
        var product = new double[rows];
        for (int i = 0; i < rows; i++) product[i] = Vectors.Dot(Row(i), vector);
        return product;
    }

    public Matrix Times(Matrix right)
    {
        var product = new Matrix(rows, right.Columns);
        for (int i = 0; i < rows; i++)
        {
            for (int k = 0; k < columns; k++)
            {
                if (this[i, k] != 0) Vectors.Add(product.Row(i), this[i, k], right.Row(k));
            }
        }
        return product;
    }

    /// <summary>A·V·Aᵀ for this matrix A: the delta method, and the sandwich variance.</summary>
    public Matrix Sandwich(Matrix filling) => Times(filling).Times(Transpose()).MirrorLower();

    /// <summary>xᵀ·A·x.</summary>
    public double Quadratic(ReadOnlySpan<double> vector) => Vectors.Dot(Times(vector), vector);

    /// <summary>Copies the lower triangle onto the upper one, in place.</summary>
    public Matrix MirrorLower()
    {
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < i; j++) this[j, i] = this[i, j];
        }
        return this;
    }
}
