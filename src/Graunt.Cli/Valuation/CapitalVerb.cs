using System.CommandLine;
using Graunt.IO;
using Graunt.Reports;
using Graunt.Valuation;

namespace Graunt.Cli.Valuation;

[Verb("capital", "Value a book, and the capital for the error in its basis")]
internal sealed class CapitalVerb : Verb
{
    private readonly Argument<string[]> files =
        Options.Files("FILE", "One or more saved models or tables, then the book: age or birth, and amount");
    private readonly Option<DateOnly?> date = BasisOptions.Date("--date", "The valuation date, for a book with birth dates");
    private readonly Option<BookBenefit?> benefit = Options.Choice<BookBenefit>("--benefit", "What the amounts are (default annuity)");
    private readonly Option<double?> level = PaymentOptions.Rate("--level", "P", "Probability of the quantile (default 99.5%)");
    private readonly Option<int?> draws = Options.Draws("Draws of the basis (default 10,000)");
    private readonly Option<string[]?> by = Options.By("Columns that make the segments (default the basis's factors)");
    private readonly Option<double?> duration = BasisOptions.Duration();
    private readonly BasisOptions bases = new();
    private readonly PaymentOptions payments = new();
    private readonly DataOptions data = new(DataOptionSet.Where | DataOptionSet.Dates | DataOptionSet.Statuses);

    public override string[] Examples =>
    [
        "graunt capital basis.json book.csv --interest 0.01 --out capital.html",
        "graunt capital gompertz.json beard.json members.csv --date 2026-01-01 --yield-curve spot.csv --by scheme",
    ];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll([.. payments.Timing, date, benefit, level, draws, by, .. bases.All, duration, .. payments.States]);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string[] paths = parsed.GetRequiredValue(files);
        if (paths is not [_, .., string bookPath] || bookPath.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            throw new InputException("'graunt capital' needs a basis and then a book, as in: graunt capital basis.json book.csv");
        Interest interest = payments.Interest(parsed)
            ?? throw new InputException("Give the interest, as in --interest 0.01, or a --yield-curve.");
        bool namesDiffer = paths[..^1].DistinctBy(Path.GetFileName).Count() == paths.Length - 1;
        (string Name, Basis Basis)[] all =
            [.. paths[..^1].Select(path => (namesDiffer ? Path.GetFileName(path) : path, bases.Read(parsed, path)))];
        var options = new CapitalOptions { Interest = interest };
        options = options with
        {
            Payments = payments.Payments(parsed),
            Benefit = parsed.GetValue(benefit) ?? options.Benefit,
            Product = payments.Product(parsed),
            Level = parsed.GetValue(level) ?? options.Level,
            Draws = parsed.GetValue(draws) ?? options.Draws,
            By = parsed.GetList(by),
            Profile = bases.Profile(parsed, all[0].Basis),
            StateMix = bases.StateMix(parsed),
            Duration = parsed.GetValue(duration),
            Year = bases.CohortYear(parsed),
        };
        IEnumerable<string> needed = all.SelectMany(basis => basis.Basis.Variables).Select(variable => variable.Name)
            .Concat(options.By ?? []);
        Book book = BookFile.Read(bookPath, parsed.GetValue(date), data.Read(parsed, needed.Append("status").Distinct()), execution);
        return bases.Finish(book.Capital(all, options, execution).ToReport());
    }
}
