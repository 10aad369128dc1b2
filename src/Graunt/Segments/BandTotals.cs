namespace Graunt.Segments;

/// <summary>
/// Builds the basis of a Cox or additive model. Neighbouring ages are joined until each band has enough deaths, and the band's rate is
/// the one at which its expected deaths equal the actual ones, given the coefficients.
/// </summary>
internal sealed class BandTotals
{
    /// <summary>Enough that no band has a rate of zero without any error, or shows one member's age at death.</summary>
    private const int FewestDeaths = 5;

    /// <summary>The least that a set of age-varying coefficients rests on.</summary>
    private const int FewestYearsOfEffects = 5, FewestDeathsPerEffect = 10;

    private readonly MortalityData data;
    private readonly Strata strata;
    private readonly ScaledDesign design;
    private readonly Execution execution;
    private readonly YearsOfAge years;
    private readonly Matrix deaths;

    public BandTotals(MortalityData data, Strata strata, ScaledDesign design, Execution execution)
    {
        (this.data, this.strata, this.design, this.execution) = (data, strata, design, execution);
        years = new YearsOfAge(data, strata.OfRow, strata.Count);
        deaths = years.Deaths();
    }

    /// <summary>
    /// A Cox basis, from scaled coefficients. <paramref name="copies"/> weights each event of the sets in the variance of the deaths.
    /// </summary>
    public BandedBasis Proportional(double[] theta, Matrix covariance, RiskSets sets, double[]? copies)
    {
        double[] risk = GC.AllocateUninitializedArray<double>(data.Count);
        execution.ForBlocks(risk.Length, (start, end) =>
        {
            Columns.Combine(design.Values, theta, start, risk.AsSpan(start..end));
            Vectors.Exp(risk.AsSpan(start..end));
        });
        Matrix variance = copies is null ? deaths : years.Deaths(ByRow(sets, copies));
        Band[] bands = Bands(risk);
        var effects = ParameterDraws.Normal(design.UserCoefficients(theta), design.UserCovariance(covariance));
        return Assemble(HazardLink.Proportional, bands, [effects], (band, _) => Describe(band) with
        {
            Rate = band.Deaths / band.Exposure * Math.Exp(Vectors.Dot(theta, band.Centre)),
            Variance = band.Sum(variance) / (band.Deaths * band.Deaths),
        });
    }

    /// <summary>A Lin-Ying basis. The deaths of a band move both its rate and the coefficients, which gives their correlation.</summary>
    public BandedBasis Additive(LinYing estimate)
    {
        Band[] bands = Bands(Columns.Ones(data.Count));
        Matrix[] scores = Array.ConvertAll(estimate.Deviations, deviations => years.Deaths(ByRow(estimate.Sets, deviations)));
        double[][] loadings = Array.ConvertAll(bands, band => estimate.Inverse.Times(Array.ConvertAll(scores, band.Sum)));
        return Assemble(HazardLink.Additive, bands, [Given(bands, loadings, estimate.Coefficients, estimate.Covariance)],
            (band, b) => Describe(band) with { Loading = design.UserCoefficients(loadings[b]) });
    }

    /// <summary>
    /// An age-varying basis for one stratum: Lin and Ying's estimator in each span of ages, with each band as a risk set.
    /// </summary>
    public BandedBasis AgeVarying()
    {
        int size = design.Size;
        Band[] bands = Bands(Columns.Ones(data.Count));
        Matrix[] firstMoments = Array.ConvertAll(design.Values, years.Deaths);
        double[][] scores = Array.ConvertAll(bands,
            band => firstMoments.Select((sums, j) => band.Sum(sums) - (band.Deaths * band.Centre[j])).ToArray());
        Matrix[] spread = Array.ConvertAll(bands, _ => new Matrix(size, size));
        Matrix[] noise = Array.ConvertAll(bands, _ => new Matrix(size, size));
        execution.For(size, j =>
        {
            var product = new double[data.Count];
            for (int k = 0; k <= j; k++)
            {
                Vectors.Multiply(design.Values[j], design.Values[k], product);
                (Matrix exposed, Matrix died) = (years.Exposure(product), years.Deaths(product));
                foreach ((int b, Band band) in bands.Index())
                {
                    (double first, double second) = (band.Centre[j], band.Centre[k]);
                    spread[b][j, k] = band.Sum(exposed) - (band.Exposure * first * second);
                    noise[b][j, k] = band.Sum(died) - (band.Deaths * first * second) - (scores[b][j] * second) - (scores[b][k] * first);
                }
            }
        });

        Range[] spans = Partition(0, bands.Length, span =>
            bands[span][^1].Ages.End.Value - bands[span][0].Ages.Start.Value >= FewestYearsOfEffects
            && bands[span].Sum(band => band.Deaths) >= FewestDeathsPerEffect * (size + 1)
            && LinYing.Factorise(Total(spread[span]), bands[span].Sum(band => band.Exposure)) is not null);
        var described = new List<AgeBand>();
        ParameterDraws[] effects = [.. spans.Select((span, index) =>
        {
            Matrix inverse = Cholesky.OfSemiDefinite(Total(spread[span])).Inverse();
            double[][] loadings = Array.ConvertAll(scores[span], score => inverse.Times(score));
            described.AddRange(bands[span].Select((band, b) =>
                Describe(band) with { Effects = index, Loading = design.UserCoefficients(loadings[b]) }));
            double[] coefficients = [.. Enumerable.Range(0, size).Select(j => loadings.Sum(loading => loading[j]))];
            return Given(bands[span], loadings, coefficients, inverse.Sandwich(Total(noise[span])));
        })];
        return Assemble(HazardLink.Additive, bands, effects, (_, b) => described[b]);

        Matrix Total(Matrix[] parts) => Matrix.Of(size, size, (j, k) => parts.Sum(part => part[j, k])).MirrorLower();
    }

