using System.Globalization;
using System.Text;
using CsCheck;
using Graunt.IO;
using Graunt.IO.Text;

namespace Graunt.Tests.Input;

/// <summary>What a cell leaves open is settled by the whole file or by an option, or refused.</summary>
public sealed class AmbiguityTests : IDisposable
{
    private const string Dated = "birth,entry,exit,status\n", Aged = "entry_age,exit_age,status";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Dates_that_fit_both_orders_are_refused_until_the_order_is_given()
    {
        const string Text = Dated + "01/02/1950,03/04/2016,05/06/2018,dead\n";
        Assert.Contains("--date-format", Sample.Refusal(() => space.Lives(Text, new ReadOptions { SkipInvalid = true })));
        Assert.Equal("1950-02-01", Birth(space.Lives(Text, new ReadOptions { DateFormat = "dmy" })));
        Assert.Equal("1950-01-02", Birth(space.Lives(Text, new ReadOptions { DateFormat = "%m/%d/%Y" })));
    }

    [Fact]
    public void The_last_row_of_a_long_file_can_settle_the_order()
    {
        string text = Dated + Repeat("01/02/1950,03/04/2016,05/06/2018,dead\n", 20_000) + "01/02/1950,03/04/2016,05/26/2018,dead\n";
        Assert.Equal("1950-01-02", Birth(space.Lives(text)));
        Assert.Equal("1950-01-02", Birth(LivesFile.ReadBatches(space.PathOf("lives.csv")).First()));
    }

    [Fact]
    public void A_file_with_both_orders_is_refused_but_one_slip_is_an_invalid_row()
    {
        const string DayFirst = "25/02/1950,03/04/2016,05/06/2018,dead\n", MonthFirst = "02/25/1950,03/04/2016,05/06/2018,dead\n";
        var skipping = new ReadOptions { SkipInvalid = true };
        Assert.Contains("mixes dates", Sample.Refusal(() => space.Lives(Dated + DayFirst + MonthFirst, skipping)));
        Assert.Equal(50, space.Lives(Dated + MonthFirst + Repeat(DayFirst, 50), skipping).Count);
    }

    [Fact]
    public void Two_digit_years_need_a_century()
    {
        const string Text = Dated + "25-Feb-26,03-Apr-16,05-Jun-25,dead\n";
        Assert.Contains("--last-year", Sample.Refusal(() => space.Lives(Text)));
        Lives lives = space.Lives(Text, new ReadOptions { DateFormat = "dmy", LastYear = 2025 });
        Assert.Equal(("1926-02-25", "2025-06-05"), (Birth(lives), Words.Date(lives.Dates!.Exit[0])));
    }

    [Fact]
    public void A_year_alone_is_not_a_serial_number()
    {
        Assert.Contains("birth '1950' is not a date", Sample.Refusal(() => space.Lives(Dated + "1950,2016-04-03,2018-06-05,dead\n")));
        Lives lives = space.Lives(Dated + "1950,36526,36527,dead\n9000,36526,36527,dead\n18264,36526,36527,dead\n");
        Assert.Equal(("1905-05-03", "2000-01-01"), (Birth(lives), Words.Date(lives.Dates!.Entry[0])));
        Assert.Contains("serial-dates", lives.Warnings.Codes());
    }

    [Fact]
    public void The_fast_path_for_dates_agrees_with_the_calendar() =>
        Gen.Select(Gen.Int[1850, 2149], Gen.Int[0, 14], Gen.Int[0, 33]).Sample((year, month, day) =>
        {
            string text = FormattableString.Invariant($"{year}-{month:00}-{day:00}");
            int expected = DateOnly.TryParseExact(text, "yyyy-MM-dd", out DateOnly date) ? date.DayNumber : -1;
            return IsoDate.Read(Encoding.ASCII.GetBytes(text), IsoDate.MonthStarts) == expected;
        }, seed: "0000000000a1", iter: 20_000);

