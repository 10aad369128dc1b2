using System.CommandLine;
using Graunt.Forecasting;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Forecasting;

[Verb("lexis", "Turn 1 January stocks and deaths by year of onset into true cells")]
internal sealed class LexisVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Stocks, with age, duration, year, lives and deaths");
    private readonly Option<LexisSplit?> split = Options.Choice<LexisSplit>("--split",
        "Share each year of onset's deaths between two durations by a fitted profile (default), or evenly");
    private readonly Option<double?> stockFraction = Options.Number("--stock-fraction", "SHARE",
        "Share of all lives that the stocks count (default 1)");
    private readonly Option<double?> deathFraction = Options.Number("--death-fraction", "SHARE",
        "Share of all deaths that the deaths count (default 1)");
    private readonly Option<string[]?> by = Options.By("Columns to keep apart, such as sex; rows are added over any others");
    private readonly DataOptions data = new(DataOptionSet.Where);

    public override string[] Examples =>
    [
        "graunt lexis stocks.csv --out cells.csv",
        "graunt lexis stocks.csv --stock-fraction 0.01 --death-fraction 0.1 --by sex --out cells.csv",
    ];

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(split, stockFraction, deathFraction, by);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        var options = new LexisOptions
        {
            Split = parsed.GetValue(split) ?? LexisSplit.Profile,
            StockFraction = parsed.GetValue(stockFraction) ?? 1,
            DeathFraction = parsed.GetValue(deathFraction) ?? 1,
            By = parsed.GetList(by) ?? [],
        };
        Stocks stocks = StocksFile.Read(parsed.GetRequiredValue(files), data.Read(parsed, options.By), execution);
        return new Outcome(Lexis.Correct(stocks, options, execution).ToReport());
    }
}
