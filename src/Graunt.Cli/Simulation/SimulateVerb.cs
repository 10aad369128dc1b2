using System.CommandLine;
using Graunt.Cli.Valuation;
using Graunt.IO;
using Graunt.Reports;
using Graunt.Simulation;
using Graunt.Valuation;

namespace Graunt.Cli.Simulation;

[Verb("simulate", "Simulate members, deaths or moves between states from a basis")]
internal sealed class SimulateVerb : Verb
{
    private readonly Argument<string> file = Options.File("BASIS", "A saved model or a standard table");
    private readonly Option<int?> lives = Options.Whole("--lives", "N", "Lives to invent (default 1,000)", 1);
    private readonly Option<(double, double)?> ages =
        Options.Parsed<(double, double)?>("--ages", "60-90", "Exact ages at entry, or one age", text => ToAges(text));
    private readonly Option<DateOnly?> from = BasisOptions.Date("--from", "First day of the study, which makes the lives dated");
    private readonly Option<DateOnly?> to = BasisOptions.Date("--to", "Last day of the study");
    private readonly Option<double?> term =
        Options.Number("--term", "YEARS", "Length of a study given by ages (default until all have died)");
    private readonly Option<double?> until = Options.Number("--until", "AGE", "Age at which observation stops");
    private readonly Option<double?> joiners =
        PaymentOptions.Rate("--joiners", "SHARE", "Share of the lives that join during the study (default 0)");
    private readonly Option<double?> withdrawal = PaymentOptions.Rate("--withdrawal", "RATE", "Yearly force of leaving alive (default 0)");
    private readonly Option<string?> amount = Options.Text("--amount", "MEDIAN", "Median amount, as 4000 or benefit=Low:3000,High:12000");
    private readonly Option<double?> spread = Options.Number("--amount-spread", "SD", "Deviation of the log amounts (default 0.8)");
    private readonly Option<double[]?> at = Options.At("With several states, the ages at which they are seen (default every move)");
    private readonly Option<double?> every = Options.Number("--every", "YEARS", "With several states, the years between visits");
    private readonly Option<double?> missed =
        PaymentOptions.Rate("--missed", "SHARE", "Chance that a visit shows only that the life is alive");
    private readonly BasisOptions bases = new();
    private readonly DataOptions data = new(DataOptionSet.Where | DataOptionSet.Dates | DataOptionSet.Statuses);

    private readonly Argument<string?> source = new("FILE")
    {
        Description = "Lives or cells whose deaths are drawn afresh, or a book to follow; without it, lives are invented",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<ByLevel[]> mix = Options.Repeated("--mix", "NAME=LEVEL:SHARE,...",
        "Shares of a covariate's levels (default equal)", texts => Array.ConvertAll(texts, BasisOptions.ToLevels));

    private Option[] reading = [];

    public override string[] Examples =>
    [
        "graunt simulate basis.json --lives 5000 --from 2010-01-01 --to 2019-12-31 --mix sex=F:0.4,M:0.6 --amount 4000 --out members.csv",
        "graunt simulate basis.json book.csv --term 10 --out outcome.csv",
        "graunt simulate states.json --ages 60 --at 67,74,81 --until 90 --state single:0.3,married:0.7 --out visits.csv",
    ];

    public override void Define(Command command)
    {
        command.Add(file);
        command.Add(source);
        command.AddAll([lives, ages, from, to, term, until, joiners, withdrawal, mix, amount, spread, .. bases.All, at, every, missed]);
        int own = command.Options.Count;
        data.AddTo(command);
        reading = [.. command.Options.Skip(own)];
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Basis basis = bases.Read(parsed, parsed.GetRequiredValue(file));
        return bases.Finish(SimulationReports.Of(Simulate(parsed, basis, execution), basis, execution.Seed));
    }

    private static (double, double) ToAges(string text) => text.Split('-') switch
    {
        [string age] => (Options.ToNumber(age), Options.ToNumber(age)),
        [string first, string last] => (Options.ToNumber(first), Options.ToNumber(last)),
        _ => throw new InputException($"'{text}' is not a range of ages. Write it as in 60-90."),
    };

    private Dataset Simulate(ParseResult parsed, Basis basis, Execution execution)
    {
        SimulationOptions options = Study(parsed, basis);
        var plan = new VisitPlan { Ages = parsed.GetList(at) ?? [], Every = parsed.GetValue(every), Missed = parsed.GetValue(missed) ?? 0 };
        var states = basis as MultiStateBasis;
        if (states is null) parsed.Refuse("to a basis with one living state", at, every, missed);
        if (parsed.GetValue(source) is not { } path)
        {
            parsed.Refuse("without a file to read", reading);
            return states is null ? basis.Simulate(options, execution) : states.SimulateVisits(options, plan, execution);
        }
        parsed.Refuse("to the lives of a file", lives, ages, joiners, mix, amount);
        ReadOptions read = data.Read(parsed);
        if (BookFile.Recognises(path, read))
        {
            Book book = BookFile.Read(path, options.From, read, execution);
            return states is null ? basis.Simulate(book, options, execution) : states.SimulateVisits(book, options, plan, execution);
        }
        parsed.Refuse("when a file's own windows of observation are used", term, until, withdrawal, at, every, missed);
        if (options.Profile.Values.Count + options.Mix.Count > 0 || options.Year is not null)
            throw new InputException(
                "--set, --state and --year do not apply to a file of lives or cells, whose own columns are used. Leave them out.");
        MortalityData observed =
            DataFile.Read(path, read with { Selection = read.Selection with { From = options.From, To = options.To } }, execution);
        return observed is Lives own ? basis.Simulate(own, execution) : basis.Simulate((Cells)observed, execution);
    }

    private SimulationOptions Study(ParseResult parsed, Basis basis)
    {
        string? median = parsed.GetValue(amount);
        if (median is null) parsed.Refuse("without --amount", spread);
        (string, double)[] states = bases.StateMix(parsed);
        List<ByLevel> shares = [.. parsed.GetValue(mix) ?? []];
        if (states.Length > 0)
        {
            Requests.RequireStates(basis, "--state");
            shares.Add(new ByLevel(MultiStateBasis.StateVariable, states));
        }
        var options = new SimulationOptions();
        return options with
        {
            Lives = parsed.GetValue(lives) ?? options.Lives,
            EntryAges = parsed.GetValue(ages),
            From = parsed.GetValue(from),
            To = parsed.GetValue(to),
            Term = parsed.GetValue(term),
            Until = parsed.GetValue(until),
            Year = bases.CohortYear(parsed),
            Joiners = parsed.GetValue(joiners) ?? 0,
            Withdrawal = parsed.GetValue(withdrawal) ?? 0,
            Profile = bases.Profile(parsed, basis),
            Mix = shares,
            Amount = median is null || median.Contains('=') ? null : Options.ToNumber(median),
            AmountByLevel = median?.Contains('=') == true ? BasisOptions.ToLevels(median) : null,
            AmountSpread = parsed.GetValue(spread) ?? options.AmountSpread,
        };
    }
}