    [Fact]
    public void Numbers_are_read_to_the_last_bit() =>
        Gen.Select(Gen.Double[-1e9, 1e9], Gen.Int[0, 5].Select(i => new[] { "R", "F0", "F1", "F4", "F7", "E5" }[i]))
            .Sample((number, format) =>
        {
            string text = number.ToString(format, CultureInfo.InvariantCulture);
            NumberText.Read(Encoding.ASCII.GetBytes(text), out double withPoint, out _);
            NumberText.Read(Encoding.ASCII.GetBytes(text.Replace('.', ',')), out _, out double withComma);
            return withPoint == double.Parse(text, CultureInfo.InvariantCulture) && withComma == withPoint;
        }, seed: "0000000000a1", iter: 20_000);

    [Theory]
    [InlineData("age;deaths;exposure\n60;1;1.234\n61;1;0,5\n", 1234)]
    [InlineData("age;deaths;exposure\n60;1;1.234\n61;1;0.5\n", 1.234)]
    [InlineData("age;deaths;exposure\n60;1,5;1.234\n", 1234)]
    [InlineData("age;deaths;exposure\n60,125;1;1,234\n", 1.234)]
    [InlineData("age;deaths;exposure\n60;1;1,234\n61;1;1,234,567\n", 1234)]
    [InlineData("age,deaths,exposure\n60,1,1.234\n", 1.234)]
    [InlineData("age,deaths,exposure\n60,1,1.234\n61,1,\"7,5\"\n", 1234)]
    public void Other_numbers_in_the_file_settle_a_mark(string text, double exposure) =>
        Assert.Equal(exposure, CellsFile.Read(space.Write("cells.csv", text)).Exposure[0]);

    [Theory]
    [InlineData("age,deaths,exposure\n60,1,\"1,200\"\n61,1,850\n", "assumed-thousands", 2050)]
    [InlineData("age;deaths;exposure\n60;1;1.200\n61;1;850\n", "assumed-thousands", 2050)]
    [InlineData("age,deaths,exposure\n60, -  ,5\n61,1,7\n", "dash-as-zero", 12)]
    [InlineData("age,deaths,exposure\n84,1,5\n85+,1,7\n", "open-age", 12)]
    [InlineData("age,deaths,exposure\n60,1,5\n65,1,7\n70,1,1\n", "banded-ages", 13)]
    [InlineData("age,deaths,exposure\n60.5,1,5\n61.5,1,7\n62.5,1,1\n", "half-ages", 13)]
    public void Cells_that_rest_on_a_likely_reading_say_so(string text, string code, double exposure)
    {
        Cells cells = CellsFile.Read(space.Write("cells.csv", text));
        Assert.Equal((code, exposure), (Assert.Single(cells.Warnings).Code, cells.TotalExposure));
    }

    [Theory]
    [InlineData(",status,amount\n60,61,0,\"$12,345\"\n60,61,0, $-   \n")]
    [InlineData(";status;amount\n60;61;0;12.345 €\n60;61;0;- €\n")]
    public void Whole_amounts_of_money_are_read_as_thousands(string rest) =>
        Assert.Equal(["12345", "0"], space.Lives($"entry_age{rest[0]}exit_age{rest}").Texts("amount").AsEnumerable());

    [Theory]
    [InlineData("00.00.0000")]
    [InlineData("00000000")]
    [InlineData("0000-00-00 00:00:00")]
    public void A_date_of_zeros_is_blank(string exit) =>
        Assert.Equal(2, space.Lives($"{Dated}1950-01-01,2020-01-01,{exit},alive\n", Sample.To2021).TotalExposure, 1e-12);

    [Theory]
    [InlineData("age;deaths;exposure\n60;1;1.234\n")]
    [InlineData("age;deaths;exposure\n60;1;1.234\n61;1;5\n")]
    [InlineData("age,deaths,exposure\n60,1,\"1,234\"\n")]
    [InlineData("age;deaths;exposure\n60;1;1.234\n61;1;0.5\n62;1;0,5\n")]
    public void A_mark_that_nothing_settles_is_refused(string text)
    {
        string path = space.Write("cells.csv", text);
        Assert.Contains("--decimal", Sample.Refusal(() => CellsFile.Read(path)));
        Assert.Equal(1234 + 1.234, Enum.GetValues<DecimalMark>().Sum(mark =>
            CellsFile.Read(path, new ReadOptions { DecimalMark = mark, SkipInvalid = true }).Exposure[0]));
    }

