namespace Graunt.Inference;

/// <summary>Turns terms into columns for one dataset, measuring each level against its factor's reference level.</summary>
internal sealed class DesignBuilder(Terms terms, Dataset data, bool allowBlanks)
{
    public const int MostCoefficients = 500;

    private readonly Dictionary<string, BasisVariable> variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Coding> codings = new(StringComparer.OrdinalIgnoreCase);

    public Design Build()
    {
        var columns = new List<DesignColumn>();
        foreach (Term term in terms.List)
        {
            IEnumerable<(string Name, DesignPart Part)[]> products = [[]];
            foreach (TermVariable variable in term.Variables)
            {
                Coding coding = Code(variable);
                if (coding.Reference is not null) RequireMargin(term, variable);
                products = products.SelectMany(head =>
                    coding.Parts.Where((_, i) => i != coding.Reference).Select(part => head.Append(part).ToArray()));
            }
            columns.AddRange(products.Take(MostCoefficients + 1)
                .Select(parts =>
                    new DesignColumn(string.Join(":", parts.Select(p => p.Name)), term.ToString(), [.. parts.Select(p => p.Part)])));
            if (columns.Count > MostCoefficients)
                throw new InputException($"With {term}, the terms need more than {MostCoefficients} coefficients. "
                    + "Merge levels with group(...) or 'graunt band', or drop an interaction.");
        }
        return new Design(columns, [.. variables.Values]);
    }

    /// <summary>A variable's parts, the reference level's among them.</summary>
    public Coding Code(TermVariable variable)
    {
        if (!codings.TryGetValue(variable.ToString(), out Coding? coding))
            codings[variable.ToString()] = coding = variable.Axis is { } axis ? CodeAxis(variable, axis) : CodeColumn(variable);
        return coding;
    }

    private Coding CodeAxis(TermVariable variable, TimeAxis axis)
    {
        string name = variable.Column.ToLowerInvariant();
        if (axis == TimeAxis.Year && data is Lives { HasYears: false } or Cells { Year: null })
            throw new InputException($"The term year needs calendar time, which {data.Provenance.Name} does not give. "
                + "Add dates or a year column, or leave the term out.");
        if (axis == TimeAxis.Duration && data is Cells { Duration: null })
            throw new InputException($"The term duration needs a duration column, which {data.Provenance.Name} does not have. Add it, "
                + "or leave the term out.");
        if (variable.Function == "cut") return Bands(name, Edges(variable));
        if (variable.Function is not null)
            throw new InputException($"{variable} is not available for a time axis. Use {name} as a slope, or cut({name}, ...) for bands.");
        if (!IsFactor(name)) return new Coding([(name, new SlopePart(name))], null);

        double[] wholes = [.. WholeValues(axis).Distinct().Order()];
        return Levels(name, [.. wholes.Select((whole, i) => (Words.Exact(whole), (DesignPart)new BandPart(name,
            i == 0 ? double.NegativeInfinity : whole, i + 1 < wholes.Length ? wholes[i + 1] : double.PositiveInfinity)))]);
    }

    private IEnumerable<double> WholeValues(TimeAxis axis)
    {
        if (data is Cells cells)
        {
            return (axis switch { TimeAxis.Age => cells.Age, TimeAxis.Year => cells.Year!, _ => cells.Duration! })
                .Where((_, row) => cells.Exposed[row] > 0);
        }
        if (data is not Lives lives)
            throw new InputException("A time axis cannot be a factor in this kind of data. Drop it from --factor.");
        double[] starts = axis switch { TimeAxis.Age => lives.Entry, TimeAxis.Year => lives.EntryYears!, _ => lives.EntryDurations };
        // Years of age and calendar years differ in length by up to a day, which must not open a level of its own.
        int first = (int)starts.Min(), last = (int)starts.Select((start, row) => start + lives.Exit[row] - lives.Entry[row] - 0.003).Max();
        return Enumerable.Range(first, Math.Max(last - first + 1, 1)).Select(whole => (double)whole);
    }

    private Coding CodeColumn(TermVariable variable)
    {
        Covariate column = allowBlanks ? data.Column(variable.Column) : data.CompleteColumn(variable.Column);
        string name = column.Name;
        if (variable.Function == "group" || (variable.Function is null && (column is Factor || IsFactor(name))))
            return CodeFactor(variable, column.AsFactor());
        if (column is not NumericCovariate { Values: var values })
            throw new InputException($"{variable} needs numbers, but {name} holds text, such as '{column.Text(0)}'.");

        double[] edges = variable.Function == "cut" ? Edges(variable) : [];
        double typical = Typical(values);
        double[] bandValues = edges.Length == 0 ? [] : [edges[0] > 0 ? edges[0] / 2 : edges[0] - 1, .. edges];
        Declare(new BasisVariable(name, typical) { BandValues = bandValues });
        if (variable.Function == "cut") return Bands(name, edges);
        if (Reference(name) is not null)
        {
            throw new InputException(
                $"{name} is numeric, so it is a slope and has no reference level. Add --factor {name} to give it levels.");
        }
        if (variable.Function is null) return new Coding([(name, new SlopePart(name))], null);

        int[] notPositive = Rows.Where(values.Length, row => values[row] <= 0);
        return notPositive.Length == 0
            ? new Coding([($"log({name})", new LogPart(name))], null)
            : throw new InputException($"{data.Provenance.Describe(notPositive)}: {name} is not above zero, so it has no logarithm. "
                + $"Correct it, or use cut({name}, ...).");
    }

