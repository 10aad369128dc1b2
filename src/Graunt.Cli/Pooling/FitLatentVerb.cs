using System.CommandLine;
using Graunt.Pooling;
using Graunt.Reports;

namespace Graunt.Cli.Pooling;

[Verb("fit latent", "Pool schemes through unobserved classes of mortality")]
internal sealed class FitLatentVerb : Verb
{
    private readonly SchemeOptions schemes = new("Add each member's class probabilities and most likely class");
    private readonly Option<string[]?> factors =
        Options.List("--factors", "COLUMNS", "The factors that tell of a life's class; each may be absent or blank");
    private readonly Option<double[]?> classes =
        Options.Numbers("--classes", "N", "The number of classes (default 2), or a range such as 1-5 to choose from");
    private readonly Option<LatentCriterion?> criterion =
        Options.Choice<LatentCriterion>("--criterion", "What chooses from a range (default waic)");
    private readonly Option<bool> ageInteraction = Options.Flag("--age-interaction", "Give each class its own age slope");
    private readonly Option<LatentForm?> form =
        Options.Choice<LatentForm>("--form", "One table of all factors and class (the default), or one for each factor");
    private readonly Option<string[]?> coded =
        Options.List("--coded-by-scheme", "COLUMNS", "Factors whose levels mean different things in each scheme");
    private readonly Option<double?> centre =
        Options.Number("--centre", "AGE", "The age at which the intercept holds (default the mean age at death)");
    private readonly PriorOptions prior = new();
    private readonly Option<LatentSampler?> sampler = Options.Choice<LatentSampler>("--sampler", "The sampler (default nuts)");
    private readonly Option<int?> chains = Options.Whole("--chains", "N", "Chains (default 4)", 1);
    private readonly Option<int?> draws = Options.Draws("Draws to keep from all chains together (default 4,000)");
    private readonly Option<int?> warmUp =
        Options.Whole("--warm-up", "N", "Iterations to throw away in each chain (default 500; 5,000 for augmentation)");
    private readonly Option<int?> thin =
        Options.Whole("--thin", "N", "Iterations between kept draws (default raised until the chains converge)", 1);

    public override string[] Examples =>
    [
        "graunt fit latent north.csv south.csv --factors benefit,area --classes 1-4 --out report.html --save basis.json",
        "graunt fit latent north.csv south.csv --factors area --coded-by-scheme area --form reduced --prior flat",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.AddAll(factors, classes, criterion, ageInteraction, form, coded, centre);
        prior.AddTo(command);
        command.AddAll(sampler, chains, draws, warmUp, thin);
        schemes.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string[] names = parsed.GetList(factors)
            ?? throw new InputException("'graunt fit latent' needs --factors. Name the columns that tell of a life's class, "
                + "as in --factors benefit,area.");
        var usual = new LatentOptions();
        var options = new LatentOptions
        {
            Classes = parsed.GetList(classes) is { } numbers ? [.. numbers.Select(Whole)] : usual.Classes,
            Criterion = parsed.GetValue(criterion) ?? usual.Criterion,
            AgeInteraction = parsed.GetValue(ageInteraction),
            Form = parsed.GetValue(form) ?? usual.Form,
            Centre = parsed.GetValue(centre),
            Prior = prior.Read(parsed),
            SchemeColumn = schemes.Column(parsed),
            CodedByScheme = parsed.GetList(coded) ?? [],
            Sampler = parsed.GetValue(sampler) ?? usual.Sampler,
            Chains = parsed.GetValue(chains) ?? usual.Chains,
            Draws = parsed.GetValue(draws) ?? usual.Draws,
            WarmUp = parsed.GetValue(warmUp),
            Thin = parsed.GetValue(thin),
        };
        if (options.Classes.Count == 1) parsed.Refuse("to one number of classes", criterion);
        if (!options.AgeInteraction) parsed.Refuse("without --age-interaction", prior.Interaction);
        LatentFit fit = LatentClasses.Fit(schemes.Read(parsed, execution), names, options, execution);
        return new Outcome(fit.ToReport(schemes.Members(parsed), execution), fit);
    }

    private static int Whole(double number) =>
        number == (int)number
            ? (int)number
            : throw new InputException($"--classes {Words.Exact(number)} is not a whole number of classes.");
}
