using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Latent;

/// <summary>
/// Lives arranged for the samplers: grouped by their known levels (their pattern) and outcome, with ages from the centre.
/// </summary>
internal sealed class LatentData
{
    public LatentData(Lives lives, IReadOnlyList<Factor> factors, double centre)
    {
        (Grid, Centre, Died) = (FactorGrid.Of(factors), centre, lives.Dead);
        (Entry, Exit) = (Array.ConvertAll(lives.Entry, age => age - centre), Array.ConvertAll(lives.Exit, age => age - centre));
        (PatternOfRow, int[] firstRows) = Grouping.Of(lives.Count, factors);
        Patterns = [.. firstRows.Select(row => factors.Select(factor => factor.Codes[row]).ToArray())];
        PatternLives = new double[Patterns.Length];
        foreach (int pattern in PatternOfRow) PatternLives[pattern]++;
        // Sorting within a group makes the fit independent of the order of the rows.
        GroupRows = [.. Enumerable.Range(0, lives.Count).GroupBy(row => (2 * PatternOfRow[row]) + (Died[row] ? 1 : 0))
            .OrderBy(group => group.Key).Select(group => group.OrderBy(row => (Entry[row], Exit[row])).ToArray())];
        Groups = [.. GroupRows.Select(rows => SpellGroup.OfLives(PatternOfRow[rows[0]], Died[rows[0]], Entry.Take(rows), Exit.Take(rows)))];
        (Level, Slope, SlopeError) = FitOneClass();
    }

    public FactorGrid Grid { get; }

    public double Centre { get; }

    public int Count => Died.Length;

    public double[] Entry { get; }

    public double[] Exit { get; }

    public bool[] Died { get; }

    /// <summary>The level codes of each pattern.</summary>
    public int[][] Patterns { get; }

    public int[] PatternOfRow { get; }

    public double[] PatternLives { get; }

    public SpellGroup[] Groups { get; }

    /// <summary>The rows in each of <see cref="Groups"/>.</summary>
    public int[][] GroupRows { get; }

    /// <summary>The log rate at the centre under one Gompertz law for all lives, from which the chains start.</summary>
    public double Level { get; }

    /// <summary>That law's age slope.</summary>
    public double Slope { get; }

    /// <summary>The standard error of that slope.</summary>
    public double SlopeError { get; }

    /// <summary>∫e^(slope·x)dx over a spell, with the mean and variance of age under that weight.</summary>
    public (double Integral, double Mean, double Variance) Moments(int row, double slope)
    {
        // About the spell's middle, with half-length h and y = slope·h, they are 2h·sinh(y)/y, h·(coth y - 1/y) and h²·(1/y² - 1/sinh²y).
        double half = (Exit[row] - Entry[row]) / 2, middle = Entry[row] + half, y = slope * half,
            scale = 2 * half * Math.Exp(slope * middle);
        if (Math.Abs(y) < 1e-3) return (scale * (1 + (y * y / 6)), middle + (half * y / 3), half * half / 3);
        double sinh = Math.Sinh(y), coth = Math.Sqrt(1 + (sinh * sinh)) / sinh;
        return (scale * sinh / y, middle + (half * (coth - (1 / y))), half * half * ((1 / (y * y)) - (1 / (sinh * sinh))));
    }

    // With the level profiled out, the slope makes the mean age of expected deaths equal that of the actual ones.
    private (double Level, double Slope, double Error) FitOneClass()
    {
        int[] rows = [.. GroupRows.SelectMany(group => group)];
        double deaths = Died.AsSpan().Count(true), deathAge = rows.Where(row => Died[row]).Average(row => Exit[row]), slope = 0.05;
        for (int iteration = 0; iteration < 40; iteration++)
        {
            double total = 0, first = 0, second = 0;
            foreach (int row in rows)
            {
                (double integral, double mean, double spread) = Moments(row, slope);
                total += integral;
                first += integral * (mean - deathAge);
                second += integral * (spread + ((mean - deathAge) * (mean - deathAge)));
            }
            double variance = (second / total) - Math.Pow(first / total, 2), step = -first / total / variance;
            if (Math.Abs(step) < 1e-7) return (Math.Log(deaths / total), slope, 1 / Math.Sqrt(deaths * variance));
            slope += Math.Clamp(step, -0.1, 0.1);
        }
        throw new FitException("The deaths do not determine how mortality changes with age, even for one class. "
            + "Use more deaths or a wider range of ages.");
    }
}
