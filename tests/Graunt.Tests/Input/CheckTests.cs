using System.Text;
using Graunt.IO;
using Graunt.Reports;

namespace Graunt.Tests.Input;

public sealed class CheckTests : IDisposable
{
    private const string Flawed = """
        id,birth,entry,exit,status,sex
        a,1950-03-04,2010-01-01,2015-01-01,alive,F
        a,1950-03-04,2010-01-01,2015-01-01,alive,F
        a,1950-03-05,2014-01-01,2016-05-06,dead,F
        b,1900-01-01,2010-01-01,,alive,
        c,1880-06-07,2010-01-01,2011-01-01,alive,M
        d,1950-02-30,2010-01-01,2011-01-01,alive,M
        e,1950-06-07,2010-01-01,2009-01-01,alive,M
        """;

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Each_invalid_and_doubtful_row_is_listed_with_its_line()
    {
        DataCheck check = DataCheck.Run(space.Write("flawed.csv", Flawed));
        Assert.Equal([7L, 8], check.InvalidRows.Select(row => row.Line));
        Assert.Equal(["3 duplicate-rows", "4 overlapping-spells", "4 duplicate-conflict", "5 unlikely-age", "5 placeholder-date",
            "6 impossible-age"],
            check.DoubtfulRows.Select(row => $"{row.Line} {row.Code}"));
        Assert.Equal(["sex", "exit"], check.Missing.Where(column => column.Blank == 1).Select(column => column.Column));
        Assert.Contains("Deaths by day of the month", check.ToReport().ToHtml());
    }

    [Fact]
    public void The_command_writes_every_invalid_row_and_fails_unless_they_are_to_be_skipped()
    {
        string path = space.Write("many.csv", "entry_age,exit_age,status\n" + string.Concat(Enumerable.Repeat("61,60,0\n", 5000)));
        Assert.Equal(2, Workspace.Run("check", path, "--out", space.PathOf("problems.csv")).ExitCode);
        string[] lines = File.ReadAllLines(space.PathOf("problems.csv"));
        Assert.Equal((5001, "many.csv,5001,invalid,exit age 60 is before entry age 61"), (lines.Length, lines[^1]));
        Assert.Equal(5000, Workspace.Json("check", path, "--skip-invalid").Statistic("invalid_rows"));
    }

    [Fact]
    public void A_column_that_one_file_lacks_is_missing_throughout_it()
    {
        DataCheck check = DataCheck.Run([space.Write("a.csv", "entry_age,exit_age,status,area\n60,61,0,N\n"),
            space.Write("b.csv", "entry_age,exit_age,status\n62,63,0\n")]);
        Assert.Equal([new MissingValues("a.csv", "area", 0, 1), new MissingValues("b.csv", "area", 1, 1)], check.Missing);
    }

    [Fact]
    public void Sound_simulated_data_raises_no_doubt()
    {
        for (int seed = 0; seed < 5; seed++) Assert.Empty(Simulated(seed, birth => birth, reportedUntil: 2020).Warnings);
    }

    [Fact]
    public void Deaths_not_yet_reported_are_noticed()
    {
        Warning warning = Assert.Single(Simulated(0, birth => birth, reportedUntil: 2019.75).Warnings);
        Assert.Equal("late-reporting", warning.Code);
        Assert.Contains("--to 2019-09-30", warning.Message);
    }

    [Theory]
    [InlineData("on 1 July")]
    [InlineData("on day 15 of a month")]
    public void Heaped_births_are_noticed(string heap)
    {
        DataCheck check = Simulated(0, birth => birth.Day > 3 ? birth : heap == "on 1 July"
            ? new(birth.Year, 7, 1)
            : new(birth.Year, birth.Month, 15), 2020);
        Assert.Contains(heap, Assert.Single(check.Warnings, warning => warning.Code == "heaped-dates").Message);
    }

    [Fact]
    public void A_birth_shared_by_far_too_many_is_a_placeholder()
    {
        DataCheck check = Simulated(0, birth => birth.DayNumber % 100 == 0 ? new DateOnly(1940, 11, 11) : birth, 2020);
        Assert.Equal(["placeholder-date"], check.Warnings.Codes());
    }

    [Fact]
    public void Cells_are_checked_for_copies_gaps_and_swapped_columns() =>
        Assert.Equal(["duplicate-rows", "unlikely-rate", "missing-ages"],
            DataCheck.Run(space.Write("cells.csv", "age,deaths,exposure\n60,1,90\n60,1,90\n65,900,10\n")).Warnings.Codes());

    // Gompertz lives aged 65 to 90, followed from 2015 to 2019. A death from the given time on is recorded as a life in force.
    private DataCheck Simulated(int seed, Func<DateOnly, DateOnly> recorded, double reportedUntil)
    {
        var random = new Random(seed);
        var text = new StringBuilder("id,birth,entry,exit,status\n");
        int start = new DateOnly(2015, 1, 1).DayNumber;
        for (int id = 0; id < 6000; id++)
        {
            double age = 65 + (25 * random.NextDouble());
            double years = Math.Log(1 - (0.1 * Math.Log(1 - random.NextDouble()) / Math.Exp(-10.5 + (0.1 * age)))) / 0.1;
            string exit = 2015 + years < reportedUntil ? Words.Date(start + (int)(years * 365.2)) + ",dead" : "2020-01-01,alive";
            text.Append(id).Append(',').Append(Words.Date(recorded(DateOnly.FromDayNumber(start - (int)(age * 365.25))).DayNumber))
                .Append(",2015-01-01,").AppendLine(exit);
        }
        return DataCheck.Run(space.Write("simulated.csv", text.ToString()));
    }
}
