namespace Graunt.Pooling.Factors;

/// <summary>
/// Deaths and exposure in one year of age, with the deaths that a basis expects of those lives given what is recorded about them.
/// </summary>
internal readonly record struct RecordedRate(int Age, double Deaths, double Exposure, double Expected);

/// <summary>Sets a mixture basis against the lives that it was fitted to, closely enough for a chart.</summary>
internal static class RecordedRates
{
    /// <summary>
    /// The rates by age of all lives (under a null factor), and of those recorded at each level. Each life is followed from the whole age
    /// nearest its entry, at the rate in the middle of each year, so that like lives share one calculation.
    /// </summary>
    public static List<(string? Factor, string? Level, RecordedRate[] Rates)> Of(Lives lives, Basis basis, IReadOnlyList<Factor> factors,
        Factor schemes)
    {
        Covariate[] columns = [.. factors.Append(schemes).Concat(lives.Covariates)
            .DistinctBy(column => column.Name, StringComparer.OrdinalIgnoreCase)];
        var described = new Lives(lives.Entry, lives.Exit, lives.Dead, columns, lives.Provenance);
        (Profile[] profiles, int[] profileOfRow) = Profiles.Of(described, basis);
        int ages = (int)lives.AgeSpan.To + 1;
        Matrix[] totals = [new Matrix(1, 3 * ages), .. factors.Select(factor => new Matrix(factor.Levels.Count, 3 * ages))];
        foreach (IGrouping<(int Profile, Position Start), int> cohort in Enumerable.Range(0, lives.Count)
            .GroupBy(row => (profileOfRow[row], Start(row))))
        {
            Hazard hazard = basis.Follow(profiles[cohort.Key.Profile], cohort.Key.Start);
            var rates = new double?[ages];
            foreach (int row in cohort)
            {
                for (int age = (int)lives.Entry[row]; age < lives.Exit[row]; age++)
                {
                    double exposure = Math.Min(lives.Exit[row], age + 1) - Math.Max(lives.Entry[row], age);
                    double rate = rates[age] ??= hazard.Rate(Math.Max(age + 0.5, cohort.Key.Start.Age));
                    for (int table = 0; table < totals.Length; table++)
                    {
                        int level = table == 0 ? 0 : factors[table - 1].Codes[row];
                        if (level == Factor.Blank) continue;
                        totals[table][level, 3 * age] += lives.Dead[row] && lives.Exit[row] <= age + 1 ? 1 : 0;
                        totals[table][level, (3 * age) + 1] += exposure;
                        totals[table][level, (3 * age) + 2] += exposure * rate;
                    }
                }
            }
        }
        return [(null, null, Rates(totals[0], 0)),
            .. factors.SelectMany((factor, i) =>
                factor.Levels.Select((level, code) => ((string?)factor.Name, (string?)level, Rates(totals[i + 1], code))))];

        Position Start(int row)
        {
            double age = Math.Floor(lives.Entry[row] + 0.5), shift = age - lives.Entry[row];
            return new Position(age,
                basis.Axes.HasFlag(BasisAxes.Duration) ? Math.Max(0, Math.Round(lives.EntryDurations[row] + shift, 1)) : null,
                basis.Axes.HasFlag(BasisAxes.Year) ? Math.Round(lives.EntryYears![row] + shift, 1) : null);
        }
    }

    private static RecordedRate[] Rates(Matrix totals, int level) => [.. totals.Row(level).ToArray().Chunk(3)
        .Select((sums, age) => new RecordedRate(age, sums[0], sums[1], sums[2])).Where(rate => rate.Exposure > 0)];
}
