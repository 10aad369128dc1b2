namespace Graunt.Segments;

/// <summary>One method's tables for all the segments, with their refits to resampled crude rates.</summary>
internal sealed class SegmentModel
{
    private readonly StandardTable standard;
    private readonly BrassObjective objective;
    private readonly SegmentMethod method;
    private readonly int baseLevel;

    public SegmentModel(
        SegmentCounts counts, StandardTable standard, SegmentMethod method, int baseLevel, SegmentOptions options, Execution execution)
    {
        (this.standard, objective, this.method, this.baseLevel) = (standard, options.Objective, method, baseLevel);
        Lines = FitLines(counts, execution);
        Terms terms = Terms.Parse(TermVariable.Quote(counts.Segment.Name))
            .WithReference(counts.Segment.Name, counts.Segment.Levels[baseLevel]);
        Effects = method switch
        {
            SegmentMethod.Cox => Cox.Fit(counts.ToCells(), terms, null, execution.Nested),
            SegmentMethod.Additive => AdditiveHazards.Fit(counts.ToCells(), terms, null, execution.Nested),
            _ => null,
        };
        double[] effects = Effects is null
            ? []
            : [.. Enumerable.Range(0, counts.Count).Select(s => s == baseLevel ? 0 : Effects[counts.Name(s)].Value)];
        double[] estimates = [.. Lines.SelectMany(line => line.Line.Estimates), .. effects];

        // Draw number k starts from the same random stream under every method, so all of them are refitted to the same deaths.
        Func<SegmentCounts, double[]?> refitEffects = method switch
        {
            SegmentMethod.Cox => sample => sample.LogRatios(baseLevel, effects),
            SegmentMethod.Additive => counts.Differences(baseLevel),
            _ => _ => [],
        };
        Refits = Bootstrap.Run(options.Draws, estimates.Length, (random, nested) =>
        {
            SegmentCounts sample = counts.Resample(objective, random);
            double[] lines = [.. FitLines(sample, nested).SelectMany(line => line.Line.Estimates)];
            if (objective == BrassObjective.LeastSquares && Effects is not null) sample = counts.AmongLivesAtRisk(sample);
            return refitEffects(sample) is { } refitted ? [.. lines, .. refitted] : null;
        }, execution);
        var variable = new BasisVariable(counts.Segment.Name, counts.Segment.Levels);
        Basis = new BrassBasis(standard, method, variable, Refits.Around(estimates), (counts.FirstAge, counts.FirstAge + counts.Ages));
    }

    /// <summary>Each Brass line, with the name of the experience that it was fitted to.</summary>
    public (string Name, BrassLine Line)[] Lines { get; }

    /// <summary>The Cox or additive fit that ties the segments to the base; null under the other methods.</summary>
    public FittedModel? Effects { get; }

    public BootstrapSample Refits { get; }

    public BrassBasis Basis { get; }

    public TermTests? Tests => (Effects as CoxFit)?.Overall ?? (Effects as AdditiveFit)?.Overall;

    public IEnumerable<Parameter> Parameters =>
        Lines.SelectMany(line => line.Line.Parameters(method == SegmentMethod.Separate ? ":" + line.Name : ""))
            .Concat(Effects?.Parameters ?? []);

    public IEnumerable<Warning> Warnings(SegmentCounts counts)
    {
        IEnumerable<Warning> warnings = Lines.SelectMany(line => line.Line.Warnings(line.Name)).Concat(Refits.Warnings)
            .Concat(Effects?.Warnings.Where(warning => warning.Code == Identification.WeakCode) ?? []);
        foreach (Warning warning in warnings) yield return warning;
        if (Tests?.ProportionalHazards?.PValue < 0.05)
        {
            yield return new Warning("non-proportional-hazards",
                $"The ratios between the levels of {counts.Segment.Name} change with age, which Cox's "
                + "tables do not follow. Weigh their lower estimation risk against that, beside --method separate.");
        }
        for (int level = 0; level < counts.Count; level++)
        {
            double[] forces = Basis.Forces(Basis.Parameters.Estimates, level);
            if (Rows.Where(forces.Length, i => forces[i] < 0) is [int first, ..] negative)
            {
                yield return AdditiveHazards.NegativeRate(counts.Name(level), standard.FirstAge + first, standard.FirstAge + negative[^1],
                    forces.Min());
            }
        }
    }

    private (string Name, BrassLine Line)[] FitLines(SegmentCounts counts, Execution execution)
    {
        return method switch
        {
            SegmentMethod.Pooled => [Fit("all the segments together", counts.Pooled(standard))],
            SegmentMethod.Separate =>
                [.. Enumerable.Range(0, counts.Count).Select(level => Fit(counts.Name(level), counts.ByAge(level, standard)))],
            _ => [Fit(counts.Name(baseLevel), counts.ByAge(baseLevel, standard))],
        };

        (string, BrassLine) Fit(string name, AgeCounts byAge) => (name, BrassLine.Fit(byAge, objective, name, execution));
    }
}
