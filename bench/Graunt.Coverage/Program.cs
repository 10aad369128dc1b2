using System.Globalization;
using Graunt.Data;
using Graunt.Inference;
using Graunt.Pooling;

// How often the 95% limits of 'fit pooled' cover the truth, over seeded replications of four simulated schemes.
// The one argument is the number of replications, 200 by default. The exit code is 1 if any coverage is outside 92% to 98%.
const double Intercept = -11.41, Slope = 0.109, High = -0.21, Years = 17;
double[] areas = [0, -0.22, -0.43], shares = [0.03, 0.13, 0.09, 0.19, 0.43, 0.13];
(int Lives, bool Benefit, bool Area)[] schemes = [(3748, true, false), (3748, false, true), (937, true, true), (10_308, false, false)];
double[] truth = [Intercept, Slope, High, areas[1], areas[2], .. shares];
int replications = args is [string count] ? int.Parse(count, CultureInfo.InvariantCulture) : 200;

Terms terms = Terms.Parse("benefit + area").WithReference("benefit", "Low");
(string Name, Estimate Estimate)[][] results = [.. Enumerable.Range(1, replications).Select(seed =>
{
    PooledFit fit = PooledSchemes.Fit(Simulate(new Random(seed)), terms);
    return fit.Parameters.Select(p => (p.Term, fit[p.Term]))
        .Concat(fit.Composition.Select(cell => ($"share of {cell.Levels}", cell.Share))).ToArray();
})];

double[] coverage =
    [.. truth.Select((value, i) => results.Average(row => row[i].Estimate.Lower <= value && value <= row[i].Estimate.Upper ? 1.0 : 0))];
Console.WriteLine($"{"",-32}{"truth",10}{"mean",10}{"deviation",10}{"mean se",10}{"coverage",10}");
for (int i = 0; i < truth.Length; i++)
{
    Estimate[] estimates = [.. results.Select(row => row[i].Estimate)];
    double mean = estimates.Average(e => e.Value);
    double deviation = Math.Sqrt(estimates.Sum(e => Math.Pow(e.Value - mean, 2)) / (replications - 1));
    double? error = estimates.Average(e => e.StandardError);
    Console.WriteLine($"{results[0][i].Name,-32}{truth[i],10:F4}{mean,10:F4}{deviation,10:F4}{error,10:F4}{coverage[i],10:P1}");
}
Console.WriteLine($"{"all",-72}{coverage.Average(),10:P1}");
return coverage.All(share => share is >= 0.92 and <= 0.98) ? 0 : 1;

Lives Simulate(Random random)
{
    var rows = schemes.SelectMany(scheme => Enumerable.Range(0, scheme.Lives).Select(_ =>
    {
        int cell = 0;
        for (double left = random.NextDouble(); cell < shares.Length - 1 && (left -= shares[cell]) > 0;) cell++;
        // Three lives in ten are retired when the study starts; the others join during it.
        (double entry, double watched) = random.NextDouble() < 0.3
            ? (90 - (30 * Math.Sqrt(random.NextDouble())), Years)
            : (60 + (6 * random.NextDouble()), Years * random.NextDouble());
        double level = Math.Exp(Intercept + (cell < 3 ? High : 0) + areas[cell % 3]);
        double death = Math.Log(Math.Exp(Slope * entry) - (Slope * Math.Log(1 - random.NextDouble()) / level)) / Slope;
        return (Entry: entry, Exit: Math.Clamp(death, entry, entry + watched), Died: death < entry + watched,
            Benefit: !scheme.Benefit ? null : cell < 3 ? "High" : "Low", Area: scheme.Area ? $"G{cell % 3}" : null);
    })).ToArray();
    return Lives.FromAges(rows.Select(r => r.Entry), rows.Select(r => r.Exit), rows.Select(r => r.Died),
        new Factor("benefit", rows.Select(r => r.Benefit)), new Factor("area", rows.Select(r => r.Area)));
}
