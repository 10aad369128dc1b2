using Graunt.Forecasting;
using Graunt.Forecasting.Fitting;
using static Graunt.Tests.Forecasting.Surfaces;

namespace Graunt.Tests.Forecasting;

public class LeeCarterFitTests
{
    [Theory]
    [InlineData(LeeCarterMethod.Poisson)]
    [InlineData(LeeCarterMethod.Svd)]
    public void Exact_rates_give_back_their_parameters(LeeCarterMethod method)
    {
        LeeCarterFit fit = Make(Classic).Fit(options: new() { Method = method });
        Assert.All(Enumerable.Range(0, Ages), x => Assert.Equal(A(x), fit[$"a[{60 + x}]"].Value, 1e-8));
        Assert.All(Enumerable.Range(0, Ages), x => Assert.Equal(B(x), fit[$"b[{60 + x}]"].Value, 1e-8));
        Assert.All(Enumerable.Range(0, Years), t => Assert.Equal(K[t], fit[$"k[{2000 + t}]"].Value, 1e-7));
        Assert.Equal(0, fit.Deviance, 1e-6);
    }

    // With 8 ages, 4 durations, 12 years and 19 cohorts, each count is the vectors' lengths less the constraints.
    [Theory]
    [InlineData("classic", 28 - 2, "Σ b = 1; Σ k = 0")]
    [InlineData("two-factor", 48 - 6, "Σ b = 1; Σ k = 0; Σ b·b2 = 0; Σ b2 = 1; Σ k2 = 0; Σ k·k2 = 0")]
    [InlineData("apc", 39 - 3, "Σ k = 0; Σ g = 0; g has no linear trend")]
    [InlineData("cbd", 24, "")]
    [InlineData("duration-shift", 32 - 3, "Σ c = 0; Σ b = 1; Σ k = 0")]
    [InlineData("duration-by-age", 52 - 2, "Σ b = 1; Σ k = 0")]
    [InlineData("duration-index", 44 - 3, "Σ b = 1; Σ k = 0; Σ h = 1")]
    [InlineData("duration-trend", 56 - 3, "Σ b = 1; Σ h = 1; Σ k = 0")]
    [InlineData("age:duration + age*duration:year", 88 - 5, "Σ b = 1; Σ k = 0 at each duration")]
    [InlineData("age:year + duration:year", 144 - 12, "Σ k2 = 0 at each year")]
    [InlineData("age + year + age*year", 40 - 4, "Σ k = 0; Σ b = 0; Σ b² = 1, starting positive; Σ k2 = 0")]
    [InlineData("year + linear(age)*year + quadratic(age)*year + cohort", 55 - 3,
        "Σ g = 0; g has no linear trend; g has no quadratic trend")]
    public void Constraints_make_the_parameters_the_same_from_every_start(string structure, int free, string constraints)
    {
        Cells cells = Make(TwoIndices, Durations, seed: 1);
        LeeCarterFit fit = cells.Fit(structure);
        Assert.Equal((free, constraints), (fit.FreeParameters, string.Join("; ", fit.Constraints)));

        (Predictor predictor, CellGrid sums) = (fit.Solution.Predictor, fit.Solution.Cells);
        Summit[] summits = [.. Enumerable.Range(10, 4)
            .Select(start => new PoissonClimb(predictor, predictor.Pick(sums.Deaths), predictor.Pick(sums.Baseline))
            .FromStart(start, Run))];
        Summit[] agreeing = [.. summits.Where(summit => summit.Deviance < summits.Min(other => other.Deviance) + 1e-4)];
        Assert.InRange(agreeing.Length, 3, 4);
        foreach (Summit summit in agreeing)
        {
            new Constraints(predictor).Impose(summit.Theta);
            Assert.All(summit.Theta.Zip(fit.Solution.Theta),
                pair => Assert.Equal(pair.Second, pair.First, 1e-4 * (1 + Math.Abs(pair.Second))));
        }
    }

