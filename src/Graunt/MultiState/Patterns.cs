namespace Graunt.MultiState;

/// <summary>The distinct values that a design's columns take in some visits.</summary>
internal sealed class Patterns
{
    public Patterns(Design design, Visits visits)
    {
        double[][] columns = design.Values(visits);
        var numbers = new Dictionary<double[], int>(new ValueComparer());
        OfRow = new int[visits.Count];
        var values = new double[columns.Length];
        for (int row = 0; row < OfRow.Length; row++)
        {
            bool same = row > 0;
            for (int column = 0; column < columns.Length; column++)
            {
                same &= values[column] == columns[column][row];
                values[column] = columns[column][row];
            }
            if (same)
            {
                OfRow[row] = OfRow[row - 1];
            }
            else if (!numbers.TryGetValue(values, out OfRow[row]))
            {
                Values.Add([.. values]);
                numbers[Values[^1]] = OfRow[row] = Values.Count - 1;
            }
        }
    }

    /// <summary>The columns' values in each pattern.</summary>
    public List<double[]> Values { get; } = [];

    /// <summary>Each row's pattern.</summary>
    public int[] OfRow { get; }

    private sealed class ValueComparer : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? first, double[]? second) => first.AsSpan().SequenceEqual(second);

        public int GetHashCode(double[] values)
        {
            int hash = 0;
            foreach (double value in values) hash = (hash * 31) + value.GetHashCode();
            return hash;
        }
    }
}