    // Cuts a range into consecutive parts, each closed as soon as it is enough. What is left at the end joins the last.
    private static Range[] Partition(int from, int to, Func<Range, bool> enough)
    {
        var parts = new List<Range>();
        for (int end = from + 1, start = from; end <= to; end++)
        {
            if (!enough(start..end)) continue;
            parts.Add(start..end);
            start = end;
        }
        return parts.Count == 0 ? [from..to] : [.. parts[..^1], parts[^1].Start..to];
    }

    private Band[] Bands(double[] risk)
    {
        var sums = new Matrix[design.Size + 1];
        execution.For(sums.Length, j => sums[j] = years.Exposure(risk, j == 0 ? null : design.Values[j - 1]));
        var bands = new List<Band>();
        for (int stratum = 0; stratum < strata.Count; stratum++)
        {
            double[] exposure = [.. sums[0].Row(stratum)], died = [.. deaths.Row(stratum)];
            if (!(died.Sum() > 0)) continue;
            int first = Array.FindIndex(exposure, years => years > 0), end = Array.FindLastIndex(exposure, years => years > 0) + 1;
            foreach (Range ages in Partition(first, end, ages => died[ages].Sum() >= FewestDeaths))
            {
                double total = exposure[ages].Sum();
                double middle = ages.Start.Value + (exposure[ages].Select((years, i) => years * (i + 0.5)).Sum() / total);
                var band = new Band(stratum, ages, died[ages].Sum(), total, years.FirstAge + middle, []);
                bands.Add(band with { Centre = Array.ConvertAll(sums[1..], column => band.Sum(column) / total) });
            }
        }
        return [.. bands];
    }

    private AgeBand Describe(Band band) => new(years.FirstAge + band.Ages.Start.Value, years.FirstAge + band.Ages.End.Value, band.MeanAge,
        band.Deaths / band.Exposure, 1 / band.Deaths, design.UserValues(band.Centre));

    // The coefficients, with the covariance that is left once the bands' rates are known.
    private ParameterDraws Given(Band[] bands, double[][] loadings, double[] coefficients, Matrix covariance) =>
        ParameterDraws.Normal(design.UserCoefficients(coefficients), design.UserCovariance(Matrix.Of(design.Size, design.Size,
            (j, k) => covariance[j, k] - loadings.Select((loading, b) => loading[j] * loading[k] / bands[b].Deaths).Sum())));

    private double[] ByRow(RiskSets sets, double[] byEvent)
    {
        var values = new double[data.Count];
        for (int i = 0; i < byEvent.Length; i++) values[sets.Order[sets.EventRow[i]]] = byEvent[i];
        return values;
    }

    private BandedBasis Assemble(HazardLink link, Band[] bands, ParameterDraws[] effects, Func<Band, int, AgeBand> describe)
    {
        Baseline[] baselines = [.. bands.Index().GroupBy(band => band.Item.Stratum)
            .Select(stratum => new Baseline(strata.Profiles[stratum.Key], [.. stratum.Select(band => describe(band.Item, band.Index))]))];
        IEnumerable<BasisVariable> factors = strata.Factors.Select(factor =>
        {
            ILookup<bool, string> hasDeaths = factor.Levels.ToLookup(level =>
                baselines.Any(baseline => baseline.Stratum[factor.Name] == level));
            return new BasisVariable(factor.Name, [.. hasDeaths[true]]) { LevelsWithoutDeaths = [.. hasDeaths[false]] };
        });
        return new BandedBasis(link, design.Design with { Variables = [.. design.Design.Variables, .. factors] }, baselines, effects);
    }

    // Exposure and the centre are weighted by risk, and the centre is in scaled units. Ages count from the first of the grid.
    private sealed record Band(int Stratum, Range Ages, double Deaths, double Exposure, double MeanAge, double[] Centre)
    {
        public double Sum(Matrix totals) => Columns.Sum(totals.Row(Stratum)[Ages]);
    }
}
