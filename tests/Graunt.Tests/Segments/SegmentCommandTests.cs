using Graunt.IO;
using Graunt.Segments;
using Graunt.Valuation;
using static Graunt.Tests.Segments.Samples;

namespace Graunt.Tests.Segments;

public sealed class SegmentCommandTests : IDisposable
{
    private static readonly string ByArea = Workspace.Example("uk-scheme-by-area.csv"),
        StandardFile = Workspace.Example("simulated-standard.csv");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("cox", "--terms area")]
    [InlineData("cox", "--strata area")]
    [InlineData("additive", "--terms area")]
    [InlineData("additive", "--terms area --age-varying")]
    [InlineData("brass", "--objective least-squares")]
    [InlineData("segments", "--segment area --draws 50")]
    [InlineData("segments", "--segment area --draws 50 --method separate")]
    public void Each_fit_writes_a_report_and_a_model_that_gives_the_same_values(string method, string options)
    {
        string model = workspace.PathOf("model.json"), page = workspace.PathOf("report.html");
        string[] standard = method is "brass" or "segments" ? ["--standard", StandardFile] : [];
        JsonResult fit =
            Workspace.Json(["fit", method, ByArea, "--ages", "60-95", .. options.Split(' '), .. standard, "--save", model, "--out", page]);
        Assert.Contains("<svg", File.ReadAllText(page));

        (string, object)[] row = method == "brass" ? [] : [("area", "G2")];
        Estimate reopened = ModelFile.Open(model).Basis.For(method == "brass" ? [] : [("area", "G2")]).LifeExpectancy(65);
        Assert.Equal(fit.Cell("values", "life_expectancy", row), reopened.Value, 1e-10);
        Assert.Equal(fit.Cell("values", "life_expectancy_upper", row), reopened.Upper!.Value, 1e-10);
        Assert.InRange(reopened.StandardError!.Value, 0.02, 0.5);
    }

    [Fact]
    public void A_saved_model_holds_no_members_age()
    {
        Lives lives = Simulated(300, seed: 1, excess: 0.02);
        Terms sex = Terms.Parse("sex");
        foreach (FittedModel fit in new FittedModel[] { Cox.Fit(lives, sex), AdditiveHazards.Fit(lives, sex), Brass.Fit(lives, Standard) })
        {
            fit.Save(workspace.PathOf("model.json"));
            string saved = File.ReadAllText(workspace.PathOf("model.json"));
            Assert.DoesNotContain(lives.Entry.Concat(lives.Exit), age => saved.Contains(Words.Exact(age)[..9], StringComparison.Ordinal));
        }
    }

    [Fact]
    public void Without_terms_the_command_gives_the_baseline()
    {
        string file = workspace.Write("spells.csv", "entry_age,exit_age,status\n60,65,dead\n60,70,alive\n68,75,dead\n");
        Assert.Equal(0.5, Workspace.Json("fit", "cox", file).Cell("baseline", "cumulative_hazard", ("age", 65)));
    }

    [Fact]
    public void An_infinite_coefficient_exits_with_3_and_saves_nothing()
    {
        string file = workspace.Write("spells.csv",
            "entry_age,exit_age,status,ward\n60,61,dead,B\n60,62,dead,B\n60,63,dead,A\n60,64,dead,A\n");
        CommandResult result = Workspace.Run("fit", "cox", file, "--terms", "ward", "--save", workspace.PathOf("model.json"));
        Assert.Equal(3, result.ExitCode);
        Assert.Contains("ward=B is infinite", result.Error);
        Assert.False(File.Exists(workspace.PathOf("model.json")));
    }

    [Fact]
    public void The_term_that_band_prints_is_one_that_a_fit_takes()
    {
        string page = workspace.PathOf("bands.html");
        string term = Workspace.Json("band", ByArea, "--by", "area", "--bands", "2", "--out", page).Root.GetProperty("statistics")
            .GetProperty("term").GetString()!;
        Assert.Equal("group(area, G1|G2, G0)", term);
        Assert.Contains("Dendrogram", File.ReadAllText(page));
        Assert.True(Workspace.Json("fit", "law", ByArea, "--terms", term).Cell("parameters", "estimate", ("term", "area=G0")) > 0);
    }

    [Fact]
    public void A_missing_option_is_named()
    {
        Assert.Contains("--standard", Workspace.Refusal("fit", "brass", ByArea));
        Assert.Contains("--segment", Workspace.Refusal("fit", "segments", ByArea, "--standard", StandardFile));
        Assert.Contains("--terms", Workspace.Refusal("fit", "additive", ByArea));
        Assert.Contains("--by", Workspace.Refusal("band", ByArea));
    }
}
