using Graunt.MultiState;
using static Graunt.Tests.MultiState.SimulatedVisits;

namespace Graunt.Tests.MultiState;

public sealed class MultiStateFitTests
{
    private static readonly MultiStateOptions FromSixty = new() { StartAge = 60 };
    private static readonly Lazy<MultiStateFit> Recovered = new(() => IllnessDeath.Fit(Panel(1500, 3, missed: 0.15), FromSixty, Usual));

    private static Execution Usual => new() { Cancellation = TestContext.Current.CancellationToken };

    [Fact]
    public void The_simulated_truth_is_recovered_through_missed_visits()
    {
        MultiStateFit fit = Recovered.Value;

        Assert.All(Truth, truth => Assert.InRange((fit[truth.Term].Value - truth.Value) / fit[truth.Term].StandardError!.Value, -3, 3));
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("b")]
    public void A_level_that_never_makes_a_move_keeps_an_intensity_of_zero_in_every_draw(string reference)
    {
        Visits visits = Visits.FromAges(["1", "1", "2", "2", "3", "3"], [60, 64, 60, 66, 60, 70],
            ["well", "dead", "well", "dead", "well", "well"], new Factor("group", ["a", "a", "a", "a", "b", "b"]));

        MultiStateFit fit = Model("well,dead,constant")
            .Fit(visits, new() { Terms = Terms.Parse("group").WithReference("group", reference) }, Usual);

        Estimate others = fit.Basis.Intensity("well", "dead", 60, new Profile(("group", "a")));
        Assert.Equal(0.2, others.Value, 1e-5);
        Assert.Equal(0.2 / Math.Sqrt(2), others.StandardError!.Value, 1e-4);
        Assert.All(Enumerable.Range(0, 20), draw => Assert.InRange(fit.Basis.Draw(1, draw).Rate(60, new Profile(("group", "b"))), 0, 1e-6));
        Assert.Null(fit.Parameters[1].Estimate);
        Assert.Contains("well->dead:group=", Assert.Single(fit.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_range_of_ages_starts_each_life_at_a_known_state_and_ends_it_alive()
    {
        MultiStateModel model = Model("well,ill,constant", "ill,dead,constant");
        string[] inside = ["1 62 well", "1 65 ill", "1 68 dead", "2 63 well", "2 66 well", "3 64 ill"];
        Visits all = Rows([.. inside, "1 55 well", "2 58 well", "2 61 alive", "2 75 ill", "3 72 dead", "4 50 ill", "4 65 dead", "5 71 ill",
            "5 80 dead"]);

        MultiStateFit fit = model.Fit(all, new() { Ages = new WholeRange(60, 69) }, Usual);

        Assert.Equal(model.Fit(Rows([.. inside, "2 70 alive", "3 70 alive"]), null, Usual).Parameters, fit.Parameters);
        Assert.Empty(fit.Warnings.Select(warning => warning.Code).Except(["no-evidence"]));
        Assert.Throws<InputException>(() => model.Fit(all, new() { Ages = new WholeRange(60, 69), Undated = ["dead"] }, Usual));
        Assert.Throws<InputException>(() => model.Fit(all, new() { Ages = new WholeRange(60, 69), StartAge = 50 }, Usual));
    }

    [Fact]
    public void Dated_moves_in_a_range_of_ages_give_its_occurrences_over_its_exposure()
    {
        Visits visits = Rows("1 50 well", "1 62 ill", "1 68 dead", "2 40 well", "2 55 ill", "2 80 dead", "3 50 well", "3 58 alive",
            "3 75 ill", "4 50 ill", "4 59 dead");

        MarkovBasis basis = Model("well,ill,constant", "ill,dead,constant")
            .Fit(visits, new() { Dated = ["all"], Ages = new WholeRange(60, 69) }, Usual).Basis;

        Assert.Equal(1 / 12.0, basis.Intensity("well", "ill", 65).Value, 1e-5);
        Assert.Equal(1 / 16.0, basis.Intensity("ill", "dead", 65).Value, 1e-5);
    }

    [Fact]
    public void Further_starts_that_agree_change_nothing()
    {
        Visits visits = Panel(200, 6);

        MultiStateFit several = Constant.Fit(visits, new() { Starts = 4 }, Usual);

        Assert.Equal(Constant.Fit(visits, null, Usual).Parameters, several.Parameters);
        Assert.Empty(several.Warnings);
    }

    [Fact]
    public void Fitted_survival_is_the_models_own_and_follows_Kaplan_Meier()
    {
        MultiStateFit fit = Recovered.Value;
        SurvivalComparison last = fit.Survival[^1];

        Assert.Equal(fit.Basis.Project(new() { Ages = [last.Age] }, Usual).Aggregate[0].Survival.Value, last.Fitted, 1e-7);
        Assert.InRange(last.Fitted, last.KaplanMeier.Lower!.Value, last.KaplanMeier.Upper!.Value);
    }

    [Fact]
    public void Limits_by_the_delta_method_agree_with_draws()
    {
        MarkovBasis basis = Recovered.Value.Basis;
        double[] draws = [.. Enumerable.Range(0, 400).Select(index => basis.Draw(1, index).Rate(80))];

        Estimate aggregate = basis.Project(new() { Ages = [80] }, Usual).Aggregate[0].Mortality;

        Assert.Equal(basis.Rate(80), aggregate.Value, 1e-9);
        Assert.InRange(Estimate.FromDraws(0, draws).StandardError!.Value / aggregate.StandardError!.Value, 0.88, 1.12);
    }

    [Fact]
    public void Dated_moves_give_occurrences_over_exposure()
    {
        Visits visits = Rows("1 60 well", "1 62 ill", "1 63 well", "1 70 dead", "2 60 well", "2 66 ill", "2 69 dead", "3 61 ill",
            "3 65 alive");

        MultiStateFit fit = Constant.Fit(visits, new() { Dated = ["all"] }, Usual);

        Assert.Equal(2 / 15.0, fit.Basis.Intensity("well", "ill", 65).Value, 1e-5);
        Assert.Equal(1 / 8.0, fit.Basis.Intensity("ill", "dead", 65).Value, 1e-5);
        Assert.Equal(1 / Math.Sqrt(2), fit["well->ill:intercept"].StandardError!.Value, 1e-4);
        Assert.Contains(new ObservedMove("well", "ill", 2), fit.ObservedMoves);
        Assert.Equal(8, fit.Criteria.Observations);
    }

    [Theory]
    [InlineData("constant")]
    [InlineData("piecewise,cuts=50")]
    public void Stays_of_hours_can_be_dated_beside_stays_of_decades(string law)
    {
        Visits visits = Rows("1 20 well", "1 80 ill", "1 80.001 well", "1 90 well", "2 20 well", "2 40 ill", "2 40.003 well");

        MultiStateFit fit = Model($"well,ill,{law}", "ill,well,constant").Fit(visits, new() { Dated = ["all"] }, Usual);

        Assert.Equal(500, fit.Basis.Intensity("ill", "well", 65).Value, 0.01);
    }

    [Fact]
    public void An_intensity_that_grows_without_limit_ends_the_fit_and_is_named()
    {
        Visits visits = Rows("1 60 well", "1 61 dead", "2 60 well", "2 70 well", "3 60 ill", "3 60 dead", "4 65 ill", "4 65 dead");
        MultiStateModel model = Model("ill,dead,constant", "well,ill,constant");

        FitException error = Assert.Throws<FitException>(() => model.Fit(visits, null, Usual));

        Assert.Contains("ill->dead", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Pieces_and_a_stopping_age_divide_the_exposure()
    {
        Visits visits = Rows("1 60 well", "1 70 dead", "2 60 well", "2 73 dead", "3 68 well", "3 90 well", "4 60 well", "4 75 dead");

        MarkovBasis basis = Model("well,dead,piecewise,cuts=70,until=80").Fit(visits, null, Usual).Basis;

        Assert.Equal(1 / 32.0, basis.Intensity("well", "dead", 65).Value, 1e-6);
        Assert.Equal(2 / 18.0, basis.Intensity("well", "dead", 75).Value, 1e-6);
        Assert.Equal(0, basis.Intensity("well", "dead", 85).Value);
    }

    [Fact]
    public void Ages_in_days_and_an_uncentred_covariate_give_the_same_model()
    {
        var options = new MultiStateOptions { Terms = Terms.Parse("score") };
        Visits inDays = Panel(200, 4, unit: 365.25, origin: 1e6);

        MultiStateFit years = IllnessDeath.Fit(Panel(200, 4), options, Usual), days = IllnessDeath.Fit(inDays, options, Usual);

        Assert.Equal(years.Criteria.LogLikelihood, days.Criteria.LogLikelihood + (days.Deaths * Math.Log(365.25)), 1e-6);
        Assert.Equal(years.Criteria.LogLikelihood, IllnessDeath.Fit(inDays.InYears(AgeUnit.Days), options, Usual).Criteria.LogLikelihood,
            1e-6);
        Estimate expected = years.Basis.Probability("well", "ill", 65, 75, new Profile(("score", "3")));
        Estimate actual = days.Basis.Probability("well", "ill", 65 * 365.25, 75 * 365.25, new Profile(("score", "1000003")));
        Assert.Equal(expected.Value, actual.Value, 1e-6);
        Assert.Equal(expected.StandardError!.Value, actual.StandardError!.Value, 1e-4);
        Assert.Contains(days.Warnings, warning => warning.Code == "ages-not-years");
        Assert.Contains("--age-unit", Assert.Throws<InputException>(() =>
            days.Basis.Rate(65, new Profile(("score", "0"), ("state", "well")))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Neither_threads_nor_the_order_of_rows_change_the_fit()
    {
        Visits visits = Panel(400, 5, missed: 0.1);
        int[] rows = [.. Enumerable.Range(0, visits.Count).Reverse()];
        Visits reversed = Visits.FromAges(rows.Select(row => visits.Id.Text(row)!), visits.Age.Take(rows), rows.Select(visits.State.Text));

        MultiStateFit one = Constant.Fit(visits, FromSixty, Usual with { Threads = 1 }),
            many = Constant.Fit(reversed, FromSixty, Usual with { Threads = 4 });

        Assert.Equal(one.Parameters, many.Parameters);
        Assert.Equal(one.Criteria.Data, many.Criteria.Data);
    }

    [Fact]
    public void A_transition_without_evidence_is_named_and_held_at_zero()
    {
        MultiStateModel model = new([.. Constant.Transitions, Transition.Gompertz("ill", "abroad")]);
        Visits visits = Panel(200, 6);

        MultiStateFit fit = model.Fit(visits, null, Usual);

        Assert.Equal(["no-evidence", "weak-identification"], fit.Warnings.Select(warning => warning.Code));
        Assert.All(fit.Warnings, warning => Assert.Contains("ill->abroad", warning.Message, StringComparison.Ordinal));
        Assert.Equal(0, ((MarkovBasis)fit.Basis.Draw(1, 0)).Intensity("ill", "abroad", 70).Value);
        Assert.Equal(Constant.Fit(visits, null, Usual)["ill->dead:intercept"].Value, fit["ill->dead:intercept"].Value, 1e-5);
    }

    [Fact]
    public void A_state_in_which_no_life_starts_has_a_share_of_zero()
    {
        Visits visits = Rows("1 60 well", "1 65 ill", "1 68 dead", "2 60 well", "2 65 well", "2 67 dead", "3 60 well", "3 65 ill",
            "3 70 ill");

        MultiStateFit fit = Model("well,ill,constant", "ill,dead,constant").Fit(visits, FromSixty, Usual);

        Assert.Equal(0, fit["initial:ill"].Value);
        Assert.Equal(1, fit["initial:well"].Value);
    }

    [Fact]
    public void Rows_before_the_first_known_state_are_left_out_with_a_warning()
    {
        MultiStateModel model = Model("well,ill,constant", "ill,dead,constant");
        string[] rows = ["1 60 well", "1 65 ill", "1 68 dead", "2 62 well", "2 65 well", "2 67 ill"];

        MultiStateFit fit = model.Fit(Rows([.. rows, "2 55 alive"]), null, Usual);

        Assert.Equal(model.Fit(Rows(rows), null, Usual).Criteria.LogLikelihood, fit.Criteria.LogLikelihood);
        Assert.Contains(fit.Warnings, warning => warning.Code == "first-state-unknown");
    }

    [Fact]
    public void A_covariate_holds_from_its_row_to_the_next_and_a_blank_repeats_it()
    {
        Visits visits = Visits.FromAges(["1", "1", "1", "1", "2", "2"], [60, 64, 65, 66, 60, 66],
            ["well", "well", "well", "dead", "well", "dead"],
            new Factor("smoker", ["no", "yes", null, null, "no", "yes"]));

        MarkovBasis basis = Model("well,dead,constant").Fit(visits, new() { Terms = Terms.Parse("smoker") }, Usual).Basis;

        Assert.Equal(1 / 10.0, basis.Intensity("well", "dead", 60, new Profile(("smoker", "no"))).Value, 1e-5);
        Assert.Equal(1 / 2.0, basis.Intensity("well", "dead", 60, new Profile(("smoker", "yes"))).Value, 1e-5);
    }

    [Fact]
    public void Constant_laws_are_nested_in_those_that_change_with_age()
    {
        Visits visits = Panel(200, 7);

        var comparison = ModelComparison.Of(("constant", Constant.Fit(visits, null, Usual)),
            ("by age", IllnessDeath.Fit(visits, null, Usual)));

        Assert.Equal(3, Assert.Single(comparison.Tests).DegreesOfFreedom);
    }

    [Fact]
    public void Married_and_single_mortality_cross_where_their_lines_meet()
    {
        FittedModel defined = Model("single,dead,gompertz", "married,dead,gompertz").Define(
        [
            ("single->dead:intercept", Math.Log(1.23e-5)), ("single->dead:age", 0.103),
            ("married->dead:intercept", Math.Log(3.11e-6)), ("married->dead:age", 0.118),
        ]);

        MortalityCrossing crossing = Assert.Single(((MarkovBasis)defined.Basis).Project(null, Usual).Crossings);

        Assert.Equal(("married", "single"), (crossing.LowerBefore, crossing.LowerAfter));
        Assert.Equal(Math.Log(1.23e-5 / 3.11e-6) / 0.015, crossing.Age.Value, 1e-8);
    }

    [Fact]
    public void Expected_years_have_their_closed_form_at_constant_rates()
    {
        FittedModel defined = Model("well,ill,constant", "ill,dead,weibull")
            .Define([("well->ill:intercept", Math.Log(0.5)), ("ill->dead:shape", 1), ("ill->dead:scale", 1.25)]);

        IReadOnlyList<ExpectedYears> years = ((MarkovBasis)defined.Basis).Project(null, Usual).Years;

        Assert.Equal([2, 1.25, 3.25], years.Where(row => row.From == "well").Select(row => Math.Round(row.Years.Value, 9)));
    }
}
