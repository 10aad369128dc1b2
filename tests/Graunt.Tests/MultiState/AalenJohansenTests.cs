using Graunt.Experience;
using Graunt.MultiState;
using static Graunt.Tests.MultiState.SimulatedVisits;

namespace Graunt.Tests.MultiState;

public sealed class AalenJohansenTests
{
    private static Execution Usual => new() { Cancellation = TestContext.Current.CancellationToken };

    [Fact]
    public void A_small_example_with_ties_censoring_and_late_entry_matches_the_algebra()
    {
        Visits visits = Rows("1 0 well", "1 1 ill", "1 3 dead", "2 0 well", "2 1 dead", "3 0 well", "3 2 alive", "4 0 well", "4 3 ill",
            "4 4 ill", "5 2 ill", "5 4 alive");

        StateCurve curve = visits.Curves(null, Usual).Curves[0];

        // At 1, a quarter of the well fall ill and a quarter die. At 3, the only one well falls ill and one of two ill dies.
        Assert.Equal([0.5, 0.25, 0.25], States.Select(state => curve.At(state, 2)!.Value.Probability.Value));
        Assert.Equal([0, 0.625, 0.375], States.Select(state => curve.At(state, 3)!.Value.Probability.Value));
        Assert.Equal(2, curve.At("ill", 3)!.Value.AtRisk);
        Assert.Equal(2, curve.Years("well"), 1e-12);
        Assert.Null(curve.At("well", 4.5));
    }

    [Fact]
    public void Without_censoring_the_curves_are_the_observed_shares_with_binomial_errors()
    {
        Visits visits = Panel(300, 8, dated: true);
        double ill = Enumerable.Range(0, visits.LifeCount).Count(life =>
            visits.State.Text(Enumerable.Range(0, visits.LifeStarts[life + 1]).Last(row => visits.Age[row] <= 75)) == "ill") / 300.0;

        StateCurves curves = visits.Curves(null, Usual);

        Estimate estimate = curves.Curves[0].At("ill", 75)!.Value.Probability;
        Assert.Equal(ill, estimate.Value, 1e-12);
        Assert.Equal(Math.Sqrt(ill * (1 - ill) / 300), estimate.StandardError!.Value, 1e-10);
        Assert.Empty(curves.Warnings);
    }

    [Fact]
    public void Competing_exits_add_up_to_Kaplan_Meier_with_its_error()
    {
        var random = new RandomStream(9);
        double[] entry = [.. Enumerable.Range(0, 400).Select(_ => 60.0 + random.Next(5))];
        Lives lives = Lives.FromAges(entry, entry.Select(age => age + 1 + random.Next(20)), entry.Select(_ => random.NextDouble() < 0.6),
            new Factor("cause", entry.Select(_ => random.NextDouble() < 0.3 ? "cancer" : null)));

        StateCurve curve = lives.ExitCurves("cause", new() { StartAge = 63 }, Usual).Curves[0];

        Estimate survival = lives.Curves(new CurveOptions { StartAge = 63 }, Usual).Curves[0].At(75)!.Value.Survival;
        Assert.Equal(1 - survival.Value, curve.At("cancer", 75)!.Value.Probability.Value
            + curve.At("unknown", 75)!.Value.Probability.Value, 1e-12);
        Assert.Equal(survival.StandardError!.Value, curve.At("in force", 75)!.Value.Probability.StandardError!.Value, 1e-12);
    }

    [Fact]
    public void Census_data_is_not_passed_off_as_dated_moves() =>
        Assert.Contains(Panel(50, 10).Curves(null, Usual).Warnings, warning => warning.Code == "moves-may-be-undated");

    [Fact]
    public void The_command_takes_competing_exits_from_the_status()
    {
        using var workspace = new Workspace();
        string file = workspace.Write("policies.csv",
            "entry_age,exit_age,status\n40,41,dead\n40,42,lapsed\n40,43,active\n40,44,lapsed\n40,45,active\n");

        JsonResult result = Workspace.Json("curve", file, "--exits", "dead,lapsed", "--at", "44");

        Assert.Equal(0.2, result.Cell("curve", "probability", ("state", "dead")), 1e-12);
        Assert.Equal(0.2 + (0.6 / 2), result.Cell("curve", "probability", ("state", "lapsed")), 1e-12);
    }

    [Fact]
    public void The_command_knows_visits_by_their_columns()
    {
        using var workspace = new Workspace();
        string file = workspace.Write("moves.csv", Csv(Panel(100, 11, dated: true)));

        JsonResult result = Workspace.Json("curve", file, "--state", "ill", "--at", "60,70", "--out", workspace.PathOf("curves.html"));

        Assert.Equal(1, result.Cell("curve", "probability", ("state", "ill"), ("age", 60)));
        Assert.Equal(1, result.Rows("curve", ("age", 70)).Sum(row => row.GetProperty("probability").GetDouble()), 1e-12);
        Assert.Contains("<svg", File.ReadAllText(workspace.PathOf("curves.html")), StringComparison.Ordinal);
    }
}
