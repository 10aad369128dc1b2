using System.Globalization;
using System.Text.RegularExpressions;
using Graunt.Experience;
using Graunt.IO;

namespace Graunt.Tests.Warehouse;

[Collection(nameof(Cluster))]
public sealed class WarehouseExposureTests(Cluster cluster) : IDisposable
{
    private const string Texts = "birth String, entry String, exit String, status String";

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_life_born_on_a_leap_day_ages_on_the_first_of_March_and_dies_at_noon()
    {
        Copies lives = cluster.Load(Texts, "birth,entry,exit,status\n1940-02-29,2011-02-28,2011-03-01,dead\n");

        Cells cells = new ClickHouseTable(lives.Address).ToCells(["age", "year"]);

        Assert.Equal([70, 71], cells.Ages);
        Assert.Equal([2011, 2011], cells.Years);
        Assert.Equal([0, 1], cells.Deaths);
        Assert.Equal(1 / 365.0, cells.Exposure[0], 1e-15);
        Assert.Equal(0.5 / 365, cells.Exposure[1], 1e-15);
    }

    [Theory]
    [InlineData("--by age,year,duration,sex")]
    [InlineData("--by area")]
    [InlineData("--by year,age --ages 70-85 --from 1992-02-29 --to 2000-02-28 --where sex=m --where area=1 --where area=3.0")]
    [InlineData("--by duration --years 1995-1999 --column onset=")]
    public void Dated_lives_give_the_cells_of_the_same_file(string options) =>
        cluster.Load(Members.DatedColumns, Members.Dated).AssertExposedAlike(options.Split(' '));

    [Theory]
    [InlineData("--by age,year,duration,sex")]
    [InlineData("--by age,year --ages 65-80 --years 2002-2004")]
    [InlineData("--by duration --from 2001-07-15 --to 2005-03-01 --column onset_age=")]
    public void Lives_by_ages_give_the_cells_of_the_same_file(string options) =>
        cluster.Load(Members.AgedColumns, Members.Aged).AssertExposedAlike(options.Split(' '));

    [Fact]
    public void Day_numbers_and_times_of_day_are_read_as_dates()
    {
        Copies text = cluster.Load(Members.DatedColumns, Members.Dated);
        IEnumerable<string> rows = Members.Dated.Split('\n')[1..^1].Select(row => row.Split(',')).Select(cell =>
            $"{DateOnly.Parse(cell[0], CultureInfo.InvariantCulture).DayNumber - 719_162},{cell[1]} 23:59:59,{cell[2]}T08:00:00,"
            + $"{cell[4]},{cell[7]}\n");
        Copies days = cluster.Load("dob Nullable(Int32), start DateTime, end String, status String, amount Float32",
            "header\n" + string.Concat(rows));

        (days with { File = text.File }).AssertExposedAlike("--by", "age,year");
    }

    [Fact]
    public void Text_dates_that_end_in_the_year_need_their_order()
    {
        Copies lives = cluster.Load(Texts,
            "birth,entry,exit,status\n3/2/1940,01/05/2010,2012-06-07,dead\n29.02.1944,2/1/2011,4/3/2013,alive\n");

        lives.AssertExposedAlike("--date-format", "dd/MM/yyyy");
        Assert.Contains("--date-format", Workspace.Refusal("expose", lives.Address));
    }

    [Fact]
    public void Invalid_rows_are_counted_as_in_a_file_and_refused_unless_skipped()
    {
        Copies lives = cluster.Load($"{Texts}, onset String, amount String, Gender String", """
            birth,entry,exit,status,onset,amount,Gender
            1940-01-01,2010-01-01,2012-01-01,Died,2009-05-05,100,F
            1941-01-01,2010-01-01,,,,1e3,"f "
            1942-01-01,2010-01-01,9999-12-31,In force,NA,12.5,M
            1942-1-5,2010-01-01,2010-01-01,D,2010-01-01,7,F
            1900-02-29,2010-01-01,2012-01-01,dead,,1,M
            1940-04-31,2010-01-01,2012-01-01,dead,,1,M
            ,2010-01-01,2012-01-01,dead,,1,M
            1940-01-01,soon,2012-01-01,dead,,1,M
            1940-01-01,1939-01-01,2012-01-01,dead,,1,M
            1940-01-01,2013-01-01,2012-01-01,dead,,1,M
            1840-01-01,2010-01-01,2012-01-01,dead,,1,M
            1940-01-01,2010-01-01,,dead,,1,M
            1940-01-01,2010-01-01,2012-01-01,,,1,M
            1940-01-01,2010-01-01,2012-01-01,unsure,,1,M
            1940-01-01,2010-01-01,2012-01-01,dead,2011-01-01,1,M
            1940-01-01,2010-01-01,2012-01-01,dead,1930-01-01,1,M
            1940-01-01,2010-01-01,2012-01-01,dead,,-1,M
            1940-01-01,2010-01-01,2012-01-01,dead,,much,M
            """);
        string[] options = ["--by", "age,duration,sex", "--to", "2014-12-31"];

        (JsonResult local, JsonResult remote) = lives.AssertExposedAlike([.. options, "--skip-invalid"]);

        Assert.All([local, remote], result => Assert.Contains("14 of 18 rows are invalid", result.Root.GetProperty("warnings").ToString()));
        string refusal = Workspace.Refusal(["expose", lives.Address, .. options]);
        Assert.Contains("2 rows: birth is not a date", refusal);
        Assert.Contains("14 of 18 rows are invalid", refusal);
        Assert.Contains("--to 2024-12-31", Workspace.Refusal("expose", lives.Address, "--skip-invalid"));
        lives.AssertExposedAlike([.. options, "--skip-invalid", "--dead", "unsure,died"]);
    }

