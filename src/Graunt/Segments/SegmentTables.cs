using Graunt.Valuation;

namespace Graunt.Segments;

/// <summary>The choices in fitting tables for segments.</summary>
public sealed record SegmentOptions
{
    /// <summary>The method whose tables become the basis; Cox by default. The others are fitted beside it.</summary>
    public SegmentMethod Method { get; init; }

    /// <summary>The segment from which the others borrow; by default the one with the most deaths.</summary>
    public string? Base { get; init; }

    /// <summary>What the Brass tables are fitted by; the likelihood by default.</summary>
    public BrassObjective Objective { get; init; }

    /// <summary>The times that the crude rates are resampled and every method refitted, from 20 to 100,000; 1,000 by default.</summary>
    public int Draws { get; init; } = 1000;

    /// <summary>The age at which the life expectancy and the assurance start; by default the lowest in the data.</summary>
    public int? Age { get; init; }

    /// <summary>The age at which the life expectancy stops; by default the end of the data.</summary>
    public int? Until { get; init; }

    /// <summary>The assurance's term in years; by default 20, or up to <see cref="Until"/> if that is sooner.</summary>
    public int? Term { get; init; }

    /// <summary>The interest on the assurance; 3% a year by default.</summary>
    public Interest Interest { get; init; } = Interest.Annual(0.03);
}

/// <summary>
/// A table for each segment by the chosen method, and every method's results beside it. The basis's draws are the refits.
/// </summary>
public sealed class SegmentsFit : FittedModel
{
    internal SegmentsFit(SegmentModel model, Provenance provenance, IEnumerable<Warning> warnings)
        : base("segments", model.Basis, provenance, warnings) =>
        (Model, Parameters) = (model, [.. model.Parameters]);

    /// <summary>The base segment.</summary>
    public string Base { get; internal init; } = "";

    /// <summary>A result for each segment and method. A method that the data cannot support is left out, with a warning.</summary>
    public IReadOnlyList<SegmentResult> Results { get; internal init; } = [];

    internal SegmentModel Model { get; }

    /// <summary>The basis of each method that could be fitted.</summary>
    internal IReadOnlyList<BrassBasis> Compared { get; init; } = [];

    internal SegmentCounts Counts { get; init; } = null!;

    internal EstimationRisk Measures { get; init; } = null!;

    /// <summary>
    /// A segment's result under a method, by default the chosen one. An unknown segment, or a method that failed, is refused.
    /// </summary>
    public SegmentResult Result(string level, SegmentMethod? method = null)
    {
        level = Counts.Segment.Levels[Factor.Find(Counts.Segment.Name, Counts.Segment.Levels, level)];
        return Results.FirstOrDefault(result => result.Level == level && result.Method == (method ?? Model.Basis.Method))
            ?? throw new InputException($"The method {method} could not be fitted; the model's warnings say why.");
    }
}

/// <summary>Tables for segments too thin to stand alone, which borrow from a base segment and a standard table.</summary>
public static class SegmentTables
{
    /// <summary>
    /// Fits all four methods to deaths and exposure by age and segment, and measures the estimation risk of each on the same draws.
    /// </summary>
    /// <param name="data">Lives or cells.</param>
    /// <param name="segment">The column that names the segments. It needs two levels or more, each with a death.</param>
    /// <param name="standard">The standard table, as for <see cref="Brass.Fit"/>.</param>
    /// <param name="options">The method, the base and the measures of risk.</param>
    /// <param name="execution">The seed, threads, progress and cancellation.</param>
    /// <exception cref="InputException">A segment has no deaths, or there is exposure at ages outside the standard.</exception>
    /// <exception cref="FitException">The chosen method has no finite estimates, on the data or on most of the draws.</exception>
    public static SegmentsFit Fit(
        MortalityData data, string segment, Basis standard, SegmentOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new SegmentOptions(), execution ?? Execution.Default);
        SegmentCounts counts = Count(data, segment);
        var table = StandardTable.Of(standard);
        counts.RequireInside(table);
        int baseLevel = options.Base is { } typed
            ? Factor.Find(counts.Segment.Name, counts.Segment.Levels, typed)
            : Enumerable.Range(0, counts.Count).MaxBy(counts.DeathsOf);
        var measures = EstimationRisk.For(counts, table, options);

        var chosen = new SegmentModel(counts, table, options.Method, baseLevel, options, execution);
        List<Warning> warnings = [.. chosen.Warnings(counts)];
        BrassBasis[] bases = [.. Enum.GetValues<SegmentMethod>().Select(method => method == options.Method ? chosen.Basis : Compare(method))
            .OfType<BrassBasis>()];
        var results = new SegmentResult[counts.Count * bases.Length];
        execution.For(results.Length, i => results[i] = measures.Measure(counts, bases[i % bases.Length], i / bases.Length));
        return new SegmentsFit(chosen, StandardTable.Sources(data.Provenance, standard), warnings)
        {
            Options = new Dictionary<string, string>(Brass.Describe(table, options.Objective))
            {
                ["segment"] = counts.Segment.Name,
                ["base"] = counts.Segment.Levels[baseLevel],
                ["method"] = NameOf(options.Method),
                ["draws"] = Words.Exact(options.Draws),
                ["seed"] = Words.Exact(execution.Seed),
            },
            Base = counts.Segment.Levels[baseLevel],
            Results = results,
            Compared = bases,
            Counts = counts,
            Measures = measures,
        };

        BrassBasis? Compare(SegmentMethod method)
        {
            try
            {
                var model = new SegmentModel(counts, table, method, baseLevel, options, execution);
                warnings.AddRange(model.Refits.Warnings.Select(w =>
                    w with { Message = $"In the comparison, for --method {NameOf(method)}: {w.Message}" }));
                return model.Basis;
            }
            catch (GrauntException failure)
            {
                warnings.Add(new Warning("method-left-out", $"The comparison leaves out --method {NameOf(method)}. {failure.Message}"));
                return null;
            }
        }
    }

    /// <summary>A method as the command spells it.</summary>
    internal static string NameOf(SegmentMethod method) => method.ToString().ToLowerInvariant();

    private static SegmentCounts Count(MortalityData data, string column)
    {
        data.RequireDeaths();
        Factor segment = data.CompleteColumn(column).AsFactor();
        if (segment.Levels.Count < 2)
            throw new InputException($"Every row has {segment.Name}={segment.Levels[0]}. For one population, use 'fit brass'.");
        if (segment.Levels.Count > DesignBuilder.MostCoefficients)
        {
            throw new InputException($"{segment.Name} has {Words.Count(segment.Levels.Count)} values, too many for a table each. "
                + "Group them first with 'graunt band'.");
        }
        var counts = SegmentCounts.Of(data, segment);
        return Rows.Where(counts.Count, level => counts.DeathsOf(level) == 0) is [_, ..] empty
            ? throw new InputException($"There are no deaths with {Words.List(empty.Select(counts.Name), "or")}, so nothing sets the "
                + "level of a table there. Merge such a segment with another in the data, or choose the others with --where.")
            : counts;
    }
}
