// Simulates a care portfolio, hides all experience past age 85, and compares the extended curves and the premium with the truth.
//
//   dotnet run -c Release --project examples/care
using Graunt;
using Graunt.Bases;
using Graunt.Data;
using Graunt.Graduation;
using Graunt.MultiState;
using Graunt.Simulation;
using Graunt.Valuation;

const int FirstAge = 50, LastSeen = 85, LastAge = 119, Policies = 60_000, Portfolios = 10;
int[] ages = [.. Enumerable.Range(FirstAge, LastAge - FirstAge + 1)];
var startsActive = new Profile(("state", "active"));

MultiStateBasis truth = Truth(("active", "disabled", Incidence), ("active", "dead", Active), ("disabled", "dead", Disabled));
Life cohort = truth.For(startsActive);
var options = new CoherentOptions
{
    General = RateTable.FromRates(FirstAge, ages.Select(age => -Math.Log(Surviving(age + 1) / Surviving(age)))),
    Incidence = RateTable.FromRates(FirstAge, ages.Select(Incidence)),
    Active = new Smoothing { Lambda = 50 },
    Disabled = new Smoothing { Lambda = 50 },
    ProjectFrom = 80,
};
CareExperience[] portfolios = [.. Enumerable.Range(1, Portfolios).Select(Simulate)];

Console.WriteLine($"Root mean square error of the log rates at ages {LastSeen + 1}-{LastAge}, and the yearly premium at 60 for "
    + "12,000 a year");
Console.WriteLine($"while disabled, at 2%. The true premium is {Premium(truth):F2}. Means are over {Portfolios} simulated portfolios.\n");
Console.WriteLine($"{"",-34}{"First portfolio",-27}Mean");
Console.WriteLine($"{"",-34}Active  Disabled  Premium  Active  Disabled  Premium");
Show("Without coherence", options with { Weight = 0 });
Show("Coherent, yearly projection", options with { Weight = 3000 });
Show("Coherent, continuous projection", options with { Weight = 3000, Projection = ShareProjection.Continuous });

void Show(string label, CoherentOptions choice)
{
    (double Active, double Disabled, double Premium)[] results = [.. portfolios
        .Select(portfolio => CoherentGraduation.Fit(portfolio, choice))
        .Select(fit => (Error(fit.Active, Active), Error(fit.Disabled, Disabled), Premium(fit.Basis)))];
    Console.WriteLine($"{label,-34}{results[0].Active,6:F3}{results[0].Disabled,10:F3}{results[0].Premium,9:F2}"
        + $"{results.Average(r => r.Active),8:F3}{results.Average(r => r.Disabled),10:F3}{results.Average(r => r.Premium),9:F2}");
}

// Every life is followed until it dies. The selection then hides what happened past the last age seen.
CareExperience Simulate(int seed)
{
    var lives = new SimulationOptions { Lives = Policies, EntryAges = (FirstAge, FirstAge), Profile = startsActive };
    Visits moves = truth.SimulateVisits(lives, execution: new Execution { Seed = seed });
    int[] deaths = [.. Enumerable.Range(0, moves.Count).Where(row => moves.State.Text(row) == "dead")];
    Lives policies = Lives.FromAges(deaths.Select(_ => (double)FirstAge), deaths.Select(row => moves.Ages[row]), deaths.Select(_ => true));
    IEnumerable<double?> onsets = deaths.Select(row => moves.State.Text(row - 1) == "disabled" ? moves.Ages[row - 1] : (double?)null);
    return CareExperience.FromPolicies(policies, onsets).Select(new Selection { Ages = new WholeRange(FirstAge, LastSeen) });
}

// Forces that are constant within each year of age.
MultiStateBasis Truth(params (string From, string To, Func<int, double> Force)[] moves) =>
    (MultiStateBasis)new MultiStateModel(moves.Select(move =>
        Transition.Piecewise(move.From, move.To, ages.Skip(1).Select(age => (double)age))))
        .Define(moves.SelectMany(move =>
            ages.Select(age => ($"{move.From}->{move.To}:intercept[{Piece(age)}]", Math.Log(move.Force(age))))))
        .Basis;

// Just short of the birthday, since a life that reaches the final age dies there.
double Surviving(int age) => cohort.Survival(FirstAge, Math.Max(0, age - FirstAge - 1e-9)).Value;

double Premium(MultiStateBasis basis) => basis.Value(new ValueOptions
{
    Ages = [60],
    Interest = Interest.Annual(0.02),
    Profile = startsActive,
    Product = new StateProduct { Annuities = [("disabled", 12_000)] },
    Draws = 0,
}).Rows[0].States!.Product!.Premium!.Value.Value;

static double Error(CareCurve curve, Func<int, double> force) =>
    Math.Sqrt(curve.Rates.Where(cell => cell.Age > LastSeen).Average(cell => Math.Pow(Math.Log(cell.Rate.Value / force(cell.Age)), 2)));

static string Piece(int age) => age == FirstAge ? $"<{age + 1}" : age == LastAge ? $"{age}+" : $"{age}-{age + 1}";

static double Active(int age) => Logistic(0.6, 0.105, 107, age);

static double Disabled(int age) => 0.16 + Logistic(0.65, 0.13, 103, age);

static double Incidence(int age) => Logistic(0.45, 0.16, 99, age);

static double Logistic(double top, double slope, double middle, int age) => top / (1 + Math.Exp(-slope * (age - middle)));
