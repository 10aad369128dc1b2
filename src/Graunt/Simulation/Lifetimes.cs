namespace Graunt.Simulation;

/// <summary>Draws deaths within spells of observation.</summary>
internal static class Lifetimes
{
    /// <summary>The force of mortality along each spell. <paramref name="given"/> supplies variables that are not columns.</summary>
    public static Func<int, Hazard> Hazards(Lives lives, Basis basis, Profile? given = null)
    {
        (Profile[] profiles, int[] profileOf) = Profiles.Of(lives, basis, given);
        Func<int, Position> startOf = Starts(lives, basis);
        if (basis.Axes != BasisAxes.None || lives.Count == 0) return row => basis.Follow(profiles[profileOf[row]], startOf(row));
        Position youngest = startOf(Array.IndexOf(lives.Entry, lives.Entry.Min()));
        Hazard[] shared = Array.ConvertAll(profiles, profile => basis.Follow(profile, youngest));
        return row => shared[profileOf[row]];
    }

    /// <summary>The position at which each spell starts. One that the basis cannot take is refused with its line.</summary>
    public static Func<int, Position> Starts(Lives lives, Basis basis)
    {
        double[]? durations = basis.Axes.HasFlag(BasisAxes.Duration) ? lives.EntryDurations : null;
        double[]? years = basis.Axes.HasFlag(BasisAxes.Year) ? lives.EntryYears : null;
        return row =>
        {
            try
            {
                return basis.Start(lives.Entry[row], durations?[row], years?[row]);
            }
            catch (InputException error) when (lives.Inputs.Count > 0)
            {
                throw new InputException($"{lives.Provenance.Describe(row)}: {error.Message}", error);
            }
        };
    }

    /// <summary>The same spells, each cut short if the life dies in it. A life that reaches the basis's final age dies there.</summary>
    public static Lives Draw(Lives spells, Basis basis, Profile? given, Execution execution)
    {
        Func<int, Hazard> hazardOf = Hazards(spells, basis, given);
        var deaths = new double[spells.Count];
        ForEach(spells.Count, execution, (row, random) =>
        {
            double entry = spells.Entry[row], end = Math.Min(spells.Exit[row], basis.FinalAge);
            double death = hazardOf(row).AgeAtCumulative(entry, random.NextExponential(), end);
            deaths[row] = death > end && end == basis.FinalAge ? Math.Max(entry, end) : death;
        });
        return EndAt(spells, deaths, Profiles.NoteAbsent(spells, basis, given));
    }

    /// <summary>Runs the body for each row, with random numbers that do not depend on the number of threads.</summary>
    public static void ForEach(int rows, Execution execution, Action<int, RandomStream> body)
    {
        const int Block = 1024;
        execution.For((rows + Block - 1) / Block, block =>
        {
            var random = new RandomStream(execution.Seed, block, substream: -11);
            for (int row = block * Block; row < Math.Min(rows, (block + 1) * Block); row++) body(row, random);
        }, "Simulating");
    }

    /// <summary>The spells, ended by the deaths at the given ages; infinity stands for a life that outlives its spell.</summary>
    public static Lives EndAt(Lives spells, double[] deaths, Provenance provenance)
    {
        bool[] died = Array.ConvertAll(deaths, double.IsFinite);
        if (spells.Dates is not { } dates)
        {
            double[] exit = [.. deaths.Select((death, row) => Math.Min(death, spells.Exit[row]))];
            return new Lives(spells.Entry, exit, died, spells.Covariates, provenance, spells.OnsetAges, spells.EntryYears);
        }
        int[] days = [.. dates.Exit.Select((end, row) =>
            died[row] ? Math.Max(dates.Entry[row], Math.Min(DayAt(dates.Birth[row], deaths[row]), end - 1)) : end)];
        return new Lives(dates with { Exit = days }, died, spells.Covariates, provenance) { StudyEnd = spells.StudyEnd };
    }

    /// <summary>The day on which a life reaches an exact age.</summary>
    public static int DayAt(int birth, double age)
    {
        var birthdays = new Anniversaries(birth);
        int years = (int)age, last = birthdays.Day(years);
        return last + (int)((age - years) * (birthdays.Day(years + 1) - last));
    }
}
