namespace Graunt.Segments;

/// <summary>Deaths and exposure at the ages that have exposure, beside the standard table's logits.</summary>
internal sealed record AgeCounts(int[] Ages, double[] Logits, double[] Deaths, double[] Exposure)
{
    public static AgeCounts Of(
        int firstAge, ReadOnlySpan<double> deaths, ReadOnlySpan<double> exposure, StandardTable standard, Provenance provenance)
    {
        double[] years = [.. exposure];
        int[] exposed = Rows.Where(years.Length, i => years[i] > 0), ages = [.. exposed.Select(i => firstAge + i)];
        return new AgeCounts(ages, standard.At(ages, provenance), deaths.ToArray().Take(exposed), years.Take(exposed));
    }

    /// <summary>The logits of the crude rates. A zero rate has none, so it counts as the lowest rate above zero.</summary>
    public double[] CrudeLogits()
    {
        double[] rates = [.. Deaths.Select((deaths, i) => deaths / Exposure[i])];
        double lowest = rates.Where(rate => rate > 0).Min();
        return Array.ConvertAll(rates, rate => StandardTable.LogitOf(Math.Max(rate, lowest)));
    }
}

/// <summary>The line logit q = intercept + slope · logit q_standard through one population's experience.</summary>
/// <param name="Counts">The experience.</param>
/// <param name="Estimates">The intercept and the slope.</param>
/// <param name="Covariance">Their covariance.</param>
/// <param name="Regression">The statistics of least squares; null for a fit by likelihood.</param>
internal sealed record BrassLine(AgeCounts Counts, double[] Estimates, Matrix Covariance, BrassRegression? Regression)
{
    private const string Advice = "The deaths are too few, or at too few ages, for a table of their own: "
        + "widen the ages, or borrow from a larger segment with 'fit segments --method cox'.";

    private static readonly string[] Terms = ["intercept", "slope"];

    /// <summary>Actual against expected deaths at each age.</summary>
    public Residual[] Residuals => [.. Counts.Logits.Select((logit, i) =>
        new Residual(Counts.Exposure[i], Counts.Deaths[i],
            Counts.Exposure[i] * StandardTable.ForceOf(Estimates[0] + (Estimates[1] * logit))))];

    /// <summary>Fits the line. <paramref name="name"/> says in messages whose experience it is.</summary>
    public static BrassLine Fit(AgeCounts counts, BrassObjective objective, string name, Execution execution)
    {
        if (counts.Ages.Length < 3 || counts.Logits.Max() - counts.Logits.Min() < 1e-9)
        {
            throw new InputException($"A Brass table for {name} needs exposure at three ages or more, over which the standard's rates "
                + "vary. Widen the ages.");
        }
        if (!counts.Deaths.Any(deaths => deaths > 0))
            throw new FitException($"There are no deaths in {name}, so it has no Brass table. {Advice}");
        return objective == BrassObjective.LeastSquares ? ByLeastSquares(counts) : ByLikelihood(counts, name, execution);
    }

