namespace Graunt.Segments;

/// <summary>Aalen's estimates of effects that change freely with age.</summary>
/// <param name="Cumulative">
/// The integral of each effect up to each whole age, <c>intercept</c> being the baseline. Its slope is the effect at that age.
/// It stops at the last age with an estimate.
/// </param>
/// <param name="Tests">For each coefficient, Aalen's test that it is zero at all ages, weighting each age by its precision.</param>
/// <param name="SkippedDeaths">The deaths left out because those at risk at their age could not tell the terms apart.</param>
public sealed record AalenEstimates(
    IReadOnlyList<EffectAtAge> Cumulative, IReadOnlyDictionary<string, ChiSquareTest> Tests, double SkippedDeaths);

/// <summary>Regresses the deaths at each age on the columns of those at risk, and adds up the coefficients and their squares.</summary>
internal sealed class Aalen(LinYing constant, ScaledDesign design, Execution execution)
{
    /// <summary>Lives at risk for each coefficient, below which a regression is little but noise.</summary>
    private const int FewestAtRisk = 3;

    private const double MostSums = 2.5e8;

    private readonly RiskSets sets = constant.Sets;
    private readonly int size = design.Size;

    public AalenEstimates Between(int firstAge, int lastAge)
    {
        if ((double)sets.Count * size * (size + 1) / 2 > MostSums)
        {
            throw new InputException($"{size} age-varying coefficients at {Words.Count(sets.Count)} ages of death need too much memory. "
                + "Expose the lives by age first, and fit the cells.");
        }
        (double[] sizes, double[][] means) = sets.Averages(constant.X, execution);
        double[][][] products = Products();
        double[] origin = design.Origin;
        bool isCells = sets.Weights is not null;

        // A row for each whole age: the steps of the coefficients and the intercept, their squares, the same two weighted, and deaths
        // skipped.
        int terms = size + 1, width = (4 * terms) + 1, ages = lastAge - firstAge + 1;
        var totals = new Matrix(ages, width, execution.Sum(sets.Count, ages * width, (start, end, sums) =>
        {
            for (int set = start; set < end; set++)
            {
                int age = (int)Math.Ceiling(sets.Ages[set] + (isCells ? 1 : 0) - AgeGrid.Near) - firstAge;
                double[] mean = means.Row(set);
                Matrix spread = Matrix.Of(size, size, (j, k) => k > j ? 0 : products[j][k][set] - (sizes[set] * mean[j] * mean[k]));
                Cholesky? factor = isCells || sizes[set] >= FewestAtRisk * size ? LinYing.Factorise(spread, sizes[set]) : null;
                Add(set, factor?.Inverse(), sizes[set], origin.Minus(mean), sums.AsSpan(Math.Clamp(age, 0, ages - 1) * width, width));
            }
        }));

        string[] names = [.. design.Design.Names, "intercept"];
        double[] units = [.. design.UserCoefficients(Columns.Ones(size)), 1], running = new double[width];
        var cumulative = new List<EffectAtAge>();
        int lastEstimated = Enumerable.Range(0, ages).LastOrDefault(age => totals.Row(age)[terms..(2 * terms)].ContainsAnyExcept(0));
        for (int age = 0; age < ages; age++)
        {
            for (int i = 0; i < width; i++) running[i] += totals[age, i];
            if (age > lastEstimated) continue;
            cumulative.AddRange(names.Select((name, j) =>
                new EffectAtAge(name, firstAge + age, Estimate.Normal(units[j] * running[j], units[j] * Math.Sqrt(running[terms + j])))));
        }
        Dictionary<string, ChiSquareTest> tests = Enumerable.Range(0, size).Where(j => running[(3 * terms) + j] > 0)
            .ToDictionary(j => names[j], j => new ChiSquareTest(Math.Pow(running[(2 * terms) + j], 2) / running[(3 * terms) + j], 1));
        return new AalenEstimates([.. cumulative.OrderBy(point => (Array.IndexOf(names, point.Term) + 1) % terms)], tests, running[^1]);
    }

    // products[j][k]: each set's sum of column j times column k, for k up to j.
    private double[][][] Products()
    {
        double[] weights = sets.Weights ?? Columns.Ones(sets.Order.Length), weighted = new double[weights.Length];
        return [.. constant.X.Select((column, j) =>
        {
            double[][] sums = Columns.New(j + 2, sets.Count);
            Vectors.Multiply(weights, column, weighted);
            sets.Spread(weighted, constant.X[..(j + 1)], sums, execution);
            return sums[1..];
        })];
    }

    private void Add(int set, Matrix? inverse, double atRisk, double[] toOrigin, Span<double> sums)
    {
        int terms = size + 1;
        for (int i = sets.EventStart[set]; i < sets.EventStart[set + 1]; i++)
        {
            double deaths = sets.EventDeaths[i];
            if (inverse is null)
            {
                sums[^1] += deaths;
                continue;
            }
            double[] steps = inverse.Times(constant.Deviations.Row(i));
            for (int j = 0; j < terms; j++)
            {
                double step = j < size ? steps[j] : (1 / atRisk) + Vectors.Dot(steps, toOrigin);
                double weighted = j < size ? step / inverse[j, j] : 0;
                sums[j] += deaths * step;
                sums[terms + j] += deaths * step * step;
                sums[(2 * terms) + j] += deaths * weighted;
                sums[(3 * terms) + j] += deaths * weighted * weighted;
            }
        }
    }
}
