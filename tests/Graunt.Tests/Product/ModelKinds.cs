using Graunt.Cli;
using static System.CommandLine.Parsing.CommandLineParser;

namespace Graunt.Tests.Product;

/// <summary>A command line for every kind of model, on the example data with a level and a state renamed to markup.</summary>
internal static class ModelKinds
{
    public const string Markup = "<script>";

    private const string Standard = "--standard simulated-standard.csv";
    private const string Care = "fit coherent simulated-care-cells.csv --general simulated-care-general.csv --weight 1000 --lambda 50";

    public static Dictionary<string, string> Commands { get; } = new()
    {
        ["law"] = "fit law simulated-members.csv --law makeham-perks --terms \"benefit + age:benefit + year\"",
        ["law-bootstrap"] = "fit law uk-scheme-by-benefit.csv --law hermite --terms benefit --bootstrap 30",
        ["law-defined"] = $"define law --parameter intercept=-11 --parameter age=0.1 --parameter g=A=0 --parameter g={Markup}=0.2",
        ["cox"] = "fit cox simulated-members.csv --terms benefit --strata sex",
        ["additive"] = "fit additive uk-scheme-by-benefit.csv --terms benefit --ages 60-95",
        ["aalen"] = "fit additive uk-scheme-by-benefit.csv --terms benefit --ages 60-95 --age-varying",
        ["brass"] = $"fit brass uk-scheme.csv {Standard}",
        ["segments"] = $"fit segments uk-scheme-by-benefit.csv --segment benefit {Standard} --ages 60-90 --draws 40",
        ["pooled"] = "fit pooled simulated-scheme-3.csv simulated-scheme-2.csv --terms \"benefit + area\" --starts 1",
        ["latent"] = "fit latent simulated-scheme-3.csv --factors benefit --chains 2 --draws 100 --warm-up 100 --thin 1",
        ["multistate"] =
            $"fit multistate simulated-census.csv --transition married,{Markup},gompertz --transition {Markup},married,constant "
            + $"--transition married,dead,gompertz --transition {Markup},dead,gompertz --start-age 60.25",
        ["lee-carter"] = "fit lee-carter simulated-disability.csv --ages 55-64 --years 2017-2024 --structure duration-shift "
            + "--offset simulated-standard.csv",
        ["forecast"] = "forecast lee-carter.json --horizon 5 --draws 100",
        ["spline"] = "fit spline uk-scheme.csv --extend-to 119",
        ["spline-closed"] = $"fit spline uk-scheme.csv --min-deaths 10 {Standard}",
        ["spline-surface"] = "fit spline simulated-disability.csv --by duration --lambda 10",
        ["coherent"] = Care,
        ["coherent-duration"] = Care + " --by duration --last-duration 1",
    };

    public static Outcome Fit(string kind, Workspace workspace)
    {
        string[] arguments = [.. SplitCommandLine(Commands[kind]).Select(word => Prepare(word, workspace))];
        return new Invocation(arguments).Run(new Execution { Cancellation = TestContext.Current.CancellationToken });
    }

    private static string Prepare(string word, Workspace workspace)
    {
        if (word.EndsWith(".csv", StringComparison.Ordinal))
            return workspace.Write(word, File.ReadAllText(Workspace.Example(word)).Replace("High", Markup).Replace("single", Markup));
        if (!word.EndsWith(".json", StringComparison.Ordinal)) return word;
        Graunt.IO.ModelFile.Save(Fit(word[..^".json".Length], workspace).Model!, workspace.PathOf(word));
        return workspace.PathOf(word);
    }
}
