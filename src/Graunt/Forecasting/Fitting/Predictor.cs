namespace Graunt.Forecasting.Fitting;

/// <summary>
/// The log rates of some cells as a function of the parameters. Each cell involves one level of each effect, and no other.
/// </summary>
internal sealed class Predictor
{
    private readonly double[][] polynomials;

    /// <summary>For the cells of the layout's grid that have a positive weight.</summary>
    public Predictor(Layout layout, double[] weights)
    {
        Layout = layout;
        Cells = Rows.Where(weights.Length, cell => weights[cell] > 0);
        Known = new bool[layout.Count];
        Index = new int[layout.Effects.Length][];
        polynomials = new double[layout.Effects.Length][];
        for (int effect = 0; effect < Index.Length; effect++)
        {
            (Index[effect], polynomials[effect]) = (new int[Count], new double[Count]);
            int degree = TermOf(effect).AgeDegree;
            for (int i = 0; i < Count; i++)
            {
                (int x, int d, int t) = layout.Grid.Position(Cells[i]);
                Known[Index[effect][i] = layout.Start(effect) + layout.Level(effect, x, d, t)] = true;
                polynomials[effect][i] = layout.AgePolynomial(degree, x);
            }
        }
        AllEffects = Rows.Where(Index.Length, _ => true);
        Pattern = new BlockPattern(this, AllEffects);
        Ones = new double[Count];
        for (int i = 0; i < Count; i++) Ones[i] = 1;
    }

    public Layout Layout { get; }

    /// <summary>Each cell's number in the grid.</summary>
    public int[] Cells { get; }

    public int Count => Cells.Length;

    /// <summary>For each effect, the parameter that each cell involves.</summary>
    public int[][] Index { get; }

    /// <summary>Whether any cell involves a parameter.</summary>
    public bool[] Known { get; }

    public int[] AllEffects { get; }

    /// <summary>The pattern of the information about all the effects.</summary>
    public BlockPattern Pattern { get; }

    /// <summary>The pattern of the last effect of each term, in which the log rates are linear given the others.</summary>
    public BlockPattern LastEffects =>
        field ??= new BlockPattern(this, [.. Layout.Structure.Terms.Select(term => term.Effects[^1]).Order()]);

    /// <summary>A weight of 1 for each cell.</summary>
    public double[] Ones { get; }

    public Product TermOf(int effect) => Layout.Structure.Terms[Layout.Effects[effect].Term];

    /// <summary>The values of a grid in these cells.</summary>
    public double[] Pick(double[] values)
    {
        var picked = new double[Count];
        for (int i = 0; i < picked.Length; i++) picked[i] = values[Cells[i]];
        return picked;
    }

    public void LogRates(double[] theta, double[] logRates, double[] scratch)
    {
        Array.Clear(logRates);
        foreach (Product term in Layout.Structure.Terms)
        {
            int[] index = Index[term.Effects[0]];
            Slope(theta, term.Effects[0], scratch);
            for (int i = 0; i < logRates.Length; i++) logRates[i] += scratch[i] * theta[index[i]];
        }
    }

    public double[] LogRates(double[] theta)
    {
        var logRates = new double[Count];
        LogRates(theta, logRates, new double[Count]);
        return logRates;
    }

    /// <summary>
    /// Each log rate's derivative by its level of an effect, and then by that of a second effect of the term if one is given.
    /// </summary>
    public double[] Slope(double[] theta, int effect, double[] slope, int second = -1)
    {
        Array.Copy(polynomials[effect], slope, Count);
        foreach (int other in TermOf(effect).Effects)
        {
            if (other == effect || other == second) continue;
            int[] index = Index[other];
            for (int i = 0; i < slope.Length; i++) slope[i] *= theta[index[i]];
        }
        return slope;
    }
}
