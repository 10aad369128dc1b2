using Graunt.Graduation;
using Graunt.IO;
using MathNet.Numerics.Distributions;

namespace Graunt.Tests.Graduation;

public class SplineTests
{
    private static readonly Cells Scheme = CellsFile.Read(Workspace.Example("uk-scheme.csv"));

    // From a penalised Poisson regression in R, checked against mgcv.
    [Theory]
    [InlineData(1, 24.51337142, 6.560456007, 0.3091438501)]
    [InlineData(2, 26.4568706, 6.110751516, 0.8741630561)]
    [InlineData(3, 25.56685162, 5.895011766, 0.2172921947)]
    public void ThePensionSchemeMatchesR(int order, double deviance, double parameters, double rateAt115)
    {
        SplineFit fit = Fit(Scheme, new() { Age = new() { Order = order, Lambda = 20 }, ExtendTo = 120 });
        Assert.Equal(deviance, fit.Deviance, 1e-5);
        Assert.Equal(parameters, fit.EffectiveParameters, 1e-5);
        Assert.Equal(rateAt115, fit.Basis.Rate(115.7), 1e-5);
        Assert.Equal(order == 3, fit.Warnings.Any(warning => warning.Code == "implausible-extension"));
    }

    [Theory]
    [InlineData(false, 1e-2)]
    [InlineData(false, 1e9)]
    [InlineData(true, 100)]
    public void APenaltyOfOrderTwoLeavesGompertzRatesAloneAndExtendsThem(bool whittaker, double lambda)
    {
        SplineFit fit = Fit(Expected(Gompertz), new() { Age = new() { Lambda = lambda }, Whittaker = whittaker, ExtendTo = 110 });
        Assert.All(fit.Rates, cell => Assert.Equal(1, cell.Rate.Value / Gompertz(cell.Age), 1e-5));
    }

    [Fact]
    public void WhittakerHendersonRunsFromTheCrudeRatesToOneOverallRate()
    {
        Cells cells = Cells.From([60, 61, 62], [4, 9, 25], [100, 100, 200]);
        SplineFit crude = Fit(cells, new() { Whittaker = true, Age = new() { Order = 1, Lambda = 0 } });
        Assert.Equal([0.04, 0.09, 0.125], crude.Rates.Select(cell => Math.Round(cell.Rate.Value, 7)));
        Assert.Equal(0.09 / 3, crude.Rates[1].Rate.StandardError!.Value, 1e-7);
        Assert.Equal(3, crude.EffectiveParameters, 1e-9);

        SplineFit level = Fit(cells, new() { Whittaker = true, Age = new() { Order = 1, Lambda = 1e9 } });
        Assert.All(level.Rates, cell => Assert.Equal(38.0 / 400, cell.Rate.Value, 1e-7));
        Assert.Equal(1, level.EffectiveParameters, 1e-5);
    }

    [Fact]
    public void ASurfaceKeepsTheTotalDeathsAndTheirMeanAgeAndDuration()
    {
        SplineFit fit = Fit(Surface(), new() { Duration = new() });
        foreach (Func<GraduatedRate, double> moment in new Func<GraduatedRate,
            double>[] { _ => 1, cell => cell.Age, cell => cell.Duration!.Value })
            Assert.Equal(0, fit.Rates.Sum(cell => moment(cell) * (cell.Experience.Deaths - cell.Experience.Expected)), 0.01);
    }

    [Fact]
    public void ASurfaceWithoutSmoothingAcrossIsACurveForEachColumn()
    {
        Cells cells = Surface();
        SplineFit whole = Fit(cells, new() { Whittaker = true, Age = new() { Lambda = 300 }, Duration = new() { Lambda = 0 } });
        SplineFit third = Fit(cells.Take(Rows.Where(cells.Count, row => cells.Duration![row] == 2)),
            new() { Whittaker = true, Age = new() { Lambda = 300 } });
        Assert.All(whole.Rates.Where(cell => cell.Duration == 2).Zip(third.Rates), pair =>
        {
            Assert.Equal(pair.Second.Rate.Value, pair.First.Rate.Value, 1e-7);
            Assert.Equal(pair.Second.Rate.Upper!.Value, pair.First.Rate.Upper!.Value, 1e-7);
        });
    }

    [Fact]
    public void ALifeCrossesTheCellsOfASurfaceAndStaysInItsLastDuration()
    {
        SplineFit fit = Fit(Surface(), new() { Age = new() { Lambda = 10 }, Duration = new() { Lambda = 1 }, LastDuration = 3 });
        Hazard life = fit.Basis.Follow(Profile.Empty, fit.Basis.Start(70.5, duration: 0.75));
        Assert.Equal((0.25 * Rate(70, 0)) + (0.25 * Rate(70, 1)) + (0.5 * Rate(71, 1)), life.Cumulative(70.5, 71.5), 1e-12);
        Assert.Equal(Rate(80, 3), life.Rate(80.2));
        Assert.Equal(Surface().TotalDeaths, fit.Rates.Sum(cell => cell.Experience.Deaths));

        double Rate(int age, int duration) => fit.Rates.Single(cell => cell.Age == age && cell.Duration == duration).Rate.Value;
    }

