namespace Graunt.Valuation;

/// <summary>A kind of life: all that its value for each unit of amount depends on.</summary>
internal readonly record struct Risk(Profile Profile, Position Start);

/// <summary>The values of some lives of one profile under a basis or one of its draws.</summary>
internal delegate void Pricing(Basis rates, Span<Moments> values);

/// <summary>The distinct kinds of life in a book, as one basis sees them, and the means to value them.</summary>
internal sealed class BookRisks
{
    private readonly CapitalOptions options;
    private readonly ProductAmounts? product;
    private readonly double? year;

    public BookRisks(Basis basis, Book book, CapitalOptions options)
    {
        (Book, this.options) = (book, options);
        if (options.Product is not null)
            product = ProductAmounts.Of(options.Product, Requests.RequireStates(basis, "--pay and --lump-sum").Graph);
        Basis = StartingStates.Apply(basis, options.StateMix, options.Profile);
        (Profile[] profiles, int[] profileOf) = Profiles.Of(book, Basis, Requests.Used(Basis, options.Profile));
        year = book.Date is { } date ? Calendar.DecimalYear(date.DayNumber) : options.Year;
        double[]? durations = Basis.Axes.HasFlag(BasisAxes.Duration) && options.Duration is null ? book.Duration : null;
        // A missing year is no fault of any row.
        Basis.Start(Basis.FirstAge, options.Duration, year);
        var numbers = new Dictionary<(int, double, double?), int>();
        RiskOf = new int[book.Count];
        for (int row = 0; row < book.Count; row++)
        {
            double? duration = durations?[row] is >= 0 and double own ? own : options.Duration;
            if (numbers.TryGetValue((profileOf[row], book.Age[row], duration), out RiskOf[row])) continue;
            RiskOf[row] = numbers[(profileOf[row], book.Age[row], duration)] = All.Count;
            All.Add(new Risk(profiles[profileOf[row]],
                InRow(row, () => Curves.Start(Basis, options.Payments, book.Age[row], duration, year))));
        }
    }

    public Basis Basis { get; }

    public Book Book { get; }

    public List<Risk> All { get; } = [];

    /// <summary>Each row's index in <see cref="All"/>.</summary>
    public int[] RiskOf { get; }

    public IEnumerable<Warning> Warnings
    {
        get
        {
            // The life of median age stands for the book: its youngest and oldest would warn of what hardly moves the total.
            int[] rows = [.. Enumerable.Range(0, Book.Count).OrderBy(row => Book.Age[row])];
            Risk middle = All[RiskOf[rows[rows.Length / 2]]];
            IEnumerable<Warning> found = Cautions.Ended(options.Payments, Book.Age).Concat(Cautions.Year(Basis, year))
                .Concat(Profiles.Absent(Book, Basis, options.Profile))
                .Concat(Cautions.Tail(Basis, [middle.Profile], middle.Start, middle.Start, options.Payments));
            return Basis.Axes.HasFlag(BasisAxes.Duration) && Book.Duration is null && options.Duration is null
                ? found.Append(new Warning("no-durations", $"The basis depends on duration, which {Book.Provenance.Name} does not give. "
                    + "Lives are taken as ultimate in a select table, and otherwise as at duration 0. Add the column, or give --duration."))
                : found;
        }
    }

    /// <summary>Prepares lives of one profile to be valued under any number of draws.</summary>
    public Pricing Prepare(Profile profile, IReadOnlyList<Position> starts) => Prepare(Basis, profile, starts);

    /// <summary>Values every kind of life under each of some rates, without sharing any work between them.</summary>
    public Moments[][] LifeByLife(IReadOnlyList<Basis> rates, Execution execution)
    {
        Moments[][] values = [.. rates.Select(_ => new Moments[All.Count])];
        const int Block = 64;
        execution.For((All.Count + Block - 1) / Block, block =>
        {
            for (int risk = block * Block; risk < Math.Min(All.Count, (block + 1) * Block); risk++)
            {
                try
                {
                    Pricing pricing = Prepare(rates[0], All[risk].Profile, [All[risk].Start]);
                    for (int i = 0; i < values.Length; i++) pricing(rates[i], values[i].AsSpan(risk, 1));
                }
                catch (InputException error)
                {
                    throw AtRow(Array.IndexOf(RiskOf, risk), error);
                }
            }
        }, "Valuing each life");
        return values;
    }

    /// <summary>The book's value from the value of each kind of life.</summary>
    public double Total(Moments[] values) => RiskOf.Select((risk, row) => Book.Amount[row] * values[risk].Mean).Sum();

    /// <summary>The best estimate with moves between living states switched off; null for a basis without states.</summary>
    public double? WithoutMoves(Execution execution) =>
        StartingStates.Of(Basis) is { } states ? Total(LifeByLife([states.WithoutMoves], execution)[0]) : null;

    private Pricing Prepare(Basis basis, Profile profile, IReadOnlyList<Position> starts)
    {
        (Interest interest, Payments payments, double finalAge) = (options.Interest, options.Payments, options.Payments.FinalAge(basis));
        if (product is null)
        {
            return new Curves(basis, profile, starts, (hazard, age) => options.Benefit == BookBenefit.Annuity
                ? [Payoff.Annuity(hazard, age, finalAge, interest, payments)]
                : [Payoff.Assurance(hazard, age, finalAge, interest, payments)]).Evaluate;
        }
        StatePlan[] plans = [.. starts.Select(start => new StatePlan(start.Age, start.Age, finalAge, interest, payments))];
        return (rates, values) =>
        {
            StartingStates states = StartingStates.Of(rates)!;
            for (int i = 0; i < plans.Length; i++)
                values[i] = new Moments(states.Value(plans[i], profile, starts[i]).BenefitsOf(product), 0);
        };
    }

    private T InRow<T>(int row, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw AtRow(row, error);
        }
    }

    private InputException AtRow(int row, InputException error) => new($"{Book.Provenance.Describe(row)}: {error.Message}", error);
}