    [Fact]
    public void A_slip_in_a_measured_covariate_does_not_make_it_a_factor()
    {
        string text = Aged + ",score\n" + string.Concat(Enumerable.Range(0, 300).Select(i => $"60,61,0,{i}.5\n")) + "60,61,0,1O.5\n";
        Lives lives = space.Lives(text);
        Assert.Null(Assert.IsType<NumericCovariate>(lives.Column("score"))[300]);
        Assert.Contains("line 302", Assert.Single(lives.Warnings).Message);
        Assert.Contains("line 302: score '1O.5' is not a number",
            Sample.Refusal(() => space.Lives(text, new ReadOptions { Covariates = ["score"] })));
    }

    [Theory]
    [InlineData("007")]
    [InlineData("2A")]
    [InlineData("12345678901234567")]
    public void A_late_code_makes_its_column_text_in_every_batch(string code)
    {
        string path = space.Write("lives.csv", Aged + ",area\n" + Repeat("60,61,0,10\n", 30_000) + $"60,61,0,{code}\n");
        Assert.Equal(["10", code], new[] { 0, 30_000 }.Select(Assert.IsType<Factor>(LivesFile.Read(path).Column("area")).Text));
        Assert.All(LivesFile.ReadBatches(path), batch => Assert.IsType<Factor>(batch.Column("area")));
    }

    [Fact]
    public void Levels_that_differ_in_case_or_spaces_are_merged_and_reported_but_ids_are_not()
    {
        Lives lives = space.Lives(Aged + ",sex,id\n60,61,0,m,a\n60,61,0,M ,A\n60,61,0,M,b\n60,61,0,NA,c\n");
        Assert.Equal(new[] { "M", "M", "M", null }, lives.Texts("sex"));
        Assert.Equal(4, lives.Column("id").AsFactor().Levels.Count);
        Assert.Contains("'M ' and 'm' as 'M'", Assert.Single(lives.Warnings).Message);
    }

    [Fact]
    public void An_unknown_status_is_refused_until_it_is_explained()
    {
        const string Text = Aged + "\n60,61,1\n60,62,2\n60,63,2\n";
        Assert.Contains("line 3: status '2'", Sample.Refusal(() => space.Lives(Text)));
        Lives lives = space.Lives(Text, new ReadOptions { DeadValues = ["2"] });
        Assert.Equal([false, true, true], lives.Died.ToArray());
        Assert.Equal(["status-taken-as-alive"], lives.Warnings.Codes());
        Assert.Empty(space.Lives(Text, new ReadOptions { DeadValues = ["2"], AliveValues = ["1"] }).Warnings);
        Assert.Contains("status '1'", Sample.Refusal(() => space.Lives(Text, new ReadOptions { DeadValues = ["2"], AliveValues = ["3"] })));
    }

    [Fact]
    public void Yes_means_dead_only_under_a_header_that_asks()
    {
        Assert.Equal(1, space.Lives("entry_age,exit_age,died\n60,61,Yes\n60,61,no\n").TotalDeaths);
        Assert.Contains("'Yes'", Sample.Refusal(() => space.Lives(Aged + "\n60,61,Yes\n")));
    }

    [Fact]
    public void Two_headers_that_could_play_a_role_need_a_choice()
    {
        const string Text = "birth,start date,date joined,exit,status\n1950-01-01,2010-01-01,2012-01-01,2015-01-01,alive\n";
        Assert.Contains("--column", Sample.Refusal(() => space.Lives(Text)));
        Assert.Equal(3, space.Lives(Text, new ReadOptions { Columns = [("entry", "Date Joined")] }).TotalExposure);
    }

    private static string Repeat(string row, int count) => string.Concat(Enumerable.Repeat(row, count));

    private static string Birth(Lives lives) => Words.Date(lives.Dates!.Birth[0]);
}
