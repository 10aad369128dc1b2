namespace Graunt.Segments;

/// <summary>Deaths and exposure with a row for each segment and a column for each year of age.</summary>
internal sealed record SegmentCounts(Factor Segment, int FirstAge, Matrix Deaths, Matrix Exposure, Provenance Provenance)
{
    public int Count => Deaths.Rows;

    public int Ages => Deaths.Columns;

    public static SegmentCounts Of(MortalityData data, Factor segment)
    {
        var years = new YearsOfAge(data, segment.Codes, segment.Levels.Count);
        return new SegmentCounts(segment, years.FirstAge, years.Deaths(), years.Exposure(), data.Provenance);
    }

    /// <summary>"area=G2".</summary>
    public string Name(int level) => $"{Segment.Name}={Segment.Levels[level]}";

    public double DeathsOf(int level) => Columns.Sum(Deaths.Row(level));

    public AgeCounts ByAge(int level, StandardTable standard) =>
        AgeCounts.Of(FirstAge, Deaths.Row(level), Exposure.Row(level), standard, Provenance);

    public AgeCounts Pooled(StandardTable standard) =>
        AgeCounts.Of(FirstAge, OverSegments(Deaths), OverSegments(Exposure), standard, Provenance);

    /// <summary>Refuses ages outside the standard in any segment, not only in those that get a Brass line.</summary>
    public void RequireInside(StandardTable standard) => _ = Pooled(standard);

    public Cells ToCells()
    {
        int[] cells = [.. Enumerable.Range(0, Count * Ages)];
        return new Cells([.. cells.Select(cell => (double)(FirstAge + (cell % Ages)))], Deaths.Values, Exposure.Values, null, null,
            [new Factor(Segment.Name, Segment.Levels, [.. cells.Select(cell => cell / Ages)])], Provenance.None);
    }

    /// <summary>
    /// The same exposure with other deaths. For least squares, which needs rates above zero, each crude q is drawn from N(q, q(1 − q)/E)
    /// until it lies between 0 and 1. That would overstate a cell with one or two deaths, so for the likelihood deaths are Poisson.
    /// </summary>
    public SegmentCounts Resample(BrassObjective objective, RandomStream random)
    {
        var deaths = new double[Deaths.Values.Length];
        for (int cell = 0; cell < deaths.Length; cell++)
        {
            (double observed, double exposure) = (Deaths.Values[cell], Exposure.Values[cell]);
            if (observed == 0) continue;
            deaths[cell] = objective == BrassObjective.LeastSquares ? Normal(observed, exposure, random) : Poisson(observed, random);
        }
        return this with { Deaths = new Matrix(Count, Ages, deaths) };
    }

    /// <summary>
    /// The deaths that a sample's crude q give among the lives at risk here, who number deaths / q. Unlike the deaths that reproduce those
    /// q on the same exposure, they are linear in the draw, and so centred on the deaths observed.
    /// </summary>
    public SegmentCounts AmongLivesAtRisk(SegmentCounts sample) => this with
    {
        Deaths = Matrix.Of(Count, Ages, (level, age) =>
            Deaths[level, age] > 0 ? Deaths[level, age] * sample.Crude(level, age) / Crude(level, age) : 0),
    };

    /// <summary>
    /// Each segment's log hazard ratio to the base under Breslow's likelihood. With one factor its equations say that expected deaths equal
    /// actual ones by age and by segment, and scaling to each in turn solves them without a matrix. Null if they do not settle.
    /// </summary>
    public double[]? LogRatios(int baseLevel, IEnumerable<double> start)
    {
        // A segment that has lost all its deaths has a ratio of zero, which this stands for.
        const double Lowest = -50;
        double[] ratios = [.. start.Select(Math.Exp)], byAge = OverSegments(Deaths);
        Matrix bySegment = Exposure.Transpose();
        for (int step = 0; step < 10_000; step++)
        {
            double[] expected = Exposure.Times([.. bySegment.Times(ratios).Select((risk, age) => byAge[age] > 0 ? byAge[age] / risk : 0)]);
            double[] next = [.. expected.Select((deaths, level) => deaths > 0 ? DeathsOf(level) / deaths : 0)];
            bool settled = next.Select((ratio, level) => Math.Abs(ratio - ratios[level]) <= 1e-10 * ratio).All(same => same);
            ratios = next;
            if (settled) return Array.ConvertAll(ratios, ratio => Math.Max(Math.Log(ratio / next[baseLevel]), Lowest));
        }
        return null;
    }

    /// <summary>
    /// Lin and Ying's difference of each segment from the base, as a function of the deaths; their matrix A depends on exposure alone.
    /// </summary>
    public Func<SegmentCounts, double[]?> Differences(int baseLevel)
    {
        double[] byAge = OverSegments(Exposure);
        Matrix shares = Matrix.Of(Count, Ages, (level, age) => byAge[age] > 0 ? Exposure[level, age] / byAge[age] : 0);
        Matrix overlap = shares.Times(Exposure.Transpose());
        var factor = Cholesky.OfSemiDefinite(Matrix.Of(Count, Count, (s, t) =>
            s == baseLevel || t == baseLevel ? 0 : (s == t ? Columns.Sum(Exposure.Row(s)) : 0) - overlap[s, t]));
        return sample =>
            factor.Solve([.. shares.Times(OverSegments(sample.Deaths)).Select((expected, level) => sample.DeathsOf(level) - expected)]);
    }

    private double Crude(int level, int age) => StandardTable.Probability(Deaths[level, age] / Exposure[level, age]);

    private static double[] OverSegments(Matrix values) => values.Transpose().Times(Columns.Ones(values.Rows));

    private static double Normal(double deaths, double exposure, RandomStream random)
    {
        double q = StandardTable.Probability(deaths / exposure), deviation = Math.Sqrt(q * (1 - q) / exposure);
        for (int attempt = 0; attempt < 1000 && deviation > 0; attempt++)
        {
            double drawn = q + (deviation * random.NextNormal());
            if (drawn is > 0 and < 1) return -exposure * Math.Log(1 - drawn);
        }
        return deaths;
    }

    private static double Poisson(double mean, RandomStream random) =>
        mean < 1e8 ? MathNet.Numerics.Distributions.Poisson.Sample(random, mean) : mean + (Math.Sqrt(mean) * random.NextNormal());
}
