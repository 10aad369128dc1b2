using CsCheck;

namespace Graunt.Tests.Data;

public class SelectionTests
{
    [Fact]
    public void A_29_February_birthday_falls_on_1_March_in_other_years()
    {
        var birthdays = new Anniversaries(new DateOnly(1952, 2, 29).DayNumber);
        Assert.Equal(new DateOnly(2019, 3, 1).DayNumber, birthdays.Day(67));
        Assert.Equal(new DateOnly(2020, 2, 29).DayNumber, birthdays.Day(68));
        Assert.Equal(66 + (364.5 / 365), birthdays.Elapsed(new DateOnly(2019, 2, 28).DayNumber, noon: true), 1e-13);
    }

    [Fact]
    public void Other_anniversaries_agree_with_the_calendar() =>
        Gen.Select(Gen.Int[650_000, 740_000], Gen.Int[0, 130]).Sample((day, years) =>
        DateOnly.FromDayNumber(day) is { Month: 2, Day: 29 } || new Anniversaries(day).Day(years) == DateOnly.FromDayNumber(day)
            .AddYears(years).DayNumber,
        iter: 20_000, seed: "0000000000001", threads: 1);

    [Fact]
    public void Deaths_and_exposure_add_up_across_any_cut_in_age_or_date()
    {
        var random = new Random(1);
        DateOnly[] births = [.. Enumerable.Range(0, 3000).Select(_ => new DateOnly(1940, 1, 1).AddDays(random.Next(3000)))];
        DateOnly[] entries = [.. births.Select(_ => new DateOnly(2010, 1, 1).AddDays(random.Next(400)))];
        Lives lives = Lives.FromDates(births, entries, entries.Select(entry => entry.AddDays(random.Next(700))), births.Select(_ =>
            random.Next(2) == 0));
        foreach ((Selection first, Selection second) in new[]
        {
            (new Selection { Ages = new(0, 66) }, new Selection { Ages = new(67, 120) }),
            (new Selection { To = new(2011, 2, 28) }, new Selection { From = new(2011, 3, 1) }),
            (new Selection { Years = new(1900, 2010) }, new Selection { Years = new(2011, 2100) }),
        })
        {
            Assert.Equal(lives.TotalDeaths, lives.Select(first).TotalDeaths + lives.Select(second).TotalDeaths);
            Assert.Equal(lives.TotalExposure, lives.Select(first).TotalExposure + lives.Select(second).TotalExposure, 1e-8);
        }
    }

    [Fact]
    public void A_death_at_exactly_70_belongs_to_age_69_and_duration_keeps_its_origin()
    {
        Lives lives = Lives.FromAges([65, 66], [70, 75], [true, true]);
        Assert.Equal(1, lives.Select(new() { Ages = new(60, 69) }).TotalDeaths);
        Lives older = lives.Select(new() { Ages = new(70, 99) });
        Assert.Equal([4], older.EntryDurations);
        Assert.Equal("Row 2", older.Provenance.Describe(0));
    }

    [Fact]
    public void A_death_at_the_moment_of_entry_gets_half_a_day_and_a_warning()
    {
        Lives lives = Lives.FromAges([70], [70], [true]);
        Assert.Equal(0.5 / 365.25, lives.TotalExposure, 1e-12);
        Assert.Equal("death-at-entry", Assert.Single(lives.Warnings).Code);
    }

    [Fact]
    public void A_mistyped_level_gets_a_suggestion() => Assert.Contains("Did you mean 'High'?", Assert.Throws<InputException>(() =>
        Lives.FromAges([60, 60], [70, 70], [true, true], new Factor("benefit", ["High", "Low"]))
            .Select(new() { Where = [("benefit", "Hihg")] })).Message);
}
