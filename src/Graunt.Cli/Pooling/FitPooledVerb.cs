using System.CommandLine;
using Graunt.IO;
using Graunt.Laws;
using Graunt.Pooling;
using Graunt.Reports;

namespace Graunt.Cli.Pooling;

[Verb("fit pooled", "Fit one law to schemes that record different factors")]
internal sealed class FitPooledVerb : Verb
{
    private readonly SchemeOptions schemes = new("Add each member's posterior weights and most likely levels");
    private readonly TermsOptions terms = new("Covariates, as in \"benefit + area\"; a factor may be absent from a file or blank");
    private readonly Option<MortalityLaw?> law =
        Options.Parsed<MortalityLaw?>("--law", "NAME", $"{Words.List(MortalityLaw.All.Select(l => l.Name), "or")} (default gompertz)",
            MortalityLaw.Parse);

    private readonly Option<string?> composition =
        Options.Text("--composition", "common|per-scheme|FILE",
            "Estimate the factors' shares for all schemes (the default) or for each, or read them");

    private readonly Option<string[]?> factors =
        Options.List("--factors", "COLUMNS", "The factors of the composition (default those in the terms)");
    private readonly Option<PooledAlgorithm?> algorithm =
        Options.Choice<PooledAlgorithm>("--algorithm", "How to maximise (default newton)");
    private readonly Option<int?> starts = Options.Whole("--starts", "N", "Starting points (default 5)", 1);
    private readonly Option<int?> bootstrap = Options.Bootstrap("Take draws from so many bootstrap refits, not the normal approximation");

    public override string[] Examples =>
    [
        "graunt fit pooled north.csv south.csv --terms \"benefit + area\" --out report.html --save basis.json",
        "graunt fit pooled north.csv south.csv --terms \"benefit + area\" --composition shares.csv --members --out members.csv",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        terms.AddTo(command);
        command.AddAll(law, composition, factors, algorithm, starts, bootstrap);
        schemes.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Terms covariates = terms.Read(parsed);
        var usual = new PooledOptions();
        var options = new PooledOptions
        {
            Law = parsed.GetValue(law) ?? usual.Law,
            Composition = ReadComposition(parsed.GetValue(composition)),
            Factors = parsed.GetList(factors),
            SchemeColumn = schemes.Column(parsed),
            Algorithm = parsed.GetValue(algorithm) ?? usual.Algorithm,
            Starts = parsed.GetValue(starts) ?? usual.Starts,
            BootstrapSamples = parsed.GetValue(bootstrap) ?? 0,
        };
        PooledFit fit = PooledSchemes.Fit(schemes.Read(parsed, execution), covariates, options, execution);
        return new Outcome(fit.ToReport(schemes.Members(parsed), execution), fit);
    }

    private static Composition ReadComposition(string? text) => text switch
    {
        null or "common" => Composition.Common,
        "per-scheme" => Composition.PerScheme,
        _ when Path.HasExtension(text) || File.Exists(text) => CompositionFile.Read(text),
        _ => throw new InputException($"--composition '{text}' is not common, "
            + $"per-scheme or a file.{Words.Suggest(text, ["common", "per-scheme"])}"),
    };
}
