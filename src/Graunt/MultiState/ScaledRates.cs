namespace Graunt.MultiState;

/// <summary>
/// The log intensities as the optimiser sees them, with age and covariates centred and scaled, so
/// that their units and origins cannot matter.
/// Ages are divided into segments by all the transitions' cuts and stops; segment k is (Breaks[k - 1], Breaks[k]].
/// </summary>
internal sealed class ScaledRates
{
    private readonly double[][] scaled;
    private readonly double[] centres, spreads;
    private readonly int[,] pieces;
    private readonly int[] starts, firstCovariates;

    public ScaledRates(ParameterLayout layout, Patterns patterns, Exposure exposure)
    {
        (Layout, AgeCentre, AgeSpread) = (layout, exposure.MeanAge, exposure.AgeDeviation);
        IReadOnlyList<Transition> transitions = layout.Model.Transitions;
        Laws = [.. transitions.Select(transition => transition.Law)];
        var breaks = new List<double>();
        foreach (Transition transition in transitions)
            breaks.AddRange(transition.Until is { } until ? [.. transition.Cuts, until] : transition.Cuts);
        Breaks = breaks.Count == 0 ? [] : [.. breaks.Distinct().Order()];
        (pieces, starts, firstCovariates) = (new int[Laws.Length, Breaks.Length + 1], new int[Laws.Length], new int[Laws.Length]);
        MoveOf = new int[layout.Initial];
        for (int move = 0; move < Laws.Length; move++)
        {
            (starts[move], firstCovariates[move]) = (layout.Start(move), layout.FirstCovariate(move));
            Array.Fill(MoveOf, move, starts[move], layout.End(move) - starts[move]);
            for (int segment = 1; segment <= Breaks.Length; segment++)
            {
                double from = Breaks[segment - 1];
                pieces[move, segment] = from >= transitions[move].Until ? -1 : transitions[move].Cuts.Count(cut => cut <= from);
            }
        }

        int columns = layout.Design.Columns.Count;
        (centres, spreads) = (new double[columns], new double[columns]);
        for (int column = 0; column < columns; column++) Standardise(column, patterns.Values, exposure.LegsByPattern);
        scaled = new double[patterns.Values.Count][];
        for (int pattern = 0; pattern < scaled.Length; pattern++)
        {
            scaled[pattern] = new double[columns];
            for (int column = 0; column < columns; column++)
                scaled[pattern][column] = (patterns.Values[pattern][column] - centres[column]) / spreads[column];
        }
    }

    public ParameterLayout Layout { get; }

    public IntensityLaw[] Laws { get; }

    public double[] Breaks { get; }

    /// <summary>The transition that each parameter belongs to, leaving out the initial weights.</summary>
    public int[] MoveOf { get; }

    /// <summary>A Gompertz slope multiplies (x - centre) / spread, and a Weibull slope log(x / centre)·centre / spread.</summary>
    public double AgeCentre { get; }

    public double AgeSpread { get; }

    /// <summary>The segment that holds an age, or with <paramref name="after"/> the ages just after it.</summary>
    public int Segment(double age, bool after = false)
    {
        int segment = 0;
        while (segment < Breaks.Length && (Breaks[segment] < age || (after && Breaks[segment] == age))) segment++;
        return segment;
    }

    public bool HasSlope(int move, int segment) =>
        Laws[move] is IntensityLaw.Gompertz or IntensityLaw.Weibull && pieces[move, segment] >= 0;

    public double AgeTerm(int move, double age) =>
        (Laws[move] == IntensityLaw.Weibull ? Math.Log(age / AgeCentre) * AgeCentre : age - AgeCentre) / AgeSpread;

    /// <summary>Each transition's log intensity at the centre of the ages; minus infinity if it has stopped.</summary>
    /// <param name="theta">The parameters.</param>
    /// <param name="segment">The segment of ages.</param>
    /// <param name="pattern">The covariates.</param>
    /// <param name="levels">Receives the log intensities.</param>
    /// <param name="factors">Receives what each parameter multiplies in them, which for a slope in age is zero.</param>
    public void Levels(double[] theta, int segment, int pattern, double[] levels, double[] factors)
    {
        Array.Clear(factors);
        for (int move = 0; move < levels.Length; move++)
        {
            levels[move] = double.NegativeInfinity;
            if (pieces[move, segment] < 0) continue;
            int intercept = starts[move] + pieces[move, segment], place = firstCovariates[move];
            (levels[move], factors[intercept]) = (theta[intercept], 1);
            foreach (int column in Layout.Columns[move])
            {
                factors[place] = scaled[pattern][column];
                levels[move] += theta[place] * factors[place++];
            }
        }
    }

    /// <summary>The cross-products of 1 and the scaled columns over the legs.</summary>
    public Matrix CrossProducts(double[] legsByPattern)
    {
        var products = new Matrix(centres.Length + 1, centres.Length + 1);
        for (int pattern = 0; pattern < scaled.Length; pattern++)
        {
            double[] row = [1, .. scaled[pattern]];
            for (int i = 0; i < row.Length; i++)
            {
                for (int j = 0; j <= i; j++) products[i, j] += legsByPattern[pattern] * row[i] * row[j];
            }
        }
        return products.MirrorLower();
    }

    /// <summary>The linear map from the optimiser's parameters to the user's.</summary>
    public Matrix ToUserScale()
    {
        Matrix map = Matrix.Identity(Layout.Count);
        for (int move = 0; move < Laws.Length; move++)
        {
            if (Laws[move] == IntensityLaw.Gompertz) Rescale(move, Layout.Slope(move), AgeCentre, AgeSpread);
            if (Laws[move] == IntensityLaw.Weibull) Rescale(move, Layout.Slope(move), Math.Log(AgeCentre), AgeSpread / AgeCentre);
            int place = firstCovariates[move];
            foreach (int column in Layout.Columns[move]) Rescale(move, place++, centres[column], spreads[column]);
        }
        return map;

        void Rescale(int move, int place, double centre, double spread)
        {
            map[place, place] = 1 / spread;
            for (int piece = 0; piece < Layout.Model.Transitions[move].Pieces; piece++) map[starts[move] + piece, place] = -centre / spread;
        }
    }

    // An indicator keeps its own scale, on which a standard error has its usual meaning however rare the level.
    private void Standardise(int column, List<double[]> values, double[] weights)
    {
        double total = 0, squares = 0;
        bool indicator = true;
        for (int pattern = 0; pattern < weights.Length; pattern++)
        {
            if (weights[pattern] == 0) continue;
            double value = values[pattern][column], before = value - centres[column];
            total += weights[pattern];
            centres[column] += before * (weights[pattern] / total);
            squares += weights[pattern] * before * (value - centres[column]);
            indicator &= value is 0 or 1;
        }
        spreads[column] = indicator || !(squares > 0) ? 1 : Math.Sqrt(squares / total);
    }
}
