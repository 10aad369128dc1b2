namespace Graunt.Valuation;

/// <summary>The profiles and ages of a life table.</summary>
public sealed record LifeTableOptions
{
    /// <summary>The whole ages shown. By default they run from the start of the data, or of the basis, to its end.</summary>
    public WholeRange? Ages { get; init; }

    /// <inheritdoc cref="ValueOptions.Profile"/>
    public Profile Profile { get; init; } = Profile.Empty;

    /// <summary>
    /// The duration at the first age, which then grows with age. Null means ultimate in a select table, and otherwise zero.
    /// </summary>
    public double? Duration { get; init; }

    /// <summary>The calendar time at the first age. The table follows that cohort.</summary>
    public double? Year { get; init; }

    /// <inheritdoc cref="ValueOptions.Draws"/>
    public int Draws { get; init; } = DrawSet.Usual;

    /// <summary>For several states, the relative shares of the lives in each at the first age.</summary>
    public IReadOnlyList<(string State, double Share)> StateMix { get; init; } = [];
}

/// <summary>One year of age in a life table.</summary>
/// <param name="Profile">The lives' covariates.</param>
/// <param name="Age">The exact age at which the year starts.</param>
/// <param name="Rate">The constant force that gives <paramref name="Qx"/>; infinite at the basis's last age.</param>
/// <param name="Qx">The probability of dying within the year; 1 at the basis's last age.</param>
/// <param name="Lx">The survivors to this age, of 100,000 at the table's first.</param>
/// <param name="LifeExpectancy">The complete expectation of life, to the end of the basis even where the table stops sooner.</param>
/// <param name="Extrapolated">Whether the year lies outside the ages to which the basis was fitted.</param>
public sealed record LifeTableRow(Profile Profile, int Age, Estimate Rate, Estimate Qx, Estimate Lx, Estimate LifeExpectancy,
    bool Extrapolated);

/// <summary>A life table for each of some profiles.</summary>
public sealed class LifeTable
{
    internal LifeTable(Basis basis, Position start, IReadOnlyList<LifeTableRow> rows, int draws, IEnumerable<Warning> warnings) =>
        (Basis, Start, Rows, Draws, Warnings) = (basis, start, rows, draws, [.. warnings]);

    /// <summary>A row for each profile and age, the ages running fastest.</summary>
    public IReadOnlyList<LifeTableRow> Rows { get; }

    /// <summary>The number of draws behind the limits; 0 if there are none.</summary>
    public int Draws { get; }

    /// <summary>What to know before relying on the table.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    internal Basis Basis { get; }

    internal Position Start { get; }
}
