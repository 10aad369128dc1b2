using System.Globalization;
using Graunt.IO;
using Graunt.Valuation;

namespace Graunt.Tests.Valuation;

public sealed class ValuationCommandTests : IDisposable
{
    private static readonly string Members = Workspace.Example("simulated-members.csv");

    private readonly Workspace workspace = new();

    private string Table => workspace.Write("table.csv", "age,qx\n60,0.1\n61,0.5\n62,1\n");

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_life_table_s_page_says_whom_it_is_for_and_shows_the_table()
    {
        string model = workspace.PathOf("m.json"), page = workspace.PathOf("table.html");
        Workspace.Json("fit", "law", Workspace.Example("uk-scheme-by-benefit.csv"), "--terms", "benefit", "--save", model);
        Workspace.Json("table", model, "--set", "benefit=Low", "--draws", "0", "--out", page);
        Assert.Contains("Life table: Gompertz law, benefit=Low", File.ReadAllText(page));
        Assert.DoesNotContain("<details", File.ReadAllText(page));
    }

    [Fact]
    public void A_select_table_is_tabulated_from_its_first_ultimate_age()
    {
        string table = workspace.Write("select.csv", "age,duration,qx\n60,0,0.01\n61,0,0.02\n61,ultimate,0.1\n62,ultimate,1\n");
        JsonResult ultimate = Workspace.Json("table", table);
        Assert.Equal([61, 62], ultimate.Rows("rates").Select(row => row.GetProperty("age").GetDouble()));
        Assert.Equal(0.1, ultimate.Cell("rates", "qx", ("age", 61)), 1e-15);
        Assert.Equal(0.01, Workspace.Json("table", table, "--duration", "0").Cell("rates", "qx", ("age", 60)), 1e-15);
    }

    [Fact]
    public void A_table_takes_the_options_for_reading_that_its_refusals_suggest()
    {
        string table = workspace.Write("own.csv", "age,Mortality\n60,0.1\n61,0.5\n62,1\n");
        Assert.Contains("--column qx=", Workspace.Refusal("value", table, "--age", "60"));
        Assert.Equal(0.9 + 0.45,
            Workspace.Json("value", table, "--age", "60", "--column", "qx=Mortality").Statistic("curtate_life_expectancy"), 1e-12);
        Assert.Equal(3, Workspace.Json("table", table, "--column", "qx=Mortality").Rows("rates").Length);
        Assert.Contains("not to a saved model", Workspace.Refusal("table", Fit("uk-scheme.csv"), "--sheet", "Males"));
    }

    [Fact]
    public void The_scheme_gives_the_published_life_expectancy_and_annuity()
    {
        JsonResult result = Workspace.Json("value", Fit("uk-scheme.csv"), "--age", "65", "--interest", "1%");
        Assert.Equal(18.72, result.Statistic("life_expectancy"), 0.015);
        Assert.Equal(16.78, result.Statistic("annuity"), 0.015);
        Assert.InRange(16.78, result.Statistic("annuity_lower"), result.Statistic("annuity_upper"));
        Assert.Equal(Math.Pow(result.Statistic("annuity_se"), 2), result.Cell("variance", "parameter_variance", ("quantity", "annuity")),
            1e-12);
    }

    [Theory]
    [InlineData("table.csv")]
    [InlineData("table.xlsx")]
    [InlineData("table.xml")]
    public void A_table_reads_back_unchanged(string name)
    {
        string model = Fit("uk-scheme-by-benefit.csv", "--terms", "benefit"), path = workspace.PathOf(name);
        string[] one = name.EndsWith("xml", StringComparison.Ordinal) ? ["--set", "benefit=Low"] : [];
        JsonResult written = Workspace.Json(["table", model, .. one, "--draws", "20", "--out", path]), read = Workspace.Json("table", path);
        Assert.Equal(written.Rows("rates").Length, read.Rows("rates").Length);
        Assert.All(written.Rows("rates").Zip(read.Rows("rates")), pair =>
            Assert.Equal(pair.First.GetProperty("qx").GetDouble(), pair.Second.GetProperty("qx").GetDouble(), 1e-15));
    }

    [Fact]
    public void XTbML_refuses_several_profiles_before_anything_is_written()
    {
        string model = Fit("uk-scheme-by-benefit.csv", "--terms", "benefit");
        Assert.Contains("--set benefit=High",
            Workspace.Refusal("table", model, "--out", workspace.PathOf("t.csv"), "--out", workspace.PathOf("t.xml")));
        Assert.False(File.Exists(workspace.PathOf("t.csv")));
    }

