using System.Text.Json;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli.Studies;

/// <summary>Runs a study in a working folder, and moves its files to the results folder only once every step has succeeded.</summary>
internal sealed class StudyRunner(Study study, string folder, Execution execution)
{
    private readonly string working = Path.Combine(folder, $".graunt-{Guid.NewGuid():N}.partial");

    public Report Run()
    {
        var plan = new StudyPlan(study, working);
        bool existed = Directory.Exists(folder);
        Directory.CreateDirectory(working);
        try
        {
            foreach (string name in plan.Outputs) OutputFile.Check(Path.Combine(folder, name), plan.Inputs);
            Report report = Assemble([.. plan.Steps.Select(RunStep)], plan);
            foreach (string name in StudyPlan.Results) report.Save(Path.Combine(working, name), execution.Cancellation);
            execution.Cancellation.ThrowIfCancellationRequested();
            foreach (string file in Directory.GetFiles(working))
                File.Move(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
            return report;
        }
        finally
        {
            Directory.Delete(working, recursive: true);
            if (!existed && !Directory.EnumerateFileSystemEntries(folder).Any()) Directory.Delete(folder);
        }
    }

    private FinishedStep RunStep(PlannedStep step)
    {
        try
        {
            var invocation = new Invocation([.. step.Arguments]);
            Outcome outcome = invocation.Run(execution);
            outcome.Model?.Save(Path.Combine(working, step.Name + ".json"));
            invocation.Write(outcome, execution.Cancellation);
            // A hash is otherwise taken when first shown, by when the working folder may be gone.
            foreach (InputFile input in outcome.Report.Inputs) _ = input.Sha256;
            int seed = step.Arguments.IndexOf("--seed");
            return new FinishedStep(step.Name, invocation.CommandLine(), seed < 0 ? Words.Exact(execution.Seed) : step.Arguments[seed + 1],
                outcome.Report);
        }
        catch (GrauntException error)
        {
            string message = $"{step.Place}, step '{step.Name}': "
                + $"{error.Message.Replace(working + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)}\nNothing was written.";
            throw error is FitException ? new FitException(message, error) : new InputException(message, error);
        }
    }

    private Report Assemble(FinishedStep[] steps, StudyPlan plan)
    {
        InputFile[] inputs = [.. plan.Inputs.Distinct().Select(ModelFile.AsInput)];
        Report report = CombinedReport.Of(study.Title, steps.Select(step => (step.Name, step.Report))).Warn(Changes(inputs[1..]))
            .Data(inputs[..1]);
        report.Inputs.RemoveAll(input => Path.GetDirectoryName(input.Path) == working);
        report.Section("Record of the run").Statistic("graunt_version", "Graunt version", Product.Version)
            .Table("steps", "Steps", steps).Text("step", "Step", s => s.Name).Text("command", "Command", s => s.Command)
                .Text("seed", "Seed", s => s.Seed).Main();
        report.Table("inputs", "Files read", inputs).Text("file", "File", input => input.Name)
            .Text("sha256", "SHA-256", input => input.Sha256)
            .Caption("The same files, study and version give the same numbers, on any number of threads.");
        return report;
    }

    // A reviewer who reruns a study over the results that came with it learns at once if the data is not the same.
    private IEnumerable<Warning> Changes(InputFile[] inputs)
    {
        ILookup<string, string> recorded = RecordedHashes();
        return inputs.Where(input => recorded.Contains(input.Name) && !recorded[input.Name].Contains(input.Sha256)).Select(input =>
            new Warning("input-changed",
                $"{input.Name} is not the file that the results last in this folder were computed from: its SHA-256 differs."));
    }

    private ILookup<string, string> RecordedHashes()
    {
        (string File, string Hash)[] rows = [];
        try
        {
            using FileStream stream = File.OpenRead(Path.Combine(folder, StudyPlan.Results[^1]));
            using var results = JsonDocument.Parse(stream);
            rows = [.. results.RootElement.GetProperty("tables").GetProperty("inputs").EnumerateArray().Select(row =>
                (row.GetProperty("file").ToString(), row.GetProperty("sha256").ToString()))];
        }
        catch (Exception error) when (error is IOException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // There is no earlier record to check against.
        }
        return rows.ToLookup(row => row.File, row => row.Hash);
    }

    private sealed record FinishedStep(string Name, string Command, string Seed, Report Report);
}
