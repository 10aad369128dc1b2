namespace Graunt.Data;

/// <summary>Deaths and central exposure by year of age, and perhaps by calendar year, duration and covariates.</summary>
public sealed class Cells : MortalityData
{
    /// <summary>Takes over valid arrays.</summary>
    internal Cells(double[]? ages, double[] deaths, double[] exposure, double[]? years, double[]? durations,
        IReadOnlyList<Covariate> covariates, Provenance provenance) : base(deaths.Length, covariates, provenance) =>
        (AgeOrNull, Dead, Exposed, Year, Duration) = (ages, deaths, exposure, years, durations);

    /// <summary>Each cell's age last birthday; empty if the cells are not split by age.</summary>
    public ReadOnlySpan<double> Ages => AgeOrNull;

    /// <summary>Each cell's calendar year; empty if the cells are not split by year.</summary>
    public ReadOnlySpan<double> Years => Year;

    /// <summary>Each cell's completed years of duration; empty if the cells are not split by duration.</summary>
    public ReadOnlySpan<double> Durations => Duration;

    /// <summary>Each cell's deaths, which need not be whole.</summary>
    public ReadOnlySpan<double> Deaths => Dead;

    /// <summary>Each cell's central exposure in years.</summary>
    public ReadOnlySpan<double> Exposure => Exposed;

    /// <inheritdoc/>
    public override double TotalDeaths => Dead.Sum();

    /// <inheritdoc/>
    public override double TotalExposure => Exposed.Sum();

    internal double[]? AgeOrNull { get; }

    /// <summary>The ages, for the methods that need them.</summary>
    internal double[] Age => AgeOrNull ?? throw new InputException($"The cells in {Provenance.Name} are not split by age. "
        + "Add an age column, or expose the lives with --by age.");

    internal double[]? Year { get; }

    internal double[]? Duration { get; }

    internal double[] Dead { get; }

    internal double[] Exposed { get; }

    internal override (double From, double To) AgeSpan
    {
        get
        {
            double[] exposed = [.. Age.Where((_, row) => Exposed[row] > 0)];
            return exposed.Length == 0 ? (0, 0) : (exposed.Min(), exposed.Max() + 1);
        }
    }

    internal override string Fingerprint
    {
        get
        {
            RowHash hash = default;
            for (int row = 0; row < Count; row++)
            {
                if (Exposed[row] > 0) hash.Add(AgeOrNull?[row] ?? 0, Dead[row], Exposed[row]);
            }
            return hash.Text("cells");
        }
    }

    /// <summary>Cells from their columns. Deaths without exposure are refused.</summary>
    public static Cells From(IEnumerable<double> ages, IEnumerable<double> deaths, IEnumerable<double> exposure,
        IEnumerable<Covariate>? covariates = null, IEnumerable<double>? years = null, IEnumerable<double>? durations = null)
    {
        double[] dead = [.. deaths];
        var cells = new Cells(Column(ages, nameof(ages)), dead, Column(exposure, nameof(exposure)),
            years is null ? null : Column(years, nameof(years)), durations is null ? null : Column(durations, nameof(durations)),
            [.. covariates ?? []], Provenance.None);
        for (int row = 0; row < dead.Length; row++)
        {
            if (Fault(cells.Age[row], dead[row], cells.Exposed[row], cells.Year?[row] ?? 0, cells.Duration?[row] ?? 0) is { } cause)
                throw new InputException($"Row {row + 1}: {cause}. Correct it.");
        }
        return cells;

        double[] Column(IEnumerable<double> values, string name)
        {
            double[] column = [.. values];
            RequireLength(name, column.Length, dead.Length);
            return column;
        }
    }

    /// <inheritdoc/>
    public override Cells Select(Selection selection)
    {
        if (selection.IsEverything) return this;
        if (selection.From is not null || selection.To is not null)
            throw new InputException($"The cells in {Provenance.Name} cannot be cut at a date. Use --years instead of --from and --to.");
        if (selection.Years is not null && Year is null)
            throw new InputException($"--years needs a year column, and {Provenance.Name} has none. Add it, or drop --years.");
        bool[] keep = selection.Matches(this);
        int[] rows = Rows.Where(Count, row =>
            keep[row] && selection.Ages?.Contains(Age[row]) != false && selection.Years?.Contains(Year![row]) != false);
        return Take(rows, selection.Apply(Provenance, rows));
    }

    /// <summary>Why a cell is invalid, or null if it is valid.</summary>
    internal static string? Fault(double age, double deaths, double exposure, double year, double duration) =>
        age is not (>= 0 and <= Lives.OldestAge) ? $"age {Words.Exact(age)} is not an age in years up to {Lives.OldestAge}"
        : deaths is not (>= 0 and < 1e18) ? $"deaths {Words.Exact(deaths)} is not a count"
        : exposure is not (>= 0 and < 1e18) ? $"exposure {Words.Exact(exposure)} is not a length of time"
        : deaths > 0 && exposure == 0 ? $"deaths are {Words.Exact(deaths)} but there is no exposure"
        : year is not (>= 0 and <= 9999) ? $"year {Words.Exact(year)} is not a calendar year"
        : duration is not (>= 0 and <= Lives.OldestAge) ? $"duration {Words.Exact(duration)} is not a length of time in years"
        : null;

    internal override Cells Take(int[] rows) => Take(rows, Provenance.Take(rows));

    internal override double DeathsIn(int row) => Dead[row];

    private Cells Take(int[] rows, Provenance provenance) =>
        new(AgeOrNull?.Take(rows), Dead.Take(rows), Exposed.Take(rows), Year?.Take(rows), Duration?.Take(rows),
            TakeCovariates(rows), provenance);
}
