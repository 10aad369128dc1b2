using Graunt.Laws;
using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>The lives of one group that have the same known levels. They are consecutive rows of <see cref="PooledData.Lives"/>.</summary>
/// <param name="Start">The first row.</param>
/// <param name="Count">The number of lives.</param>
/// <param name="Group">The composition that they belong to: their scheme if each has its own, else 0.</param>
/// <param name="Codes">Their known levels.</param>
/// <param name="Cells">The cells that they may be in.</param>
internal sealed record Pattern(int Start, int Count, int Group, int[] Codes, int[] Cells);

/// <summary>Lives sorted by what is known about them, so that a block of them shares its possible cells.</summary>
internal sealed class PooledData
{
    private readonly int[] schemeOfRow, patternOfRow;

    private PooledData(Lives lives, FactorGrid grid, int groups, Pattern[] patterns, int[] sourceRows, int[] schemeOfRow)
    {
        (Lives, Grid, Groups, Patterns, SourceRows, this.schemeOfRow) = (lives, grid, groups, patterns, sourceRows, schemeOfRow);
        patternOfRow = [.. patterns.SelectMany((pattern, index) => Enumerable.Repeat(index, pattern.Count))];
        Blocks = [.. patterns.SelectMany(pattern => Enumerable.Range(pattern.Start, pattern.Count).Chunk(SpellBlock.Capacity)
            .Select(rows => pattern with { Start = rows[0], Count = rows.Length }))];
        GroupLives = new double[groups];
        foreach (Pattern pattern in patterns) GroupLives[pattern.Group] += pattern.Count;
    }

    public Lives Lives { get; }

    public FactorGrid Grid { get; }

    /// <summary>The number of compositions.</summary>
    public int Groups { get; }

    public double[] GroupLives { get; }

    public Pattern[] Patterns { get; }

    /// <summary>The patterns, cut into pieces that fit the law's kernel.</summary>
    public Pattern[] Blocks { get; }

    /// <summary>Each row's place in the lives that these were taken from.</summary>
    public int[] SourceRows { get; }

    /// <summary>Whether any life may be in more than one cell.</summary>
    public bool HasUnknowns => Patterns.Any(pattern => pattern.Cells.Length > 1);

    public static PooledData Of(Lives lives, IReadOnlyList<Factor> factors, Factor schemes, bool byScheme)
    {
        FactorGrid grid = FactorGrid.Of(factors);
        (int[] patternOfRow, int[] firstRows) = Grouping.Of(lives.Count, byScheme ? factors.Prepend(schemes) : factors);
        var counts = new int[firstRows.Length];
        foreach (int pattern in patternOfRow) counts[pattern]++;
        Pattern[] patterns = Stack(firstRows.Select(row => (Row: row, Codes: factors.Select(factor => factor.Codes[row]).ToArray()))
            .Select(first => new Pattern(0, 0, byScheme ? schemes.Codes[first.Row] : 0, first.Codes, grid.CellsOf(first.Codes))), counts);
        int[] next = Array.ConvertAll(patterns, pattern => pattern.Start), order = new int[lives.Count];
        for (int row = 0; row < order.Length; row++) order[next[patternOfRow[row]]++] = row;
        return new(lives.Take(order), grid, byScheme ? schemes.Levels.Count : 1, patterns, order, schemes.Codes.Take(order));
    }

    /// <summary>
    /// Prepares to draw each scheme's lives with replacement, keeping its size. The function may be called from any thread.
    /// </summary>
    public Func<RandomStream, PooledData> Resampler()
    {
        int[][] schemes = [.. Enumerable.Range(0, Lives.Count).GroupBy(row => schemeOfRow[row]).Select(rows => rows.ToArray())];
        return random =>
        {
            int[] copies = new int[Lives.Count], rows = new int[Lives.Count];
            foreach (int[] scheme in schemes)
            {
                foreach (int _ in scheme) copies[scheme[random.Next(scheme.Length)]]++;
            }
            for (int row = 0, filled = 0; row < copies.Length; filled += copies[row++]) rows.AsSpan(filled, copies[row]).Fill(row);
            return Take(rows);
        };
    }

    /// <summary>The lives in some rows, which must not fall and may repeat.</summary>
    public PooledData Take(int[] rows)
    {
        var counts = new int[Patterns.Length];
        foreach (int row in rows) counts[patternOfRow[row]]++;
        return new PooledData(Lives.Take(rows), Grid, Groups, Stack(Patterns, counts), rows, schemeOfRow.Take(rows));
    }

    /// <summary>Each group's shares were the factors independent, from the levels recorded in it and, faintly, in the others.</summary>
    public Matrix IndependentShares()
    {
        Matrix[] counts = [.. Grid.Factors.Select(factor => new Matrix(Groups + 1, factor.Levels!.Count))];
        foreach (Pattern pattern in Patterns)
        {
            foreach ((int factor, int code) in pattern.Codes.Index().Where(level => level.Item != Factor.Blank))
            {
                counts[factor][pattern.Group, code] += pattern.Count;
                counts[factor][Groups, code] += pattern.Count;
            }
        }
        return ShareLayout.Normalise(Matrix.Of(Groups, Grid.Cells, (group, cell) =>
            Grid.Codes(cell).Select((level, factor) => Count(group, factor, level)).Aggregate((product, count) => product * count)));

        double Count(int group, int factor, int level) =>
            counts[factor][group, level] + ((counts[factor][Groups, level] + 1) / Lives.Count);
    }

    private static Pattern[] Stack(IEnumerable<Pattern> patterns, int[] counts)
    {
        var stacked = new List<Pattern>();
        int start = 0;
        foreach ((Pattern pattern, int count) in patterns.Zip(counts))
        {
            if (count > 0) stacked.Add(pattern with { Start = start, Count = count });
            start += count;
        }
        return [.. stacked];
    }
}
