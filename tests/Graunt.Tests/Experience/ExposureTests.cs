using Graunt.Experience;
using MathNet.Numerics;

namespace Graunt.Tests.Experience;

public sealed class ExposureTests
{
    private static readonly RateTable Table = RateTable.FromRates(60, [0.01, 0.02, 0.04, double.PositiveInfinity]);

    [Fact]
    public void A_life_that_enters_at_a_select_tables_last_age_is_expected_at_ultimate_rates()
    {
        RateTable table = RateTable.FromSelectQx(60, [[0.01], [0.02]], 61, [0.1, 0.2, 0.3, 0.4]);
        ExposureTable result = Lives.FromAges([64], [64.5], [false]).Expose(new ExposureOptions { Expected = table });
        Assert.Equal(-0.5 * Math.Log(0.6), result.ByLives.Expected!.Value, 1e-12);
    }

    [Fact]
    public void A_death_at_exactly_70_belongs_to_age_69()
    {
        ExposureRow row = Assert.Single(Lives.FromAges([69.25], [70], [true]).Expose().Rows);
        Assert.Equal((69, 1, 0.75), (row.Age, row.ByLives.Deaths, row.ByLives.Exposure));
    }

    [Fact]
    public void A_death_at_an_anniversary_falls_in_no_sliver_left_by_rounding()
    {
        double[] entries = [.. Enumerable.Range(0, 1000).Select(i => Math.Round(60 + (i / 100.0), 2))];
        Cells cells = Lives.FromAges(entries, entries.Select(age => Math.Round(age + 3, 2)), entries.Select(_ => true)).ToCells("duration");
        Assert.Equal([0, 0, 1000], cells.Deaths.ToArray());
        Assert.All(cells.Exposure.ToArray(), exposure => Assert.Equal(1000, exposure, 1e-9));
    }

    [Fact]
    public void Lives_by_ages_are_split_at_new_year_when_they_have_an_entry_year()
    {
        var lives = new Lives([60.5], [62], [true], [], Provenance.None, entryYears: [2010.75]);
        Assert.Equal([(60, 2010, 0.25), (60, 2011, 0.25), (61, 2011, 0.75), (61, 2012, 0.25)],
            lives.Expose(new() { By = ["age", "year"] }).Rows.Select(row => ((int)row.Age!, (int)row.Year!, row.ByLives.Exposure)));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(11)]
    [InlineData(98.5)]
    [InlineData(100)]
    [InlineData(5000)]
    public void Limits_leave_two_and_a_half_percent_in_each_tail(double count)
    {
        Assert.Equal(0.025, SpecialFunctions.GammaLowerRegularized(count, PoissonLimits.Lower(count)), 3e-9);
        Assert.Equal(0.975, SpecialFunctions.GammaLowerRegularized(count + 1, PoissonLimits.Upper(count)), 3e-9);
    }

    [Fact]
    public void No_deaths_give_a_rate_of_zero_with_an_upper_limit()
    {
        Estimate rate = Lives.FromAges([60], [70], [false]).Expose().ByLives.Rate!.Value;
        Assert.Equal((0, 0), (rate.Value, rate.Lower));
        Assert.Equal(-Math.Log(0.025) / 10, rate.Upper!.Value, 1e-12);
    }

    [Fact]
    public void The_variance_by_amounts_comes_from_squared_amounts()
    {
        Tally amounts = Lives.FromAges([60, 60], [62, 61], [true, false], new NumericCovariate("amount", [100, 300]))
            .Expose().ByAmounts!.Value;
        Assert.Equal((100, 500, 0.2), (amounts.Deaths, amounts.Exposure, amounts.Rate!.Value.Value));
        Assert.Equal(Math.Sqrt(0.2 * ((2 * 100 * 100) + (300 * 300))) / 500, amounts.Rate.Value.StandardError!.Value, 1e-12);
    }

    [Fact]
    public void Equal_amounts_give_the_limits_by_lives()
    {
        ExposureTable table = Lives.FromAges([60, 60], [62, 61.5], [true, true], new NumericCovariate("amount", [70, 70]))
            .Expose(new() { Expected = Table });
        Assert.Equal(table.ByLives.Rate!.Value.Lower!.Value, table.ByAmounts!.Value.Rate!.Value.Lower!.Value, 1e-9);
        Assert.Equal(table.ByLives.ActualOverExpected!.Value.Upper!.Value, table.ByAmounts.Value.ActualOverExpected!.Value.Upper!.Value,
            1e-7);
    }

