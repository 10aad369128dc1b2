using System.CommandLine;
using Graunt.Reports;
using Graunt.Valuation;

namespace Graunt.Cli.Valuation;

[Verb("value", "Life expectancy, annuities and assurances from a basis, with limits")]
internal sealed class ValueVerb : Verb
{
    private readonly Argument<string> file = Options.File("BASIS", "A saved model or a standard table");
    private readonly Option<double[]?> ages = Options.Numbers("--age", "AGES", "Exact ages to value, as 65, 60,65,70 or 60-70");
    private readonly Option<double?> duration = BasisOptions.Duration();
    private readonly Option<int?> draws = Options.Draws("Draws behind the limits (default 1,000; 0 for none)");
    private readonly Option<double?> secondAge =
        Options.Number("--second-age", "AGE", "Age of a second life, for joint and reversionary annuities");
    private readonly Option<string?> secondBasis = Options.Text("--second-basis", "BASIS", "The second life's basis (default the first's)");
    private readonly Option<string[]?> premiumStates =
        Options.List("--premium-state", "STATES", "States in which premiums are paid (default those without --pay)");
    private readonly Option<double?> premium =
        Options.Number("--premium", "AMOUNT", "The yearly premium for reserves (default the level premium)");
    private readonly Option<string[]> layers =
        Options.Repeated("--layer", "BASIS=AMOUNT", "A heavier level of dependency, with its own basis and amount");
    private readonly BasisOptions bases = new();
    private readonly DataOptions data = new(DataOptionSet.Format);
    private readonly PaymentOptions payments = new();

    private readonly Option<Profile?> secondSet = Options.Repeated<Profile?>("--second-set", "NAME=VALUE",
        "A covariate in which the second life differs from the first", texts => new Profile(texts.Select(Options.ToPair)));

    public override string[] Examples =>
    [
        "graunt value basis.json --age 65 --interest 0.03 --set sex=F",
        "graunt value table.xml --age 60-70 --interest 4% --timing advance --frequency 12 --out values.xlsx",
        "graunt value care.json --age 65 --interest 0.02 --state active --pay disabled=12000 --lump-sum disabled=5000",
    ];

    public override void Define(Command command)
    {
        command.Add(file);
        command.AddAll([ages, .. payments.Timing, .. bases.All, duration, secondAge, secondSet, secondBasis, .. payments.States,
            premiumStates, premium, layers, draws]);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Basis basis = bases.Read(parsed, parsed.GetRequiredValue(file), data.Read(parsed));
        return bases.Finish(basis.Value(new ValueOptions
        {
            Ages = parsed.GetList(ages) ?? [],
            Interest = payments.Interest(parsed),
            Payments = payments.Payments(parsed),
            Profile = bases.Profile(parsed, basis),
            StateMix = bases.StateMix(parsed),
            Duration = parsed.GetValue(duration),
            Year = bases.CohortYear(parsed),
            Draws = parsed.GetValue(draws) ?? DrawSet.Usual,
            Second = Second(parsed),
            Product = Product(parsed),
        }, execution).ToReport());
    }

    private SecondLife? Second(ParseResult parsed)
    {
        if (parsed.GetValue(secondAge) is not { } age)
        {
            parsed.Refuse("without --second-age", secondSet, secondBasis);
            return null;
        }
        return new SecondLife(age)
        {
            Profile = parsed.GetValue(secondSet) ?? Profile.Empty,
            Basis = parsed.GetValue(secondBasis) is { } path ? bases.Read(parsed, path) : null,
        };
    }

    private StateProduct? Product(ParseResult parsed)
    {
        if (payments.Product(parsed) is not { } product)
        {
            parsed.Refuse("without --pay or --lump-sum", premiumStates, premium, layers);
            return null;
        }
        return product with
        {
            PremiumStates = parsed.GetList(premiumStates) ?? [],
            Premium = parsed.GetValue(premium),
            Layers = [.. (parsed.GetValue(layers) ?? []).Select(PaymentOptions.ToAmount)
                .Select(layer => (Requests.RequireStates(bases.Open(layer.Name), "--layer"), layer.Amount))],
        };
    }
}
