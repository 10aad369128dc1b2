using Graunt.Graduation;
using Graunt.IO;

namespace Graunt.Tests.Graduation;

public sealed class GraduationCommandTests : IDisposable
{
    private static readonly string Scheme = Workspace.Example("uk-scheme.csv"), Standard = Workspace.Example("simulated-standard.csv");
    private static readonly string CareCells =
        Workspace.Example("simulated-care-cells.csv"), General = Workspace.Example("simulated-care-general.csv");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void EveryKindOfGraduationReopensToTheSameRatesAndDraws()
    {
        var portfolio = new CarePortfolio { FirstYear = 2, Recovery = 0.05 };
        var plain = new CarePortfolio();
        Cells disabled = (Cells)CareExperience.FromCells(portfolio.Cells()).Disabled;
        FittedModel[] fits =
        [
            PSpline.Fit(CellsFile.Read(Scheme), new() { Standard = TableFile.Read(Standard) }, new()),
            PSpline.Fit(disabled,
                new() { Whittaker = true, Age = new() { Lambda = 500 }, Duration = new() { Lambda = 1 }, ExtendTo = 105 }, new()),
            portfolio.Fit(portfolio.Options(100) with { Incidence = null }),
            plain.Fit(plain.Options(100) with { BootstrapSamples = 20 }),
        ];
        foreach (FittedModel fit in fits)
        {
            fit.Save(workspace.PathOf("model.json"));
            FittedModel reopened = ModelFile.Open(workspace.PathOf("model.json"));
            Assert.Equal(fit.Options, reopened.Options);
            Assert.Equal(fit.Basis.Rate(101.5, duration: 1), reopened.Basis.Rate(101.5, duration: 1));
            Assert.Equal(fit.Basis.Draw(7, 3).Rate(90, duration: 1), reopened.Basis.Draw(7, 3).Rate(90, duration: 1));
            Assert.NotEqual(fit.Basis.Rate(90), reopened.Basis.Draw(7, 3).Rate(90));
        }
    }

    [Fact]
    public void TheRatesOfASplineAreReadBackAsATable()
    {
        JsonResult result = Workspace.Json("fit", "spline", Scheme, "--standard", Standard, "--out", workspace.PathOf("rates.csv"), "--out",
            workspace.PathOf("a.html"));
        Assert.Equal(result.Cell("rates", "rate", ("age", 110)), TableFile.Read(workspace.PathOf("rates.csv")).Rate(110.5));
        Assert.Equal(4, result.Rows("tests").Length);
        Assert.Contains("Crude and graduated rates", File.ReadAllText(workspace.PathOf("a.html")));
    }

    [Fact]
    public void EachAxisTakesItsOwnSmoothing()
    {
        JsonResult result = Workspace.Json("fit", "spline", CareCells, "--where", "state=disabled", "--by", "age,duration", "--order",
            "2,1", "--lambda", "30,auto");
        Assert.Equal(30, result.Cell("smoothing", "lambda", ("axis", "age"), ("chosen_by", "given")));
        Assert.Equal(1, result.Cell("smoothing", "order", ("axis", "duration"), ("chosen_by", "BIC")));
    }

    [Fact]
    public void PolicyRecordsLeadToAPremium()
    {
        string model = workspace.PathOf("care.json"), page = workspace.PathOf("care.html");
        JsonResult fit =
            Workspace.Json("fit", "coherent", Workspace.Example("simulated-care-policies.csv"), "--to", "2024-12-31", "--general", General,
            "--weight", "1000", "--save", model, "--out", page);
        Assert.True(fit.Statistic("coherence_error") < fit.Statistic("separate_error") / 10);
        Assert.True(fit.Cell("incidence", "onsets", ("age", 80)) > 0);
        Assert.All(["Mortality with and without coherence", "Coherence error against weight", "Implied against general mortality",
            "State shares by age"],
            title => Assert.Contains(title, File.ReadAllText(page)));
        JsonResult value =
            Workspace.Json("value", model, "--age", "60", "--interest", "0.02", "--state", "active", "--pay", "disabled=1", "--draws", "0");
        Assert.InRange(value.Statistic("premium"), 0.02, 0.15);
    }

    [Theory]
    [InlineData("--whittaker --knot-spacing 2", "--knot-spacing does not apply")]
    [InlineData("--lambda 5 --criterion aic", "--criterion does not apply")]
    [InlineData("--close-ages 80-90", "--standard")]
    [InlineData("--by sex", "--where")]
    [InlineData("--by duration", "not split by duration")]
    [InlineData("--order 2,2", "2 values")]
    [InlineData("--order 7", "from 1 to 4")]
    [InlineData("--lambda=-1", "from 0")]
    public void ASplineRefusesOptionsThatCannotApply(string options, string words) =>
        Assert.Contains(words, Workspace.Refusal(["fit", "spline", Scheme, .. options.Split(' ')]));

    [Theory]
    [InlineData("--order 2", "--weight")]
    [InlineData("--weight 1 --tolerance 1", "not both")]
    [InlineData("--weight 1 --project-from 110", "no active exposure at age 110")]
    [InlineData("--weight 1 --extend-to 125", "no finite rate from age 120")]
    [InlineData("--weight 1 --where state=active", "no deaths of disabled lives")]
    public void ACoherentFitRefusesOptionsThatCannotApply(string options, string words) =>
        Assert.Contains(words, Workspace.Refusal(["fit", "coherent", CareCells, "--general", General, .. options.Split(' ')]));
}
