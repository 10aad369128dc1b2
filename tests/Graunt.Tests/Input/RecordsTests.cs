using System.Text;
using Graunt.IO;

namespace Graunt.Tests.Input;

public sealed class RecordsTests : IDisposable
{
    private const string Aged = "entry_age,exit_age,status";

    private const string Hmd = """
        Ruritania, WHAT (period 1x1)

          Year          Age             Female            Male           Total
          2000          109                A.00            B.00            9.00
          2000          110+               2.50               .            2.50
        """;

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Invalid_rows_are_refused_with_their_lines_or_skipped_with_a_warning()
    {
        const string Text = "Title\n\n" + Aged + ",note\n60,61,0,\"two\nlines\"\n\n62,61,0,\n60,sixty,0,\n60,65,1,5\" tall\n60,61,0,a,b\n";
        Assert.Equal("""
            lives.csv, line 7: exit age 61 is before entry age 62.
            lives.csv, line 8: exit_age 'sixty' is not a number.
            lives.csv, line 10: the row has 5 cells and the header has 4 (a cell with the separator in it needs quotes).
            3 of 5 rows are invalid. Correct them, or pass --skip-invalid to leave them out.
            """, Sample.Refusal(() => space.Lives(Text)));
        Lives lives = space.Lives(Text, new ReadOptions { SkipInvalid = true });
        Assert.Equal("lives.csv, lines 4 and 9", lives.Provenance.Describe([0, 1]));
        Assert.Equal(["two lines", "5\" tall"], lives.Texts("note"));
        Assert.Equal(["invalid-rows"], lives.Warnings.Codes());
    }

    [Fact]
    public void Lives_in_force_are_never_skipped_for_want_of_an_end() =>
        Assert.Contains("--to", Sample.Refusal(() => space.Lives(Sample.Members, new ReadOptions { SkipInvalid = true })));

    [Fact]
    public void A_death_without_a_date_is_invalid() =>
        Assert.Contains("line 2: the life died but exit is blank",
            Sample.Refusal(() => space.Lives(Sample.Members.Replace(",,alive", ",,dead"), Sample.To2021)));

    [Fact]
    public void A_date_of_death_can_stand_for_the_status()
    {
        Lives lives = space.Lives("dob,start date,date left,date of death\n"
            + "1950-01-01,2010-01-01,,2012-01-01\n1950-01-01,2010-01-01,2011-01-01,2012-01-01\n1950-01-01,2010-01-01,,\n", Sample.To2021);
        Assert.Equal([true, false, false], lives.Died.ToArray());
        Assert.Equal([62 + (0.5 / 366), 61, 72], lives.ExitAges.ToArray());
    }

    [Fact]
    public void Stacked_files_leave_an_absent_covariate_blank_and_may_mix_dates_with_ages()
    {
        Lives lives = LivesFile.Read(
        [
            space.Write("a.csv", Aged + ",Benefit\n60,61,0,High\n"),
            space.Write("b.csv", "area;birth;entry;exit;status;benefit\nG1;1950-01-01;2010-01-01;2015-01-01;alive;Low\n"),
        ]);
        Assert.Equal(["High", "Low"], lives.Texts("benefit"));
        Assert.Equal(new[] { null, "G1" }, lives.Texts("area"));
        Assert.Equal([61.0, 65], lives.ExitAges.ToArray());
        Assert.Equal((1, 2L), lives.Provenance.Locate(1));
    }

    [Fact]
    public void Only_the_covariates_asked_for_are_read_and_a_role_answers_to_its_header_too()
    {
        string text = Sample.Members.Replace("sex", "Gender").Replace("1200.5", "oops");
        Assert.Equal(["sex", "gender"],
            space.Lives(text, Sample.To2021 with { Covariates = ["SEX", "gender"] }).Covariates.Select(c => c.Name));
        var women = new ReadOptions { Covariates = [], Selection = Sample.To2021.Selection with { Where = [("Gender", "f")] } };
        Assert.Equal(4, space.Lives(text, women).Count);
    }

    [Fact]
    public void Batches_add_up_to_the_whole_file_and_do_not_depend_on_threads()
    {
        var text = new StringBuilder(Aged + ",group,padding\n");
        for (int row = 0; row < 40_000; row++)
        {
            text.Append(row == 39_000 ? "61,60" : "60,6" + (row % 10)).Append(",1,g" + (row / 15_000) + ",\"").Append('x', 230)
                .Append("\n\"\n");
        }
        string path = space.Write("long.csv", text.ToString());
        var options = new ReadOptions { SkipInvalid = true, Covariates = [], Selection = new Selection { Where = [("group", "g2")] } };
        Lives[] one = [.. LivesFile.ReadBatches(path, options, new Execution { Threads = 1 })];
        Lives whole = LivesFile.Read(path, options);
        Assert.True(one.Length > 1);
        Assert.Equal(one.Select(batch => batch.Count),
            LivesFile.ReadBatches(path, options, new Execution { Threads = 5 }).Select(batch => batch.Count));
        Assert.Equal(whole.Rows(), one.SelectMany(batch => batch.Rows()));
        Assert.Equal(whole.Warnings, one[^1].Warnings);
        Assert.Equal(40_000, one[^1].Inputs[0].Rows);
        Assert.Contains("line 78002", Sample.Refusal(() => LivesFile.ReadBatches(path, options with { SkipInvalid = false }).ToList()));
        Assert.Contains("no level 'g7'", Sample.Refusal(() =>
            LivesFile.ReadBatches(path, options with { Selection = new Selection { Where = [("group", "g7")] } }).ToList()));
    }

