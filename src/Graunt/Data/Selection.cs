using System.Globalization;

namespace Graunt.Data;

/// <summary>
/// Whole ages or calendar years from <see cref="First"/> to <see cref="Last"/>, both included: 60-95 ends on the 96th birthday.
/// </summary>
public readonly record struct WholeRange
{
    /// <summary>A range; the last must not be below the first.</summary>
    public WholeRange(int first, int last)
    {
        if (first < 0 || last < first || last > 9000)
            throw new InputException($"{first}-{last} is not a range of ages or years. Put the lower number first, as in 60-95.");
        (First, Last) = (first, last);
    }

    /// <summary>The first age or year.</summary>
    public int First { get; }

    /// <summary>The last age or year.</summary>
    public int Last { get; }

    /// <summary>Reads "60-95", or "60" alone.</summary>
    public static WholeRange Parse(string text)
    {
        string[] parts = text.Split('-', StringSplitOptions.TrimEntries);
        return parts.Length <= 2 && int.TryParse(parts[0], CultureInfo.InvariantCulture, out int first)
            && int.TryParse(parts[^1], CultureInfo.InvariantCulture, out int last)
                ? new WholeRange(first, last)
                : throw new InputException($"'{text}' is not a range. Write two whole numbers, as in 60-95.");
    }

    /// <inheritdoc/>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{First}-{Last}");

    internal bool Contains(double value) => value >= First && value < Last + 1;
}

/// <summary>The part of some data to study. Spells are cut at its edges, not just kept or dropped.</summary>
public sealed record Selection
{
    /// <summary>Values that rows must have. Several values for one column are alternatives.</summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>The ages to keep.</summary>
    public WholeRange? Ages { get; init; }

    /// <summary>The calendar years to keep.</summary>
    public WholeRange? Years { get; init; }

    /// <summary>The first day inside the study.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day inside the study.</summary>
    public DateOnly? To { get; init; }

    /// <summary>For one batch of a longer file: a level that does not occur, or nothing left, is then no error.</summary>
    internal bool OfBatch { get; init; }

    internal bool IsEverything => Where.Count == 0 && Ages is null && !LimitsTime;

    internal bool LimitsTime => Years is not null || From is not null || To is not null;

    /// <summary>The day numbers of the first day inside the study and of the first day after it.</summary>
    internal (int Start, int End) Days()
    {
        if (From > To)
        {
            throw new InputException(
                $"--from {Words.Date(From!.Value.DayNumber)} is after --to {Words.Date(To!.Value.DayNumber)}. Swap them.");
        }
        return (Math.Max(From?.DayNumber ?? 0, Years is { } first ? Calendar.YearStart(first.First) : 0),
            Math.Min(To?.DayNumber + 1 ?? int.MaxValue, Years is { } last ? Calendar.YearStart(last.Last + 1) : int.MaxValue));
    }

    /// <summary>Whether each row meets <see cref="Where"/>.</summary>
    internal bool[] Matches(Dataset data)
    {
        var keep = new bool[data.Count];
        Array.Fill(keep, true);
        foreach (IGrouping<string, string> values in Where.GroupBy(w => w.Column, w => w.Value, StringComparer.OrdinalIgnoreCase))
        {
            Factor factor = data.Column(values.Key).AsFactor();
            var wanted = new bool[factor.Levels.Count + 1];
            foreach (string value in values)
            {
                if (value.Length == 0) wanted[0] = true;
                else if (!OfBatch) wanted[Factor.Find(factor.Name, factor.Levels, value) + 1] = true;
                else if (Factor.Match(factor.Levels, value) is >= 0 and int level) wanted[level + 1] = true;
            }
            for (int row = 0; row < keep.Length; row++) keep[row] &= wanted[factor.Codes[row] + 1];
        }
        return keep;
    }

    /// <summary>The provenance of the rows kept; keeping none is refused.</summary>
    internal Provenance Apply(Provenance provenance, int[] rows) =>
        rows.Length == 0 && !OfBatch
            ? throw new InputException($"Nothing in {provenance.Name} lies inside the selection ({Describe()}). Widen it.")
            : provenance.Take(rows) with { Selections = [.. provenance.Selections, Describe()] };

    internal string Describe() => string.Join(", ", Where.Select(w => $"{w.Column}={w.Value}").Concat(new[]
    {
        Ages is null ? null : $"ages {Ages}",
        Years is null ? null : $"years {Years}",
        From is { } from ? "from " + Words.Date(from.DayNumber) : null,
        To is { } to ? "to " + Words.Date(to.DayNumber) : null,
    }.OfType<string>()));
}
