using System.CommandLine;
using Graunt.Laws;
using Graunt.Reports;

namespace Graunt.Cli.Laws;

[Verb("define law", "Make a basis from a law's published parameters")]
internal sealed class DefineLawVerb : Verb
{
    private readonly Option<MortalityLaw?> law =
        Options.Parsed<MortalityLaw?>("--law", "NAME", $"{Words.List(MortalityLaw.All.Select(l => l.Name), "or")} (default gompertz)",
            MortalityLaw.Parse);

    private readonly Option<(string, double)[]> parameters =
        ParameterOption.Create("A parameter named as a fit names it; give each factor's reference level 0");

    public override string[] Examples =>
    [
        "graunt define law --parameter intercept=-11.57 --parameter age=0.108 --parameter sex=M=0 --parameter sex=F=-0.4 --save basis.json",
        "graunt define law --law makeham --parameter A=0.00022 --parameter B=2.7e-6 --parameter c=1.124 --save basis.json",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command) => command.AddAll(law, parameters);

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        FittedModel model = (parsed.GetValue(law) ?? MortalityLaw.Gompertz).Define(parsed.GetValue(parameters) ?? []);
        return new Outcome(LawReports.Defined(model, execution), model);
    }
}
