using System.CommandLine;
using Graunt.Cli.Warehouse;
using Graunt.Graduation;
using Graunt.IO;
using Graunt.IO.Warehouse;
using Graunt.Reports;

namespace Graunt.Cli.Graduation;

[Verb("fit coherent", "Extend active and disabled mortality so that they agree with general mortality")]
internal sealed class FitCoherentVerb : Verb
{
    private readonly Argument<string[]> files =
        Options.Files("FILE", "Cells with a state column, or policy records with the onset of care");
    private readonly Option<string?> general =
        Options.Text("--general", "TABLE", "The mortality of all lives together: a table or a saved model");
    private readonly Option<string?> standard =
        Options.Text("--standard", "TABLE", "Or build that from the data, closed onto this table by Brass");
    private readonly Option<string?> incidence =
        Options.Text("--incidence", "TABLE", "The incidence of care (default graduated from the onsets)");
    private readonly Option<string?> recovery = Options.Text("--recovery", "TABLE", "The force of recovery (default none)");
    private readonly Option<double?> weight = Options.Number("--weight", "K", "Weight of the coherence penalty; 0 fits each state alone");
    private readonly Option<double?> tolerance =
        Options.Number("--tolerance", "ERROR", "Or find the least weight with this coherence error");
    private readonly Option<int?> projectFrom = Options.Whole("--project-from", "AGE", "The last age whose observed state shares are used");
    private readonly Option<ShareProjection?> projection =
        Options.Choice<ShareProjection>("--projection", "Project shares with one move a year (default), or with moves at any moment");

    private readonly Option<string[]?> by = Options.By("duration, for disabled mortality by age and time since onset");
    private readonly Option<string[]?> disabled = Options.List("--disabled", "STATES", "The states of the cells that count as disabled");
    private readonly Option<int?> bootstrap =
        Options.Bootstrap("Take limits and draws from so many bootstrap refits, not the normal approximation");
    private readonly SmoothingOptions smoothing = new("One value, or one each: active, disabled, then duration");
    private readonly RecordOptions data = new(DataOptionSet.All & ~DataOptionSet.Deduplicate);

    public override string[] Examples =>
    [
        "graunt fit coherent cells.csv --general general.csv --incidence incidence.csv --tolerance 2e-4 --save care.json",
        "graunt fit coherent policies.csv --to 2024-12-31 --standard population.csv --by duration --weight 3000 --out care.html",
    ];

    public override bool MakesModel => true;

    public override void Define(Command command)
    {
        command.Add(files);
        command.AddAll(general, standard, incidence, recovery, weight, tolerance, projectFrom, projection, by, disabled, bootstrap);
        smoothing.AddTo(command);
        data.AddTo(command);
    }

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        Smoothing[] axes = SmoothingOptions.SecondAxis(parsed.GetValue(by), "duration") is null
            ? smoothing.Read(parsed, "active", "disabled")
            : smoothing.Read(parsed, "active", "disabled", "duration");
        if (axes.All(axis => axis.Lambda is not null) && parsed.Has(incidence) && !parsed.Has(standard))
            parsed.Refuse("when --lambda is given", smoothing.Criterion);
        var options = new CoherentOptions
        {
            General = smoothing.Table(parsed, general),
            Standard = smoothing.Table(parsed, standard),
            CloseAges = parsed.GetValue(smoothing.CloseAges),
            Incidence = smoothing.Table(parsed, incidence),
            Recovery = smoothing.Table(parsed, recovery),
            Weight = parsed.GetValue(weight),
            Tolerance = parsed.GetValue(tolerance),
            Active = axes[0],
            Disabled = axes[1],
            Duration = axes.ElementAtOrDefault(2),
            LastDuration = parsed.GetValue(smoothing.LastDuration),
            Criterion = parsed.GetValue(smoothing.Criterion) ?? default,
            MinimumDeaths = parsed.GetValue(smoothing.MinimumDeaths) ?? 0,
            ProjectFrom = parsed.GetValue(projectFrom),
            Projection = parsed.GetValue(projection) ?? default,
            ExtendTo = parsed.GetValue(smoothing.ExtendTo),
            BootstrapSamples = parsed.GetValue(bootstrap) ?? 0,
        };
        string[] paths = parsed.GetRequiredValue(files), states = parsed.GetValue(disabled) ?? [];
        var request = new CellRequest(options.Duration is null ? ["age", "state"] : ["age", "state", "duration"]) { Counts = ["onsets"] };
        CareExperience experience = data.Cells(parsed, paths, request, data.Read(parsed), execution) is { } cells
            ? CareExperience.FromCells(cells, states)
            : CareFile.Read(paths, states, data.Read(parsed), execution);
        CoherentFit fit = CoherentGraduation.Fit(experience, options, execution);
        return new Outcome(data.WithSql(smoothing.Record(fit.ToReport(execution))), fit);
    }
}
