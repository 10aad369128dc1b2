namespace Graunt.Experience;

/// <summary>What a basis expects of each row of some data, at the row's own profile, age, duration and year.</summary>
internal sealed class ExpectedDeaths
{
    private readonly MortalityData data;
    private readonly Basis basis;
    private readonly Profile[] profiles;
    private readonly int[] profileOfRow;

    public ExpectedDeaths(MortalityData data, Basis basis, Profile? given)
    {
        (this.data, this.basis) = (data, basis is RateTable table ? table.Unclosed : basis);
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

    private static double EntryDuration(Lives lives, int row) =>
        lives.Dates is { } dates ? new Anniversaries(dates.Onset[row]).Elapsed(dates.Entry[row]) : lives.Entry[row] - lives.OnsetAges[row];

    private static double? EntryYear(Lives lives, int row) =>
        lives.Dates is { } dates ? Calendar.DecimalYear(dates.Entry[row]) : lives.EntryYears?[row];

    private Hazard Follow(int row, double age, double? duration, double? year)
    {
        try
        {
            return basis.Follow(profiles[profileOfRow[row]], basis.Start(age, duration, year));
        }
        catch (InputException error)
        {
            throw new InputException($"{data.Provenance.Describe(row)}: {error.Message}", error);
        }
    }

    private InputException Outside(int row, double age) => new(
        $"{data.Provenance.Describe(row)}: the expected basis has no finite rate at age {Words.Number(age, 5)}.\n"
        + $"Keep to the ages that it covers, as in --ages {(int)Math.Ceiling(basis.FirstAge)}-{(int)basis.FinalAge - 2}.");
}
