using Graunt.Experience;
using Graunt.Reports;

namespace Graunt.Tests.Experience;

public sealed class ExperienceCommandTests : IDisposable
{
    private const string Members = "entry_age,exit_age,status,sex,amount\n60,62,dead,F,100\n60.5,63,alive,M,300\n61,61.5,dead,M,50\n";

    private readonly Workspace folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_address_in_place_of_a_table_is_refused_without_its_password() => Assert.DoesNotContain("secret",
        Workspace.Refusal("expose", Workspace.Example("uk-scheme.csv"), "--expected", "clickhouse://me:secret@localhost/db.rates"));

    [Fact]
    public void Cells_written_as_CSV_read_back_with_their_amounts()
    {
        JsonResult lives = Workspace.Json("expose", folder.Write("m.csv", Members), "--by", "age,sex", "--out", folder.PathOf("cells.csv"));
        JsonResult cells = Workspace.Json("expose", folder.PathOf("cells.csv"), "--by", "age,sex");
        Assert.Equal(975, lives.Statistic("amount_exposure"));
        Assert.Equal(lives.Rows("cells").Select(row => row.ToString()), cells.Rows("cells").Select(row => row.ToString()));
    }

    [Fact]
    public void Expected_deaths_use_the_covariates_of_the_basis_though_the_split_omits_them()
    {
        string table = folder.Write("t.csv", "age,sex,rate\n"
            + string.Concat(Enumerable.Range(60, 5).Select(age => $"{age},F,0.1\n{age},M,0.2\n")));
        string[] command = ["expose", folder.Write("m.csv", Members), "--by", "duration", "--expected", table];
        JsonResult result = Workspace.Json(command);
        Assert.Equal((2 * 0.1) + (3 * 0.2), result.Statistic("expected"), 1e-12);
        Assert.Equal((200 * 0.1) + (775 * 0.2), result.Statistic("amount_expected"), 1e-10);
        Assert.Equal(5 * 0.1, Workspace.Json([.. command, "--set", "sex=F"]).Statistic("expected"), 1e-12);
    }

    [Fact]
    public void A_fitted_law_expects_the_deaths_that_it_was_fitted_to_in_each_level()
    {
        string scheme = Workspace.Example("uk-scheme-by-area.csv"), model = folder.PathOf("m.json");
        Workspace.Json("fit", "law", scheme, "--law", "gompertz", "--terms", "area", "--save", model);
        JsonResult result = Workspace.Json("expose", scheme, "--by", "area", "--expected", model, "--out", folder.PathOf("r.html"));
        Assert.All(result.Rows("cells"), row => Assert.Equal(1, row.GetProperty("actual_over_expected").GetDouble(), 1e-7));
        Assert.Single(File.ReadAllText(folder.PathOf("r.html")).Split("<dd>uk-scheme-by-area.csv").Skip(1));
    }

    [Theory]
    [InlineData("Male,Female")]
    [InlineData("Hommes,Femmes")]
    [InlineData("qx_m,qx_f")]
    [InlineData("Male qx,Female qx")]
    public void A_table_may_spell_the_sexes_differently_from_the_members(string headers)
    {
        string table = folder.Write("t.csv", $"age,{headers}\n" + string.Concat(Enumerable.Range(60, 5).Select(age => $"{age},0.2,0.1\n")));
        Assert.Equal(-(2 * Math.Log(0.9)) - (3 * Math.Log(0.8)),
            Workspace.Json("expose", folder.Write("m.csv", Members), "--expected", table).Statistic("expected"), 1e-12);
    }

    [Fact]
    public void A_select_table_warns_that_lives_without_an_onset_are_newly_selected()
    {
        string table = folder.Write("t.csv", "age,duration,qx\n60,0,0.01\n60,ultimate,0.1\n61,ultimate,0.2\n62,ultimate,0.3\n");
        Assert.Contains("selected-at-entry", Codes("entry_age,exit_age,status\n60,61,0\n"));
        Assert.DoesNotContain("selected-at-entry", Codes("entry_age,exit_age,status,onset_age\n60,61,0,50\n"));

        string[] Codes(string lives) => Workspace.Json("expose", folder.Write("m.csv", lives), "--expected", table).WarningCodes;
    }

    [Fact]
    public void Both_commands_have_defaults_for_their_lists()
    {
        string members = folder.Write("m.csv", Members);
        Assert.Equal(1.5, Workspace.Json("expose", members).Cell("cells", "exposure", ("age", 60)));
        Assert.Equal(2 / 3.0, Workspace.Json("curve", members).Cell("curve", "survival", ("age", 61.5)), 1e-15);
    }

    [Theory]
    [InlineData("expose --by sexx", "Did you mean 'sex'?")]
    [InlineData("expose --by yaer", "no column 'yaer'")]
    [InlineData("expose --by year", "calendar time")]
    [InlineData("expose --by age,AGE", "twice")]
    [InlineData("expose --set sex=F", "--expected")]
    [InlineData("curve --start-age 80", "Nobody")]
    [InlineData("curve --start-age 61 --at 60", "--at 60")]
    public void What_cannot_be_done_is_refused(string command, string words) =>
        Assert.Contains(words, Workspace.Refusal([.. command.Split(' '), folder.Write("m.csv", Members)]), StringComparison.Ordinal);

    [Fact]
    public void A_blank_in_a_column_of_the_split_is_refused_with_its_line() => Assert.Contains("m.csv, line 5: sex is blank",
        Workspace.Refusal("expose", folder.Write("m.csv", Members + "60,61,alive,,5\n"), "--by", "sex"), StringComparison.Ordinal);

    [Fact]
    public void Data_without_deaths_or_without_exposure_still_gives_a_page()
    {
        Lives alive = Lives.FromAges([60], [63], [false]);
        Assert.All([alive.Expose().ToReport(), alive.Curves().ToReport(), Lives.FromAges([60], [60], [false]).Expose().ToReport()],
            report => Assert.DoesNotContain("NaN", report.ToHtml(), StringComparison.Ordinal));
    }
}
