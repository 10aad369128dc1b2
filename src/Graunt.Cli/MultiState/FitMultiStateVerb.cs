using System.CommandLine;
using Graunt.IO;
using Graunt.MultiState;
using Graunt.Reports;

namespace Graunt.Cli.MultiState;

[Verb("fit multistate", "Fit moves between states, and death from each, to states seen at visits")]
internal sealed class FitMultiStateVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Visits: id, state, and age or date and birth");
    private readonly ModelOptions model = new();
    private readonly TermsOptions terms =
        new("Covariates, with their own coefficients for each move; ,terms=sex or ,terms=none on a transition keeps fewer");
    private readonly Option<double?> startAge =
        Options.StartAge("An age at which all lives were alive and observed; estimates the states' shares there");
    private readonly Option<VisitLikelihood?> likelihood =
        Options.Choice<VisitLikelihood>("--likelihood", "Any number of moves between rows (the default), or one");
    private readonly Option<string[]?> dated =
        Options.List("--dated", "STATES", "Living states every entry to which has a row at its exact age, or all");
    private readonly Option<string[]?> undated =
        Options.List("--undated", "STATES", "Absorbing states whose entry is known only to lie between two rows");
    private readonly Option<WholeRange?> ages =
        Options.Parsed<WholeRange?>("--ages", "60-95", "Keep these ages last birthday", text => WholeRange.Parse(text));
    private readonly Option<int?> starts = Options.Whole("--starts", "N", "Starting points (default 1, or 4 if the first fails)", 1);
    private readonly Option<AgeUnit?> unit =
        Options.Choice<AgeUnit>("--age-unit", "The unit of the age column, to turn it into years; options stay in years");
    private readonly DataOptions data = new(DataOptionSet.Where | DataOptionSet.Dates);

    public override string[] Examples =>
    [
        "graunt fit multistate census.csv --transition single,married,constant --transition married,single,gompertz "
            + "--transition single,dead,gompertz --transition married,dead,gompertz --start-age 60.25 --out report.html --save basis.json",
        "graunt fit multistate claims.csv --transition well,ill,piecewise,cuts=50:60 --transition ill,dead,constant --dated all",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll([model.Transitions, .. terms.All, startAge, likelihood, dated, undated, ages, starts, unit, .. model.Results]);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        MultiStateModel states = model.Model(parsed);
        var options = new MultiStateOptions
        {
            Terms = terms.Read(parsed),
            StartAge = parsed.GetValue(startAge),
            Ages = parsed.GetValue(ages),
            Starts = parsed.GetValue(starts),
            Likelihood = parsed.GetValue(likelihood) ?? VisitLikelihood.Exact,
            Dated = parsed.GetList(dated) ?? [],
            Undated = parsed.GetList(undated) ?? [],
        };
        Visits visits = VisitsFile.Read(parsed.GetRequiredValue(files), data.Read(parsed, options.Terms.Columns), execution);
        MultiStateFit fit = states.Fit(parsed.GetValue(unit) is { } given ? visits.InYears(given) : visits, options, execution);
        return new Outcome(fit.ToReport(model.Projection(parsed), execution), fit);
    }
}
