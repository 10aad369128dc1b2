namespace Graunt.Graduation;

/// <summary>Deaths and exposure added up on the grid of a surface.</summary>
/// <param name="Surface">The grid.</param>
/// <param name="Deaths">Each cell's deaths.</param>
/// <param name="Exposure">Each cell's exposure.</param>
/// <param name="Used">The cells that enter the likelihood, in order.</param>
internal sealed record GridCounts(SplineSurface Surface, double[] Deaths, double[] Exposure, int[] Used)
{
    /// <summary>The deaths at an age below which the care paper finds its crude rate too unsteady to lean on.</summary>
    public const double SteadyDeaths = 10;

    public double UsedDeaths => Used.Sum(cell => Deaths[cell]);

    /// <summary>The exact ages between which cells are used.</summary>
    public (double From, double To) Ages =>
        (Surface.Age.First + (Used[0] / Surface.Columns), Surface.Age.First + (Used[^1] / Surface.Columns) + 1);

    /// <summary>Adds up cells. Those past the last column are pooled in it, and ages with too few deaths are not used.</summary>
    public static GridCounts Of(Cells cells, double[]? across, SplineSurface surface, double minimumDeaths)
    {
        if (!(minimumDeaths >= 0)) throw new InputException($"--min-deaths cannot be {Words.Number(minimumDeaths)}. Give 0 or more.");
        double[] deaths = new double[surface.Cells], exposure = new double[surface.Cells];
        for (int row = 0; row < cells.Count; row++)
        {
            if (cells.Exposed[row] == 0) continue;
            int cell = (surface.Age.Nearest((int)cells.Age[row]) * surface.Columns) + surface.Across.Nearest((int)(across?[row] ?? 0));
            deaths[cell] += cells.Dead[row];
            exposure[cell] += cells.Exposed[row];
        }
        double[] byAge = ByAge(deaths, surface.Columns);
        return new(surface, deaths, exposure,
            Rows.Where(surface.Cells, cell => exposure[cell] > 0 && byAge[cell / surface.Columns] >= minimumDeaths));
    }

    /// <summary>The lowest and highest values of an axis that have exposure. A value that is not whole is refused.</summary>
    public static (int First, int Last) Span(Cells cells, double[] values, string axis)
    {
        int[] exposed = Rows.Where(cells.Count, row => cells.Exposed[row] > 0);
        int[] broken = Array.FindAll(exposed, row => values[row] % 1 != 0);
        if (exposed.Length == 0)
            throw new InputException($"There is no exposure in {cells.Provenance.Name}, so there is nothing to graduate.");
        return broken.Length == 0
            ? ((int)exposed.Min(row => values[row]), (int)exposed.Max(row => values[row]))
            : throw new InputException($"{cells.Provenance.Describe(broken)}: {axis} {Words.Exact(values[broken[0]])} is not a "
                + $"whole number. A spline takes cells one year wide, so give the {axis} at the start of each.");
    }

    /// <summary>The totals of each row of a grid.</summary>
    public static double[] ByAge(double[] values, int columns) => [.. values.Chunk(columns).Select(row => row.Sum())];

    /// <summary>Actual and expected deaths in the used cells, at every age of the grid.</summary>
    public Residual[] ResidualsByAge(double[] rates)
    {
        var byAge = new Residual[Surface.Age.Points];
        foreach (int cell in Used) byAge[cell / Surface.Columns] = byAge[cell / Surface.Columns].Plus(Residual(cell, rates));
        return byAge;
    }

    public Residual Residual(int cell, double[] rates) => new(Exposure[cell], Deaths[cell], Exposure[cell] * rates[cell]);

    public double Deviance(double[] rates) => Used.Sum(cell => Inference.Residual.Deviance(Deaths[cell], Exposure[cell] * rates[cell]));

    public double LogLikelihood(double[] rates) =>
        Used.Sum(cell => (Deaths[cell] > 0 ? Deaths[cell] * Math.Log(rates[cell]) : 0) - (Exposure[cell] * rates[cell]));

    /// <summary>Bᵀ·W·B for expected deaths W: the information in the data alone, and the variance of the score.</summary>
    public BandMatrix Information(double[] rates)
    {
        var information = new BandMatrix(Surface.Size, Surface.Reach);
        foreach (int cell in Used) Surface.AddSquare(cell, Exposure[cell] * rates[cell], information);
        return information;
    }

    /// <summary>The same exposure with Poisson deaths at the given rates.</summary>
    public GridCounts Resample(double[] rates, RandomStream random)
    {
        var deaths = new double[Deaths.Length];
        foreach (int cell in Used)
        {
            double mean = Exposure[cell] * rates[cell];
            // The Poisson sampler counts in 32 bits; long before that overflows, the normal limit is exact enough.
            deaths[cell] = mean > 1e6 ? mean + (Math.Sqrt(mean) * random.NextNormal())
                : mean > 0 ? MathNet.Numerics.Distributions.Poisson.Sample(random, mean)
                : 0;
        }
        return this with { Deaths = deaths };
    }

    /// <summary>Refuses deaths too few to fix the polynomials that the penalty leaves free.</summary>
    public GridCounts RequireEnough(string events, string across)
    {
        int[] dead = Array.FindAll(Used, cell => Deaths[cell] > 0);
        Require(dead.DistinctBy(cell => cell / Surface.Columns).Count(), Surface.Age.Order, "age");
        Require(dead.DistinctBy(cell => cell % Surface.Columns).Count(), Surface.Across.Order, across);
        return this;

        void Require(int count, int order, string axis)
        {
            if (count >= order) return;
            throw new InputException($"There are {events} at only {Words.Count(count, axis)}, and a penalty of order {order} needs them "
                + $"at {order}. Use more data, or lower --order or --min-deaths.");
        }
    }

    /// <summary>The warning that names the ages left out for want of deaths; null if there are none.</summary>
    public Warning? WarnOfUnused(string events)
    {
        int[] unused = [.. Rows.Where(Deaths.Length, cell => Exposure[cell] > 0).Except(Used)];
        int[] ages = [.. unused.Select(cell => Surface.Age.First + (cell / Surface.Columns)).Distinct()];
        return unused.Length == 0
            ? null
            : new Warning("ages-left-out", $"--min-deaths leaves out {GraduationWarnings.Ages(ages)}, with "
                + $"{Words.Number(unused.Sum(cell => Deaths[cell]))} {events}. Their rates come from the other ages.");
    }
}