    private Coding CodeFactor(TermVariable variable, Factor factor)
    {
        string name = factor.Name;
        int count = factor.Levels.Count;
        if (variable.Function is null && (count > MostCoefficients || (data is Lives && count > 20 && 2 * count > data.Count)))
        {
            throw new InputException($"{name} has {Words.Count(count, "different value")} in {Words.Count(data.Count, "row")}, "
                + "as an identifier has, and each would need an effect of its own. "
                + "Leave it out of --terms, or merge its levels with group(...) or 'graunt band'.");
        }
        Declare(new BasisVariable(name, factor.Levels));
        // A listed level that the data lacks is passed over, so that one grouping serves any selection of the data.
        List<string[]> groups = [.. variable.Arguments
            .Select(group => TermsParser.Split(group, '|').Select(level => Factor.Match(factor.Levels, TermsParser.Unquote(level)))
                .Where(i => i >= 0).Select(i => factor.Levels[i]).ToArray())
            .Where(group => group.Length > 0)];
        string[] listed = [.. groups.SelectMany(group => group)];
        if (listed.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } twice)
            throw new InputException($"{variable} lists the level {twice} twice. Put it in one group.");
        groups.AddRange(factor.Levels.Except(listed).Select(level => new[] { level }));
        return Levels(name, [.. groups.Select(group => (string.Join("|", group), (DesignPart)new LevelPart(name, group)))]);
    }

    private Coding Bands(string name, double[] edges)
    {
        double[] bounds = [double.NegativeInfinity, .. edges, double.PositiveInfinity];
        return Levels(name, [.. bounds.Zip(bounds[1..], (from, to) => (
            double.IsInfinity(from) ? $"<{Words.Exact(to)}"
                : double.IsInfinity(to) ? $"{Words.Exact(from)}+"
                : $"{Words.Exact(from)}-{Words.Exact(to)}",
            (DesignPart)new BandPart(name, from, to)))]);
    }

    private Coding Levels(string name, (string Label, DesignPart Part)[] levels)
    {
        int reference = 0;
        if (Reference(name) is { } typed)
        {
            reference = Array.FindIndex(levels, level =>
                level.Part is LevelPart { Levels: [_, _, ..] members } && Factor.Match(members, typed) >= 0);
            if (reference < 0) reference = Factor.Find(name, [.. levels.Select(level => level.Label)], typed);
        }
        return new Coding([.. levels.Select(level => ($"{name}={level.Label}", level.Part))], reference);
    }

    private void Declare(BasisVariable variable)
    {
        if (!variables.TryAdd(variable.Name, variable) && (variables[variable.Name].Levels is null) != (variable.Levels is null))
            throw new InputException($"The terms use {variable.Name} both as a number and as a factor. Keep one use.");
    }

    // Without a, the columns of a:b would leave b's reference level with no effect of a at all, which nobody means.
    private void RequireMargin(Term term, TermVariable factor)
    {
        var margin = new Term([.. term.Variables.Where(v => v != factor)]);
        if (margin.Key is not ("" or "AGE") && terms.List.All(t => t.Key != margin.Key))
            throw new InputException(
                $"The interaction {term} needs the term {margin} too. Add it, or write {string.Join("*", term.Variables)}.");
    }

    private bool IsFactor(string name) => terms.Factors.Contains(name, StringComparer.OrdinalIgnoreCase);

    private string? Reference(string name) =>
        terms.References.LastOrDefault(r => r.Column.Equals(name, StringComparison.OrdinalIgnoreCase)).Level;

    // The median of a sample, rounded to about a tenth of the spread: a saved model keeps it, and must hold no member's own value.
    private static double Typical(double[] values)
    {
        int size = Math.Min(values.Length, 2001);
        double[] sample = [.. Enumerable.Range(0, size).Select(i => values[(long)i * values.Length / size]).Where(double.IsFinite)];
        if (sample.Length == 0) return 0;
        Array.Sort(sample);
        double median = sample[sample.Length / 2], spread = sample[3 * sample.Length / 4] - sample[sample.Length / 4];
        if (spread == 0 || median == 0) return median;
        double step = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(spread / 2, Math.Abs(median)))));
        return double.Parse(Words.Number(Math.Round(median / step) * step, 15), System.Globalization.CultureInfo.InvariantCulture);
    }

    private static double[] Edges(TermVariable variable)
    {
        double[] edges = [.. variable.Arguments.Select(text => NumericCovariate.TryParse(text, out double edge) ? edge : double.NaN)];
        return edges.All(double.IsFinite) && edges.Zip(edges[1..]).All(pair => pair.First < pair.Second)
            ? edges
            : throw new InputException($"The edges in {variable} must be rising numbers, as in cut(amount, 5000, 12000).");
    }

    /// <summary>A variable's named parts, and for a factor the index of its reference level.</summary>
    internal sealed record Coding(IReadOnlyList<(string Name, DesignPart Part)> Parts, int? Reference);
}
