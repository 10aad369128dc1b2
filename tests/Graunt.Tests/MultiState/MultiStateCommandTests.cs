using Graunt.IO;
using Graunt.MultiState;
using static Graunt.Tests.MultiState.SimulatedVisits;

namespace Graunt.Tests.MultiState;

public sealed class MultiStateCommandTests : IDisposable
{
    private static readonly string[] Progressive = Transitions("well,ill,constant,until=80", "well,dead,constant", "ill,dead,constant");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_saved_fit_reopens_to_the_same_numbers_and_draws()
    {
        string file = workspace.Write("visits.csv", Csv(Panel(150, 12, missed: 0.1))), saved = workspace.PathOf("model.json");
        string[] transitions = ["well,ill,piecewise,cuts=70", "ill,well,constant,until=90,terms=none", "well,dead,gompertz",
            "ill,dead,weibull"];
        Profile profile = new(("score", "2"));

        JsonResult result = Workspace.Json(["fit", "multistate", file, .. Transitions(transitions), "--terms", "score", "--start-age", "60",
            "--at", "75", "--set", "score=2", "--save", saved, "--out", workspace.PathOf("report.html")]);

        var reopened = (MarkovBasis)ModelFile.Open(saved).Basis;
        var execution = new Execution { Cancellation = TestContext.Current.CancellationToken };
        MultiStateFit fit = Model(transitions)
            .Fit(VisitsFile.Read(file, null, execution), new() { Terms = Terms.Parse("score"), StartAge = 60 }, execution);
        Assert.Equal(result.Cell("intensities", "upper", ("from", "ill"), ("to", "dead")), reopened.Intensity("ill", "dead", 75, profile)
            .Upper);
        Assert.Equal(result.Cell("mortality", "rate", ("state", "(all)")), reopened.Rate(75, profile), 1e-12);
        Assert.Equal(fit.Basis.Draw(3, 7).Rate(80, profile), reopened.Draw(3, 7).Rate(80, profile));
        Assert.Equal(fit.Basis.Model.Transitions, reopened.Model.Transitions);
        Assert.Contains("Kaplan-Meier", File.ReadAllText(workspace.PathOf("report.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("7,60,ill\n7,65,well", "line 5: id 7", "forbid")]
    [InlineData("7,60,well\n7,65,dead\n7,66,well", "line 6: id 7", "after its death")]
    [InlineData("7,60,well\n7,65,dead\n7,66,dead", "line 6: id 7", "after its death")]
    [InlineData("7,60,well\n7,60,ill", "line 5: id 7", "both well and ill")]
    [InlineData("7,81,well\n7,85,ill", "line 5: id 7", "stops")]
    [InlineData("7,60,ill\n7,62,\n7,64,well", "line 6: id 7", "forbid")]
    [InlineData("7,60,wel", "line 4: id 7", "Did you mean 'well'")]
    [InlineData("7,60,well\n7,61,ill|dead", "line 5: id 7", "--undated")]
    [InlineData("7,-1,well", "line 4", "not an age")]
    public void An_impossible_history_is_refused_with_its_id_and_line(string rows, string place, string cause)
    {
        string file = workspace.Write("visits.csv", $"id,age,state\n1,60,well\n1,70,dead\n{rows}\n");

        string message = Workspace.Refusal(["fit", "multistate", file, .. Progressive]);

        Assert.Contains($"visits.csv, {place}", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--transition well,ill,constant", "given twice")]
    [InlineData("--transition ill,well,gomperz", "Did you mean 'gompertz'")]
    [InlineData("--transition ill,well,piecewise", "cuts=")]
    [InlineData("--transition ill,well,piecewise,cuts=95", "no data on one side")]
    [InlineData("--transition ill,well,constant,until=50", "before any data")]
    [InlineData("--transition Ill,well,constant", "one spelling")]
    [InlineData("--transition ill,well,constant,terms=sex", "--terms")]
    [InlineData("--start-age 62", "before --start-age")]
    [InlineData("--undated ill", "living state")]
    [InlineData("--terms age", "law")]
    public void Options_that_make_no_sense_are_refused(string options, string cause)
    {
        string file = workspace.Write("visits.csv", "id,age,state\n1,60,well\n1,65,ill\n1,70,dead\n");

        Assert.Contains(cause, Workspace.Refusal(["fit", "multistate", file, .. Progressive, .. options.Split(' ')]),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ill", 1)]
    [InlineData("well:3,ill:1", 0.25)]
    public void The_results_start_in_the_state_or_mix_that_is_given(string state, double ill)
    {
        JsonResult result = Workspace.Json(["define", "multistate", .. Transitions("well,ill,constant", "ill,dead,constant"),
            "--parameter", "well->ill:intercept=-3", "--parameter", "ill->dead:intercept=-2", "--at", "60", "--state", state]);

        Assert.Equal(ill, result.Cell("shares", "share", ("state", "ill")), 1e-12);
    }

    [Fact]
    public void Two_jumps_between_rows_are_refused_under_the_one_jump_likelihood()
    {
        string file = workspace.Write("visits.csv", "id,age,state\n1,60,a\n1,65,c\n1,70,dead\n");

        string message = Workspace.Refusal(["fit", "multistate", file, .. Transitions("a,b,constant", "b,c,constant", "c,dead,constant"),
            "--likelihood", "one-jump"]);

        Assert.Contains("more than one jump", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dated_visit_is_at_the_start_of_its_day_and_a_death_at_noon()
    {
        string file = workspace.Write("visits.csv", "id,date,birth,state\na,2011-01-01,1950-01-01,dead\na,2010-01-01,,well\n");

        JsonResult result = Workspace.Json(["fit", "multistate", file, .. Transitions("well,dead,constant"), "--at", "60"]);

        Assert.Equal(1 / (1 + (0.5 / 365)), result.Cell("intensities", "rate"), 1e-5);
    }

    [Fact]
    public void Where_keeps_whole_lives()
    {
        string file = workspace.Write("visits.csv", "id,age,state,area\n1,60,well,N\n1,62,well,S\n1,64,dead,\n2,60,well,S\n2,61,dead,N\n");

        JsonResult result =
            Workspace.Json(["fit", "multistate", file, .. Transitions("well,dead,constant"), "--where", "area=N", "--at", "60"]);

        Assert.Equal(0.25, result.Cell("intensities", "rate"), 1e-5);
    }

    [Fact]
    public void A_defined_model_takes_shapes_shares_and_covariates()
    {
        string[] parameters = ["a->b:shape=3.17", "a->b:scale=74", "b->dead:intercept=-3", "b->dead:sex=F=0", "b->dead:sex=M=0.4",
            "initial:a=0.703"];

        JsonResult result =
            Workspace.Json(["define", "multistate", .. Transitions("a,b,weibull", "b,dead,constant"), "--start-age", "37.25", "--at", "50",
            .. parameters.SelectMany(parameter => new[] { "--parameter", parameter }), "--save", workspace.PathOf("model.json")]);

        Assert.Equal(3.17 * Math.Pow(74, -3.17) * Math.Pow(50, 2.17), result.Cell("intensities", "rate", ("from", "a"), ("sex", "M")),
            1e-14);
        Assert.Equal(0.297, result.Cell("initial_states", "share", ("state", "b")), 1e-12);
        Assert.Equal(Math.Exp(-2.6), ModelFile.Open(workspace.PathOf("model.json"))
            .Basis.Rate(50, new Profile(("sex", "M"), ("state", "b"))), 1e-14);
    }

    [Theory]
    [InlineData("a->dead:intercept=-3", "a->dead:age")]
    [InlineData("a->dead:intercept=-3 a->dead:age=0.1 a->deed:age=1", "Did you mean")]
    [InlineData("a->dead:intercept=-3 a->dead:age=0.1 initial:a=1", "--start-age")]
    [InlineData("a->dead:shape=2 a->dead:scale=80", "not a Weibull")]
    public void A_definition_with_the_wrong_parameters_is_refused(string parameters, string cause)
    {
        string message = Workspace.Refusal(["define", "multistate", .. Transitions("a,dead,gompertz"), .. parameters.Split(' ')
            .SelectMany(p => new[] { "--parameter", p })]);

        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private static string[] Transitions(params string[] transitions) =>
        [.. transitions.SelectMany(transition => new[] { "--transition", transition })];
}
