namespace Graunt.Valuation;

/// <summary>When payments fall.</summary>
public enum PaymentTiming
{
    /// <summary>An annuity is paid continuously, and an assurance at the moment of death.</summary>
    Continuous,

    /// <summary>An annuity is paid at the start of each period, and an assurance at the end of the period of death.</summary>
    Advance,

    /// <summary>An annuity is paid at the end of each period, and an assurance at the end of the period of death.</summary>
    Arrears,
}

/// <summary>
/// When an annuity of 1 a year, or an assurance of 1, is paid. By default it is continuous, level and for the whole of life.
/// </summary>
public sealed record Payments
{
    internal static Payments WholeLife { get; } = new();

    /// <summary>Continuous, in advance or in arrears.</summary>
    public PaymentTiming Timing { get; init; }

    /// <summary>The periods in a year, from 1 (the default) to 365. Continuous payments have none, and refuse any other number.</summary>
    public int Frequency { get; init; } = 1;

    /// <summary>The years before payments and cover start.</summary>
    public double Deferred { get; init; }

    /// <summary>The age before which there are no payments and no cover. With <see cref="Deferred"/>, the later start holds.</summary>
    public double? FromAge { get; init; }

    /// <summary>The years for which payments and cover last, counted from their start.</summary>
    public double? Term { get; init; }

    /// <summary>
    /// The age at which payments and cover stop; nothing is paid for reaching it. With <see cref="Term"/>, the earlier end holds.
    /// From 120 up it instead moves the end of a law, where the lives that are left die.
    /// </summary>
    public double? Until { get; init; }

    /// <summary>
    /// The yearly growth of an annuity from the valuation date, such as 0.02: at each anniversary, or smoothly if it is continuous.
    /// An assurance stays level.
    /// </summary>
    public double Escalation { get; init; }

    internal bool IsContinuous => Timing == PaymentTiming.Continuous;

    /// <summary>When an assurance is paid, in words.</summary>
    internal string OnDeath => Describe(IsContinuous ? "at death" : $"at the end of the {Period} of death");

    private string Period => Frequency switch { 1 => "year", 2 => "half-year", 4 => "quarter", 12 => "month", _ => $"1/{Frequency} year" };

    /// <summary>An annuity's payments in words, such as "every month in advance, for 10 years".</summary>
    public override string ToString() =>
        Describe(IsContinuous ? "continuously" : $"every {Period} in {(Timing == PaymentTiming.Advance ? "advance" : "arrears")}")
        + (Escalation == 0 ? "" : $", growing by {Words.Number(100 * Escalation)}% a year");

    /// <summary>
    /// Rounds an age just enough that a payment due on a birthday falls exactly on it, on the right side of any jump in mortality.
    /// </summary>
    internal static double Snap(double age) => Math.ScaleB(Math.Round(Math.ScaleB(age, 36)), -36);

    internal Payments Checked()
    {
        if (Frequency is < 1 or > 365) throw new InputException($"--frequency is the payments in a year, from 1 to 365, not {Frequency}.");
        if (IsContinuous && Frequency != 1)
            throw new InputException("--frequency does not apply to continuous payments. Add --timing advance or --timing arrears.");
        (string, double?)[] times = [("--deferred", Deferred), ("--from-age", FromAge), ("--term", Term), ("--until", Until)];
        foreach ((string name, double? years) in times)
        {
            if (years is { } value && !(value >= 0 && value <= Lives.OldestAge))
                throw new InputException($"{name} {Words.Exact(value)} is out of range. Give years from 0 to {Lives.OldestAge}.");
        }
        if (FromAge >= Until) throw new InputException("--until is not above --from-age, so nothing would be paid. Raise it.");
        return Interest.Fault(Escalation) is { } cause ? throw new InputException($"Escalation of {cause}.") : this;
    }

    /// <summary>The ages between which a life of some age is paid or covered, if it lives so long.</summary>
    internal (double From, double To) Window(double age)
    {
        double from = Math.Max(age + Deferred, FromAge ?? 0);
        return (from, Math.Min(from + (Term ?? double.PositiveInfinity), Until ?? double.PositiveInfinity));
    }

    /// <summary>The age by which every life has ended. Only a basis that stops at the conventional age can be carried on.</summary>
    internal double FinalAge(Basis basis) =>
        basis.FinalAge == Basis.DefaultFinalAge ? Math.Max(basis.FinalAge, Until ?? 0) : basis.FinalAge;

    /// <summary>The yearly amount of an annuity in the period that starts so many years from now.</summary>
    internal double Level(double years) => Escalation == 0 ? 1 : Math.Pow(1 + Escalation, IsContinuous ? years : Math.Floor(years + 1e-9));

    /// <summary>The periods in the window of a life, as ages. The last may end after the window does.</summary>
    internal IEnumerable<(double Start, double End)> Periods(double age, double finalAge)
    {
        (double from, double to) = Window(age);
        double start = from, last = Math.Min(to, finalAge) - 1e-9;
        for (int period = 1; start < last; period++)
        {
            double end = Snap(from + ((double)period / Frequency));
            yield return (start, end);
            start = end;
        }
    }

    private string Describe(string timing)
    {
        List<string> parts = [timing];
        if (Deferred > 0) parts.Add($"deferred {Words.Number(Deferred)} years");
        if (FromAge is { } from) parts.Add($"from age {Words.Number(from)}");
        if (Term is { } term) parts.Add($"for {Words.Number(term)} years");
        if (Until is { } until) parts.Add($"until age {Words.Number(until)}");
        return string.Join(", ", parts);
    }
}
