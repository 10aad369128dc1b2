using System.Globalization;
using Graunt.Experience;

namespace Graunt.Tests.Experience;

public sealed class DatedExposureTests
{
    [Fact]
    public void A_29_February_birthday_falls_on_1_March_in_other_years()
    {
        Lives lives = One("1952-02-29", "2015-02-28", "2016-03-01", died: false);
        AssertCells(lives, (62, 0, 1 / 365.0), (63, 0, 1), (64, 0, 1 / 366.0));
    }

    [Fact]
    public void A_death_on_a_birthday_has_half_a_day_at_the_new_age() =>
        AssertCells(One("1940-07-14", "2018-07-13", "2018-07-14", died: true), (77, 0, 1 / 365.0), (78, 1, 0.5 / 365));

    [Fact]
    public void Leaving_on_a_birthday_gives_no_exposure_at_the_new_age() =>
        AssertCells(One("1940-07-14", "2017-07-14", "2018-07-14", died: false), (77, 0, 1));

    [Fact]
    public void A_death_on_the_entry_day_has_half_a_day() =>
        AssertCells(One("1938-11-30", "2016-05-23", "2016-05-23", died: true), (77, 1, 0.5 / 366));

    [Theory]
    [InlineData("2020-12-31", 1, 365.5)]
    [InlineData("2021-01-01", 0, 366)]
    public void A_death_counts_on_the_last_day_of_the_study_but_not_the_day_after(string exit, int deaths, double days) =>
        AssertCells(One("1945-01-01", "2020-01-01", exit, died: true).Select(new Selection { To = Date("2020-12-31") }),
            (75, deaths, days / 366));

    [Theory]
    [InlineData("age,year,duration,sex")]
    [InlineData("age,year,sex")]
    [InlineData("sex,year")]
    [InlineData("age")]
    [InlineData("duration")]
    public void Cells_equal_a_count_of_days(string by)
    {
        Spell[] spells = Spells(300);
        string[] axes = by.Split(',');
        var counted = new Dictionary<string, (double Deaths, double Exposure)>();
        foreach (Spell spell in spells)
        {
            for (DateOnly day = spell.Entry; day < spell.Exit || (day == spell.Exit && spell.Died); day = day.AddDays(1))
            {
                int age = Completed(spell.Birth, day), dies = day == spell.Exit ? 1 : 0;
                string key = Key(axes, age, day.Year, Completed(spell.Onset, day), spell.Sex);
                double share = (1 - (0.5 * dies)) / (Anniversary(spell.Birth, age + 1).DayNumber - Anniversary(spell.Birth, age).DayNumber);
                (double deaths, double exposure) = counted.GetValueOrDefault(key);
                counted[key] = (deaths + dies, exposure + share);
            }
        }

        ExposureTable table = ToLives(spells).Expose(new ExposureOptions { By = axes });
        Assert.Equal(counted.Count, table.Rows.Count);
        foreach (ExposureRow row in table.Rows)
        {
            (double deaths, double exposure) = counted[Key(axes, row.Age, row.Year, row.Duration, row.Profile["sex"])];
            Assert.Equal(deaths, row.ByLives.Deaths);
            Assert.Equal(exposure, row.ByLives.Exposure, 1e-9);
        }
    }

    [Theory]
    [InlineData("year")]
    [InlineData("duration")]
    public void The_number_of_threads_changes_no_digit_and_batches_change_only_rounding(string axis)
    {
        Spell[] spells = Spells(40_000);
        var options = new ExposureOptions { By = ["sex", axis] };
        ExposureTable one = ToLives(spells).Expose(options, new Execution { Threads = 1 });
        Assert.Equal(one.Rows, ToLives(spells).Expose(options, new Execution { Threads = 5 }).Rows);

        // The first batch has only the later level, so its codes differ from those of the others.
        ExposureTable batched = spells.OrderByDescending(spell => spell.Sex).Chunk(9000).Select(ToLives).Expose(options);
        Assert.Equal(one.Rows.Select(row => (row.Profile, row.ByLives.Deaths)),
            batched.Rows.Select(row => (row.Profile, row.ByLives.Deaths)));
        Assert.All(one.Rows.Zip(batched.Rows), pair => Assert.Equal(pair.First.ByLives.Exposure, pair.Second.ByLives.Exposure, 1e-8));
    }

    [Fact]
    public void Cancellation_stops_the_work() => Assert.ThrowsAny<OperationCanceledException>(() =>
        ToLives(Spells(10)).Expose(null, new Execution { Cancellation = new CancellationToken(canceled: true) }));

    private static DateOnly Date(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

    private static Lives One(string birth, string entry, string exit, bool died) =>
        Lives.FromDates([Date(birth)], [Date(entry)], [Date(exit)], [died]);

    // Splitting by duration too takes the piece-by-piece route instead of the one by cohorts.
    private static void AssertCells(Lives lives, params (double Age, double Deaths, double Exposure)[] expected)
    {
        foreach (Cells cells in new[] { lives.ToCells("age"), lives.ToCells("age", "duration").ToCells("age") })
        {
            Assert.Equal(expected.Select(cell => cell.Age), cells.Ages.ToArray());
            Assert.Equal(expected.Select(cell => cell.Deaths), cells.Deaths.ToArray());
            for (int i = 0; i < expected.Length; i++) Assert.Equal(expected[i].Exposure, cells.Exposure[i], 1e-12);
        }
    }

    private static string Key(string[] axes, double? age, double? year, double? duration, string? sex) =>
        string.Join(' ', axes.Select(axis => axis switch { "age" => age, "year" => year, "duration" => duration, _ => (object?)sex }));

    private static DateOnly Anniversary(DateOnly date, int years) => new DateOnly(date.Year + years, date.Month, 1).AddDays(date.Day - 1);

    private static int Completed(DateOnly start, DateOnly day) =>
        day.Year - start.Year - (Anniversary(start, day.Year - start.Year) > day ? 1 : 0);

    /// <summary>Spells around 1900 and 2000, with half their dates at the turn of the year or the end of February.</summary>
    private static Spell[] Spells(int count)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            int year = (random.Next(2) == 0 ? 1897 : 1997) + random.Next(4);
            DateOnly[] dates = [.. new[] { Day(year - (random.Next(9) == 0 ? 0 : 60 + random.Next(5))), Day(year),
                Day(year + random.Next(2)), Day(year + random.Next(6)) }.Order()];
            return new Spell(dates[0], dates[1], dates[2], dates[3], random.Next(2) == 0, random.Next(2) == 0 ? "F" : "M");
        })];

        DateOnly Day(int year) => new DateOnly(year, 1, 1)
            .AddDays(random.Next(4) switch { 0 => random.Next(-1, 1), 1 => random.Next(58, 61), _ => random.Next(365) });
    }

    private static Lives ToLives(Spell[] spells) =>
        Lives.FromDates(spells.Select(s => s.Birth), spells.Select(s => s.Entry), spells.Select(s => s.Exit),
        spells.Select(s => s.Died), [new Factor("sex", spells.Select(s => s.Sex))], spells.Select(s => s.Onset));

    private sealed record Spell(DateOnly Birth, DateOnly Onset, DateOnly Entry, DateOnly Exit, bool Died, string Sex);
}
