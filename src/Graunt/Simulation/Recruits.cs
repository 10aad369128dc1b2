using Graunt.Valuation;

namespace Graunt.Simulation;

/// <summary>Invents the lives of a study: their covariates, and the spell for which each would be observed if it did not die.</summary>
internal static class Recruits
{
    public static Lives Create(Basis basis, SimulationOptions options, long seed)
    {
        var random = new RandomStream(seed, substream: -10);
        (double youngest, double oldest) = EntryAges(basis, options);
        double[] ages = new double[options.Lives], delays = new double[options.Lives];
        for (int row = 0; row < ages.Length; row++)
        {
            ages[row] = youngest + ((oldest - youngest) * random.NextDouble());
            delays[row] = random.NextDouble() < options.Joiners ? options.Years * random.NextDouble() : 0;
        }
        Covariate[] covariates = Covariates(basis, options, random);
        if (options.From is not { } from) return ByAges(ages, delays, null, covariates, Provenance.None, options, random);
        int[] entry = Array.ConvertAll(delays, delay => Math.Min(from.DayNumber + (int)(delay * 365.25), options.To!.Value.DayNumber));
        int[] birth = [.. entry.Select((day, row) => Birth(day, ages[row]))];
        return Dated(birth, entry, entry, covariates, Provenance.None, options, random);
    }

    /// <summary>The lives of a book, all there at the start of the study.</summary>
    public static Lives Of(Book book, SimulationOptions options, long seed)
    {
        if (options.Mix.Count > 0 || options.Joiners > 0 || options.EntryAges is not null || options.Amount is not null
            || options.AmountByLevel is not null)
            throw new InputException("A book gives its own lives, so ages, shares, amounts and joiners do not apply. Leave them out.");
        if (book.Date is { } date && options.From is { } start && date != start)
            throw new InputException($"The book stands at {Words.Date(date.DayNumber)}, so the study must start on that day.");
        foreach ((string name, _) in options.Profile.Values.Where(value => book.Find(value.Name) is not null))
            throw new InputException($"{book.Provenance.Name} already gives {name} for each life. Do not set it too.");
        var random = new RandomStream(seed, substream: -10);
        double[]? durations = book.Duration?.Select(years => double.IsNaN(years) ? 0 : years).ToArray();
        if (options.From is not { DayNumber: int day })
            return ByAges(book.Age, new double[book.Count], durations, book.Covariates, book.Provenance, options, random);
        int[] entry = [.. Enumerable.Repeat(day, book.Count)];
        int[] onset = durations is null ? entry : Array.ConvertAll(durations, years => Birth(day, years));
        return Dated(Array.ConvertAll(book.Age, age => Birth(day, age)), entry, onset, book.Covariates, book.Provenance, options, random);
    }

    /// <summary>Spells that start at the given ages, so many years into the study.</summary>
    private static Lives ByAges(double[] ages, double[] delays, double[]? durations, IReadOnlyList<Covariate> covariates,
        Provenance provenance, SimulationOptions options, RandomStream random)
    {
        double[] exit = [.. ages.Select((age, row) =>
            Math.Max(age, Math.Min(age + Math.Min(options.Years - delays[row], Stay(options, random)), options.Until ?? Lives.OldestAge)))];
        double[]? onsets = durations?.Select((duration, row) => ages[row] - duration).ToArray();
        double[]? years = options.Year is { } year ? Array.ConvertAll(delays, delay => year + delay) : null;
        return new Lives(ages, exit, new bool[ages.Length], covariates, provenance, onsets, years);
    }

    /// <summary>Spells that start on the given days.</summary>
    private static Lives Dated(int[] birth, int[] entry, int[] onset, IReadOnlyList<Covariate> covariates, Provenance provenance,
        SimulationOptions options, RandomStream random)
    {
        int end = options.To!.Value.DayNumber + 1;
        int[] exit = [.. entry.Select((day, row) => Math.Max(day, (int)Math.Min(
            Math.Min(end, Lifetimes.DayAt(birth[row], Math.Min(options.Until ?? Lives.OldestAge, Lives.OldestAge - 1))),
            day + Math.Ceiling(365.25 * Stay(options, random)))))];
        return new Lives(new LifeDates(birth, entry, exit, onset), new bool[birth.Length], covariates, provenance) { StudyEnd = end };
    }

    /// <summary>The latest birthday that makes a life at least so old on a day.</summary>
    private static int Birth(int day, double age)
    {
        int birth = Math.Min(day, day - (int)(age * 365.2425) + 3);
        while (new Anniversaries(birth).Elapsed(day) < age) birth--;
        return birth;
    }

