namespace Graunt.Tests.Forecasting;

public sealed class ForecastingCommandTests : IDisposable
{
    private static readonly string Claims = Workspace.Example("simulated-disability.csv");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void Ignoring_duration_overvalues_a_new_claim_and_undervalues_an_old_one()
    {
        string with = Forecast("duration-index"), without = Forecast("classic");
        Assert.InRange(Annuity(without) / Annuity(with, "--duration", "0"), 1.05, 1.07);
        Assert.InRange(Annuity(without) / Annuity(with, "--duration", "5"), 0.96, 0.98);

        static double Annuity(string model, params string[] more) => Workspace
            .Json(["value", model, "--age", "60", "--until", "65", "--interest", "0.03", "--draws", "0", .. more])
            .Cell("values", "annuity");
    }

    [Fact]
    public void Several_structures_are_ranked_and_the_page_has_residual_maps()
    {
        string page = workspace.PathOf("fit.html");
        JsonResult result = Workspace.Json("fit", "lee-carter", Claims, "--structure", "classic,duration-index", "--structure", "apc",
            "--out", page);
        Assert.Equal(3, result.Rows("structures").Length);
        Assert.Equal(1, result.Cell("structures", "back_test_rank", ("structure", "age + age*year + duration*year")));
        Assert.Equal(25 + 25 + 16 + 6 + 16 - 3, result.Statistic("free_parameters"));
        Assert.Equal(1, result.Rows("duration_effects").Sum(row => row.GetProperty("h").GetDouble()), 1e-9);
        Assert.Contains("Residuals by duration and year", File.ReadAllText(page));
    }

    [Fact]
    public void A_forecast_has_fan_charts_and_its_rates_read_back_as_a_table()
    {
        string model = Forecast("duration-shift"), rates = workspace.PathOf("rates.csv"), page = workspace.PathOf("fan.html");
        JsonResult forecast = Workspace.Json("forecast", workspace.PathOf("fit.json"), "--draws", "50", "--out", rates, "--out", page);
        double rate = forecast.Cell("rates", "rate", ("age", 50), ("duration", 1), ("year", 2030));
        Assert.Equal(rate, Graunt.IO.TableFile.Read(rates).Rate(50, duration: 1, year: 2030), 1e-12);
        Assert.Equal(rate, Graunt.IO.ModelFile.Open(model).Basis.Rate(50, duration: 1, year: 2030), 1e-12);
        Assert.Contains("Rates by duration at age 52", File.ReadAllText(page));
    }

    [Fact]
    public void Corrected_stocks_can_be_fitted()
    {
        string cells = workspace.PathOf("cells.csv");
        JsonResult lexis = Workspace.Json("lexis", Workspace.Example("simulated-disability-stocks.csv"), "--out", cells);
        JsonResult fit = Workspace.Json("fit", "lee-carter", cells, "--structure", "age + duration + year");
        Assert.Equal(lexis.Statistic("deaths"), fit.Statistic("deaths"), 1e-6);
        Assert.Equal(1.6 * (1 - Math.Exp(-1 / 1.5)), Effect(0) - Effect(1), 0.08);

        double Effect(int duration) => fit.Cell("duration_effects", "c", ("duration", duration));
    }

    [Fact]
    public void Stocks_keep_the_columns_asked_for()
    {
        string stocks = workspace.Write("stocks.csv", "age,duration,year,sex,lives,deaths\n" + string.Concat(
            from sex in "FM"
            from age in Enumerable.Range(50, 3)
            from d in Enumerable.Range(0, 3)
            select $"{age},{d},2020,{sex},1000,{(sex == 'F' ? 10 : 30)}\n"));
        Assert.Equal(6, Workspace.Json("lexis", stocks, "--by", "sex").Rows("cells", ("sex", "M")).Length);
        Assert.Equal(6, Workspace.Json("lexis", stocks).Rows("cells").Length);
    }

    [Theory]
    [InlineData("50,0,2020,10,1\n51,0,2020,-3,1\n", "line 3: lives -3 is not a count")]
    [InlineData("50,0,2020,10,1\n51,0,2020,10,\n", "line 3: deaths are blank")]
    [InlineData("50,1,2020,10,1\n51,1,2020,10,1\n", "starts at duration 1")]
    [InlineData("50,0,2020,10,1\n", "at least two ages")]
    public void Bad_stocks_are_refused(string rows, string cause) =>
        Assert.Contains(cause, Workspace.Refusal("lexis", workspace.Write("stocks.csv", "age,duration,year,lives,deaths\n" + rows)));

    [Fact]
    public void Deaths_without_exposure_are_left_out_with_a_warning()
    {
        string cells = workspace.Write("cells.csv", File.ReadAllText(Claims) + "65,0,2024,0,0.5\n");
        JsonResult fit = Workspace.Json("fit", "lee-carter", cells);
        Assert.Contains("cells-left-out", fit.WarningCodes);
        Assert.Equal(2400, fit.Statistic("cells"));
    }

    [Fact]
    public void Capital_follows_each_claim_from_its_own_duration()
    {
        string model = Forecast("duration-shift"), book = workspace.Write("book.csv", "age,duration,amount\n50,0,100\n60,3.5,200\n");
        string[] terms = ["--interest", "0.03", "--until", "65"];
        JsonResult capital = Workspace.Json(["capital", model, book, "--draws", "200", .. terms]);
        Assert.Equal((100 * Annuity("50", "0")) + (200 * Annuity("60", "3.5")), capital.Statistic("best_estimate"), 1e-3);
        Assert.True(capital.Statistic("capital_ratio") > 0);

        double Annuity(string age, string duration) =>
            Workspace.Json(["value", model, "--age", age, "--duration", duration, "--draws", "0", .. terms]).Cell("values", "annuity");
    }

    [Fact]
    public void A_structure_needs_its_axes_in_the_data() =>
        Assert.Contains("no year column", Workspace.Refusal("fit", "lee-carter", Workspace.Example("uk-scheme.csv")));

    private string Forecast(string structure)
    {
        string fit = workspace.PathOf("fit.json"), forecast = workspace.PathOf(structure + ".json");
        Workspace.Json("fit", "lee-carter", Claims, "--structure", structure, "--save", fit);
        Workspace.Json("forecast", fit, "--draws", "0", "--save", forecast);
        return forecast;
    }
}
