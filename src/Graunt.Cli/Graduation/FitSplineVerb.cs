using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Graduation;
using Graunt.Reports;

namespace Graunt.Cli.Graduation;

[Verb("fit spline", "Graduate with P-splines or Whittaker-Henderson")]
internal sealed class FitSplineVerb : Verb
{
    private readonly Argument<string[]> files = Options.Files("FILE", "Lives or cells");
    private readonly Option<string[]?> by = Options.By("duration or year, for a surface; otherwise the data is added up by age");
    private readonly Option<bool> whittaker = Options.Flag("--whittaker", "Whittaker-Henderson: a coefficient for each cell");
    private readonly Option<bool> overdispersion = Options.Flag("--overdispersion", "Allow for deaths that vary more than Poisson counts");
    private readonly Option<string?> standard =
        Options.Text("--standard", "TABLE", "Close the oldest ages onto this table by Brass's relation");
    private readonly SmoothingOptions smoothing = new("One value, or two: age, then duration or year");
    private readonly RecordOptions data = new();

    public override string[] Examples =>
    [
        "graunt fit spline cells.csv --extend-to 119 --out report.html --save basis.json",
        "graunt fit spline claims.csv --by duration --whittaker --criterion reml",
        "graunt fit spline members.csv --where sex=F --min-deaths 10 --standard population.csv",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(by, whittaker, overdispersion, standard);
        smoothing.AddTo(command);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string? second = SmoothingOptions.SecondAxis(parsed.GetValue(by), "duration", "year");
        Smoothing[] axes = second is null ? smoothing.Read(parsed, "age") : smoothing.Read(parsed, "age", second);
        if (axes.All(axis => axis.Lambda is not null)) parsed.Refuse("when --lambda is given", smoothing.Criterion);
        var options = new SplineOptions
        {
            Age = axes[0],
            Duration = second == "duration" ? axes[1] : null,
            Year = second == "year" ? axes[1] : null,
            LastDuration = parsed.GetValue(smoothing.LastDuration),
            Whittaker = parsed.GetValue(whittaker),
            Criterion = parsed.GetValue(smoothing.Criterion) ?? default,
            Overdispersion = parsed.GetValue(overdispersion),
            MinimumDeaths = parsed.GetValue(smoothing.MinimumDeaths) ?? 0,
            ExtendTo = parsed.GetValue(smoothing.ExtendTo),
            Standard = smoothing.Table(parsed, standard),
            CloseAges = parsed.GetValue(smoothing.CloseAges),
        };
        SplineFit fit = PSpline.Fit(data.Records(parsed, files, second is null ? [] : [second], execution), options, execution);
        return new Outcome(data.WithSql(smoothing.Record(fit.ToReport(execution))), fit);
    }
}
