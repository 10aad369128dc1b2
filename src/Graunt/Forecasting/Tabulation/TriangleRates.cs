namespace Graunt.Forecasting.Tabulation;

/// <summary>
/// A working model of the rates, a profile by duration times levels by age, year and group, which gives each triangle its exposure and its
/// share of the deaths. The cells keep their own counts: the model only divides them.
/// </summary>
internal sealed class TriangleRates
{
    private const int MostRounds = 200, RoundsChoosingSmoothing = 6;
    private const double Settled = 1e-7;

    /// <summary>The deaths at the average level that are added to each age, year and group, so that thin ones stay near it.</summary>
    private const double PriorDeaths = 5;

    /// <summary>A higher rate than this can only come from a stock that is missing or wrongly scaled.</summary>
    private const double HighestRate = 3;

    /// <summary>
    /// The relative error that the pooled deaths are given on top of Poisson noise. Rates are never quite constant within a year, nor
    /// onsets quite even, and a large sample would otherwise turn that small misfit into a large zigzag.
    /// </summary>
    private const double ModelError = 0.03;

    private readonly double[] byAge, byYear, byGroup, otherExits;
    private double[] byDuration;

    private TriangleRates(StockCounts counts, double rate)
    {
        (byAge, byYear, byGroup) = (Filled(counts.Grid.Ages, 1), Filled(counts.Grid.Years, 1), Filled(counts.FirstRows.Length, 1));
        (byDuration, otherExits) = (Filled(counts.Grid.Durations, rate), counts.OtherExits());

        static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];
    }

    /// <summary>Alternates between the exposures that the rates imply and the rates that the exposures imply.</summary>
    public static TriangleRates Solve(Triangles[] triangles, StockCounts counts, Execution execution)
    {
        var rates = new TriangleRates(counts, 2 * triangles.Sum(cell => cell.Deaths) / triangles.Sum(cell => cell.Opening + cell.Closing));
        double smoothing = 1, moved = 1;
        for (int round = 0; round < MostRounds && (moved > Settled || round < RoundsChoosingSmoothing); round++)
        {
            (double[] deaths, double[] before, double[] after) = rates.Pool(triangles);
            double[] start = Array.ConvertAll(rates.byDuration, Math.Log);
            if (round < RoundsChoosingSmoothing) smoothing = DurationProfile.ChooseSmoothing(deaths, before, after, start, execution);
            double[] profile = Optimiser.Maximise(new DurationProfile(deaths, before, after, smoothing), start, execution)
                .Require("The profile by duration", "Check that the columns and the sampling fractions are the right way round.").Theta;
            rates.byDuration = Array.ConvertAll(profile, Math.Exp);
            // Only the shape matters: the level passes freely between the profile and the other factors.
            moved = profile.Select((log, d) => Math.Abs(log - profile[0] - start[d] + start[0])).Max();
            rates.Refit(rates.byAge, triangles, cell => cell.X);
            rates.Refit(rates.byYear, triangles, cell => cell.T);
            rates.Refit(rates.byGroup, triangles, cell => cell.Group);
        }
        return rates;
    }

    /// <summary>
    /// The years lived before the anniversary by each life in a 1 January stock, under a force of exit w: 1/w - 1/(e^w - 1). Onsets are
    /// spread evenly, so the stock thins as e^(-wu) across its year of duration u. Since the last anniversary, 1 less that was lived.
    /// </summary>
    public static double TimeToAnniversary(double exits) =>
        Math.Abs(exits) < 1e-3 ? 0.5 - (exits / 12) : (1 / exits) - (1 / (Math.Exp(exits) - 1));

    /// <summary>
    /// The exposure before and after the anniversary. Each rests on the stock that it touches, so exits of any kind are allowed for.
    /// </summary>
    public (double Before, double After) Exposure(Triangles cell) =>
        (cell.D == 0 ? 0 : cell.Opening * TimeToAnniversary(Exits(cell, cell.D - 1)),
            cell.Closing * (1 - TimeToAnniversary(Exits(cell, cell.D))));

    /// <summary>
    /// The share of the deaths expected before the anniversary. Where a thin stock shows no lives, the triangles count as equal.
    /// </summary>
    public double ShareBefore(Triangles cell)
    {
        if (cell.D == 0) return 0;
        (double before, double after) = cell.Opening + cell.Closing > 0 ? Exposure(cell) : (1, 1);
        return before * byDuration[cell.D - 1] / ((before * byDuration[cell.D - 1]) + (after * byDuration[cell.D]));
    }

    private (double[] Deaths, double[] Before, double[] After) Pool(Triangles[] triangles)
    {
        double[] deaths = new double[byDuration.Length], before = new double[deaths.Length], after = new double[deaths.Length];
        foreach (Triangles cell in triangles)
        {
            (double early, double late) = Exposure(cell);
            deaths[cell.D] += cell.Deaths;
            before[cell.D] += Level(cell) * early;
            after[cell.D] += Level(cell) * late;
        }
        for (int d = 0; d < deaths.Length; d++)
        {
            double weight = 1 / (1 + (deaths[d] * ModelError * ModelError));
            (deaths[d], before[d], after[d]) = (weight * deaths[d], weight * before[d], weight * after[d]);
        }
        return (deaths, before, after);
    }

    private double Exits(Triangles cell, int d) => Math.Min(Rate(cell, d), HighestRate) + otherExits[d];

    private double Level(Triangles cell) => byAge[cell.X] * byYear[cell.T] * byGroup[cell.Group];

    private double Rate(Triangles cell, int d) => Level(cell) * byDuration[d];

    private void Refit(double[] levels, Triangles[] triangles, Func<Triangles, int> levelOf)
    {
        double[] deaths = new double[levels.Length], expected = new double[levels.Length];
        foreach (Triangles cell in triangles)
        {
            (double before, double after) = Exposure(cell);
            int level = levelOf(cell);
            deaths[level] += cell.Deaths;
            expected[level] += ((before * Rate(cell, Math.Max(cell.D - 1, 0))) + (after * Rate(cell, cell.D))) / levels[level];
        }
        for (int level = 0; level < levels.Length; level++) levels[level] = (deaths[level] + PriorDeaths) / (expected[level] + PriorDeaths);
    }
}