    private static double Stay(SimulationOptions options, RandomStream random) => random.NextExponential() / options.Withdrawal;

    private static (double From, double To) EntryAges(Basis basis, SimulationOptions options)
    {
        double last = Math.Min(basis.FinalAge, options.Until ?? basis.FinalAge);
        double highest = Math.Max(basis.FirstAge, last - 1);
        (double from, double to) = options.EntryAges ?? (Math.Clamp(60, basis.FirstAge, highest), Math.Clamp(90, basis.FirstAge, highest));
        return from >= basis.FirstAge && to >= from && to <= last && from < last
            ? (from, to)
            : throw new InputException($"Entry ages from {Words.Number(from)} to {Words.Number(to)} do not lie between "
                + $"{Words.Number(basis.FirstAge)} and {Words.Number(last)}, where lives can be followed. Change --ages.");
    }

    private static Covariate[] Covariates(Basis basis, SimulationOptions options, RandomStream random)
    {
        Requests.RequireKnown([basis], options.Profile);
        bool hasAmounts = options.Amount is not null || options.AmountByLevel is not null;
        List<ByLevel> mixes =
            [.. options.Profile.Values.Where(v => v.Value.Length > 0).Select(v => new ByLevel(v.Name, (v.Value, 1))), .. options.Mix];
        foreach (BasisVariable variable in basis.Variables)
        {
            // A multi-state basis that knows how lives start is left to say so.
            bool supplied = options.Profile[variable.Name] is not null || mixes.Any(mix => Same(mix.Name, variable.Name))
                || (hasAmounts && Same(variable.Name, "amount"))
                || (basis is MultiStateBasis { InitialShares: not null } && variable.Name == MultiStateBasis.StateVariable);
            if (!supplied) mixes.Add(new ByLevel(variable.Name, [.. variable.Shown.Select(level => (level, 1.0))]));
        }
        List<Covariate> columns = [NumericCovariate.Wrap("id", [.. Enumerable.Range(1, options.Lives).Select(id => (double)id)])];
        foreach (ByLevel mix in mixes)
            columns.Add(Column(mix, basis.Variables.FirstOrDefault(v => Same(v.Name, mix.Name)), options.Lives, random));
        if (hasAmounts) columns.Add(Amounts(options, columns, random));
        return [.. columns];
    }

    private static Covariate Column(ByLevel mix, BasisVariable? variable, int count, RandomStream random)
    {
        double[] shares = [.. mix.Values.Select(v => v.Value)];
        if (!shares.All(share => share >= 0) || shares.Sum() is not (> 0 and < double.PositiveInfinity))
            throw new InputException($"The shares of {mix.Name} must be 0 or more, and not all 0. Write them as in sex=F:0.6,M:0.4.");
        string[] levels = [.. mix.Values.Select(v => variable?.Resolve(v.Level) ?? v.Level)];
        var drawn = new int[count];
        for (int row = 0; row < count; row++) drawn[row] = random.NextIndex(shares);
        if (variable is not { Levels: null }) return new Factor(variable?.Name ?? mix.Name, levels.Take(drawn));
        double[] numbers = Array.ConvertAll(levels, level => double.Parse(level, System.Globalization.CultureInfo.InvariantCulture));
        return NumericCovariate.Wrap(variable.Name, numbers.Take(drawn));
    }

    private static NumericCovariate Amounts(SimulationOptions options, List<Covariate> columns, RandomStream random)
    {
        Func<int, double> median = _ => options.Amount!.Value;
        if (options.AmountByLevel is { } by)
        {
            Factor factor = columns.Find(column => Same(column.Name, by.Name))?.AsFactor()
                ?? throw new InputException($"The amounts depend on '{by.Name}', which the lives do not have. Add it with --mix.");
            string[] given = [.. by.Values.Select(v => v.Level)];
            double[] medians = [.. factor.Levels.Select(level => Factor.Match(given, level) is >= 0 and int found
                ? by.Values[found].Value
                : throw new InputException($"There is no median amount for {factor.Name}={level}. Add it to --amount."))];
            median = row => medians[factor.Codes[row]];
        }
        return NumericCovariate.Wrap("amount", [.. Enumerable.Range(0, options.Lives)
            .Select(row => Math.Max(0.01, Math.Round(median(row) * Math.Exp(options.AmountSpread * random.NextNormal()), 2)))]);
    }

    private static bool Same(string name, string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);
}
