using Graunt.Experience;

namespace Graunt.IO.Warehouse;

/// <summary>
/// Expected deaths without sending the basis to the server. Cells are split by the basis's own axes, so that a table has one rate in
/// each. For any other basis, with x the time since the middle of the year of age, the server also sums m(k) = Σ ∫ x^k dx over the pieces
/// of spells. Where the force is Σ c(k) x^k, as any smooth one is to rounding over a year, its integral over them is Σ c(k) m(k).
/// </summary>
internal sealed class ExpectedSums
{
    private const int Degree = 6;
    private const double Tolerance = 1e-9, Edge = 1e-6;

    /// <summary>Chebyshev's points in the year of age.</summary>
    private static readonly double[] Nodes =
        [.. Enumerable.Range(0, Degree + 1).Select(i => Math.Cos(Math.PI * (i + 0.5) / (Degree + 1)) / 2)];

    private static readonly double[] Probes = [Edge - 0.5, -0.11, 0.31, 0.5 - Edge];

    private readonly SummedCells summed;
    private readonly Basis basis;
    private readonly Profile[] profiles;
    private readonly int[] profileOfCell;
    private readonly RateTable? table;
    private bool isApproximate, metUncoveredSelection;

    public ExpectedSums(SummedCells summed, Basis basis, Profile? given)
    {
        table = basis as RateTable;
        (this.summed, this.basis) = (summed, table?.ForExperience ?? basis);
        (profiles, profileOfCell) = Profiles.Of(summed.Cells, basis, given);
    }

    public static IEnumerable<string> AxesOf(Basis? basis)
    {
        if (basis?.Axes.HasFlag(BasisAxes.Year) == true) yield return Axes.YearName;
        if (basis?.Axes.HasFlag(BasisAxes.Duration) == true) yield return Axes.DurationName;
    }

    public static string Key(string axis) => $"basis_{axis}";

    /// <summary>Adds the sums needed. <paramref name="lastStep"/> gives when a key's value began, in the year of age.</summary>
    public static void Add(CellPlan plan, Basis basis, string from, string to, string[] amountWeights, Func<string, string> lastStep)
    {
        foreach (string axis in AxesOf(basis))
            plan.Sums[Within(axis)] = $"sum(({to} - {from}) * (({from} + {to}) / 2 - ({lastStep(Key(axis))})))";
        string[] weights = basis is RateTable ? [""] : ["", .. amountWeights.Select(weight => $"{weight} * ")];
        for (int weight = 0; weight < weights.Length; weight++)
        {
            for (int k = 1; k <= (basis is RateTable ? 1 : Degree); k++)
                plan.Sums[Moment(weight, k)] = $"sum({weights[weight]}(pow({to} - 0.5, {k + 1}) - pow({from} - 0.5, {k + 1}))) / {k + 1}";
        }
    }

    /// <summary>Fills in a cell's expected deaths from its exposures: by lives, then by any amounts and their squares.</summary>
    public void Of(int cell, ReadOnlySpan<double> exposures, Span<double> expected)
    {
        double[] polynomial = Polynomial(cell);
        for (int weight = 0; weight < exposures.Length; weight++)
        {
            expected[weight] = polynomial[0] * exposures[weight];
            for (int k = 1; k < polynomial.Length; k++) expected[weight] += polynomial[k] * summed.Columns[Moment(weight, k)][cell];
        }
    }

    /// <summary>What the cells filled in so far call for.</summary>
    public IEnumerable<Warning> Warnings()
    {
        if (table is not null) return ExpectedDeaths.Warnings(table, summed.Cells, metUncoveredSelection, ofLives: true);
        var approximate = new Warning("expected-approximate",
            "Within a cell the expected basis jumps, or changes with year or duration, so it is read at the cell's mean position. "
            + "Expected deaths differ a little from those of the same lives in a file.");
        return isApproximate ? [approximate] : [];
    }

    private static string Within(string axis) => $"within_{axis}";

    private static string Moment(int weight, int power) => $"moment_{weight}_{power}";

    private static bool Differ(double a, double b) => !(Math.Abs(a - b) <= Tolerance * Math.Abs(b));

    // Newton's divided differences, and then his form multiplied out.
    private static double[] Through(double[] values)
    {
        for (int order = 1; order <= Degree; order++)
        {
            for (int i = Degree; i >= order; i--) values[i] = (values[i] - values[i - 1]) / (Nodes[i] - Nodes[i - order]);
        }
        for (int node = Degree - 1; node >= 0; node--)
        {
            for (int i = node; i < Degree; i++) values[i] -= Nodes[node] * values[i + 1];
        }
        return values;
    }

    private double[] Polynomial(int cell)
    {
        double exposure = summed.Cells.Exposed[cell], age = summed.Cells.Age[cell];
        double centre = Math.Clamp(summed.Columns[Moment(0, 1)][cell] / exposure, Edge - 0.5, 0.5 - Edge);
        double? duration = Mean(Axes.DurationName), year = Mean(Axes.YearName);
        double rate = age + 0.5 + centre >= basis.FirstAge ? Rate(centre, duration, year) : double.NaN;
        if (!double.IsFinite(rate))
        {
            throw new InputException($"{summed.Cells.Provenance.Name}: the expected basis has no finite rate at age {Words.Exact(age)}.\n"
                + "Keep to the ages that it covers, as in "
                + $"--ages {(int)Math.Ceiling(basis.FirstAge)}-{table?.LastFiniteAge ?? (int)basis.FinalAge - 2}.");
        }
        if (table is not null) return [rate];

        double[] polynomial = Through(Array.ConvertAll(Nodes, x => Rate(x, duration, year)));
        bool jumps = Probes.Any(x => Differ(polynomial.Reverse().Aggregate((sum, c) => (sum * x) + c), Rate(x, duration, year)));
        isApproximate = isApproximate || jumps || (basis.Axes != BasisAxes.None && Probes.Any(x =>
            Differ(Rate(centre, Move(duration, x), year), rate) || Differ(Rate(centre, duration, Move(year, x)), rate)));
        return jumps ? [rate] : polynomial;

        double? Mean(string axis) => summed.Columns.TryGetValue(Key(axis), out double[]? wholes)
            ? wholes[cell] + Math.Clamp(summed.Columns[Within(axis)][cell] / exposure, Edge, 1 - Edge)
            : null;

        static double? Move(double? time, double x) => time is { } value ? Math.Floor(value) + 0.5 + x : null;

        double Rate(double x, double? atDuration, double? inYear)
        {
            double exact = Math.Max(age + 0.5 + x, basis.FirstAge);
            (Profile profile, Position start) = (profiles[profileOfCell[cell]], basis.Start(exact, atDuration, inYear));
            metUncoveredSelection |= table?.CoversSelection(profile, start) == false;
            return basis.Follow(profile, start).Rate(exact);
        }
    }
}