    [Fact]
    public void A_blank_amount_drops_the_figures_by_amounts_and_says_where()
    {
        ExposureTable table = Lives.FromAges([60, 60], [62, 61], [true, false], new NumericCovariate("amount", [100, double.NaN])).Expose();
        Assert.Null(table.ByAmounts);
        Assert.Equal(3, table.ByLives.Exposure);
        Assert.StartsWith("Row 2", Assert.Single(table.Warnings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("age")]
    [InlineData("duration")]
    [InlineData("area")]
    public void Expected_deaths_follow_each_age_whatever_the_split(string by)
    {
        Lives lives = Lives.FromAges([60.5, 61], [62.25, 63], [true, false], new Factor("area", ["N", "S"]));
        double expected = (0.5 * 0.01) + (2 * 0.02) + (1.25 * 0.04);
        Assert.Equal(expected, lives.Expose(new() { By = [by], Expected = Table }).ByLives.Expected!.Value, 1e-14);
        Assert.Equal(expected, lives.ToCells("age", "duration", "area")
            .Expose(new() { By = [by], Expected = Table }).ByLives.Expected!.Value, 1e-14);
    }

    [Fact]
    public void A_select_table_is_read_at_each_duration()
    {
        RateTable select = RateTable.FromSelectQx(60, [[0.01], [0.02]], 61, [0.1, 0.2, 1]);
        Lives lives = Lives.FromAges([60, 61], [62, 62], [false, false]);
        Assert.Equal(-Math.Log(0.99 * 0.9 * 0.98), lives.Expose(new() { By = [], Expected = select }).ByLives.Expected!.Value, 1e-12);
        Assert.Equal("no-duration",
            Assert.Single(lives.Select(new() { Ages = new(61, 61) }).ToCells("age").Expose(new() { Expected = select }).Warnings).Code);
    }

    [Fact]
    public void Ages_below_the_expected_table_are_refused_with_the_way_out()
    {
        var error = Assert.Throws<InputException>(() => Lives.FromAges([59.5], [61], [false]).Expose(new() { Expected = Table }));
        Assert.Contains("--ages 60-62", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_life_that_outlives_the_table_gets_its_last_finite_rate_with_a_warning()
    {
        Lives lives = Lives.FromAges([61], [65.5], [true]);
        foreach (MortalityData data in (MortalityData[])[lives, lives.ToCells("age")])
        {
            ExposureTable table = data.Expose(new() { Expected = Table });
            Assert.Equal(0.02 + (3.5 * 0.04), table.ByLives.Expected!.Value, 1e-14);
            Assert.Contains("--ages 60-62", Assert.Single(table.Warnings).Message, StringComparison.Ordinal);
        }
        Assert.Empty(Lives.FromAges([61], [63], [true]).Expose(new() { Expected = Table }).Warnings);
    }

    [Fact]
    public void A_life_selected_at_an_age_without_select_rates_gets_the_ultimate_ones()
    {
        RateTable select = RateTable.FromSelectQx(60, [[0.01]], 61, [0.1, 0.2, 0.3, 1]);
        ExposureTable table = Lives.FromAges([60, 62], [61, 63], [false, false]).Expose(new() { Expected = select });
        Assert.Equal(-Math.Log(0.99 * 0.8), table.ByLives.Expected!.Value, 1e-12);
        Assert.Equal("no-select-rates", Assert.Single(table.Warnings).Code);
    }

    [Fact]
    public void Grouping_by_an_identifier_gets_an_explanation()
    {
        int[] rows = [.. Enumerable.Range(0, 30)];
        Lives lives = Lives.FromAges([.. rows.Select(_ => 60.0)], [.. rows.Select(_ => 61.0)], new bool[30],
            new Factor("id", rows.Select(row => $"M{row}")));
        Assert.Equal("identifier", Assert.Single(lives.Expose(new() { By = ["id"] }).Warnings).Code);
        Assert.Equal("identifier", Assert.Single(lives.Curves(new() { By = ["id"] }).Warnings).Code);
    }

    [Fact]
    public void A_numeric_column_stays_a_number_and_keeps_its_order()
    {
        Cells cells = Lives.FromAges([60, 60], [61, 62], [false, false], new NumericCovariate("band", [10, 9])).ToCells("band");
        Assert.Equal([9, 10], Assert.IsType<NumericCovariate>(Assert.Single(cells.Covariates)).Values);
        Assert.Equal([2, 1], cells.Exposure.ToArray());
    }
}
