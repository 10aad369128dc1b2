using System.Globalization;
using Graunt.Cli;
using Graunt.IO;
using Graunt.IO.Models;
using Graunt.Reports;
using Graunt.Simulation;
using Graunt.Valuation;

namespace Graunt.Tests.Product;

public sealed class ModelMatrixTests(SharedBrowser browser) : IClassFixture<SharedBrowser>, IDisposable
{
    private static readonly string Fixtures = Path.Combine(Workspace.Root, "tests", "Graunt.Tests", "Product", "Fixtures");
    private static readonly Interest Rate = Interest.Annual(0.02);

    private readonly Workspace workspace = new();

    public static TheoryData<string> Kinds => [.. ModelKinds.Commands.Keys];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_fit_is_saved_and_reopened_to_the_same_numbers_and_its_reports_open_cleanly(string kind)
    {
        Outcome fit = ModelKinds.Fit(kind, workspace);
        string saved = workspace.PathOf("saved.json"), book = workspace.Write("book.csv", "age,amount\n62.5,1000\n64,3000\n");
        fit.Model!.Save(saved);
        FittedModel reopened = ModelFile.Open(saved);
        Assert.Equal(fit.Model!.Parameters, reopened.Parameters);
        Assert.Equal(Results(fit.Model.Basis), Results(reopened.Basis));

        string[] set = [.. ProfileOf(reopened.Basis).Values.SelectMany(value => new[] { "--set", $"{value.Name}={value.Value}" })];
        string[][] commands =
        [
            ["value", saved, "--age", "62.5", "--interest", "0.02", "--draws", "20"],
            ["table", saved, "--ages", "62-70", "--draws", "20"],
            ["capital", saved, book, "--interest", "0.02", "--draws", "40", .. set],
            ["simulate", saved, "--ages", "62-64", "--lives", "200", "--term", "20"],
        ];
        foreach (string[] command in commands) Workspace.Json([.. command, "--out", workspace.PathOf(command[0] + ".html")]);
        fit.Report.Save(workspace.PathOf("fit.html"), TestContext.Current.CancellationToken);

        bool hasMarkup = reopened.Basis.Variables.Any(variable => variable.Levels?.Contains(ModelKinds.Markup) == true);
        // The other commands' pages know only whether a basis has one state or several.
        foreach (string report in kind is "law" or "multistate" ? commands.Select(command => command[0]).Prepend("fit") : ["fit"])
        {
            OpenedPage page = await browser.Open(workspace.PathOf(report + ".html"));
            Assert.DoesNotContain("NaN", page.Text);
            if (report == "fit") Assert.NotEqual(0, page.Charts);
            if (report == "fit" && hasMarkup) Assert.Contains(ModelKinds.Markup, page.Text);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_model_saved_by_the_first_release_gives_the_values_that_it_gave_then(string kind)
    {
        double[] recorded = [.. File.ReadLines(Path.Combine(Fixtures, "annuities.csv")).Select(line => line.Split(','))
            .Single(row => row[0] == kind).Skip(1).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Basis basis = ModelFile.Open(Path.Combine(Fixtures, kind + ".json")).Basis;
        Estimate annuity = (basis.For(ProfileOf(basis)) with { Draws = 20 }).Annuity(62.5, Rate);
        Assert.Equal(recorded[0], annuity.Value, 1e-7);
        Assert.Equal(recorded[1], annuity.StandardError ?? 0, 1e-6);
    }

    [Fact]
    public void Every_fitting_command_and_saved_kind_is_in_the_matrix()
    {
        Assert.All(Verbs.All.Where(verb => verb.Names[0] == "fit"), verb =>
            Assert.Contains(ModelKinds.Commands.Values, line => line.StartsWith(verb.Path + " ", StringComparison.Ordinal)));
        string fixtures = string.Concat(Directory.GetFiles(Fixtures, "*.json").Select(File.ReadAllText));
        Assert.All(typeof(BasisFormat).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(BasisFormat)) && !type.IsAbstract),
            type => Assert.Contains($"\"kind\": \"{((BasisFormat)Activator.CreateInstance(type)!).Kind}\"", fixtures));
    }

    private static Profile ProfileOf(Basis basis) => Profiles.All(basis).First();

    private static string[] Results(Basis basis)
    {
        Profile profile = ProfileOf(basis);
        Lives simulated = basis.Simulate(new SimulationOptions { Lives = 50, EntryAges = (62, 64), Term = 20 });
        return
        [
            basis.Value(new ValueOptions { Ages = [62.5, 64], Interest = Rate, Draws = 20 }).ToReport().ToJson(),
            basis.Tabulate(new LifeTableOptions { Ages = new(62, 70), Draws = 20 }).ToReport().ToJson(),
            basis.Capital(Book.From([62.5, 64], [1000, 3000]), new CapitalOptions { Interest = Rate, Profile = profile, Draws = 40 })
                .ToReport().ToJson(),
            string.Join(',', simulated.Exit),
        ];
    }
}
