using System.CommandLine;
using Graunt.Reports;

namespace Graunt.Cli.MultiState;

[Verb("define multistate", "Make a basis with several states from published parameters")]
internal sealed class DefineMultiStateVerb : Verb
{
    private readonly ModelOptions model = new();
    private readonly Option<double?> startAge = Options.StartAge("The age at which the shares initial:STATE hold");
    private readonly Option<(string, double)[]> parameters =
        ParameterOption.Create("A parameter named as a fit names it, in quotes, as in \"well->ill:intercept=-4\"");

    public override string[] Examples =>
    [
        "graunt define multistate --transition well,ill,weibull --transition ill,dead,constant --parameter \"well->ill:shape=4\" "
            + "--parameter \"well->ill:scale=80\" --parameter \"ill->dead:intercept=-1.5\" --start-age 60 --parameter initial:well=1 "
            + "--save basis.json",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command) => command.AddAll([model.Transitions, parameters, startAge, .. model.Results]);

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        FittedModel defined = model.Model(parsed).Define(parsed.GetValue(parameters) ?? [], parsed.GetValue(startAge));
        return new Outcome(MultiStateReports.Defined(defined, model.Projection(parsed), execution), defined);
    }
}