    [Fact]
    public void A_date_of_death_ends_a_spell_unless_the_life_had_left()
    {
        Copies lives = cluster.Load($"{Texts}, dod String, pension String", """
            birth,entry,exit,status,dod,pension
            1940-01-01,2010-01-01,2014-01-01,,2012-03-03,small
            1940-01-01,2010-01-01,2011-01-01,alive,2012-03-03,large
            1941-01-01,2010-01-01,,dead,2013-03-03,small
            1941-01-01,2010-01-01,,,,small
            1940-01-01,2010-01-01,2011-01-01,dead,2012-03-03,large
            1940-01-01,2010-01-01,2014-01-01,alive,2012-03-03,large
            """);

        Assert.Equal(2, lives.AssertExposedAlike("--to", "2015-06-30", "--skip-invalid", "--by", "age,pension").Remote.Statistic("deaths"));
        lives.AssertExposedAlike("--to", "2015-06-30", "--column", "status=", "--column", "exit=");
    }

    [Fact]
    public void A_blank_amount_drops_the_figures_by_amounts_and_a_blank_level_is_refused()
    {
        Copies lives = cluster.Load("entry_age Float64, exit_age Float64, status UInt8, amount Nullable(Int32), area Nullable(String)",
            "entry_age,exit_age,status,amount,area\n60,62,1,\\N,\\N\n61,63.5,0,5,north\n70,69,0,5,north\n-1,3,0,5,north\n");

        Assert.Contains("unusable-amount", lives.AssertExposedAlike("--skip-invalid").Remote.WarningCodes);
        lives.AssertExposedAlike("--skip-invalid", "--by", "area", "--where", "area=North");
        Assert.Contains("1 row: area is blank", Workspace.Refusal("expose", lives.Address, "--skip-invalid", "--by", "area"));
    }

