namespace Graunt.Valuation;

/// <summary>
/// A life of one profile under a basis, ready to be valued at any age. Each value is that of the point estimates, with limits from
/// draws of the basis. Use <c>with</c> to give a duration, a year or a number of draws.
/// </summary>
public sealed record Life
{
    internal Life(Basis basis, Profile profile) => (Basis, Profile) = (basis, basis.Resolve(profile));

    /// <summary>The basis.</summary>
    public Basis Basis { get; }

    /// <summary>The life's covariates, in the basis's spelling.</summary>
    public Profile Profile { get; }

    /// <summary>
    /// The years since selection or onset at the valuation date. Null means ultimate in a select table, and otherwise zero.
    /// </summary>
    public double? Duration { get; init; }

    /// <summary>The valuation date as calendar time, 2026.0 being the start of 2026. The life then follows its cohort.</summary>
    public double? Year { get; init; }

    /// <summary>The draws behind the limits: 1,000 by default, 0 for no limits, and never more than the basis stores.</summary>
    public int Draws { get; init; } = DrawSet.Usual;

    /// <summary>The expected present value of 1 a year while the life is alive.</summary>
    public Estimate Annuity(double age, Interest interest, Payments? payments = null, Execution? execution = null) =>
        Value(age, payments, execution, (hazard, finalAge, terms) => Payoff.Annuity(hazard, age, finalAge, interest, terms));

    /// <summary>The expected present value of 1 paid on death. A life that reaches the basis's final age dies there.</summary>
    public Estimate Assurance(double age, Interest interest, Payments? payments = null, Execution? execution = null) =>
        Value(age, payments, execution, (hazard, finalAge, terms) => Payoff.Assurance(hazard, age, finalAge, interest, terms));

    /// <summary>The complete expectation of life; partial if it is counted only <paramref name="until"/> an age.</summary>
    public Estimate LifeExpectancy(double age, double? until = null, Execution? execution = null) =>
        Value(age, new Payments { Until = until }, execution, (hazard, finalAge, terms) => Payoff.Lifetime(hazard, age, finalAge, terms));

    /// <summary>The expected number of whole years lived; partial if they are counted only <paramref name="until"/> an age.</summary>
    public Estimate CurtateLifeExpectancy(double age, double? until = null, Execution? execution = null) =>
        Value(age, new Payments { Until = until }, execution, (hazard, finalAge, terms) => Payoff.WholeYears(hazard, age, finalAge, terms));

    /// <summary>The probability of living for so many more years.</summary>
    public Estimate Survival(double age, double years, Execution? execution = null) => years >= 0
        ? Value(age, null, execution, (_, finalAge, _) => Payoff.Survival(age, finalAge, age + years))
        : throw new InputException($"{Words.Exact(years)} is not a length of time in years. Give 0 or more.");

    private Estimate Value(double age, Payments? payments, Execution? execution, Func<Hazard, double, Payments, Payoff> payoff)
    {
        execution ??= Execution.Default;
        Payments terms = (payments ?? Payments.WholeLife).Checked();
        Position start = Curves.Start(Basis, terms, age, Duration, Year);
        var curves = new Curves(Basis, Profile, [start], (hazard, _) => [payoff(hazard, terms.FinalAge(Basis), terms)]);
        return curves.Summarise(new DrawSet(Basis, Draws, execution.Seed), execution)[0].Expected;
    }
}
