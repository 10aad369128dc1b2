using Graunt.Graduation;
using MathNet.Numerics.Distributions;

namespace Graunt.Tests.Graduation;

/// <summary>A care portfolio with known forces, carried from age 50 by the care paper's yearly rule and observed up to an age.</summary>
internal sealed record CarePortfolio
{
    public const int FirstAge = 50, LastAge = 119;

    public Func<int, double> Active { get; init; } = age => Logistic(0.6, 0.105, 107, age);

    public Func<int, double> Disabled { get; init; } = age => 0.16 + Logistic(0.65, 0.13, 103, age);

    public Func<int, double> Incidence { get; init; } = age => Logistic(0.45, 0.16, 99, age);

    public double Recovery { get; init; }

    /// <summary>
    /// Disabled mortality in the first year after onset, as a multiple of that later. Cells have durations unless it is null.
    /// </summary>
    public double? FirstYear { get; init; }

    public double Lives { get; init; } = 60_000;

    public int LastObserved { get; init; } = 85;

    public static int[] Ages { get; } = [.. Enumerable.Range(FirstAge, LastAge - FirstAge + 1)];

    public static double Logistic(double top, double slope, double middle, double age) => top / (1 + Math.Exp(-slope * (age - middle)));

    /// <summary>The options that give the true general mortality, incidence and recovery, with the smoothing fixed.</summary>
    public CoherentOptions Options(double? weight) => new()
    {
        General = RateTable.FromRates(FirstAge,
            Rows().GroupBy(r => r.Age).Select(age => age.Sum(r => r.Lives * r.Rate) / age.Sum(r => r.Lives))),
        Incidence = RateTable.FromRates(FirstAge, Ages.Select(Incidence)),
        Recovery = Recovery > 0 ? RateTable.FromRates(FirstAge, Ages.Select(_ => Recovery)) : null,
        Weight = weight,
        Active = new() { Lambda = 50 },
        Disabled = new() { Lambda = 50 },
        Duration = FirstYear is null ? null : new() { Lambda = 0.1 },
        ProjectFrom = Math.Min(80, LastObserved),
    };

    /// <summary>Cells with Poisson deaths and onsets, or with exactly the expected numbers if there is no seed.</summary>
    public Cells Cells(long? seed = 1)
    {
        var random = new RandomStream(seed ?? 0);
        Row[] rows = [.. Rows().Where(row => row.Age <= LastObserved)];
        double[] deaths = [.. rows.Select(row => Count(row.Lives * row.Rate))];
        Covariate[] columns =
        [
            new Factor("state", rows.Select(row => row.State)),
            new NumericCovariate("onsets", rows.Select(row => row.State == "active" ? Count(row.Lives * Incidence(row.Age)) : 0)),
        ];
        return Graunt.Data.Cells.From(rows.Select(row => (double)row.Age), deaths, rows.Select(row => row.Lives), columns,
            durations: FirstYear is null ? null : rows.Select(row => (double)row.Duration));

        double Count(double mean) => seed is null ? mean : Poisson.Sample(random, mean);
    }

    public CoherentFit Fit(CoherentOptions options, long? seed = 1) =>
        CoherentGraduation.Fit(CareExperience.FromCells(Cells(seed)), options,
            new Execution { Cancellation = TestContext.Current.CancellationToken });

    public IEnumerable<Row> Rows()
    {
        double active = Lives;
        double[] disabled = [.. Enumerable.Repeat(Lives / 4000, 4)];
        foreach (int age in Ages)
        {
            double[] rates = [.. disabled.Select((_, duration) => Disabled(age) * (duration == 0 ? FirstYear ?? 1 : 1))];
            yield return new Row(age, "active", 0, active, Active(age));
            for (int duration = 0; duration < 4; duration++)
                yield return new Row(age, "disabled", duration, disabled[duration], rates[duration]);

            double leaving = Active(age) + Incidence(age), claims = active * (1 - Math.Exp(-leaving)) * Incidence(age) / leaving;
            double[] staying = [.. disabled.Select((lives, duration) => lives * Math.Exp(-rates[duration] - Recovery))];
            active = (active * Math.Exp(-leaving))
                + disabled.Select((lives, d) => (lives - staying[d]) * Recovery / (Recovery + rates[d])).Sum();
            disabled = [claims, staying[0], staying[1], staying[2] + staying[3]];
        }
    }

    internal sealed record Row(int Age, string State, int Duration, double Lives, double Rate);
}
