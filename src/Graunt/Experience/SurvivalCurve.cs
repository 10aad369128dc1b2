namespace Graunt.Experience;

/// <summary>A survival curve at one age, after any deaths at that age.</summary>
public readonly record struct SurvivalPoint
{
    /// <summary>The exact age.</summary>
    public double Age { get; internal init; }

    /// <summary>The lives at risk just before this age.</summary>
    public int AtRisk { get; internal init; }

    /// <summary>The deaths from the start of the curve up to and including this age.</summary>
    public int CumulativeDeaths { get; internal init; }

    /// <summary>The Kaplan-Meier estimate, with Greenwood's error and limits on the log(-log) scale. At zero it has neither.</summary>
    public Estimate Survival
    {
        get
        {
            if (Product == 0) return Estimate.Known(0);
            double spread = Product < 1 ? Math.Exp(Distributions.Z95 * Math.Sqrt(Greenwood) / -Math.Log(Product)) : 1;
            return new Estimate(Product, Product * Math.Sqrt(Greenwood), Math.Pow(Product, spread), Math.Pow(Product, 1 / spread));
        }
    }

    /// <summary>The Nelson-Aalen estimate, with limits on the log scale.</summary>
    public Estimate CumulativeHazard
    {
        get
        {
            double error = Math.Sqrt(HazardVariance), spread = Hazard > 0 ? Math.Exp(Distributions.Z95 * error / Hazard) : 1;
            return new Estimate(Hazard, error, Hazard / spread, Hazard * spread);
        }
    }

    internal double Product { get; init; }

    /// <summary>The sum of d / (n (n - d)), which is the variance of log survival.</summary>
    internal double Greenwood { get; init; }

    internal double Hazard { get; init; }

    internal double HazardVariance { get; init; }
}

/// <summary>The Kaplan-Meier and Nelson-Aalen estimates for one group, by age and allowing for late entry.</summary>
public sealed class SurvivalCurve
{
    private const double Near = SpellSplitter.Near;

    private readonly double[] entries, exits, stepAges;

    /// <summary>Takes over the ages of at least one spell, and sorts each array.</summary>
    internal SurvivalCurve(Profile profile, double[] entries, double[] exits, double[] deaths)
    {
        Array.Sort(entries);
        Array.Sort(exits);
        Array.Sort(deaths);
        (Profile, this.entries, this.exits) = (profile, entries, exits);
        Steps = Accumulate(deaths).AsReadOnly();
        stepAges = [.. Steps.Select(step => step.Age)];
    }

    /// <summary>The values of the columns that define the group.</summary>
    public Profile Profile { get; }

    /// <summary>The number of spells that contribute.</summary>
    public int Spells => entries.Length;

    /// <summary>The age from which survival is measured: the start age, or the group's first entry if that is later.</summary>
    public double FirstAge => entries[0];

    /// <summary>The last age at which anyone was observed.</summary>
    public double LastAge => exits[^1];

    /// <summary>The curve at each age at which there were deaths. Ages equal but for rounding are one age.</summary>
    public IReadOnlyList<SurvivalPoint> Steps { get; }

    /// <summary>The first age at which survival is a half or less; null if it stays above that.</summary>
    public double? MedianAge => Steps.Where(step => step.Product <= 0.5 + Near).Select(step => (double?)step.Age).FirstOrDefault();

    /// <summary>The stretches of age inside the curve at which nobody was at risk.</summary>
    internal IEnumerable<(double From, double To)> Gaps =>
        Enumerable.Range(1, Spells - 1).Where(i => entries[i] > exits[i - 1] + Near).Select(i => (exits[i - 1], entries[i]));

    /// <summary>
    /// The curve at an age. Survival is 1 before the first death; past <see cref="LastAge"/> the result is null, unless all have died.
    /// </summary>
    public SurvivalPoint? At(double age)
    {
        int steps = Below(stepAges, age + Near);
        SurvivalPoint point = steps == 0 ? new SurvivalPoint { Product = 1 } : Steps[steps - 1];
        return age <= LastAge + Near || point.Product == 0 ? point with { Age = age, AtRisk = AtRisk(age) } : null;
    }

    private static int Below(double[] sorted, double limit)
    {
        int low = 0, high = sorted.Length;
        while (low < high)
        {
            int middle = low + ((high - low) / 2);
            if (sorted[middle] < limit) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    // A spell is (entry, exit]: one that ends at an age is at risk there, and one that starts there is not.
    private int AtRisk(double age) => Below(entries, age - Near) - Below(exits, age - Near);

    private List<SurvivalPoint> Accumulate(double[] deaths)
    {
        List<SurvivalPoint> steps = [];
        var point = new SurvivalPoint { Product = 1 };
        for (int first = 0, end = 0; first < deaths.Length; first = end)
        {
            while (end < deaths.Length && deaths[end] <= deaths[first] + Near) end++;
            int atRisk = AtRisk(deaths[first]);
            double share = (double)(end - first) / atRisk;
            point = new SurvivalPoint
            {
                Age = deaths[first],
                AtRisk = atRisk,
                CumulativeDeaths = end,
                Product = point.Product * (1 - share),
                Greenwood = point.Greenwood + (share / (atRisk - (end - first))),
                Hazard = point.Hazard + share,
                HazardVariance = point.HazardVariance + (share / atRisk),
            };
            steps.Add(point);
        }
        return steps;
    }
}
