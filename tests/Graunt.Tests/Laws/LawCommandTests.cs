using Graunt.IO;
using Graunt.Laws;
using Graunt.Valuation;

namespace Graunt.Tests.Laws;

public sealed class LawCommandTests : IDisposable
{
    private static readonly string ByArea = Workspace.Example("uk-scheme-by-area.csv");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void The_real_scheme_gives_the_published_life_expectancy_and_annuity()
    {
        Life pensioner = MortalityLaw.Gompertz.Fit(CellsFile.Read(Workspace.Example("uk-scheme.csv"))).Basis.For();
        Assert.Equal(18.72, pensioner.LifeExpectancy(65).Value, 0.015);
        Assert.Equal(16.78, pensioner.Annuity(65, Interest.Annual(0.01)).Value, 0.015);
    }

    [Fact]
    public void The_main_job_writes_a_report_and_a_model()
    {
        JsonResult result = Workspace.Json("fit", "law", ByArea, "--terms", "area", "--out", workspace.PathOf("report.html"), "--save",
            workspace.PathOf("basis.json"));
        // From R's glm(deaths ~ I(age + 0.5) + area, poisson, offset = log(exposure)).
        Assert.Equal(164.1951073, result.Statistic("deviance"), 1e-6);
        Assert.Equal(-0.4801557966, result.Cell("parameters", "estimate", ("term", "area=G2")), 1e-8);
        Assert.Equal(0.04303914807, result.Cell("parameters", "se", ("term", "area=G2")), 1e-6);
        Assert.Equal(3, result.Rows("values").Length);
        Assert.Contains("Crude and fitted rates by area", File.ReadAllText(workspace.PathOf("report.html")));
        Assert.Equal("area", ModelFile.Open(workspace.PathOf("basis.json")).Options["terms"]);
    }

    [Fact]
    public void Bootstrap_errors_agree_with_the_information_where_deaths_are_many()
    {
        JsonResult result = Workspace.Json("fit", "law", ByArea, "--terms", "area", "--bootstrap", "600");
        foreach (string term in new[] { "age", "area=G2" })
            Assert.Equal(1, result.Cell("bootstrap", "se", ("term", term)) / result.Cell("parameters", "se", ("term", term)), 0.1);
        Assert.Equal(0, result.Statistic("failed_refits"));
    }

    [Fact]
    public void A_fit_without_a_maximum_exits_with_3_and_saves_nothing()
    {
        string cells = workspace.Write("cells.csv", "age,deaths,exposure\n60,0,100\n61,0,100\n62,5,100\n");
        Assert.Equal(3, Workspace.Run("fit", "law", cells, "--save", workspace.PathOf("basis.json")).ExitCode);
        Assert.False(File.Exists(workspace.PathOf("basis.json")));
    }

    [Fact]
    public void A_blank_covariate_is_refused_with_its_file_and_line() =>
        Assert.Contains("lives.csv, line 3: sex is blank", Workspace.Refusal("fit", "law",
        workspace.Write("lives.csv", "entry_age,exit_age,status,sex\n60,70,dead,F\n61,75,dead,\n62,80,alive,M\n"), "--terms", "sex"));

    [Fact]
    public void Only_nested_models_are_tested_and_a_boundary_halves_the_p_value()
    {
        JsonResult result = Workspace.Json("compare", Save("plain"), Save("area", "--terms", "area"),
            Save("makeham", "--terms", "area", "--law", "makeham"),
            Save("weibull", "--law", "weibull"));
        Assert.Equal(3, result.Rows("tests").Length);
        double gain = 2 * (result.Cell("models", "log_likelihood", ("model", "makeham")) - result.Cell("models", "log_likelihood",
            ("model", "area")));
        Assert.Equal(Distributions.NormalCdf(-Math.Sqrt(gain)), result.Cell("tests", "p_value", ("smaller", "area")), 1e-9);
        Assert.Equal(2, result.Cell("tests", "degrees_of_freedom", ("larger", "area")));
    }

    [Fact]
    public void Models_of_different_data_are_not_compared() =>
        Assert.Contains("different data", Workspace.Refusal("compare", Save("all"), Save("young", "--ages", "60-90")));

    private string Save(string name, params string[] options)
    {
        Workspace.Json(["fit", "law", ByArea, "--save", workspace.PathOf(name + ".json"), .. options]);
        return workspace.PathOf(name + ".json");
    }
}