    [Fact]
    public void The_stated_constraints_hold()
    {
        LeeCarterFit two = Make(Classic, seed: 2).Fit("two-factor"), apc = Make(Classic, seed: 2).Fit("apc");
        double[] zeros =
        [
            two.Vector("b").Sum() - 1, two.Vector("b2").Sum() - 1, two.Vector("k").Sum(), two.Vector("k2").Sum(),
            two.Vector("b").Zip(two.Vector("b2"), (p, q) => p * q).Sum(), two.Vector("k").Zip(two.Vector("k2"), (p, q) => p * q).Sum(),
            apc.Vector("k").Sum(), apc.Vector("g").Sum(), apc.Vector("g").Select((g, cohort) => g * cohort).Sum(),
        ];
        Assert.All(zeros, zero => Assert.Equal(0, zero, 1e-8));
    }

    [Fact]
    public void Two_products_whose_multipliers_are_nearly_flat_reach_a_maximum_from_a_single_start()
    {
        // A climb may meet the maximum from the wrong side of flat, where the two indices grow and cancel.
        static double Rate(int x, int d, int t) => A(x) + C(d) + (K[t] / 8);
        for (int seed = 1; seed <= 12; seed++)
        {
            Cells cells = Make(Rate, Durations, exposure: 2000, seed: seed);
            Assert.True(cells.Fit("duration-index", new() { Starts = 1 }).Deviance < cells.Fit("age + duration + year").Deviance);
        }
    }

