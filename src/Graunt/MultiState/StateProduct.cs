namespace Graunt.MultiState;

/// <summary>State probabilities p and their covariance V, taken through one age's moves at a time.</summary>
internal sealed class StateProduct
{
    private readonly Matrix before, step;

    /// <summary>Starts from the shares of some counts, with their multinomial covariance.</summary>
    public StateProduct(int[] counts)
    {
        double total = counts.Sum();
        Probabilities = Array.ConvertAll(counts, count => count / total);
        Covariance = Matrix.Of(counts.Length, counts.Length, (i, j) => Probabilities[i] * ((i == j ? 1 : 0) - Probabilities[j]) / total);
        (before, step) = (new Matrix(counts.Length, counts.Length), new Matrix(counts.Length, counts.Length));
    }

    public double[] Probabilities { get; }

    public Matrix Covariance { get; }

    /// <summary>
    /// With P = I + dA: p becomes p·P, and V becomes Pᵀ·V·P + Σ p(j)²·Cov(row j of P), each row being multinomial.
    /// </summary>
    public void Apply(ReadOnlySpan<Stay> moves, int[] atRisk)
    {
        int size = atRisk.Length;
        Array.Clear(step.Values);
        foreach (Stay move in moves)
        {
            step[move.State, move.Next]++;
            step[move.State, move.State]--;
        }
        int[] left = Rows.Where(size, state => step[state, state] < 0);
        foreach (int from in left)
        {
            for (int to = 0; to < size; to++) step[from, to] /= atRisk[from];
        }
        // Each pass multiplies by P on the right and transposes.
        for (int pass = 0; pass < 2; pass++)
        {
            Covariance.Values.CopyTo(before.Values, 0);
            for (int i = 0; i < size * size; i++)
            {
                (int row, int column) = Math.DivRem(i, size);
                Covariance[column, row] = before[row, column];
                foreach (int from in left) Covariance[column, row] += before[row, from] * step[from, column];
            }
        }
        double[] leaving = Probabilities.Take(left);
        foreach ((int from, double probability) in left.Zip(leaving))
        {
            for (int to = 0; to < size; to++) Probabilities[to] += probability * step[from, to];
            step[from, from]++;
            for (int i = 0; i < size * size; i++)
            {
                (int row, int column) = Math.DivRem(i, size);
                double multinomial = step[from, row] * ((row == column ? 1 : 0) - step[from, column]) / atRisk[from];
                Covariance[row, column] += probability * probability * multinomial;
            }
        }
    }
}
