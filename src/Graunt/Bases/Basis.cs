namespace Graunt.Bases;

/// <summary>What, besides age and profile, a basis's rates depend on.</summary>
[Flags]
public enum BasisAxes
{
    /// <summary>Age alone.</summary>
    None = 0,

    /// <summary>The time since selection, onset or entry.</summary>
    Duration = 1,

    /// <summary>Calendar time.</summary>
    Year = 2,

    /// <summary>The age from which the life is followed, as in a mixture whose weights hold at that age.</summary>
    StartAge = 4,
}

/// <summary>Where the draws of a basis come from.</summary>
public enum DrawKind
{
    /// <summary>The basis is taken as known, as a standard table is.</summary>
    None,

    /// <summary>The normal approximation to the estimates.</summary>
    Normal,

    /// <summary>Refits to resampled data.</summary>
    Bootstrap,

    /// <summary>A posterior sample.</summary>
    Posterior,

    /// <summary>Simulated future paths.</summary>
    Forecast,
}

/// <summary>
/// The force of mortality for any profile at any age, duration and year, with draws of itself that carry its uncertainty.
/// Valuation, capital, tables and simulation know nothing else about a model. A basis never changes, and is safe to share between threads.
/// </summary>
public abstract class Basis
{
    /// <summary>The age at which a law ends unless the user says otherwise.</summary>
    internal const double DefaultFinalAge = 120;

    private protected Basis()
    {
    }

    /// <summary>A short description for reports, such as "Gompertz law".</summary>
    public abstract string Name { get; }

    /// <summary>The covariates that a profile gives.</summary>
    public virtual IReadOnlyList<BasisVariable> Variables => [];

    /// <summary>What the rates depend on besides age and profile.</summary>
    public virtual BasisAxes Axes => BasisAxes.None;

    /// <summary>Where draws come from.</summary>
    public virtual DrawKind DrawKind => DrawKind.None;

    /// <summary>The lowest age with a rate.</summary>
    public virtual double FirstAge => 0;

    /// <summary>The age at which every life has ended.</summary>
    public virtual double FinalAge => DefaultFinalAge;

    /// <summary>The exact ages between which there was data; rates outside them are extrapolated. Null if it was not fitted.</summary>
    internal virtual (double From, double To)? DataAges => null;

    /// <summary>The calendar time to use when the rates depend on it and the user gives none; null if the user must give it.</summary>
    internal virtual double? DefaultYear => null;

    /// <summary>The number of distinct draws, where they are a stored sample; null if there is no end to them.</summary>
    internal virtual int? StoredDraws => null;

    /// <summary>The force of mortality at an exact age, and at an exact duration and calendar time where they matter.</summary>
    public double Rate(double age, Profile? profile = null, double? duration = null, double? year = null) =>
        Follow(Resolve(profile ?? Profile.Empty), Start(age, duration, year)).Rate(age);

    /// <summary>The mortality of one life as it ages from a position, its duration and calendar time advancing with it.</summary>
    /// <param name="profile">A profile that <see cref="Resolve"/> returned.</param>
    /// <param name="start">A position that <see cref="Start"/> returned.</param>
    internal abstract Hazard Follow(Profile profile, Position start);

    /// <summary>
    /// Draw number <paramref name="index"/>: a basis with the same variables and axes. The same seed and index give the same draw,
    /// so all lives in a book share it. A basis without uncertainty is its own draw.
    /// </summary>
    internal virtual Basis Draw(long seed, int index) => this;

    /// <summary>The profile in the basis's own spelling and order. A missing or unknown variable or level is refused.</summary>
    internal Profile Resolve(Profile profile)
    {
        foreach ((string name, _) in profile.Values)
        {
            if (Variables.Any(v => v.Name.Equals(name, StringComparison.OrdinalIgnoreCase))) continue;
            throw new InputException($"The basis does not depend on '{name}'.{Words.Suggest(name, Variables.Select(v => v.Name))} "
                + (Variables.Count == 0
                ? "It has no covariates, so leave it out." : $"Its covariates are {Words.List(Variables.Select(v => v.Name))}."));
        }
        var values = new List<(string, string)>();
        foreach (BasisVariable variable in Variables)
        {
            if (profile[variable.Name] is { Length: > 0 } value) values.Add((variable.Name, variable.Resolve(value)));
            else if (!variable.Optional)
            {
                throw new InputException(
                    $"The basis depends on {variable.Name}. Give its value, as in --set {variable.Name}={variable.Example}.");
            }
        }
        return new Profile(values);
    }

    /// <summary>
    /// A checked position. The year is filled in from <see cref="DefaultYear"/>; a missing duration is the basis's to interpret.
    /// </summary>
    internal Position Start(double age, double? duration = null, double? year = null)
    {
        if (!(age >= FirstAge && age <= Math.Max(FinalAge, Lives.OldestAge)))
            throw new InputException(
                $"Age {Words.Number(age)} is outside the basis, which runs from {Words.Number(FirstAge)} to {Words.Number(FinalAge)}.");
        if (duration is { } years && !(years >= 0 && years <= Lives.OldestAge))
            throw new InputException($"Duration {Words.Number(years)} is not a length of time in years. Give 0 or more.");
        year ??= DefaultYear;
        if (Axes.HasFlag(BasisAxes.Year) && year is not (>= 0 and <= 9999))
            throw new InputException("The basis depends on calendar time. Give the year, as in --year 2026.");
        return new Position(age, duration, year);
    }
}

/// <summary>Where a life stands on the three time axes.</summary>
/// <param name="Age">Its exact age.</param>
/// <param name="Duration">Its exact duration. Null means ultimate for a select table, and zero for any other basis.</param>
/// <param name="Year">Calendar time, 2026.0 being the start of 2026. Never null for a basis that depends on it.</param>
internal readonly record struct Position(double Age, double? Duration, double? Year)
{
    public double DurationAt(double age) => (Duration ?? 0) + (age - Age);

    public double YearAt(double age) => (Year ?? 0) + (age - Age);
}