    [Fact]
    public void Names_and_values_may_hold_any_character()
    {
        Copies lives = cluster.Load(@"`Age at entry` Float64, g_start Float64, `Décès` String, `a\`b'); --\\` String", """
            Age at entry,g_start,Décès,a`b'); --\
            60,62,oui,O'Brien\
            61,63,non,"x') OR 1 = 1 --"
            62,64,oui,Zürich
            """);

        lives.AssertExposedAlike("--column", "exit_age=g_start", "--by", @"a`b'); --\",
            "--where", @"a`b'); --\=O'Brien\", "--where", @"a`b'); --\=x') OR 1 = 1 --");
    }

    [Fact]
    public void Tables_by_age_year_and_duration_expect_the_deaths_that_they_do_of_a_file()
    {
        IEnumerable<int> ages = Enumerable.Range(55, 56);
        string byYear = workspace.Write("years.csv", "age,year,sex,qx\n" + string.Concat(
            from age in ages
            from year in Enumerable.Range(1985, 26)
            from sex in "FM"
            select $"{age},{year},{sex},0.{age + year - 1900 + sex}\n"));
        string byDuration = workspace.Write("durations.csv", "age,duration,qx\n" + string.Concat(
            from age in ages
            from duration in Enumerable.Range(0, 4)
            select $"{age},{duration},0.{age + 100 + (50 * duration)}\n"));

        Copies[] both = [cluster.Load(Members.DatedColumns, Members.Dated), cluster.Load(Members.AgedColumns, Members.Aged)];

        foreach (Copies lives in both)
        {
            lives.AssertExposedAlike("--expected", byYear, "--by", "year,duration", "--from", "1993-05-06");
            lives.AssertExposedAlike("--expected", byDuration, "--by", "age");
        }
    }

    [Fact]
    public void A_select_table_is_stretched_over_the_ages_that_it_lacks_as_for_a_file()
    {
        var options = new ExposureOptions
        {
            Expected = RateTable.FromSelectQx(65, Enumerable.Repeat<double[]>([0.01, 0.02, 0.03, 0.04, 0.05], 10), 55,
                [.. Enumerable.Range(0, 35).Select(i => 0.1 + (i / 100.0)), .. Enumerable.Repeat(1.0, 20)]),
        };
        Copies lives = cluster.Load(Members.DatedColumns, Members.Dated);
        var reading = new ReadOptions { Columns = [("onset", "")] };

        ExposureTable local = LivesFile.Read(lives.File, reading).Expose(options);
        ExposureTable remote = new ClickHouseTable(lives.Address).Expose(options, reading);

        Assert.Equal(1, remote.ByLives.Expected!.Value / local.ByLives.Expected!.Value, 1e-9);
        Assert.Equal(["beyond-table", "no-select-rates", "selected-at-entry"], remote.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void A_law_is_integrated_over_each_spell_and_says_so_when_it_cannot_be()
    {
        Copies lives = cluster.Load(Members.DatedColumns, Members.Dated);
        string law = workspace.PathOf("law.json");
        Workspace.Json("fit", "law", lives.File, "--terms", "sex", "--save", law);
        lives.AssertExposedAlike("--expected", law, "--by", "year,area");
        lives.AssertExposedAlike("--expected", law, "--set", "sex=F");

        Workspace.Json("fit", "law", lives.File, "--terms", "year", "--save", law);
        JsonResult trend = Workspace.Json("expose", lives.Address, "--expected", law);

        Assert.Contains("expected-approximate", trend.WarningCodes);
        // At the maximum of the likelihood, expected deaths equal actual ones.
        Assert.Equal(1, trend.Statistic("actual_over_expected"), 1e-4);
    }

    [Fact]
    public void The_longest_query_stays_inside_the_servers_usual_limits()
    {
        string law = workspace.PathOf("law.json");
        string csv = Members.Dated.Replace("amount\n", "amount,dod\n", StringComparison.Ordinal);
        Copies lives = cluster.Load($"{Members.DatedColumns.Replace(" Date", " String", StringComparison.Ordinal)}, dod String",
            Regex.Replace(csv, @"(?<=\d)\n", ",\n"));
        Workspace.Json("fit", "law", lives.File, "--terms", "year + duration", "--save", law);
        string[] options =
            ["--by", "age,year,duration", "--ages", "65-90", "--years", "1990-2004", "--date-format", "dmy", "--expected", law];

        JsonResult local = Workspace.Json(["expose", lives.File, .. options]);
        JsonResult remote = Workspace.Json(["expose", lives.Address, .. options]);

        Assert.Equal(1, remote.Statistic("amount_exposure") / local.Statistic("amount_exposure"), 1e-9);
        Assert.Equal(1, remote.Statistic("expected") / local.Statistic("expected"), 5e-3);
    }

    [Fact]
    public void A_table_of_cells_is_added_up_as_a_file_of_them_is()
    {
        Copies cells = cluster.Load(
            "age UInt8, year UInt16, sex String, deaths Int32, exposure Float64, amount_deaths Float64, amount_exposure Float64, "
            + "amount_squared_exposure Float64", """
            age,year,sex,deaths,exposure,amount_deaths,amount_exposure,amount_squared_exposure
            70,2010,F,3,100.5,30,1000,20000
            70,2011,f,4,90,50,900,18000
            71,2010,F,5,80,40,850,17000
            71,2011,M,-1,70,1,1,1
            72,2011,M,1,0,1,0,0
            72,2010,M,2,60,25,700,16000
            """);

        cells.AssertExposedAlike("--by", "age,sex", "--skip-invalid", "--expected", Workspace.Example("simulated-standard.csv"));
        cells.AssertExposedAlike("--by", "year", "--skip-invalid", "--ages", "70-71");
        Assert.Contains("not split by duration", Workspace.Refusal("expose", cells.Address, "--by", "duration"));
    }

    [Fact]
    public void The_shards_send_cells_and_not_rows()
    {
        var table = new ClickHouseTable(cluster.Load(Members.DatedColumns, Members.Dated).Address) { OnQuery = Flat };

        ExposureTable experience = table.Expose(new ExposureOptions { By = ["sex"] });

        Assert.Equal(2, experience.Rows.Count);
        Assert.Equal(600, experience.Cells.Inputs[0].Rows);

        // The server aggregates on the shards only if the Distributed table is in the query that aggregates.
        static void Flat(string sql)
        {
            Assert.Equal(2, sql.Split("SELECT").Length);
            Assert.Matches(@"count(If)?\(|sum\(", sql);
        }
    }
}
