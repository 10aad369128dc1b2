namespace Graunt.Segments;

/// <summary>How covariates act on a baseline.</summary>
internal enum HazardLink
{
    Proportional,
    Additive,
}

/// <summary>
/// Whole ages over which a baseline is constant. Its rate is that of the average life at risk in it, not of the reference life:
/// the error in that rate is then independent of a Cox model's coefficients, and their correlation with the baseline follows from the
/// centre.
/// </summary>
/// <param name="From">Its first age.</param>
/// <param name="To">The age after its last.</param>
/// <param name="MeanAge">The mean age of its exposure.</param>
/// <param name="Rate">The force of mortality at the centre.</param>
/// <param name="Variance">The variance of the rate over its square: 1/deaths for independent lives.</param>
/// <param name="Centre">The mean of each column over those at risk.</param>
internal sealed record AgeBand(int From, int To, double MeanAge, double Rate, double Variance, double[] Centre)
{
    /// <summary>Which of the basis's sets of coefficients holds here.</summary>
    public int Effects { get; init; }

    /// <summary>How far those coefficients move with a relative error in the rate; null if they do not.</summary>
    public double[]? Loading { get; init; }
}

/// <summary>The baseline of one stratum: bands that follow on from each other.</summary>
internal sealed record Baseline(Profile Stratum, AgeBand[] Bands);

/// <summary>The basis of a Cox or additive model. It holds totals over bands of ages, and nothing about any one life.</summary>
/// <param name="link">How the covariates act.</param>
/// <param name="design">The covariates. Its variables include the factors of the strata.</param>
/// <param name="baselines">The baseline of each stratum that has deaths.</param>
/// <param name="effects">The coefficients, one set unless they change with age, with their covariance given the bands' rates.</param>
internal sealed class BandedBasis(HazardLink link, Design design, Baseline[] baselines, ParameterDraws[] effects) : Basis
{
    private static readonly double[] WholeAges = [.. Enumerable.Range(0, (int)Lives.OldestAge + 2).Select(age => (double)age)];

    private readonly GompertzTail[]?[] tails = new GompertzTail[baselines.Length][];
    private double[]? edges;

    public override string Name =>
        link == HazardLink.Proportional ? "Cox model" : effects.Length > 1 ? "Age-varying additive model" : "Additive model";

    public override IReadOnlyList<BasisVariable> Variables => design.Variables;

    public override DrawKind DrawKind => effects[0].Kind;

    public override double FinalAge { get; } = Math.Max(DefaultFinalAge, baselines.Max(baseline => baseline.Bands[^1].To));

    internal HazardLink Link => link;

    internal Design Design => design;

    internal Baseline[] Baselines => baselines;

    internal ParameterDraws[] Effects => effects;

    /// <summary>The ages at which every stratum has data or, if there are none, at which any has.</summary>
    internal override (double From, double To)? DataAges
    {
        get
        {
            int[] starts = [.. baselines.Select(baseline => baseline.Bands[0].From)];
            int[] ends = [.. baselines.Select(baseline => baseline.Bands[^1].To)];
            return starts.Max() < ends.Min() ? (starts.Max(), ends.Min()) : (starts.Min(), ends.Max());
        }
    }

    internal override Hazard Follow(Profile profile, Position start)
    {
        int stratum = StratumOf(profile);
        if (stratum < 0)
        {
            throw new InputException($"The basis has no baseline for {profile}, since that stratum had no deaths. "
                + "Fit again with fewer strata.");
        }
        AgeBand[] bands = baselines[stratum].Bands;
        double[] values = design.Values(profile), rates = new double[(int)FinalAge];
        foreach (AgeBand band in bands) rates.AsSpan(band.From..band.To).Fill(Math.Max(0, RateOf(values, band)));
        GompertzTail[] ends = tails[stratum] ??=
            [GompertzTail.Through(bands, this), GompertzTail.Through([.. Enumerable.Reverse(bands)], this)];
        Extend(ends[0], values, rates, 0, bands[0].From);
        Extend(ends[1], values, rates, bands[^1].To, rates.Length);
        return new StepHazard(edges ??= WholeAges[..rates.Length], rates);
    }

