namespace Graunt.Valuation;

/// <summary>The lives to value: each with an exact age at the valuation date, an amount and covariates.</summary>
public sealed class Book : Dataset
{
    /// <summary>Takes over valid arrays. A duration is NaN where it is blank.</summary>
    internal Book(double[] ages, double[] amounts, double[]? durations, IReadOnlyList<Covariate> covariates, Provenance provenance)
        : base(ages.Length, covariates, provenance) => (Age, Amount, Duration) = (ages, amounts, durations);

    /// <summary>Each life's exact age.</summary>
    public ReadOnlySpan<double> Ages => Age;

    /// <summary>Each life's yearly pension or sum assured.</summary>
    public ReadOnlySpan<double> Amounts => Amount;

    /// <summary>The valuation date, where the book was read as at one.</summary>
    public DateOnly? Date { get; internal init; }

    internal double[] Age { get; }

    internal double[] Amount { get; }

    internal double[]? Duration { get; }

    /// <summary>Whether the durations were counted from entry for want of any others, so that one given for all lives wins.</summary>
    internal bool DurationsAreSinceEntry { get; init; }

    /// <summary>A book from its columns. A duration of NaN means ultimate in a select table, and otherwise zero.</summary>
    public static Book From(IEnumerable<double> ages, IEnumerable<double> amounts, IEnumerable<Covariate>? covariates = null,
        IEnumerable<double>? durations = null)
    {
        double[] age = [.. ages], amount = [.. amounts];
        double[]? duration = durations?.ToArray();
        RequireLength(nameof(amounts), amount.Length, age.Length);
        RequireLength(nameof(durations), duration?.Length ?? age.Length, age.Length);
        List<Covariate> columns = [.. covariates ?? []];
        if (!columns.Exists(column => column.Name.Equals("amount", StringComparison.OrdinalIgnoreCase)))
            columns.Add(NumericCovariate.Wrap("amount", amount));
        for (int row = 0; row < age.Length; row++)
        {
            if (Fault(age[row], amount[row], duration?[row] ?? 0) is { } cause)
                throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return new Book(age, amount, duration, columns, Provenance.None);
    }

    /// <summary>Why a row is invalid, or null if it is valid.</summary>
    internal static string? Fault(double age, double amount, double duration) =>
        age is not (>= 0 and <= Lives.OldestAge) ? $"age {Words.Number(age)} is not an age in years up to {Lives.OldestAge}"
        : amount is not (>= 0 and < 1e15) ? $"amount {Words.Exact(amount)} is not a sum of money, 0 or more"
        : duration < 0 || duration > age ? $"duration {Words.Number(duration)} does not lie between 0 and the age"
        : null;
}