    [Fact]
    public void Draws_of_two_indices_that_nearly_cancel_keep_close_to_the_fitted_rates()
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            // With over 40 deaths in this cell alone, its log rate has a standard error below 0.16.
            Basis basis = Make((x, d, t) => A(x) + C(d) + (K[t] / 8), Durations, exposure: 2000, seed: seed)
                .Fit("duration-index", new() { Starts = 1 }).Basis;
            double fitted = basis.Rate(63, duration: 0, year: 2011);
            double meanSquare = Enumerable.Range(0, 50)
                .Average(draw => Math.Pow(Math.Log(basis.Draw(1, draw).Rate(63, duration: 0, year: 2011) / fitted), 2));
            Assert.InRange(Math.Sqrt(meanSquare), 0.01, 0.16);
        }
    }

    [Fact]
    public void A_structure_that_drops_out_of_a_ranking_is_named_in_a_warning()
    {
        Cells thin = Make(Classic, exposure: 25, seed: 3);

        LeeCarterFit fit = LeeCarter.FitBest(thin, [Structure.Parse("two-factor"), Structure.Parse("age + year")], null, Run);

        Assert.Contains("age*year", fit.Warnings.Single(warning => warning.Code == "structure-left-out").Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_additive_model_on_equal_exposure_is_row_total_times_column_total_over_the_whole()
    {
        LeeCarterFit fit = Make(Classic, exposure: 300, seed: 3).Fit("age + year");
        var cells = fit.Residuals.ToArray();
        Assert.Contains(cells, cell => cell.Residual.Deaths == 0);
        Assert.All(cells, cell => Assert.Equal(
            cells.Where(c => c.Age == cell.Age).Sum(c => c.Residual.Deaths)
            * cells.Where(c => c.Year == cell.Year).Sum(c => c.Residual.Deaths)
            / cells.Sum(c => c.Residual.Deaths), cell.Residual.Expected, 1e-7));
    }

    [Fact]
    public void The_observed_information_is_the_derivative_of_the_score()
    {
        LeeCarterFit fit = Make(Shifted, Durations, seed: 4).Fit("duration-trend");
        (Predictor predictor, double[] theta) = (fit.Solution.Predictor, fit.Solution.Theta);
        double[] deaths = predictor.Pick(fit.Solution.Cells.Deaths);
        var random = new RandomStream(5);
        double[] right = Array.ConvertAll(theta, _ => random.NextNormal());

        const double Damping = 0.01, Step = 1e-4;
        var information = new Information(predictor, predictor.Pattern, theta, Expected(theta), Residuals(theta), Damping);
        double[] move = information.Solve(right), up = Score(Step), down = Score(-Step);
        for (int i = 0; i < theta.Length; i++)
        {
            double added = information.Diagonal[predictor.Pattern.Place[i]] * Damping / (1 + Damping);
            Assert.Equal(right[i], ((down[i] - up[i]) / (2 * Step)) + (added * move[i]), 1e-4);
        }

        double[] Expected(double[] at) => [.. predictor.LogRates(at).Select(log => 1e5 * Math.Exp(log))];
        double[] Residuals(double[] at) => [.. deaths.Zip(Expected(at), (actual, expected) => actual - expected)];
        double[] Score(double length)
        {
            double[] at = [.. theta.Zip(move, (value, change) => value + (length * change))];
            return new Information(predictor, predictor.Pattern, at, predictor.Ones).Score(Residuals(at));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Limits_cover_the_truth_with_or_without_overdispersion(double dispersion)
    {
        LeeCarterFit[] fits = [.. Enumerable.Range(0, 100).Select(seed => Make(Classic, seed: seed, dispersion: dispersion).Fit())];
        (string Term, double Truth)[] checks = [("a[60]", A(0)), ("b[61]", B(1)), ("b[67]", B(7)), ("k[2000]", K[0]), ("k[2007]", K[7])];
        double covered = fits.Average(fit =>
            checks.Average(check => fit[check.Term].Lower < check.Truth && check.Truth < fit[check.Term].Upper ? 1 : 0));
        Assert.InRange(covered, 0.92, 0.98);
        Assert.Equal(dispersion, fits.Average(fit => fit.Dispersion!.Value), 0.06 * dispersion);
        Assert.InRange(fits.Count(fit => fit.Codes().Contains("overdispersion")), dispersion > 1 ? 100 : 0, dispersion > 1 ? 100 : 3);
    }

    [Theory]
    [InlineData("duration-index", LeeCarterMethod.Poisson)]
    [InlineData("classic", LeeCarterMethod.Svd)]
    public void Normal_draws_agree_with_the_bootstrap(string structure, LeeCarterMethod method)
    {
        Cells cells = Make(TwoIndices, Durations, exposure: 3000, seed: 6);
        double[] normal = LogRates(0), refitted = LogRates(400);
        Assert.Equal(1, Deviation(normal) / Deviation(refitted), 0.12);
        Assert.Equal(refitted.Average(), normal.Average(), 0.2 * Deviation(refitted));

        double[] LogRates(int samples)
        {
            Basis basis = cells.Fit(structure, new() { Method = method, BootstrapSamples = samples }).Basis;
            return [.. Enumerable.Range(0, 400).Select(draw => Math.Log(basis.Draw(1, draw).Rate(67.5, duration: 3, year: 2011)))];
        }
    }

    [Fact]
    public void Cells_without_exposure_are_left_out_and_counted()
    {
        Cells some = Make(Classic, keep: (x, _, t) => (x, t) is not ((2, 3) or (5, 0)));
        LeeCarterFit fit = Cells.From([.. some.Ages, 62], [.. some.Deaths, 0], [.. some.Exposure, 0], years: [.. some.Years, 2003]).Fit();
        Assert.Equal((2L, 94), (fit.EmptyCells, fit.Residuals.Count()));
        Assert.Equal(Classic(2, 0, 3), Math.Log(fit.Basis.Rate(62, year: 2003)), 1e-8);
    }

    [Fact]
    public void An_age_without_deaths_has_no_estimate_and_takes_its_neighbours_rates()
    {
        LeeCarterFit fit = Make((x, d, t) => x == 3 ? double.NegativeInfinity : Classic(x, d, t)).Fit();
        Assert.Contains("a[63]", fit.Warnings.Single(warning => warning.Code == "no-deaths").Message);
        Assert.Throws<InputException>(() => fit["a[63]"]);
        Assert.Equal(26, fit.FreeParameters);
        Assert.Equal(0, fit.Deviance, 1e-6);
        Assert.Equal(Classic(3, 0, 5), Math.Log(fit.Basis.Rate(63, year: 2005)), 1e-8);
    }

    [Fact]
    public void An_age_seen_in_one_year_is_flagged_and_counts_as_one_parameter()
    {
        LeeCarterFit fit = Make(Classic, seed: 7, keep: (x, _, t) => x < 7 || t == 2).Fit();
        Assert.Equal(25, fit.FreeParameters);
        Assert.Contains("weak-identification", fit.Codes());
    }

    [Fact]
    public void Rates_without_any_trend_are_fitted_without_a_stray_number()
    {
        LeeCarterFit fit = Make((x, _, _) => A(x)).Fit();
        Assert.Equal(A(2), Math.Log(fit.Forecast(execution: Run).Basis.Rate(62, year: 2030)), 1e-6);
        Assert.All(fit.Parameters, p => Assert.True(double.IsFinite(p.Estimate!.Value.Value)));
    }

    [Fact]
    public void Data_too_thin_for_a_product_fails_and_names_the_ages() =>
        Assert.Contains("to zero at age 6", Assert.Throws<FitException>(() => Make(Classic, exposure: 25, seed: 8).Fit()).Message);

    [Fact]
    public void Svd_explains_a_zero_rate_and_fits_only_the_classic_structure()
    {
        var svd = new LeeCarterOptions { Method = LeeCarterMethod.Svd };
        Cells cells = Make((x, d, t) => (x, t) == (1, 4) ? double.NegativeInfinity : Classic(x, d, t));
        string message = Assert.Throws<InputException>(() => cells.Fit(options: svd)).Message;
        Assert.Matches("(?s)age 61 in 2004 has zero deaths.*--method poisson", message);
        Assert.Contains("only the classic", Assert.Throws<InputException>(() => Make(Classic).Fit("apc", svd)).Message);
    }

    [Fact]
    public void The_true_structure_ranks_first_by_bic_and_ignoring_duration_ranks_last_both_ways()
    {
        string[] names = ["classic", "duration-by-age", "duration-shift"];
        LeeCarterFit best = LeeCarter.FitBest(Make(Shifted, Durations, seed: 9), names.Select(Structure.Parse), execution: Run);
        Assert.Equal(["age + duration + age*year", "age:duration + age*year", "age + age*year"],
            best.Ranking.Select(r => r.Structure.ToString()));
        Assert.Equal(best.Criteria!.Bic, best.Ranking[0].Criteria!.Bic);
        Assert.True(best.Ranking[2].BackTestDeviance > 50 * best.Ranking[0].BackTestDeviance);
    }

    [Fact]
    public void The_back_test_sees_nothing_of_the_years_it_holds_out()
    {
        LeeCarterFit fit = Make((x, _, t) => A(x) - (B(x) * t) + (t >= 9 ? Math.Log(1.25) : 0)).Fit(options: new() { BackTest = 3 });
        Assert.Equal(1.25, fit.Ranking.Single().BackTestActualOverExpected!.Value, 1e-7);
    }

    [Fact]
    public void Lives_give_the_same_fit_as_their_cells()
    {
        Lives lives = Graunt.Simulation.Simulating.Simulate(RateTable.FromRates(60, Enumerable.Repeat(0.2, 30)),
            Lives.FromDates(Enumerable.Range(0, 4000).Select(i => new DateOnly(1935, 1, 1).AddDays(i % 1500)),
                Enumerable.Repeat(new DateOnly(2000, 1, 1), 4000), Enumerable.Repeat(new DateOnly(2005, 1, 1), 4000), new bool[4000]), Run);
        Cells cells = Graunt.Experience.ExposureStudy.ToCells(lives, "age", "year");
        Assert.Equal(cells.Fit("age + year").Deviance, lives.Fit("age + year").Deviance, 1e-8);
    }

    [Fact]
    public void Threads_change_nothing()
    {
        Cells cells = Make(TwoIndices, Durations, seed: 10);
        Assert.Equal(Forecast(1), Forecast(4));

        IReadOnlyList<ForecastRate> Forecast(int threads) =>
            LeeCarter.Fit(cells, Structure.Parse("duration-index"), new() { BootstrapSamples = 20 }, Run with { Threads = threads })
                .Forecast(new() { Horizon = 2, Draws = 200 }, Run with { Threads = threads }).Rates;
    }
}