    [Theory]
    [InlineData(SmoothingCriterion.Bic)]
    [InlineData(SmoothingCriterion.Aic)]
    public void NoOtherLambdaHasALowerCriterion(SmoothingCriterion criterion)
    {
        double best = Score(Fit(Scheme, new() { Criterion = criterion }));
        Assert.All(Enumerable.Range(-4, 24),
            half => Assert.True(Score(Fit(Scheme, new() { Age = new() { Lambda = Math.Pow(10, half / 2.0) } })) > best - 1e-4));

        double Score(SplineFit fit) => criterion == SmoothingCriterion.Bic ? fit.Criteria!.Bic : fit.Criteria!.Aic;
    }

    // The figures that bench/graduation/mgcv.R prints for this file.
    [Fact]
    public void RemlChoosesTheSmoothingThatMgcvDoes()
    {
        SplineFit fit = Fit(Scheme, new() { Criterion = SmoothingCriterion.Reml });
        Assert.Equal(1, fit.Smoothing[0].Lambda / 59.714, 0.02);
    }

    [Fact]
    public void CountingEveryLifeThreeTimesChangesNothingOnceOverdispersionIsAllowedFor()
    {
        Cells cells = Sample(Wavy, 3), doubled = Scaled(cells, 2), sixfold = Scaled(cells, 6);
        SplineFit first = Fit(doubled, new() { Overdispersion = true }), second = Fit(sixfold, new() { Overdispersion = true });
        Assert.Equal(3, second.Dispersion!.Value / first.Dispersion!.Value, 0.02);
        Assert.All(first.Rates.Zip(second.Rates),
            pair => Assert.Equal(1, pair.First.Rate.Upper!.Value / pair.Second.Rate.Upper!.Value, 2e-3));
        Assert.Contains(Fit(sixfold, new()).Warnings, warning => warning.Code == "overdispersion");

        static Cells Scaled(Cells cells, double by) =>
            Cells.From(cells.Age, cells.Dead.Select(d => d * by), cells.Exposed.Select(e => e * by));
    }

    [Fact]
    public void BandsCoverASimulatedTruthAboutNineteenTimesInTwenty()
    {
        double covered = Enumerable.Range(1, 60)
            .SelectMany(seed => Fit(Sample(Wavy, seed), new() { Criterion = SmoothingCriterion.Reml }).Rates)
            .Average(cell => cell.Rate.Lower < Wavy(cell.Age) && Wavy(cell.Age) < cell.Rate.Upper ? 1 : 0);
        Assert.InRange(covered, 0.92, 0.99);
    }

    [Fact]
    public void AgesWithTooFewDeathsHaveNoSayButStillGetARate()
    {
        SplineFit fit = Fit(Scheme, new() { MinimumDeaths = 10 });
        SplineFit cut = Fit(Scheme.Take(Rows.Where(Scheme.Count, row => Scheme.Dead[row] >= 10)), new() { ExtendTo = fit.Rates[^1].Age });
        Assert.All(fit.Rates.Zip(cut.Rates), pair => Assert.Equal(pair.Second.Rate.Value, pair.First.Rate.Value, 1e-9));
        Assert.Contains(fit.Warnings,
            warning => warning.Code == "ages-left-out" && warning.Message.Contains("ages 97-103", StringComparison.Ordinal));
        Assert.NotEqual(Scheme.Fingerprint, fit.Criteria!.Data);
    }

