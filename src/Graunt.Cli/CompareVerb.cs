using System.CommandLine;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Cli;

[Verb("compare", "Rank saved models of the same data, and test nested ones")]
internal sealed class CompareVerb : Verb
{
    private readonly Argument<string[]> models = Options.Files("MODEL", "Two or more saved models");

    public override string[] Examples => ["graunt compare age-only.json by-sex.json by-sex-and-benefit.json"];

    public override void Define(Command command) => command.Add(models);

    public override Outcome Run(ParseResult parsed, Execution execution)
    {
        string[] paths = parsed.GetRequiredValue(models);
        bool namesDiffer = paths.DistinctBy(Path.GetFileNameWithoutExtension).Count() == paths.Length;
        var comparison =
            ModelComparison.Of(paths.Select(path => (namesDiffer ? Path.GetFileNameWithoutExtension(path) : path, ModelFile.Open(path))));
        return new Outcome(comparison.ToReport(execution).Data(paths.Select(ModelFile.AsInput)));
    }
}