    /// <summary>
    /// The two parameters, with a suffix on their names. Least squares estimates its own variance, so its limits use Student's t.
    /// </summary>
    public IEnumerable<Parameter> Parameters(string suffix = "")
    {
        double quantile = Regression is null
            ? Distributions.Z95
            : MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, Counts.Ages.Length - 2, 0.975);
        return Terms.Zip(Estimates, Covariance.Diagonal().Select(Math.Sqrt)).Select(p =>
            new Parameter(p.First + suffix,
                new Estimate(p.Second, p.Third, p.Second - (quantile * p.Third), p.Second + (quantile * p.Third))));
    }

    public IEnumerable<Warning> Warnings(string name)
    {
        string[] zeros = [.. Counts.Ages.Where((_, i) => Counts.Deaths[i] == 0).Select(age => Words.Exact(age))];
        if (Regression is not null && zeros.Length > 0)
        {
            yield return new Warning("zero-rates",
                $"There are no deaths in {name} at {(zeros.Length == 1 ? "age" : "ages")} {Words.List(zeros)}. Least "
                + "squares takes the lowest crude rate above zero there, which biases the table. --objective likelihood needs no such "
                + "convention.");
        }
        double slopeError = Math.Sqrt(Covariance[1, 1]);
        if (Estimates[1] < Distributions.Z95 * slopeError || (Regression is not null && Counts.Ages.Length - zeros.Length < 3))
        {
            yield return new Warning(Identification.WeakCode,
                $"The data does not show that the rates of {name} rise with the standard's: the slope is "
                + $"{Words.Number(Estimates[1], 3)} with standard error {Words.Number(slopeError, 3)}. {Advice}");
        }
    }

    private static BrassLine ByLeastSquares(AgeCounts counts)
    {
        double[] crude = counts.CrudeLogits();
        double centre = counts.Logits.Average(), mean = crude.Average();
        double[] x = Array.ConvertAll(counts.Logits, logit => logit - centre), y = Array.ConvertAll(crude, logit => logit - mean);
        double spread = Vectors.Dot(x, x), slope = Vectors.Dot(x, y) / spread, total = Vectors.Dot(y, y);
        int degrees = x.Length - 2;
        double variance = y.Select((value, i) => Math.Pow(value - (slope * x[i]), 2)).Sum() / degrees;

        // Where every crude rate is the same there is nothing to explain.
        bool varies = crude.Max() > crude.Min();
        double explained = slope * slope * spread, statistic = varies ? explained / variance : 0, rSquared = varies ? explained / total : 0;
        var regression = new BrassRegression(rSquared, 1 - ((1 - rSquared) * (degrees + 1) / degrees), statistic,
            Distributions.FTail(statistic, 1, degrees));
        return Uncentred(counts, centre, [mean, slope], new Matrix(2, 2, [variance / x.Length, 0, 0, variance / spread]), regression);
    }

    private static BrassLine ByLikelihood(AgeCounts counts, string name, Execution execution)
    {
        double deaths = counts.Deaths.Sum(), centre = Vectors.Dot(counts.Deaths, counts.Logits) / deaths;
        double[] start = [centre + Math.Log(deaths / Vectors.Dot(counts.Exposure, [.. counts.Logits.Select(StandardTable.ForceOf)])), 1];
        Maximum maximum = Optimiser.Maximise(new BrassLikelihood(counts, centre), start, execution)
            .Require($"The Brass table for {name}", Advice);
        Identification identification = Identification.Of(maximum.Information, weakStandardError: 1e3);
        return identification.Weak.Length == 0
            ? Uncentred(counts, centre, maximum.Theta, identification.Covariance, null)
            : throw new FitException($"The Brass table for {name} has an infinite slope. {Advice}");
    }

    private static BrassLine Uncentred(AgeCounts counts, double centre, double[] estimates, Matrix covariance, BrassRegression? regression)
    {
        var shift = new Matrix(2, 2, [1, -centre, 0, 1]);
        return new BrassLine(counts, shift.Times(estimates), shift.Sandwich(covariance), regression);
    }
}

/// <summary>Σ d·log μ − E·μ with μ = log(1 + e^η), where η is a line in the standard's logit about a centre.</summary>
internal sealed class BrassLikelihood(AgeCounts counts, double centre) : Likelihood
{
    public override IReadOnlyList<string> Names { get; } = ["intercept", "slope"];

    public override double Evaluate(double[] theta, double[]? gradient, Matrix? information)
    {
        double value = 0;
        for (int i = 0; i < counts.Ages.Length; i++)
        {
            double x = counts.Logits[i] - centre, eta = theta[0] + (theta[1] * x), deaths = counts.Deaths[i];
            double force = StandardTable.ForceOf(eta), q = 1 / (1 + Math.Exp(-eta));
            value += (deaths > 0 ? deaths * Math.Log(force) : 0) - (counts.Exposure[i] * force);

            // dμ/dη = q and dq/dη = q(1 - q).
            double ratio = force > 0 ? q / force : 1, slope = (deaths * ratio) - (counts.Exposure[i] * q);
            double curvature = (deaths * ratio * ratio) - (slope * (1 - q));
            if (gradient is not null)
            {
                gradient[0] += slope;
                gradient[1] += slope * x;
            }
            if (information is null) continue;
            information[0, 0] += curvature;
            information[1, 0] += curvature * x;
            information[1, 1] += curvature * x * x;
        }
        information?.MirrorLower();
        return value;
    }
}
