namespace Graunt.Experience;

/// <summary>Which survival curves to estimate.</summary>
public sealed record CurveOptions
{
    /// <summary>The columns whose combinations each get a curve; one curve for all lives by default.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>
    /// Survival is conditional on being alive at this age; a death at exactly this age is before it. By default, the first entry.
    /// </summary>
    public double? StartAge { get; init; }
}

/// <summary>A survival curve for each group.</summary>
public sealed class SurvivalCurves
{
    internal SurvivalCurves(IReadOnlyList<SurvivalCurve> curves, double? startAge, Provenance provenance) =>
        (Curves, StartAge, Provenance) = (curves, startAge, provenance);

    /// <summary>The curves, in the order of their levels. There is at least one; a group that was never at risk has none.</summary>
    public IReadOnlyList<SurvivalCurve> Curves { get; }

    /// <summary>The start age that was asked for.</summary>
    public double? StartAge { get; }

    /// <summary>What reading the data found, and <c>empty-risk-set</c> where a curve crosses ages at which nobody was observed.</summary>
    public IReadOnlyList<Warning> Warnings => Provenance.Warnings;

    internal Provenance Provenance { get; }
}

/// <summary>Survival by age with no model.</summary>
public static class KaplanMeier
{
    private const double Near = SpellSplitter.Near;
    private const int MostCurves = 10_000, MostWarnings = 10;

    /// <summary>Kaplan-Meier and Nelson-Aalen curves, allowing for late entry and censoring.</summary>
    public static SurvivalCurves Curves(this Lives lives, CurveOptions? options = null, Execution? execution = null)
    {
        options ??= new CurveOptions();
        double start = options.StartAge ?? 0;
        if (start is not (>= 0 and <= Lives.OldestAge))
            throw new InputException($"--start-age {Words.Exact(start)} is not an age in years.");
        Factor[] factors = [.. options.By.Distinct(StringComparer.OrdinalIgnoreCase).Select(name => Axes.Levels(lives, name))];
        (int[] groups, int[] firstRows) = Grouping.Of(lives.Count, factors);
        if (firstRows.Length > MostCurves)
        {
            throw new InputException($"--by {string.Join(',', options.By)} makes {Words.Count(firstRows.Length)} groups, and the most is "
                + $"{Words.Count(MostCurves)}. Leave out any column that is close to unique to each member, or group it into bands first.");
        }
        Profile[] profiles = Array.ConvertAll(firstRows, row => new Profile(factors.Select(factor => (factor.Name, factor.Text(row)!))));
        List<int>[] members = Array.ConvertAll(firstRows, _ => new List<int>());
        (double[] entry, double[] exit) = (lives.Entry, lives.Exit);
        for (int row = 0; row < lives.Count; row++)
        {
            if (exit[row] > entry[row] && (exit[row] > start + Near || entry[row] >= start)) members[groups[row]].Add(row);
        }
        var curves = new SurvivalCurve?[profiles.Length];
        (execution ?? Execution.Default)
            .For(curves.Length, group => curves[group] = Estimate(lives, members[group], profiles[group], start));
        if (Array.TrueForAll(curves, curve => curve is null))
            throw new InputException($"Nobody in {lives.Provenance.Name} is at risk after age {Words.Number(start)}. Lower --start-age.");

        string[] faults = [.. curves.Select((curve, group) => Fault(curve, profiles[group], options.StartAge)).OfType<string>()];
        if (faults.Length > MostWarnings)
            faults = [.. faults[..MostWarnings], $"The risk set empties in {Words.Count(faults.Length, "group")} in all."];
        return new SurvivalCurves([.. curves.OfType<SurvivalCurve>()], options.StartAge,
            Axes.Identifiers(factors, lives.Count).Concat(faults.Select(fault => new Warning("empty-risk-set", fault)))
                .Aggregate(lives.Provenance, (provenance, warning) => provenance.With(warning)));
    }

    private static SurvivalCurve? Estimate(Lives lives, List<int> rows, Profile profile, double start)
    {
        if (rows.Count == 0) return null;
        (double[] entry, double[] exit) = (lives.Entry, lives.Exit);
        // However short its spell, a death must be in the risk set of the tied ages that it joins.
        return new SurvivalCurve(profile, [.. rows.Select(row => Math.Min(Math.Max(entry[row], start), exit[row] - (3 * Near)))],
            [.. rows.Select(row => exit[row])], [.. rows.Where(row => lives.Dead[row]).Select(row => exit[row])]);
    }

    private static string? Fault(SurvivalCurve? curve, Profile profile, double? start)
    {
        string group = profile.Values.Count == 0 ? "" : $" with {profile}";
        if (curve is null) return $"Nobody{group} is at risk after age {Words.Number(start ?? 0)}, so that group has no curve.";
        List<(double From, double To)> gaps = [.. curve.Gaps];
        if (start is { } from && curve.FirstAge > from + Near) gaps.Insert(0, (from, curve.FirstAge));
        double? extinct = curve.Steps.Where(step => step.Product == 0 && step.Age < curve.LastAge - Near).Select(step => (double?)step.Age)
            .FirstOrDefault();
        if (extinct is { } age)
        {
            return $"Everyone{group} at risk at age {Words.Number(age)} died, so survival stays at zero although others enter later. "
                + "Choose a --start-age at which more lives are observed.";
        }
        if (gaps.Count == 0) return null;
        string ages = Words.List(gaps.Select(gap => $"from age {Words.Number(gap.From)} to {Words.Number(gap.To)}"), most: 3);
        return $"Nobody{group} is at risk {ages}. The curve counts no deaths there, and so overstates survival. "
            + $"Choose a --start-age of {Words.Number(gaps[^1].To)} or more, or merge groups.";
    }
}
