using Graunt.Simulation;
using Graunt.Tests.Valuation;
using Graunt.Valuation;

namespace Graunt.Tests.Simulation;

public class TrajectoryTests
{
    private static readonly TestStates Recovery =
        TestStates.Constant(("well", "ill", 0.2), ("well", "dead", 0.05), ("ill", "well", 0.3), ("ill", "dead", 0.2));
    private static readonly SimulationOptions Well =
        new() { Lives = 10_000, EntryAges = (60, 60), Profile = new Profile(("state", "well")) };

    [Fact]
    public void Censuses_find_the_shares_that_the_forward_equations_give()
    {
        Visits visits = Recovery.SimulateVisits(Well with { Until = 70 }, new VisitPlan { Ages = [63, 67] });
        Occupancy expected = Occupancy.Solve(Recovery, Profile.Empty, new Position(60, null, null), [1, 0, 0], [67, 70]);
        double Share(double age, string state) =>
            Rows.Where(visits.Count, row => visits.Age[row] == age && visits.State.Text(row) == state).Length / 1e4;
        Assert.Equal(expected.Probability[0, 0], Share(67, "well"), 0.015);
        Assert.Equal(expected.Probability[0, 1], Share(67, "ill"), 0.012);
        Assert.Equal(expected.Alive(1), Share(70, "alive"), 0.015);
    }

    [Fact]
    public void Exact_moves_spend_the_expected_years_in_a_state_whose_exits_depend_on_the_stay()
    {
        Visits visits = TestStates.WithStay().SimulateVisits(Well);
        double years = Rows.Where(visits.Count, row => visits.State.Text(row) == "ill").Sum(row => visits.Age[row + 1] - visits.Age[row]);
        Assert.Equal((1 - Math.Exp(-1) + (Math.Exp(-1) / 0.3)) / 3, years / 1e4, 0.05);
        Assert.Equal(10_000, Rows.Where(visits.Count, row => visits.State.Text(row) == "dead").Length);
    }

    [Fact]
    public void Regular_visits_are_missed_at_the_stated_rate()
    {
        Visits visits = Recovery.SimulateVisits(Well with { Term = 6, Lives = 4000 }, new VisitPlan { Every = 2, Missed = 0.25 });
        int[] living = Rows.Where(visits.Count, row => !visits.IsFirst(row) && visits.State.Text(row) != "dead");
        Assert.Equal([62.0, 64, 66], living.Select(row => visits.Age[row]).Distinct().Order());
        Assert.Equal(0.25, living.Count(row => visits.State.Text(row) == "alive") / (double)living.Length, 0.015);
    }

    [Fact]
    public void The_lives_of_a_book_start_in_their_own_states()
    {
        Visits visits = Recovery.SimulateVisits(Book.From([60, 70], [1, 2], [new Factor("state", ["ill", "well"])]),
            new SimulationOptions { Term = 1 });
        Assert.Equal([(60.0, "ill"), (70.0, "well")],
            Rows.Where(visits.Count, visits.IsFirst).Select(row => (visits.Age[row], visits.State.Text(row))));
    }
}