    [Fact]
    public void ClosingRecoversABrassTableBeyondTheData()
    {
        RateTable standard = RateTable.FromRates(40, Enumerable.Range(40, 75).Select(Standard));
        SplineFit fit = Fit(Expected(Truth), new() { Age = new() { Lambda = 0.01 }, Standard = standard });
        Assert.Equal(new WholeRange(75, 89), fit.CloseAges);
        Assert.Equal(114, fit.Rates[^1].Age);
        Assert.All(fit.Rates, cell => Assert.Equal(1, cell.Rate.Value / Truth(cell.Age), 1e-3));

        static double Standard(int age) => CarePortfolio.Logistic(0.9, 0.12, 101, age);
        static double Truth(int age) => Math.Log(1 + (Math.Exp(-0.3) * Math.Pow(Math.Exp(Standard(age)) - 1, 1.1)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DrawsSpreadAsTheBandsSay(bool closed)
    {
        RateTable standard = RateTable.FromRates(60, Enumerable.Range(60, 60).Select(Gompertz));
        SplineFit fit = Fit(Scheme, new() { ExtendTo = 110, Standard = closed ? standard : null });
        foreach (GraduatedRate cell in fit.Rates.Where(cell => cell.Age is 62 or 90 or 108))
        {
            double[] logs = [.. Enumerable.Range(0, 1000).Select(draw => Math.Log(fit.Basis.Draw(1, draw).Rate(cell.Age)))];
            Assert.Equal(1, Estimate.FromDraws(0, logs).StandardError!.Value / (cell.Rate.StandardError!.Value / cell.Rate.Value), 0.07);
        }
    }

    [Fact]
    public void LivesGiveTheFitOfTheirCells()
    {
        Lives lives = LivesFile.Read(Workspace.Example("simulated-members.csv"));
        var options = new SplineOptions { Age = new() { Lambda = 10 }, Year = new() { Lambda = 10 } };
        SplineFit direct = Fit(lives, options), split = Fit(Graunt.Experience.ExposureStudy.ToCells(lives, "age", "year", "sex"), options);
        Assert.Equal(split.Criteria!.LogLikelihood, direct.Criteria!.LogLikelihood, 1e-6);
        Assert.Equal(split.Basis.Rate(75, year: 2015), direct.Basis.Rate(75, year: 2015), 1e-10);
    }

    [Fact]
    public void TheThreadsDoNotChangeTheChosenSurface()
    {
        var options = new SplineOptions { Duration = new(), Criterion = SmoothingCriterion.Reml };
        Assert.Equal(PSpline.Fit(Surface(), options, new() { Threads = 1 }).Rates,
            PSpline.Fit(Surface(), options, new() { Threads = 4 }).Rates);
    }

    [Fact]
    public void RatesThatStopEarlyAreWarnedOf()
    {
        Assert.Contains(Fit(Expected(Gompertz), new()).Warnings, warning => warning.Code == "early-end");
        Assert.DoesNotContain(Fit(Expected(Gompertz), new() { ExtendTo = 119 }).Warnings, warning => warning.Code == "early-end");
    }

    [Fact]
    public void WhatCannotBeFittedIsRefusedWithTheWayOut()
    {
        Assert.Contains("only 1 age",
            Assert.Throws<InputException>(() => Fit(Cells.From([60, 61, 62], [0, 0, 3], [9, 9, 9]), new())).Message);
        Assert.Contains("Row 2", Assert.Throws<InputException>(() => Fit(Cells.From([60, 61.5, 62], [1, 2, 3], [9, 9, 9]), new())).Message);
        Assert.Contains("--ages", Assert.Throws<InputException>(() => Fit(Scheme, new() { ExtendTo = 90 })).Message);
        Assert.Contains("Raise --lambda",
            Assert.Throws<FitException>(() => Fit(Scheme, new() { Age = new() { Lambda = 0 }, ExtendTo = 119 })).Message);
    }

    [Fact]
    public void ABandedFactorAgreesWithADenseOne()
    {
        var random = new RandomStream(4);
        var band = new BandMatrix(12, 3);
        for (int i = 0; i < 12; i++)
        {
            for (int j = band.FirstColumn(i); j <= i; j++) band[i, j] = random.NextDouble() + (i == j ? 6 : 0);
        }
        var dense = new Matrix(12, 12);
        band.AddTo(dense, 0);
        (BandCholesky banded, Cholesky full) = (BandCholesky.Of(band)!, Cholesky.Of(dense)!);
        (BandMatrix inBand, Matrix inverse) = (banded.InverseInBand(), full.Inverse());
        Assert.Equal(full.LogDeterminant, banded.LogDeterminant, 1e-12);
        Assert.Equal(full.Solve(dense.Diagonal()), banded.Solve(dense.Diagonal()), (a, b) => Math.Abs(a - b) < 1e-12);
        for (int i = 0; i < 12; i++)
        {
            for (int j = band.FirstColumn(i); j <= i; j++) Assert.Equal(inverse[i, j], inBand[i, j], 1e-12);
        }
    }

    private static SplineFit Fit(MortalityData data, SplineOptions options) => PSpline.Fit(data, options, new Execution { Threads = 1 });

    private static double Gompertz(int age) => Math.Exp(-11 + (0.1 * age));

    private static double Wavy(int age) => Gompertz(age) * Math.Exp(0.2 * Math.Sin(age / 4.0));

    private static Cells Expected(Func<int, double> rate) => Cohort(age => 5000 * rate(age));

    private static Cells Sample(Func<int, double> rate, int seed)
    {
        var random = new RandomStream(seed);
        return Cohort(age => Poisson.Sample(random, 5000 * rate(age)));
    }

    private static Cells Cohort(Func<int, double> deaths)
    {
        int[] ages = [.. Enumerable.Range(55, 35)];
        return Cells.From(ages.Select(age => (double)age), ages.Select(deaths), ages.Select(_ => 5000.0));
    }

    private static Cells Surface()
    {
        var random = new RandomStream(2);
        (int Age, int Duration)[] grid =
            [.. Enumerable.Range(65, 25).SelectMany(age => Enumerable.Range(0, 6).Select(duration => (age, duration)))];
        return Cells.From(grid.Select(cell => (double)cell.Age),
            grid.Select(cell => (double)Poisson.Sample(random, 400 * Gompertz(cell.Age) * (1 + (3 * Math.Exp(-cell.Duration))))),
            grid.Select(_ => 400.0), durations: grid.Select(cell => (double)cell.Duration));
    }
}
