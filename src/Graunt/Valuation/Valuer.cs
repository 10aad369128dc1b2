namespace Graunt.Valuation;

/// <summary>Values each profile at each age.</summary>
internal sealed class Valuer
{
    private readonly Basis basis;
    private readonly ValueOptions options;
    private readonly Execution execution;
    private readonly DrawSet draws;

    public Valuer(Basis basis, ValueOptions options, Execution execution)
    {
        (this.options, this.execution) = (options, execution);
        options.Payments.Checked();
        if (options.Ages.Count == 0) throw new InputException("Give the age to value, as in --age 65.");
        if (options.Interest is null && (options.Second is not null || options.Product is not null
            || options.Payments with { Term = null, Until = null } != Payments.WholeLife))
        {
            throw new InputException("Payments need a rate of interest. Give it, as in --interest 0.03.");
        }
        Requests.RequireAxes([basis, options.Second?.Basis ?? basis], options.Duration, options.Year);
        if (options.Product is not null) Requests.RequireStates(basis, "--pay and --lump-sum");
        this.basis = StartingStates.Apply(basis, options.StateMix, options.Profile);
        draws = new DrawSet(this.basis, options.Draws, execution.Seed);
    }

    public ValueResult Run()
    {
        Profile[] profiles = Requests.Profiles(basis, options.Profile, options.Ages.Count);
        Position[] starts = [.. options.Ages.Select(age => Curves.Start(basis, options.Payments, age, options.Duration, options.Year))];
        JointValuer? joint = options.Second is null ? null : new JointValuer(basis, options, draws, execution);
        StateValuer? states = StartingStates.Of(basis) is { } mix ? new StateValuer(mix, options, execution) : null;
        var rows = new List<ValueRow>();
        foreach (Profile profile in profiles)
        {
            ValueRow[] values = SingleLife(basis, draws, profile, starts, options, execution);
            for (int i = 0; i < values.Length; i++)
            {
                rows.Add(values[i] with { Joint = joint?.Value(profile, starts[i]), States = states?.Value(profile, starts[i]) });
                execution.Report("Valuing", rows.Count, profiles.Length * starts.Length);
            }
        }
        return new ValueResult(basis, options, rows, Math.Max(draws.Count, joint?.Draws ?? 0),
        [
            .. Cautions.Typical(basis, options.Profile), .. Cautions.Year(basis, options.Year),
            .. Cautions.Ended(options.Payments, options.Ages),
            .. Cautions.Tail(basis, profiles, starts.MinBy(start => start.Age), starts.MaxBy(start => start.Age), options.Payments),
            .. draws.Warnings,
        ]);
    }

    /// <summary>The values that depend only on how long one life lasts.</summary>
    public static ValueRow[] SingleLife(Basis basis, DrawSet draws, Profile profile, Position[] starts, ValueOptions options,
        Execution execution)
    {
        (Payments payments, Interest? interest) = (options.Payments, options.Interest);
        double finalAge = payments.FinalAge(basis);
        var rows = new List<ValueRow>();
        // The draws of a batch are held together to find their limits.
        foreach (Position[] batch in starts.Chunk(Math.Max(1, 2_000_000 / (draws.Count + 1))))
        {
            UncertainValue[] values = new Curves(basis, profile, batch, Payoffs).Summarise(draws, execution);
            rows.AddRange(values.Chunk(values.Length / batch.Length).Select((own, i) => new ValueRow(profile, batch[i].Age)
            {
                LifeExpectancy = own[0],
                CurtateLifeExpectancy = own[1],
                Annuity = interest is null ? null : own[2],
                Assurance = interest is null ? null : own[3],
            }));
        }
        return [.. rows];

        IEnumerable<Payoff> Payoffs(Hazard hazard, double age)
        {
            yield return Payoff.Lifetime(hazard, age, finalAge, payments);
            yield return Payoff.WholeYears(hazard, age, finalAge, payments);
            if (interest is null) yield break;
            yield return Payoff.Annuity(hazard, age, finalAge, interest, payments);
            yield return Payoff.Assurance(hazard, age, finalAge, interest, payments);
        }
    }
}
