namespace Graunt.Valuation;

/// <summary>Mis-estimation capital (Richards 2016): the whole book is revalued under each draw of the basis.</summary>
internal static class CapitalRun
{
    private const int MostUsualSegments = 50, MostSegments = 1000;
    private const long MostValues = 100_000_000;

    public static CapitalResult Run((string Name, Basis Basis)[] bases, Book book, CapitalOptions options, Execution execution)
    {
        Check([.. bases.Select(basis => basis.Basis)], book, options);
        Factor[] by = SegmentColumns(bases[0].Basis, book, options);
        (int[] segmentOf, int[] firstRows) = Grouping.Of(book.Count, by);
        if (firstRows.Length > MostSegments || (long)firstRows.Length * options.Draws > MostValues)
            throw new InputException(
                $"--by makes {Words.Count(firstRows.Length)} segments, too many for these draws. Choose columns with fewer levels.");
        BookValuation[] valuations = [.. bases.Select((basis, i) => Named(basis.Name, bases.Length, () =>
            new BookValuation(new BookRisks(basis.Basis, book, options), i == 0 ? segmentOf : new int[book.Count], options.Draws,
                execution)))];
        BookValuation first = valuations[0];
        (string Name, ValueDistribution Value)[] values =
            [.. valuations.Select((valuation, i) => (bases[i].Name, valuation.Total(options.Level)))];
        if (!(values[0].Value.BestEstimate > 0))
            throw new InputException("The book is worth nothing on these terms. Check its amounts, and --until, --term and --deferred.");
        ILookup<int, double> amounts = Enumerable.Range(0, book.Count).ToLookup(row => segmentOf[row], row => book.Amount[row]);
        return new CapitalResult(book, options)
        {
            Basis = bases[0].Basis,
            Bases = values,
            CombinedCapitalRatio = values.Length > 1 ? Combine([.. values.Select(basis => basis.Value)], options.Level) : null,
            Segments = by.Length == 0 ? [] : [.. firstRows.Select((row, segment) => new BookSegment(
                new Profile(by.Select(column => (column.Name, column.Text(row) ?? ""))),
                amounts[segment].Count(), amounts[segment].Sum(), first.Segment(segment, options.Level)))],
            Concentration = Deciles(book.Amount, first.ValueOf),
            LifetimeDeviation = options.Product is null ? first.LifetimeDeviation : null,
            BestEstimateWithoutMoves = first.Risks.WithoutMoves(execution),
            SharingError = valuations.Max(valuation => valuation.SharingError),
            Warnings = [.. book.Warnings, .. valuations.SelectMany((valuation, i) => valuation.Warnings(options.Level)
                .Select(warning => bases.Length > 1 ? warning with { Message = $"{bases[i].Name}: {warning.Message}" } : warning))],
        };
    }

    private static void Check(Basis[] bases, Book book, CapitalOptions options)
    {
        if (bases.Length == 0) throw new InputException("No basis was given. Name at least one.");
        if (book.Count == 0)
            throw new InputException($"There are no lives to value in {book.Provenance.Name}. Check the file and --where.");
        if (options.Level is not (>= 0.5 and < 1))
            throw new InputException(
                $"--level {Words.Exact(options.Level)} is not a probability from 0.5 to below 1. Write 99.5% as 0.995.");
        options.Payments.Checked();
        if (options.Benefit == BookBenefit.Assurance && options.Payments.Escalation != 0)
            throw new InputException("--escalation does not apply to sums assured, which stay level. Leave it out.");
        Requests.RequireAxes(bases, options.Duration, options.Year);
        if (options.Year is not null && book.Date is not null) throw new InputException("--date already gives the year. Leave out --year.");
        if (options.Duration is not null && book is { Duration: not null, DurationsAreSinceEntry: false })
            throw new InputException($"{book.Provenance.Name} already gives durations. Leave out --duration.");
        if (options.Product is { } product
            && (options.Benefit != BookBenefit.Annuity || product.Premium is not null
                || product.PremiumStates.Count + product.Layers.Count > 0))
        {
            throw new InputException(
                "Capital for a product with states values its annuities and lump sums alone. Leave out the other benefits and premiums.");
        }
        IEnumerable<string> given = options.Profile.Values.Select(value => value.Name);
        foreach (string name in options.StateMix.Count > 0 ? given.Append(MultiStateBasis.StateVariable) : given)
        {
            if (book.Find(name) is not null)
                throw new InputException($"{book.Provenance.Name} already gives {name} for each life. Do not set it too.");
        }
        Requests.RequireKnown(bases, options.Profile);
    }

    private static T Named<T>(string name, int bases, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (bases > 1)
        {
            throw new InputException($"With {name}: {error.Message}", error);
        }
    }

    private static Factor[] SegmentColumns(Basis basis, Book book, CapitalOptions options)
    {
        if (options.By is { } names) return [.. names.Select(book.Column).Distinct().Select(column => column.AsFactor())];
        Factor[] factors =
            [.. basis.Variables.Where(v => v.Levels is not null).Select(v => book.Find(v.Name)?.AsFactor()).OfType<Factor>()];
        return Grouping.Of(book.Count, factors).FirstRows.Length <= MostUsualSegments ? factors : [];
    }

    // Each basis puts the same number of evenly spread quantiles into the pool, however many draws it has.
    private static double? Combine(ValueDistribution[] values, double level)
    {
        int each = Math.Max(1000, values.Max(value => value.Sorted.Length));
        double[] pool = [.. values.SelectMany(value => Enumerable.Range(0, each)
            .Select(i => value.Mean is null ? value.BestEstimate : Distributions.Quantile(value.Sorted, i / (each - 1.0))))];
        return new ValueDistribution(0, pool, level).CapitalRatio;
    }

    private static AmountDecile[] Deciles(double[] amounts, Func<int, double> valueOf)
    {
        int[] rows = [.. Enumerable.Range(0, amounts.Length).OrderByDescending(row => amounts[row])];
        double amount = amounts.Sum(), value = rows.Sum(valueOf);
        return [.. Enumerable.Range(0, 10)
            .Select(tenth => rows[(int)((long)tenth * rows.Length / 10)..(int)((tenth + 1L) * rows.Length / 10)])
            .Where(part => part.Length > 0)
            .Select(part =>
                new AmountDecile(part.Length, amounts[part[^1]], part.Sum(row => amounts[row]) / amount, part.Sum(valueOf) / value))];
    }
}
