namespace Graunt.Valuation;

/// <summary>Makes life tables by following one life of each profile from the first age.</summary>
internal static class Tabulator
{
    private const double Radix = 100_000;

    public static LifeTable Run(Basis basis, LifeTableOptions options, Execution execution)
    {
        Requests.RequireAxes([basis], options.Duration, options.Year);
        double earliest = Math.Max(Math.Floor(basis.DataAges?.From ?? 0), (basis as MultiStateBasis)?.InitialShares?.Age ?? 0);
        if (options.Duration is null) earliest = Math.Max(earliest, FirstUltimateAge(basis));
        basis = StartingStates.Apply(basis, options.StateMix, options.Profile);
        int lastAge = (int)Math.Ceiling(basis.FinalAge) - 1;
        (int first, int last) = options.Ages is { } ages
            ? (ages.First, ages.Last)
            : ((int)Math.Ceiling(Math.Max(basis.FirstAge, earliest)), lastAge);
        Position start = Curves.Start(basis, Payments.WholeLife, first, options.Duration, options.Year);
        last = Math.Min(last, lastAge);
        Profile[] profiles = Requests.Profiles(basis, options.Profile, last - first + 1);
        var draws = new DrawSet(basis, options.Draws, execution.Seed);
        if (draws.Count > 100_000) throw new InputException("A table takes at most 100,000 draws. Lower --draws.");
        var rows = new List<LifeTableRow>();
        foreach ((int done, Profile profile) in profiles.Index())
        {
            rows.AddRange(Follow(basis, profile, start, last, draws, execution));
            execution.Report("Tabulating", done + 1, profiles.Length);
        }
        // Rows outside the data are marked as such, and need no warning.
        IEnumerable<Warning> tail = Cautions.Tail(basis, profiles, start, start, Payments.WholeLife)
            .Where(warning => warning.Code != "extrapolated");
        return new LifeTable(basis, start, rows, draws.Count,
            [.. Cautions.Typical(basis, options.Profile), .. Cautions.Year(basis, options.Year), .. tail, .. draws.Warnings]);
    }

    private static double FirstUltimateAge(Basis basis) => basis switch
    {
        RateTable table => table.FirstUltimateAge,
        DerivedBasis derived => FirstUltimateAge(derived.Source),
        _ => basis.FirstAge,
    };

    private static IEnumerable<LifeTableRow> Follow(Basis basis, Profile profile, Position start, int last, DrawSet draws,
        Execution execution)
    {
        Hazard best = basis.Follow(profile, start);
        int first = (int)start.Age, count = 1;
        while (first + count <= last && double.IsFinite(best.Cumulative(first + count - 1, first + count))) count++;
        var lifetimes = new SurvivalSums(
            [.. Enumerable.Range(first, count).Select(age => Payoff.Lifetime(best, age, basis.FinalAge, Payments.WholeLife))]);
        Estimate[] values = [.. draws.Summarise(4 * count, (draw, results) =>
        {
            Hazard hazard = draws[draw].Follow(profile, start);
            lifetimes.Evaluate(hazard, results);
            double alive = Radix;
            for (int i = 0; i < count; i++)
            {
                double rate = first + i + 1 >= basis.FinalAge ? double.PositiveInfinity : hazard.Cumulative(first + i, first + i + 1);
                results[count + i] = new Moments(rate, 0);
                results[(2 * count) + i] = new Moments(Probability(rate), 0);
                results[(3 * count) + i] = new Moments(alive, 0);
                alive *= Math.Exp(-rate);
            }
        }, execution).Select(value => value.Expected)];
        (double from, double to) = basis.DataAges ?? (0, double.PositiveInfinity);
        return Enumerable.Range(0, count).Select(i => new LifeTableRow(profile, first + i,
            values[count + i] is { StandardError: double.NaN } unbounded ? Estimate.Known(unbounded.Value) : values[count + i],
            values[(2 * count) + i], values[(3 * count) + i], values[i], first + i + 1 <= from || first + i >= to));
    }

    // The factor rate / -log p restores the digits that 1 - p rounds away.
    private static double Probability(double rate) =>
        Math.Exp(-rate) is var p && p == 1 ? rate : rate < 0.5 ? (1 - p) * (rate / -Math.Log(p)) : 1 - p;
}