    /// <summary>
    /// Each band's rate is drawn from a gamma distribution, which keeps its mean and its sign, and the coefficients from a normal.
    /// </summary>
    internal override Basis Draw(long seed, int index)
    {
        if (DrawKind == DrawKind.None) return this;
        double[][] coefficients = [.. effects.Select((set, i) => set.Draw(i == 0 ? seed : (long)RandomStream.Mix((ulong)seed) + i, index))];
        var random = new RandomStream(seed, index, substream: -5);
        Baseline[] drawn = Array.ConvertAll(baselines, baseline => baseline with { Bands = Array.ConvertAll(baseline.Bands, Vary) });
        return new BandedBasis(link, design, drawn, Array.ConvertAll(coefficients, ParameterDraws.Known));

        AgeBand Vary(AgeBand band)
        {
            double ratio = MathNet.Numerics.Distributions.Gamma.Sample(random, 1 / band.Variance, 1 / band.Variance);
            for (int j = 0; j < band.Loading?.Length; j++) coefficients[band.Effects][j] += band.Loading[j] * (ratio - 1);
            return band with { Rate = band.Rate * ratio };
        }
    }

    /// <summary>The baseline of a resolved profile's stratum, if it had deaths.</summary>
    internal Baseline? BaselineOf(Profile profile) => baselines.ElementAtOrDefault(StratumOf(profile));

    /// <summary>The rate in a band of a life with these values of the columns. Under the additive link it can be negative.</summary>
    internal double RateOf(double[] values, AgeBand band)
    {
        double[] coefficients = effects[band.Effects].Estimates;
        double effect = 0;
        for (int j = 0; j < values.Length; j++) effect += coefficients[j] * (values[j] - band.Centre[j]);
        return link == HazardLink.Proportional ? band.Rate * Math.Exp(effect) : band.Rate + effect;
    }

    /// <summary>Each coefficient of an additive basis with one stratum, in each span of ages, with its whole error.</summary>
    internal IEnumerable<(string Term, int From, int To, Estimate Value)> EffectsBySpan()
    {
        foreach ((int j, string term) in design.Names.Index())
        {
            foreach (IGrouping<int, AgeBand> span in baselines[0].Bands.GroupBy(band => band.Effects))
            {
                double variance = effects[span.Key].Covariance![j, j] + span.Sum(band => band.Variance * Math.Pow(band.Loading![j], 2));
                yield return (term, span.First().From, span.Last().To - 1,
                    Estimate.Normal(effects[span.Key].Estimates[j], Math.Sqrt(variance)));
            }
        }
    }

    /// <summary>Says which strata have no baseline, or one that rests on a single band.</summary>
    internal IEnumerable<Warning> Warnings(Strata strata)
    {
        if (strata.Profiles.Where(stratum => BaselineOf(stratum) is null).Select(stratum => $"({stratum})").ToArray() is [_, ..] empty)
        {
            yield return new Warning("no-deaths", $"There are no deaths with {Words.List(empty, "or")}, so there is no baseline there. "
                + "To value such lives, use fewer strata.");
        }
        if (baselines.Where(baseline => baseline.Bands.Length == 1).Select(baseline => $"({baseline.Stratum})").ToArray() is [_, ..] flat)
        {
            yield return new Warning("flat-baseline",
                $"There are too few deaths or ages for the baseline of {Words.List(flat)} to change with age, so the "
                + "basis has one rate at all ages. Do not value on it: take the shape from a standard table with 'fit segments' or 'fit "
                + "brass'.");
        }
    }

    private int StratumOf(Profile profile) =>
        Array.FindIndex(baselines, baseline => baseline.Stratum.Values.All(level => profile[level.Name] == level.Value));

    private void Extend(GompertzTail tail, double[] values, double[] rates, int from, int to)
    {
        double atUnitRate = RateOf(values, tail.Edge with { Rate = 1 }), line = tail.At(from + 0.5), growth = Math.Exp(tail.Slope);
        for (int age = from; age < to; age++, line *= growth)
            rates[age] = Math.Max(0, link == HazardLink.Proportional ? line * atUnitRate : line + (atUnitRate - 1));
    }
}
