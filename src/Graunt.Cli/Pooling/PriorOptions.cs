using System.CommandLine;
using Graunt.IO;
using Graunt.Pooling;

namespace Graunt.Cli.Pooling;

/// <summary><c>--prior</c> and the options that change its parts.</summary>
internal sealed class PriorOptions
{
    private readonly Option<Preset?> preset =
        Options.Choice<Preset>("--prior", "The prior (default conjugate); the --prior-* options change its parts");
    private readonly Option<GammaPrior?> intercept =
        Options.Parsed<GammaPrior?>("--prior-intercept", "SHAPE,RATE", "Gamma prior of e^intercept", text => ToGamma(text));
    private readonly Option<GammaPrior[]?> steps =
        Options.Repeated<GammaPrior[]?>("--prior-step", "SHAPE,RATE", "Gamma prior of e^step, for all steps or for each in turn",
            texts => [.. texts.Select(ToGamma)]);

    private readonly Option<string?> shares =
        Options.Text("--prior-shares", "N|FILE", "Dirichlet weight of every share (default 1), or a file of weights");

    private enum Preset
    {
        Conjugate,
        Flat,
    }

    public Option<double?> Interaction { get; } =
        Options.Number("--prior-interaction", "SD", "Prior deviation of each age interaction (default 0.05)");

    public void AddTo(Command command) => command.AddAll(preset, intercept, steps, shares, Interaction);

    public LatentPrior Read(ParseResult parsed)
    {
        LatentPrior prior = parsed.GetValue(preset) == Preset.Flat ? LatentPrior.Flat : LatentPrior.Conjugate;
        prior = prior with
        {
            Intercept = parsed.GetValue(intercept) ?? prior.Intercept,
            Steps = parsed.GetList(steps) ?? prior.Steps,
            InteractionDeviation = parsed.GetValue(Interaction) ?? prior.InteractionDeviation,
        };
        return parsed.GetValue(shares) is not { } text ? prior
            : NumericCovariate.TryParse(text, out double weight) ? prior with { Shares = weight }
            : prior with { ShareWeights = CompositionFile.ReadWeights(text) };
    }

    private static GammaPrior ToGamma(string text) => Options.Split(text) is [var shape, var rate]
        ? new(Options.ToNumber(shape), Options.ToNumber(rate))
        : throw new InputException($"'{text}' is not a shape and a rate. Write it as in 0.5,1.");
}