    [Fact]
    public void Reading_stops_when_cancelled() => Assert.ThrowsAny<OperationCanceledException>(() =>
        LivesFile.Read(space.Write("a.csv", Sample.Members), Sample.To2021,
            new Execution { Cancellation = new CancellationToken(canceled: true) }));

    [Fact]
    public void Cells_that_expose_wrote_read_back()
    {
        string lives = space.Write("lives.csv", Aged + ",group\n60.25,62.5,1,=A1\n61,61.125,0,-b\n");
        Workspace.Json("expose", lives, "--by", "age,group", "--out", space.PathOf("cells.csv"));
        var cells = Assert.IsType<Cells>(DataFile.Read(space.PathOf("cells.csv")));
        Assert.Equal((1, 2.375), (cells.TotalDeaths, cells.TotalExposure));
        Assert.Equal(["-b", "=A1"], cells.Column("group").AsFactor().Levels);
    }

    [Fact]
    public void Deaths_without_exposure_are_refused_only_at_the_ages_used()
    {
        string path = space.Write("cells.csv", "age,deaths,exposure\n60,1,90\n109,1,0\n");
        Assert.Contains("line 3: deaths are 1 but there is no exposure", Sample.Refusal(() => CellsFile.Read(path)));
        Assert.Empty(CellsFile.Read(path, new ReadOptions { Selection = new() { Ages = new WholeRange(60, 90) } }).Warnings);
        Assert.Equal(["cells-left-out"], CellsFile.Read(path, new ReadOptions { LeavesOutUnexposedDeaths = true }).Warnings.Codes());
    }

    [Fact]
    public void A_pension_column_of_words_is_a_factor_and_not_the_amount() =>
        Assert.Equal("Pension", Assert.IsType<Factor>(Assert.Single(space.Lives(Aged + ",Pension\n60,61,0,High\n").Covariates)).Name);

    [Fact]
    public void Rows_of_totals_among_cells_are_pointed_out() =>
        Assert.Equal(["total-rows"],
            CellsFile.Read(space.Write("c.csv", "sex,deaths,exposure\nF,1,9\nM,1,9\nTotal,2,18\n")).Warnings.Codes());

    [Theory]
    [InlineData("id,age,state\n1,60,a\n", DataKind.Visits)]
    [InlineData("age,state,exposure,deaths,rate\n60,a,1,0,0\n", DataKind.Cells)]
    [InlineData("age,lx\n60,1\n", DataKind.Table)]
    [InlineData("age,2020,2021\n60,0.1,0.1\n", DataKind.Table)]
    [InlineData(Sample.Members, DataKind.Lives)]
    public void The_columns_tell_the_kind_of_data(string text, DataKind kind) =>
        Assert.Equal(kind, DataFile.KindOf(space.Write("a.csv", text)));

    [Fact]
    public void The_total_of_a_national_pair_of_files_is_never_added_to_its_sexes()
    {
        string deaths = space.Write("d.txt", Hmd.Replace("WHAT", "Deaths").Replace("A.", "4.").Replace("B.", "5."));
        string exposures = space.Write("e.txt", Hmd.Replace("WHAT", "Exposure to risk").Replace("A.", "6.").Replace("B.", "3."));
        Cells cells = CellsFile.Read([exposures, deaths]);
        Assert.Equal(["Female", "Female", "Male"], cells.Texts("sex"));
        Assert.Equal([4, 2.5, 5], cells.Deaths.ToArray());
        Assert.Equal([6, 2.5, 3], cells.Exposure.ToArray());
        Assert.Equal(["cells-left-out"], cells.Warnings.Codes());
        Assert.Equal(11.5, CellsFile.Read([deaths, exposures], new ReadOptions { Selection = new() { Where = [("sex", "total")] } })
            .TotalDeaths);
        Assert.Contains("Exposures_1x1.txt", Sample.Refusal(() => CellsFile.Read(deaths)));
    }

    [Fact]
    public void Overlapping_policies_become_one_spell_with_their_amounts_summed()
    {
        Lives lives = space.Lives(Aged + ",id,amount,area\n62,70,0,a,10,N\n60,65,0,a,5,\n72,75,1,a,1,N\n60,61,1,b,7,S\n",
            new ReadOptions { Deduplicate = ["id"] });
        Assert.Equal([" 60 70 False amount=15 area=N id=a", " 72 75 True amount=1 area=N id=a", " 60 61 True amount=7 area=S id=b"],
            lives.Rows());
        Assert.Equal(["deduplicated"], lives.Warnings.Codes());
    }

    [Fact]
    public void A_person_dies_once_and_conflicts_are_reported()
    {
        Lives lives = space.Lives("""
            name,DOB,entry,exit,status,sex
            Ann,1950-01-01,2010-01-01,2015-01-01,dead,F
            Ann,1950-01-01,2012-01-01,2016-01-01,dead,M
            Ann,1950-01-01,2017-01-01,2018-01-01,alive,F
            Ann,1951-01-01,2010-01-01,2011-01-01,alive,F
            ,1950-01-01,2010-01-01,2011-01-01,alive,F
            """, new ReadOptions { Deduplicate = ["name", "dob"] });
        Assert.Equal((3, 1.0), (lives.Count, lives.TotalDeaths));
        Assert.Equal(7 + (0.5 / 365), lives.TotalExposure, 12);
        Assert.Equal(["deduplicated", "blank-key", "duplicate-conflict", "duplicate-conflict", "duplicate-conflict"],
            lives.Warnings.Codes());
    }
}