    [Fact]
    public void A_yield_curve_and_a_scale_are_read_from_files()
    {
        string curve = workspace.Write("curve.csv", "term,rate\n1,0.01\n2,0.04\n"),
            scale = workspace.Write("scale.csv", "age,improvement\n60,0.1\n61,0.2\n");
        JsonResult result = Workspace.Json("value", Table, "--age", "60", "--timing", "advance", "--yield-curve", curve,
            "--improvement", scale, "--base-year", "2020", "--year", "2020");
        Assert.Equal(1 + (0.9 / 1.01) + (0.9 * 0.6 / 1.04 / 1.04), result.Statistic("annuity"), 1e-12);
        Assert.Contains("line 3",
            Workspace.Refusal("value", Table, "--age", "60", "--yield-curve", workspace.Write("bad.csv", "term,rate\n1,0.01\n2,4\n")));
    }

    [Fact]
    public void A_members_file_is_valued_for_those_in_force_on_the_date()
    {
        string members = workspace.Write("members.csv", "birth,entry,exit,status,amount\n1960-01-01,2015-01-01,2019-06-01,dead,1\n"
            + "1960-01-01,2015-01-01,2020-06-01,dead,10\n1959-01-01,2015-01-01,,alive,100\n1960-01-01,2020-02-01,,alive,1000\n");
        JsonResult result = Workspace.Json("capital", Table, members, "--date", "2020-01-01", "--interest", "0", "--timing", "advance");
        Assert.Equal((10 * 2.35) + (100 * 1.5), result.Statistic("best_estimate"), 1e-9);
        Assert.Contains("not-in-force", result.WarningCodes);
        Assert.Contains("--date", Workspace.Refusal("capital", Table, members, "--interest", "0"));
    }

    [Theory]
    [InlineData("birth,entry,date of death,amount\n1960-01-01,2015-01-01,2019-06-01,\n1960-01-01,2015-01-01,2020-06-01,10\n")]
    [InlineData("birth,date of death,amount\n1960-01-01,2019-06-01,1\n1960-01-01,,10\n")]
    [InlineData("age,date of death,amount\n60,2019-06-01,1\n60,9999-12-31,10\n")]
    [InlineData("birth,entry,exit,status,amount\n1960-01-01,2015-01-01,2019-06-01,dead,\n1960-01-01,2015-01-01,,,10\n")]
    public void The_dead_are_not_valued_however_the_file_records_them(string text)
    {
        Book book = BookFile.Read(workspace.Write("book.csv", text), new DateOnly(2020, 1, 1));
        Assert.Equal([10], book.Amounts.ToArray());
        Assert.Equal("not-in-force", Assert.Single(book.Warnings).Code);
    }

    [Fact]
    public void A_flag_for_death_in_a_book_gets_a_warning() => Assert.Contains("dead-in-book",
        Workspace.Json("capital", Table, workspace.Write("book.csv", "age,amount,Died\n60,1,0\n60,1,1\n"), "--interest", "0").WarningCodes);

    [Fact]
    public void Members_are_valued_at_their_duration_since_entry()
    {
        string table = workspace.Write("select.csv", "age,duration,qx\n60,0,0.1\n60,1,0.5\n61,0,1\n61,1,1\n");
        string members = workspace.Write("members.csv", "birth,entry,exit,status,amount\n1960-01-01,2015-01-01,,alive,1\n");
        string[] command = ["capital", table, members, "--date", "2020-01-01", "--interest", "0", "--timing", "advance"];
        Assert.Equal(1.5, Workspace.Json(command).Statistic("best_estimate"), 1e-12);
        Assert.Equal(1.9, Workspace.Json([.. command, "--duration", "0"]).Statistic("best_estimate"), 1e-12);
    }

    [Fact]
    public void A_book_with_birth_dates_has_exact_ages()
    {
        string path = workspace.Write("book.csv", "Date of birth,Pension,onset\n1960-02-29,10,2020-03-01\n1950-09-01,20,\n");
        Book book = BookFile.Read(path, new DateOnly(2021, 3, 1));
        Assert.Equal([61, 70 + (181 / 365.0)], book.Ages.ToArray());
        Assert.Equal([1, double.NaN], book.Duration!);
        Assert.Contains("line 3",
            Workspace.Refusal("capital", Table, workspace.Write("bad.csv", "age,amount\n60,1\n61,-5\n"), "--interest", "0"));
    }

    [Fact]
    public void Capital_under_two_bases_gives_model_risk_and_a_page_with_charts()
    {
        string page = workspace.PathOf("capital.html");
        JsonResult result =
            Workspace.Json("capital", Fit("simulated-members.csv", "--terms", "sex + benefit"), Fit("uk-scheme.csv"), Members,
            "--date", "2020-01-01", "--interest", "0.01", "--draws", "2000", "--out", page);
        Assert.Equal(4, result.Rows("segments").Length);
        Assert.True(result.Cell("models", "difference", ("model", "uk-scheme.json")) < 0);
        Assert.Equal(0, result.Statistic("model_risk"));
        Assert.Contains("Distribution of the book", File.ReadAllText(page));
    }

