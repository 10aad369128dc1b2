namespace Graunt.Experience;

/// <summary>What a basis expects of each row of some data, at the row's own profile, age, duration and year.</summary>
internal sealed class ExpectedDeaths
{
    private readonly MortalityData data;
    private readonly Basis basis;
    private readonly Profile[] profiles;
    private readonly int[] profileOfRow;
    private readonly RateTable? table;
    private bool metUncoveredSelection;

    public ExpectedDeaths(MortalityData data, Basis basis, Profile? given)
    {
        table = basis as RateTable;
        (this.data, this.basis) = (data, table?.ForExperience ?? basis);
        if (basis.Axes.HasFlag(BasisAxes.Year) && data is Lives { HasYears: false } or Cells { Year: null })
        {
            throw new InputException($"The expected basis depends on calendar time, which {data.Provenance.Name} does not give. "
                + (data is Lives ? "Add dates or an entry_year column." : "Add a year column."));
        }
        (profiles, profileOfRow) = Profiles.Of(data, basis, given);
    }

    /// <summary>
    /// The integral of the force from a spell's entry to each of its ages. Each thread brings its own cache of hazards by profile.
    /// </summary>
    public void OfSpell(int row, ReadOnlySpan<double> ages, Span<double> integrals, Dictionary<int, Hazard> cache)
    {
        var lives = (Lives)data;
        int profile = profileOfRow[row];
        if (ages[0] < basis.FirstAge) throw Outside(row, ages[0]);
        if (!cache.TryGetValue(profile, out Hazard? hazard))
        {
            // Where only age matters, all lives with one profile share a hazard.
            if (basis.Axes == BasisAxes.None) hazard = cache[profile] = Follow(row, basis.FirstAge, null, null);
            else hazard = Follow(row, ages[0], EntryDuration(lives, row), EntryYear(lives, row));
        }
        hazard.Cumulative(ages, integrals);
        if (!double.IsFinite(integrals[^1])) throw Outside(row, ages[^1]);
    }

    /// <summary>The force at the middle of a cell, where laws are fitted to cells too.</summary>
    public double RateOfCell(int row)
    {
        var cells = (Cells)data;
        double age = cells.Age[row] + 0.5;
        if (age < basis.FirstAge || age > Lives.OldestAge) throw Outside(row, cells.Age[row]);
        double rate = Follow(row, age, cells.Duration?[row] + 0.5, cells.Year?[row] + 0.5).Rate(age);
        return double.IsFinite(rate) ? rate : throw Outside(row, cells.Age[row]);
    }

    /// <summary>Where a table was stretched to fit the rows asked about. The words are the same for every batch of a file.</summary>
    public IEnumerable<Warning> Warnings() => table is null ? [] : Warnings(table, data, metUncoveredSelection, data is Lives);

    /// <summary>The same for any data. <paramref name="ofLives"/> says that it is lives, or cells summed from lives.</summary>
    public static IEnumerable<Warning> Warnings(RateTable table, MortalityData data, bool metUncoveredSelection, bool ofLives)
    {
        int last = table.LastFiniteAge;
        if (data is Cells cells ? cells.Age.Where((_, row) => cells.Exposed[row] > 0).Any(age => age + 0.5 >= last + 1)
            : Array.Exists(((Lives)data).Exit, age => age > last + 1))
        {
            yield return new Warning("beyond-table", $"{table.Name} has no finite rate after age {last}, so the rate at {last} is used "
                + $"for the exposure at higher ages. To leave that out, pass --ages {(int)table.FirstAge}-{last}.");
        }
        if (metUncoveredSelection)
        {
            yield return new Warning("no-select-rates",
                $"Some lives were selected at ages for which {table.Name} has no select rates, and get its ultimate rates.");
        }
        if (table.SelectPeriod > 0 && ofLives
            && data.Inputs.Any(input => !input.Columns.ContainsKey("onset") && !input.Columns.ContainsKey("onset_age")))
        {
            yield return new Warning("selected-at-entry", $"{table.Name} is a select table and there is no onset column, so each life is "
                + "taken as newly selected on entry. If it was selected earlier, too few deaths are expected: give its onset.");
        }
    }

    private static double EntryDuration(Lives lives, int row) =>
        lives.Dates is { } dates ? new Anniversaries(dates.Onset[row]).Elapsed(dates.Entry[row]) : lives.Entry[row] - lives.OnsetAges[row];

    private static double? EntryYear(Lives lives, int row) =>
        lives.Dates is { } dates ? Calendar.DecimalYear(dates.Entry[row]) : lives.EntryYears?[row];

    private Hazard Follow(int row, double age, double? duration, double? year)
    {
        try
        {
            (Profile profile, Position start) = (profiles[profileOfRow[row]], basis.Start(age, duration, year));
            if (duration is not null && table?.CoversSelection(profile, start) == false) metUncoveredSelection = true;
            return basis.Follow(profile, start);
        }
        catch (InputException error)
        {
            throw new InputException($"{data.Provenance.Describe(row)}: {error.Message}", error);
        }
    }

    private InputException Outside(int row, double age) => new(
        $"{data.Provenance.Describe(row)}: the expected basis has no finite rate at age {Words.Number(age, 5)}.\n"
        + "Keep to the ages that it covers, as in "
        + $"--ages {(int)Math.Ceiling(basis.FirstAge)}-{table?.LastFiniteAge ?? (int)basis.FinalAge - 2}.");
}
