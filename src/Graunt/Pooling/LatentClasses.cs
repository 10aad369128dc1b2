using Graunt.Pooling.Factors;
using Graunt.Pooling.Latent;

namespace Graunt.Pooling;

/// <summary>
/// Pools schemes through ordered classes of Gompertz mortality that nobody observes. Factors say only which class a life is likely to be
/// in, so they may be blank anywhere, need never be recorded together, and may be coded differently by each scheme.
/// </summary>
public static class LatentClasses
{
    private const int MostShares = 600;

    /// <summary>Samples the posterior. A sample that has not converged is returned with a <c>not-converged</c> warning.</summary>
    /// <param name="lives">The lives of all schemes, with a factor blank where it is unknown.</param>
    /// <param name="factors">The columns that tell of a life's class. Numeric columns are taken as levels.</param>
    /// <param name="options">The number of classes, the prior and the sampler.</param>
    /// <param name="execution">The seed, threads, cancellation and progress.</param>
    /// <exception cref="InputException">
    /// A factor is unknown or never recorded, there are no deaths, or an option is out of range.
    /// </exception>
    public static LatentFit Fit(Lives lives, IEnumerable<string> factors, LatentOptions? options = null, Execution? execution = null)
    {
        (options, execution) = (options ?? new(), execution ?? Execution.Default);
        options.Check();
        lives.RequireDeaths();
        string[] names = [.. factors.Distinct(StringComparer.OrdinalIgnoreCase)];
        Factor schemes = SchemeRecords.Of(lives, options.SchemeColumn);
        Factor[] columns = Columns(lives, names, schemes, options.CodedByScheme);
        var data = new LatentData(lives, columns, Centre(lives, options.Centre));
        var bins = new Lazy<SpellBins>(() => new SpellBins(data, options.AgeInteraction));
        LatentProblem[] problems = [.. options.Classes.Distinct().Order().Select(classes => Problem(data, classes, options))];

        List<Warning> warnings = [.. SchemeRecords.WarnIfUnlike(schemes, columns,
            "Rates for lives without it may be biased. If the schemes mean different things by its levels, use --coded-by-scheme.")];
        warnings.AddRange(SchemeRecords.WarnIfRenamed(lives, [.. names.Select(name => lives.Column(name).AsFactor())]));
        var candidates = new List<ClassCriteria>();
        (LatentSample Sample, Matrix Allocation, double Score)? best = null;
        foreach (LatentProblem problem in problems)
        {
            var sample = new LatentSample(problem, bins, options, execution);
            Pointwise pointwise = Pointwise.Of(problem, sample.Run.Draws, execution);
            (double wbic, double error) = sample.Wbic(execution);
            candidates.Add(new(problem.Layout.Classes, pointwise.Waic, pointwise.Penalty, wbic, error,
                sample.Diagnostics.Max(d => d.RHat)));
            warnings.AddRange(sample.Warnings());
            double score = options.Criterion == LatentCriterion.Waic ? pointwise.Waic : wbic;
            if (best is null || score < best.Value.Score) best = (sample, pointwise.Allocation, score);
        }

        (LatentSample chosen, Matrix allocation, _) = best!.Value;
        LatentLayout layout = chosen.Problem.Layout;
        ParameterDraws draws = Stored(chosen);
        Parameter[] parameters = [.. layout.HazardNames.Select((name, i) => new Parameter(name, draws.Summarise(i)))];
        warnings.AddRange(Weak(layout, parameters));
        return new LatentFit(new LatentBasis(layout, draws, lives.WholeAges), lives, schemes, chosen, allocation, warnings)
        {
            Parameters = parameters,
            Columns = columns,
            Candidates = candidates.AsReadOnly(),
            Missingness = SchemeRecords.Missingness(lives, schemes, columns),
            Options = LatentRecord.Of(names, options, chosen, execution),
        };
    }

    private static Factor[] Columns(Lives lives, string[] names, Factor schemes, IReadOnlyList<string> codedByScheme)
    {
        if (codedByScheme.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } stray)
            throw new InputException($"--coded-by-scheme names '{stray}', which is not among the factors.{Words.Suggest(stray, names)} Add "
                + "it to --factors.");
        if (names.Contains(ClassTable.ClassName, StringComparer.OrdinalIgnoreCase))
            throw new InputException("A factor cannot be named 'class', which is the latent class's own name. Rename the column.");
        return [.. names.Select(name => SchemeRecords.Recorded(lives, name).AsFactor())
            .SelectMany(factor => codedByScheme.Contains(factor.Name, StringComparer.OrdinalIgnoreCase) ? Split(factor) : [factor])];

        IEnumerable<Factor> Split(Factor factor) => schemes.Levels
            .Select((scheme, own) => Factor.Compact($"{factor.Name}_{scheme}", factor.Levels,
                [.. factor.Codes.Select((code, row) => schemes.Codes[row] == own ? code : Factor.Blank)]))
            .Where(part => part.Levels.Count > 0);
    }

    private static double Centre(Lives lives, double? given)
    {
        (double from, double to) = lives.AgeSpan;
        if (given is not { } centre) return Math.Round(lives.Exit.Where((_, row) => lives.Dead[row]).Average());
        return centre >= 0 && centre <= Math.Ceiling(to)
            ? centre
            : throw new InputException($"The centre {Words.Exact(centre)} is outside the ages observed, {Words.Number(from, 4)} to "
                + $"{Words.Number(to, 4)}. Give an age near the mean age at death, or leave --centre out.");
    }

    private static LatentProblem Problem(LatentData data, int classes, LatentOptions options)
    {
        var table = new ClassTable(data.Grid, classes, options.Form);
        if (table.Size <= MostShares)
            return new LatentProblem(data, new LatentLayout(table, data.Centre, options.AgeInteraction), options.Prior);
        throw new InputException(
            $"With {Words.List(data.Grid.Factors.Select(f => $"{f.Name} ({Words.Count(f.Levels!.Count, "level")})"))} and "
            + $"{Words.Count(classes, "class", "classes")}, there would be more than {MostShares} shares to estimate. "
            + (table.IsJoint ? "Use --form reduced, or merge levels." : "Merge levels, or leave a factor out."));
    }

    // The chains are interleaved, so that whoever uses only the first draws still uses every chain.
    private static ParameterDraws Stored(LatentSample sample)
    {
        int size = sample.Problem.Layout.Size;
        double[][] draws = [.. sample.Run.Draws.Index().OrderBy(draw => draw.Index % sample.Run.Length).Select(draw => draw.Item[..size])];
        return ParameterDraws.Stored([.. Enumerable.Range(0, size).Select(i => draws.Average(draw => draw[i]))], draws, DrawKind.Posterior);
    }

    // A step whose deviation is over half its size could be next to nothing or several times as large.
    private static IEnumerable<Warning> Weak(LatentLayout layout, Parameter[] parameters)
    {
        string[] weak = [.. Enumerable.Range(1, layout.Classes - 1).Select(group => parameters[LatentLayout.Step(group)])
            .Where(step => step.Estimate is { } estimate && estimate.StandardError > -estimate.Value / 2).Select(step => step.Term)];
        if (weak.Length == 0) yield break;
        yield return new Warning(Identification.WeakCode,
            $"The data hardly determines {Words.List(weak)}, so the single classes' rates and sizes rest largely on the prior: do not "
            + "interpret them. Rates for a profile, within the ages observed, are far better determined. Compare fewer classes (--classes "
            + "1-3) and another --prior.");
    }
}
