namespace Graunt.Simulation;

/// <summary>A number for each level of a covariate, such as its share of the lives.</summary>
/// <param name="Name">The covariate.</param>
/// <param name="Values">Each level and its number.</param>
public sealed record ByLevel(string Name, params IReadOnlyList<(string Level, double Value)> Values);

/// <summary>The lives to simulate, and how they are observed.</summary>
public sealed record SimulationOptions
{
    /// <summary>The number of lives; 1,000 by default.</summary>
    public int Lives { get; init; } = 1000;

    /// <summary>
    /// The exact ages between which entry ages are spread evenly; they may be equal. By default 60 to 90, kept inside the basis.
    /// </summary>
    public (double From, double To)? EntryAges { get; init; }

    /// <summary>The first day of the study. With it the lives are dated; without it they are given by ages.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day of a dated study.</summary>
    public DateOnly? To { get; init; }

    /// <summary>The length in years of a study given by ages. Without it, lives are followed until they die.</summary>
    public double? Term { get; init; }

    /// <summary>The age at which observation stops.</summary>
    public double? Until { get; init; }

    /// <summary>The calendar time at which a study given by ages starts, for a basis that depends on it.</summary>
    public double? Year { get; init; }

    /// <summary>The share of the lives that join at an even pace during the study; the rest are there at its start.</summary>
    public double Joiners { get; init; }

    /// <summary>The yearly force with which lives leave alive.</summary>
    public double Withdrawal { get; init; }

    /// <summary>Covariates that every life shares.</summary>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>
    /// The relative shares of the levels or values of covariates, which are drawn independently and need not be in the basis. A factor of
    /// the basis that is given neither here nor in <see cref="Profile"/> has equal shares, and a number its typical value.
    /// </summary>
    public IReadOnlyList<ByLevel> Mix { get; init; } = [];

    /// <summary>
    /// The median of a lognormal <c>amount</c> column. There is no such column without it or <see cref="AmountByLevel"/>.
    /// </summary>
    public double? Amount { get; init; }

    /// <summary>The median amount for each level of a factor, in place of <see cref="Amount"/>.</summary>
    public ByLevel? AmountByLevel { get; init; }

    /// <summary>The standard deviation of the logarithm of the amounts; 0.8 by default.</summary>
    public double AmountSpread { get; init; } = 0.8;

    /// <summary>The length of the study in years; infinite if it has no end.</summary>
    internal double Years =>
        From is { } from && To is { } to ? (to.DayNumber + 1 - from.DayNumber) / 365.25 : Term ?? double.PositiveInfinity;

    internal SimulationOptions Checked()
    {
        Require(Lives is >= 1 and <= 50_000_000, $"--lives takes from 1 to 50,000,000 lives, not {Lives}.");
        Require(From is null == To is null, "A dated study needs both --from and --to. Give both, or neither for lives given by ages.");
        Require(!(To < From), "--to is before --from. Swap them.");
        Require(!(From?.Year <= 200 || To?.Year >= 9000), "--from and --to must lie between the years 200 and 9000.");
        Require(From is null || (Term is null && Year is null), "--term and --year do not apply to a dated study. Leave them out.");
        Require(Term is null or (> 0 and <= Data.Lives.OldestAge), "--term is the length of the study. Give years above 0, up to 150.");
        Require(Until is null or (> 0 and <= Data.Lives.OldestAge), "--until is the age at which observation stops. Give one up to 150.");
        Require(Joiners is >= 0 and <= 1, "--joiners is a share of the lives. Give it from 0 to 1.");
        Require(Joiners == 0 || double.IsFinite(Years), "--joiners needs a study with an end. Give --term, or --from and --to.");
        Require(Withdrawal is >= 0 and <= 100, "--withdrawal is a yearly rate. Give 0 or more, such as 0.02.");
        Require(Amount is null || AmountByLevel is null, "The median amount is given twice. Keep one.");
        Require(Amount is null or (> 0 and < 1e12) && AmountByLevel?.Values.All(v => v.Value is > 0 and < 1e12) != false,
            "--amount is a median amount. Give it above 0.");
        Require(AmountSpread is >= 0 and <= 5, "--amount-spread is the deviation of the log amounts. Give it from 0 to 5.");
        return this;
    }

    private static void Require(bool holds, string message)
    {
        if (!holds) throw new InputException(message);
    }
}
