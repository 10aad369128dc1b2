using System.Globalization;
using Graunt.MultiState;

namespace Graunt.Tests.MultiState;

/// <summary>
/// Histories simulated by thinning, from intensities written out in full, so that they owe nothing to the code under test.
/// </summary>
internal static class SimulatedVisits
{
    public static readonly string[] States = ["well", "ill", "dead"];

    public static MultiStateModel IllnessDeath { get; } = Model("well,ill,gompertz", "ill,well,constant", "well,dead,gompertz",
        "ill,dead,weibull");

    public static MultiStateModel Constant { get; } = Model("well,ill,constant", "ill,well,constant", "well,dead,constant",
        "ill,dead,constant");

    /// <summary>The parameters of <see cref="IllnessDeath"/> behind <see cref="Rate"/>.</summary>
    public static (string Term, double Value)[] Truth { get; } =
    [
        ("well->ill:intercept", -6), ("well->ill:age", 0.05), ("ill->well:intercept", Math.Log(0.1)), ("well->dead:intercept", -10.5),
        ("well->dead:age", 0.09), ("ill->dead:intercept", -19.5), ("ill->dead:log(age)", 4), ("initial:well", 0.8),
    ];

    public static MultiStateModel Model(params string[] transitions) => new(transitions.Select(Transition.Parse));

    /// <summary>Visits from rows such as "1 60 well".</summary>
    public static Visits Rows(params string[] rows)
    {
        string[][] cells = [.. rows.Select(row => row.Split(' '))];
        return Visits.FromAges(cells.Select(c => c[0]), cells.Select(c => double.Parse(c[1], CultureInfo.InvariantCulture)),
            cells.Select(c => c[2]));
    }

    /// <summary>
    /// Lives followed from 60 to 85, with a covariate of no effect. They are seen every four years or so, or else at every move.
    /// </summary>
    public static Visits Panel(int lives, long seed, bool dated = false, double missed = 0, double unit = 1, double origin = 0)
    {
        var rows = new List<(int Id, double Age, string State, double Score)>();
        for (int id = 0; id < lives; id++)
        {
            var random = new RandomStream(seed, id);
            int state = random.NextDouble() < 0.8 ? 0 : 1;
            double age = 60, visit = 60, score = origin + random.Next(5);
            while (state < 2)
            {
                double next = age + random.NextExponential();
                for (; visit < Math.Min(next, 85); visit += dated ? 100 : 3 + (2 * random.NextDouble()))
                    rows.Add((id, visit, random.NextDouble() < missed ? "alive" : States[state], score));
                if ((age = next) >= 85) break;
                double other = Rate(state, 1 - state, age), dying = Rate(state, 2, age), chance = random.NextDouble();
                if (chance >= other + dying) continue;
                state = chance < other ? 1 - state : 2;
                if (dated || state == 2) rows.Add((id, age, States[state], score));
            }
            if (state < 2) rows.Add((id, 85, "alive", score));
        }
        return Visits.FromAges(rows.Select(row => Words.Exact(row.Id)), rows.Select(row => row.Age * unit), rows.Select(row => row.State),
            new NumericCovariate("score", rows.Select(row => row.Score)));
    }

    public static string Csv(Visits visits) => "id,age,state,score\n" + string.Concat(Enumerable.Range(0, visits.Count).Select(row =>
        $"{visits.Id.Text(row)},{Words.Exact(visits.Age[row])},{visits.State.Text(row)},{visits.Column("score").Text(row)}\n"));

    private static double Rate(int from, int to, double age) => (from, to) switch
    {
        (0, 1) => Math.Exp(-6 + (0.05 * age)),
        (1, 0) => 0.1,
        (0, 2) => Math.Exp(-10.5 + (0.09 * age)),
        _ => Math.Exp(-19.5) * Math.Pow(age, 4),
    };
}