    [Fact]
    public void A_saved_models_warnings_are_repeated_when_it_is_valued()
    {
        string cells = workspace.Write("cells.csv", "age,deaths,exposure\n"
            + string.Concat(Enumerable.Range(60, 30).Select(age => $"{age},{(age % 2 * 300) + 50},5000\n")));
        string model = workspace.PathOf("poor.json");
        string[] saved = Workspace.Json("fit", "law", cells, "--save", model).WarningCodes;
        Assert.NotEmpty(saved);
        Assert.Subset(Workspace.Json("value", model, "--age", "65").WarningCodes.ToHashSet(), saved.ToHashSet());
    }

    [Theory]
    [InlineData("--from", "2010-01-01", "--to", "2019-12-31")]
    [InlineData("--term", "10", "--withdrawal", "0.05")]
    public void Simulated_members_give_back_the_law_that_made_them(params string[] study)
    {
        string truth = workspace.PathOf("truth.json"), members = workspace.PathOf("members.csv");
        Workspace.Json("define", "law", "--parameter", "intercept=-11", "--parameter", "age=0.1", "--parameter", "sex=F=0", "--parameter",
            "sex=M=0.4", "--save", truth);
        Assert.Equal(0, Workspace.Run(["simulate", truth, "--lives", "10000", "--joiners", "0.3", .. study, "--out", members]).ExitCode);
        JsonResult fit = Workspace.Json("fit", "law", members, "--terms", "sex");
        foreach ((string term, double value) in new[] { ("intercept", -11), ("age", 0.1), ("sex=M", 0.4) })
            Assert.Equal(value, fit.Cell("parameters", "estimate", ("term", term)), 3 * fit.Cell("parameters", "se", ("term", term)));
    }

    [Fact]
    public void A_book_is_followed_to_its_deaths_and_keeps_its_columns()
    {
        JsonResult result = Workspace.Json("simulate", Table, workspace.Write("book.csv", "age,amount,plan\n60,5,A\n61.5,7,B\n"));
        Assert.Equal(2, result.Statistic("deaths"));
        Assert.InRange(result.Cell("lives", "exit_age", ("plan", "B"), ("amount", 7)), 61.5, 62);
    }

    [Fact]
    public void A_care_product_is_priced_and_simulated_from_a_defined_model()
    {
        string model = workspace.PathOf("care.json");
        string Rate(string move, double rate) => $"{move}:intercept={Math.Log(rate).ToString(CultureInfo.InvariantCulture)}";
        Workspace.Json("define", "multistate", "--transition", "well,ill,constant", "--transition", "well,dead,constant", "--transition",
            "ill,dead,constant",
            "--parameter", Rate("well->ill", 0.1), "--parameter", Rate("well->dead", 0.2), "--parameter", Rate("ill->dead", 0.5), "--save",
                model);
        JsonResult result = Workspace.Json("value", model, "--age", "20", "--interest", "0", "--state", "well", "--pay", "ill=100",
            "--lump-sum", "well,ill=40");
        Assert.Equal(24, result.Statistic("premium"), 1e-6);
        Assert.Equal(200, result.Cell("reserves", "reserve", ("age", 30), ("in_state", "ill")), 1e-6);
        Assert.Equal(5, result.Statistic("annuity_without_moves"), 1e-6);
        JsonResult visits = Workspace.Json("simulate", model, "--lives", "50", "--ages", "60", "--state", "well:1,ill:0", "--every", "1");
        Assert.Equal(50, visits.Rows("visits", ("age", 60), ("state", "well")).Length);
    }

    [Theory]
    [InlineData("--age", "value")]
    [InlineData("--timing", "value", "--age", "60", "--interest", "0.03", "--frequency", "12")]
    [InlineData("0.03", "value", "--age", "60", "--interest", "3")]
    [InlineData("--interest", "value", "--age", "60", "--timing", "advance")]
    [InlineData("several states", "value", "--age", "60", "--state", "well")]
    [InlineData("--second-age", "value", "--age", "60", "--second-set", "sex=F")]
    [InlineData("outside the basis", "value", "--age", "59")]
    [InlineData("--improvement", "table", "--base-year", "2020")]
    [InlineData("book", "capital", "--interest", "0.01")]
    [InlineData("--to", "simulate", "--from", "2020-01-01")]
    [InlineData("--every", "simulate", "--every", "2")]
    public void What_cannot_be_meant_is_refused_with_the_way_out(string mention, string verb, params string[] options) =>
        Assert.Contains(mention, Workspace.Refusal([verb, Table, .. options]));

    private string Fit(string data, params string[] options)
    {
        string model = workspace.PathOf(Path.ChangeExtension(data, "json"));
        Workspace.Json(["fit", "law", Workspace.Example(data), .. options, "--save", model]);
        return model;
    }
}
