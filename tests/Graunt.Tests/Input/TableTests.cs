using Graunt.IO;
using Graunt.IO.Models;

namespace Graunt.Tests.Input;

public sealed class TableTests : IDisposable
{
    internal const string SoaCsv = """
        Table Name:,"Invented, select",
        Table Identity:,0,
        Content Type:,Insured Lives Mortality,

        Table # ,1,
        Scaling Factor:,0,
        "Row, Column (if applicable)->AxisName:",Age,Duration
        "Row, Column (if applicable)->MinScaleValue:",60,1
        "Row, Column (if applicable)->MaxScaleValue:",61,2
        "Row, Column (if applicable)->Increment:",1,1

        Row\Column,1,2
        60,0.1,0.25
        61,0.15,0.35

        Table # ,2,
        "Row, Column (if applicable)->AxisName:",Age,
        "Row, Column (if applicable)->MinScaleValue:",60,
        "Row, Column (if applicable)->MaxScaleValue:",63,
        "Row, Column (if applicable)->Increment:",1,

        Row\Column,1,
        60,0.2,
        61,0.3,
        62,0.4,
        63,0.5,
        """;

    private static readonly string Ultimate = Ys(60, 0.2, 0.3, 0.4, 0.5);

    private readonly Workspace space = new();

    internal static string SelectXml => Xml("Mortality",
        Table(Axis("Age", 60, 61) + Axis("Duation", 1, 2),
            Row(60, Ys(1, 0.1, 0.25)) + Row(61, Ys(1, 0.15, 0.35))) + Table(Axis("Age", 60, 63), Ultimate));

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData("age,qx\n60,0.2\n61,0.5\n62,0.7\n")]
    [InlineData("Âge;qx\n62;70 %\n61;0,5\n60;0,200\n")]
    [InlineData("x,lx,dx,Lx\n60,1000,200,900\n61,800,400,600\n62+,400,400,200\n63,0,0,0\n")]
    [InlineData("age,rate\n60,0.22314355131420976\n61,0.6931471805599453\n62,9\n")]
    [InlineData("age,year,rate,qx,qx_lower,extrapolated\n60,2020,0.3,0.2,,false\n61,2021,0.7,0.5,,false\n62,2022,,1,,true\n")]
    public void Qx_lx_and_rates_give_the_same_table_which_ends_at_its_last_age(string text)
    {
        RateTable table = Read(text);
        Assert.Equal((60, 62, BasisAxes.None), (table.FirstAge, table.LastAge, table.Axes));
        Assert.Empty(table.Variables);
        AssertQx([0.2, 0.5, 1], table, 60);
        Assert.Equal(table.Rate(60), table.Rate(60.99));
        AssertQx([0.2, 0.5, 1], RateTable.FromLx(60, [1000, 800, 400, 0]), 60);
    }

    [Fact]
    public void The_stated_rate_at_the_last_age_stays_within_reach()
    {
        RateTable table = RateTable.FromRates(60, [0.1, 0.2]);
        Assert.Equal((double.PositiveInfinity, 0.2), (table.Rate(61), table.Unclosed.Rate(61.5)));
        Assert.Equal(1e-12 + 5e-25, RateTable.FromQx(0, [1e-12, 1]).Rate(0), 1e-27);
    }

    [Theory]
    [InlineData("age,qx\n60,0.1\n62,0.2\n", "no rate for age 61")]
    [InlineData("age,qx\n60,0.1\n60,0.2\n", "lines 2 and 3: two rows for age 60")]
    [InlineData("age,qx\n60,8.2\n", "per thousand")]
    [InlineData("age,qx (%)\n60,0.8\n", "no column for qx")]
    [InlineData("age,qx\n60.5,0.1\n", "not a whole age")]
    [InlineData("age,lx\n60,10\n61,11\n", "line 3: lx rises")]
    [InlineData("age,duration,qx\n60,1,0.1\n60,2,0.2\n", "number the first year 0")]
    [InlineData("<!DOCTYPE x [<!ENTITY a 'b'>]><XTbML>&a;</XTbML>", "DOCTYPE")]
    public void A_table_that_cannot_be_right_is_refused(string text, string reason) =>
        Assert.Contains(reason, Sample.Refusal(() => Read(text)));

    [Theory]
    [InlineData("age,sex,qx,source\n60,F,0.1,a\n61,F,1,b\n60,M,0.2,a\n61,M,1,b\n", "M")]
    [InlineData("age,Female,Male\n60,0.1,0.2\n61,1,1\n", "Male")]
    public void A_column_that_tells_rows_of_one_age_apart_is_a_variable(string text, string male)
    {
        RateTable table = Read(text);
        Assert.Equal("sex", Assert.Single(table.Variables).Name);
        Assert.Equal(-Math.Log(0.8), table.Rate(60, new Profile(("sex", male))), 14);
        Assert.Contains("--set sex=", Sample.Refusal(() => table.Rate(60)));
    }

    [Theory]
    [InlineData("age,2020,2021\n60,0.1,0.05\n61,0.2,0.15\n62,0.3,0.25\n63,1,1\n")]
    [InlineData("year,age,qx\n2020,60,0.1\n2020,61,0.2\n2020,62,0.3\n2020,63,1\n2021,60,0.05\n2021,61,0.15\n2021,62,0.25\n2021,63,1\n")]
    public void A_life_moves_along_the_diagonal_of_a_table_by_year_whose_last_year_then_holds(string text)
    {
        AssertQx([0.1, 0.15, 0.25, 1], Read(text), 60, year: 2020);
        Assert.Contains("starts in 2020", Sample.Refusal(() => Read(text).Rate(60, year: 2019)));
    }

    [Fact]
    public void A_select_table_is_the_same_in_every_form_and_when_saved()
    {
        RateTable[] tables =
        [
            Read(SelectXml),
            Read(SoaCsv),
            Read(SoaCsv.Replace(",0.", ";0#").Replace(',', ';').Replace("0#", "0,")),
            Read("age,duration,qx\n60,0,0.1\n61,1,0.25\n61,0,0.15\n62,1,0.35\n60,ultimate,0.2\n61,,0.3\n62,2+,0.4\n63,,0.5\n"),
            RateTable.FromSelectQx(60, [[0.1, 0.25], [0.15, 0.35]], 60, [0.2, 0.3, 0.4, 0.5]),
            (RateTable)BasisFormat.Open(BasisFormat.Save(Read(SelectXml))),
        ];
        foreach (RateTable table in tables)
        {
            Assert.Equal(2, table.SelectPeriod);
            AssertQx([0.1, 0.25, 0.4, 1], table, 60, duration: 0);
            AssertQx([0.35, 1], table, 62, duration: 1);
            AssertQx([0.2, 0.3, 0.4, 1], table, 60);
            Assert.Equal(-Math.Log(0.65), table.Follow(Profile.Empty, table.Start(61.5, 0)).Rate(62.25), 14);
            Assert.Contains("selected at 62", Sample.Refusal(() => table.Rate(62, duration: 0)));
        }
    }

    [Fact]
    public void A_table_by_gender_keeps_that_name_and_applies_to_lives_by_sex()
    {
        string table = space.Write("table.csv", "Gender,age,rate\nF,60,0.25\nF,61,1\nM,60,0.5\nM,61,1\n");
        string lives = space.Write("lives.csv", "entry_age,exit_age,status,sex\n60,60.5,0,M\n");
        Assert.Equal("Gender", Assert.Single(TableFile.Read(table).Variables).Name);
        Assert.Equal(0.25, Workspace.Json("expose", lives, "--expected", table).Statistic("expected"), 12);
    }

    [Fact]
    public void Ultimate_rates_may_start_after_select_ones() =>
        Assert.Contains("They start at 61", Sample.Refusal(() => RateTable.FromSelectQx(60, [[0.1]], 61, [0.3, 1]).Rate(60)));

    [Fact]
    public void Select_rates_printed_by_attained_age_are_recognised()
    {
        RateTable table = Read(Xml("Mortality",
            Table(Axis("Age", 60, 61) + Axis("Duration", 1, 2), Row(60, Ys(1, 0.1, 0.18)) + Row(61, Ys(1, 0.15, 0.25)))
            + Table(Axis("Age", 60, 63) + Axis("Duration", 3, 3), Ultimate)));
        AssertQx([0.1, 0.25, 0.4, 1], table, 60, duration: 0);
        Assert.Contains("select-layout", table.Warnings.Codes());
    }

    [Fact]
    public void Axes_are_taken_in_their_declared_order_and_months_are_refused()
    {
        string values = Row(2020, Ys(60, 0.1, 0.2, 1)) + Row(2021, Ys(60, 0.05, 0.15, 1));
        AssertQx([0.1, 0.15, 1], Read(Xml("Mortality", Table(Axis("Year", 2020, 2021) + Axis("Age", 60, 62), values))), 60, year: 2020);
        Assert.Contains("by Month and Age",
            Sample.Refusal(() => Read(Xml("Mortality", Table(Axis("Month", 2020, 2021) + Axis("Age", 60, 62), values)))));
    }

    [Fact]
    public void A_scale_may_be_negative_and_is_not_a_table()
    {
        string xml = Xml("Projection Scale",
            Table(Axis("Age", 60, 61) + Axis("Year", 2020, 2021), Row(60, Ys(2020, -0.01, 0.02)) + Row(61, Ys(2020, 0.03, 0.04))));
        foreach (string text in new[] { xml, "Age,2020,2021+\n60,-1%,2%\n61,3%,4%\n",
            "age,year,improvement\n60,2020,-.01\n60,2021,.02\n61,2020,.03\n61,2021,.04\n" })
        {
            ImprovementScale scale = TableFile.ReadScale(space.Write("scale", text));
            Assert.Equal([-0.01, 0.02, 0.03, 0.04],
                [scale.Rate(20, 1990), scale.Rate(60, 2021), scale.Rate(61, 2020), scale.Rate(99, 2099)]);
        }
        Assert.Contains("improvement scale", Sample.Refusal(() => Read(xml)));
        Assert.Contains("not an improvement scale", Sample.Refusal(() => TableFile.ReadScale(space.Write("table.xml", SelectXml))));
    }

    [Fact]
    public void National_death_rates_are_forces_by_sex()
    {
        RateTable table = Read("Ruritania, Death rates (period 1x1)\n\n  Year   Age   Female  Male  Total\n  2000   109   1.5  0.7  1.1\n  "
            + "2000   110+  2.0  .  2.0\n");
        Assert.Equal(1.5, table.Rate(109, new Profile(("sex", "Female"))));
    }

    private static void AssertQx(double[] expected, RateTable table, int age, double? duration = null, double? year = null)
    {
        Hazard hazard = table.Follow(Profile.Empty, table.Start(age, duration, year));
        foreach ((int i, double qx) in expected.Index()) Assert.Equal(qx, 1 - Math.Exp(-hazard.Cumulative(age + i, age + i + 1)), 14);
    }

    private static string Xml(string content, string tables) =>
        "<?xml version='1.0'?>\n"
        + $"<XTbML><ContentClassification><ContentType>{content}</ContentType></ContentClassification>\n{tables}</XTbML>";

    private static string Table(string axes, string values) => $"<Table><MetaData>{axes}</MetaData><Values>{values}</Values></Table>\n";

    private static string Axis(string name, int first, int last) =>
        $"<AxisDef><AxisName>{name}</AxisName><MinScaleValue>{first}</MinScaleValue><MaxScaleValue>{last}</MaxScaleValue></AxisDef>";

    private static string Row(int at, string values) => $"<Axis t='{at}'>{values}</Axis>";

    private static string Ys(int first, params double[] values) =>
        $"<Axis>{string.Concat(values.Select((value, i) => $"<Y t='{first + i}'>{Words.Exact(value)}</Y>"))}<Y "
            + $"t='{first + values.Length}'/></Axis>";

    private RateTable Read(string text) => TableFile.Read(space.Write("table", text));
}
