namespace Graunt.Tests.Pooling;

/// <summary>Pensioners with a benefit and an area, simulated by inverting Gompertz's law, with some of their factors hidden.</summary>
internal static class SimulatedSchemes
{
    public const double Intercept = -10.5, Slope = 0.1, Low = 0.5, AreaB = -0.4, AreaC = -0.8;

    public static readonly (string Benefit, string Area, double Share)[] Cells =
        [("High", "A", 0.05), ("High", "B", 0.13), ("High", "C", 0.12), ("Low", "A", 0.2), ("Low", "B", 0.38), ("Low", "C", 0.12)];

    /// <summary>Schemes s0, s1 and so on, each of so many lives and recording the named factors.</summary>
    public static Lives Lives(int seed, params (int Lives, string Records)[] schemes) => Lives(seed, (benefit, area, _) =>
        (benefit == "Low" ? Low : 0) + (area == "B" ? AreaB : area == "C" ? AreaC : 0), schemes);

    /// <summary>Two latent classes a step of -1.5 apart; the frail one has 75% of the Low benefits and 20% of the High.</summary>
    public static Lives TwoClasses(int seed, params (int Lives, string Records)[] schemes) =>
        Lives(seed, (benefit, _, random) => random.NextDouble() < (benefit == "Low" ? 0.75 : 0.2) ? 0.75 : -0.75, schemes);

    public static Lives Four(int seed, int size = 400) =>
        Lives(seed, (size, "benefit"), (size, "area"), (size / 2, "benefit area"), (size, ""));

    /// <summary>Writes each scheme as a file with only the factors that it records, and returns the paths.</summary>
    public static string[] Write(Lives lives, Workspace workspace) =>
    [
        .. Enumerable.Range(0, lives.Count).GroupBy(lives.Column("scheme").Text).Select(rows =>
        {
            Covariate[] factors =
                [.. new[] { lives.Column("benefit"), lives.Column("area") }.Where(factor => !factor.IsBlank(rows.First()))];
            IEnumerable<string> lines = rows.Select(row => string.Join(',',
                [Words.Exact(lives.Entry[row]), Words.Exact(lives.Exit[row]), lives.Dead[row] ? "dead" : "alive",
                    .. factors.Select(factor => factor.Text(row))]));
            string header = string.Join(',', ["entry_age,exit_age,status", .. factors.Select(factor => factor.Name)]);
            return workspace.Write($"{rows.Key}.csv", string.Join('\n', lines.Prepend(header)));
        }),
    ];

    /// <summary>μ(exit)^died·exp(-∫μ) for μ = e^(level + slope·age), written out plainly.</summary>
    public static double Likelihood(Lives lives, int row, double level, double slope) =>
        (lives.Dead[row] ? Math.Exp(level + (slope * lives.Exit[row])) : 1) * Survival(level, slope, lives.Entry[row], lives.Exit[row]);

    public static double Survival(double level, double slope, double from, double to) =>
        Math.Exp(-Math.Exp(level) * (Math.Exp(slope * to) - Math.Exp(slope * from)) / slope);

    private static Lives Lives(int seed, Func<string, string, RandomStream, double> effect, (int Lives, string Records)[] schemes)
    {
        var random = new RandomStream(seed);
        double[] shares = [.. Cells.Select(cell => cell.Share)];
        var rows = schemes.Index().SelectMany(scheme => Enumerable.Range(0, scheme.Item.Lives).Select(_ =>
        {
            (string benefit, string area, double _) = Cells[random.NextIndex(shares)];
            double entry = 60 + (25 * random.NextDouble()), end = entry + 5 + (10 * random.NextDouble());
            double death = Math.Log(Math.Exp(Slope * entry)
                + (Slope * random.NextExponential() / Math.Exp(Intercept + effect(benefit, area, random)))) / Slope;
            return (Entry: entry, Exit: Math.Min(death, end), Died: death < end, Scheme: $"s{scheme.Index}", Size: 1 + random.NextDouble(),
                Benefit: scheme.Item.Records.Contains("benefit") ? benefit : null, Area: scheme.Item.Records.Contains("area") ? area : null,
                Sex: random.NextDouble() < 0.5 ? "F" : "M");
        })).ToArray();
        return Graunt.Data.Lives.FromAges(rows.Select(r => r.Entry), rows.Select(r => r.Exit), rows.Select(r => r.Died),
            new Factor("benefit", rows.Select(r => r.Benefit)), new Factor("area", rows.Select(r => r.Area)),
            new Factor("sex", rows.Select(r => r.Sex)),
            new Factor("scheme", rows.Select(r => r.Scheme)), new NumericCovariate("size", rows.Select(r => r.Size)));
    }
}
