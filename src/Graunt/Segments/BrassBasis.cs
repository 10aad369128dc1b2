namespace Graunt.Segments;

/// <summary>How the tables of several segments are tied together.</summary>
public enum SegmentMethod
{
    /// <summary>A Brass table for the base segment, whose force is multiplied by a Cox hazard ratio for each other segment.</summary>
    Cox,

    /// <summary>A Brass table for the base segment, to whose force a Lin-Ying excess is added for each other segment.</summary>
    Additive,

    /// <summary>A Brass table for each segment, from its own experience alone.</summary>
    Separate,

    /// <summary>One Brass table for all the segments.</summary>
    Pooled,
}

/// <summary>Brass tables for one population or several segments, over all the ages of the standard table.</summary>
/// <param name="standard">The standard table.</param>
/// <param name="method">How the segments are tied together; pooled for one population.</param>
/// <param name="segment">The factor that names the segments; null for one population.</param>
/// <param name="parameters">
/// The intercept and slope. Separate tables have a pair for each segment; Cox and additive ones go on with each segment's effect.
/// </param>
/// <param name="dataAges">The ages of the data.</param>
internal sealed class BrassBasis(
    StandardTable standard, SegmentMethod method, BasisVariable? segment, ParameterDraws parameters,
    (double From, double To)? dataAges) : Basis
{
    private readonly Hazard?[] hazards = new Hazard?[segment?.Levels!.Count ?? 1];

    public override string Name => $"Brass table on {standard.Name}" + (segment is null ? "" : method switch
    {
        SegmentMethod.Cox => $" with Cox ratios by {segment.Name}",
        SegmentMethod.Additive => $" with additive differences by {segment.Name}",
        SegmentMethod.Separate => $" for each {segment.Name}",
        _ => $" pooled over {segment.Name}",
    });

    public override IReadOnlyList<BasisVariable> Variables { get; } = segment is null ? [] : [segment];

    public override DrawKind DrawKind => parameters.Kind;

    public override double FirstAge => standard.FirstAge;

    public override double FinalAge => standard.FinalAge;

    internal StandardTable Standard => standard;

    internal SegmentMethod Method => method;

    internal ParameterDraws Parameters => parameters;

    internal override (double From, double To)? DataAges => dataAges;

    internal override int? StoredDraws => parameters.Count;

    internal static int ParameterCount(SegmentMethod method, int segments) =>
        method switch { SegmentMethod.Pooled => 2, SegmentMethod.Separate => 2 * segments, _ => 2 + segments };

    /// <summary>A segment's force at each age of the standard. An additive effect can take it below zero.</summary>
    internal double[] Forces(ReadOnlySpan<double> values, int level)
    {
        int line = method == SegmentMethod.Separate ? 2 * level : 0;
        double ratio = method == SegmentMethod.Cox ? Math.Exp(values[2 + level]) : 1;
        double excess = method == SegmentMethod.Additive ? values[2 + level] : 0;
        return Array.ConvertAll(standard.Forces(values[line], values[line + 1]), force => (force * ratio) + excess);
    }

    internal override Hazard Follow(Profile profile, Position start)
    {
        int level = segment is null ? 0 : Factor.Match(segment.Levels!, profile[segment.Name]!);
        return hazards[level] ??= StepHazard.ByAge(standard.FirstAge,
            Array.ConvertAll(Forces(parameters.Estimates, level), force => Math.Max(force, 0)));
    }

    internal override Basis Draw(long seed, int index) =>
        new BrassBasis(standard, method, segment, ParameterDraws.Known(parameters.Draw(seed, index)), dataAges);
}
