namespace Graunt.Segments;

/// <summary>
/// Lives or cells laid over a grid of groups by years of age, so that any value of the rows can be totalled over exposure or over deaths.
/// Totals come as a matrix with a row for each group and a column for each age from <see cref="FirstAge"/>.
/// </summary>
internal sealed class YearsOfAge
{
    private readonly MortalityData data;
    private readonly int groups;

    // Each row's first and last slot. The years between them are whole.
    private readonly int[] afterFirst, last;

    /// <param name="data">The rows.</param>
    /// <param name="groupOfRow">Each row's group; null for a single group.</param>
    /// <param name="groups">The number of groups.</param>
    public YearsOfAge(MortalityData data, int[]? groupOfRow = null, int groups = 1)
    {
        (this.data, this.groups) = (data, groups);
        (double from, double to) = data.AgeSpan;
        FirstAge = (int)from;
        Ages = Math.Max(1, (data is Cells ? (int)to : (int)Math.Ceiling(to)) - FirstAge);
        (afterFirst, last) = (new int[data.Count], new int[data.Count]);
        Place(groupOfRow);
    }

    /// <summary>The whole ages between which there is data. The exact ones would be those of two members.</summary>
    public (double From, double To) Span => (FirstAge, FirstAge + Ages);

    public int FirstAge { get; }

    public int Ages { get; }

    /// <summary>Years at risk, each weighted by its row's value and factor where those are given.</summary>
    public Matrix Exposure(double[]? values = null, double[]? factors = null)
    {
        values ??= Columns.Ones(data.Count);
        var totals = new double[groups * Ages];
        if (data is Cells cells)
        {
            for (int row = 0; row < last.Length; row++) totals[last[row]] += cells.Exposed[row] * values[row] * (factors?[row] ?? 1);
            return new Matrix(groups, Ages, totals);
        }
        (double[] entry, double[] exit) = (((Lives)data).Entry, ((Lives)data).Exit);
        new SpanSums(afterFirst, last, totals.Length).Spread(values, factors, totals);
        for (int row = 0; row < last.Length; row++)
        {
            double value = factors is null ? values[row] : values[row] * factors[row];
            double birthday = Math.Min(Math.Floor(entry[row]) + 1, exit[row]);
            totals[afterFirst[row] - 1] += value * (birthday - entry[row]);
            totals[last[row]] += value * (exit[row] - Math.Max(Math.Ceiling(exit[row]) - 1, birthday));
        }
        return new Matrix(groups, Ages, totals);
    }

    /// <summary>Deaths, each weighted by its row's value where values are given.</summary>
    public Matrix Deaths(double[]? values = null)
    {
        var totals = new double[groups * Ages];
        for (int row = 0; row < last.Length; row++) totals[last[row]] += data.DeathsIn(row) * (values is null ? 1 : values[row]);
        return new Matrix(groups, Ages, totals);
    }

    // A spell is (entry, exit], so one that ends on a birthday ends in the year before it. A row without exposure may lie off the grid.
    private void Place(int[]? groupOfRow)
    {
        (double[] entry, double[]? exit) = data is Lives lives ? (lives.Entry, lives.Exit) : (((Cells)data).Age, null);
        for (int row = 0; row < last.Length; row++)
        {
            int offset = groupOfRow is null ? 0 : groupOfRow[row] * Ages, first = Math.Clamp((int)entry[row] - FirstAge, 0, Ages - 1);
            afterFirst[row] = offset + first + 1;
            last[row] = offset + (exit is null ? first : Math.Max(first, (int)Math.Ceiling(exit[row]) - 1 - FirstAge));
        }
    }
}
