namespace Graunt.Pooling.Factors;

/// <summary>Which scheme each life belongs to, and what the schemes record.</summary>
internal static class SchemeRecords
{
    /// <summary>The name by which profiles, tables and composition files give a scheme.</summary>
    public const string Name = "scheme";

    /// <summary>
    /// Each row's scheme: its value in the named column, else in a column called scheme, else its file's name without the extension.
    /// </summary>
    public static Factor Of(Lives lives, string? column)
    {
        if ((column ?? lives.Find(Name)?.Name) is { } named)
        {
            Factor schemes = lives.Column(named).AsFactor();
            int[] blank = Rows.Where(lives.Count, schemes.IsBlank);
            return blank.Length == 0
                ? schemes
                : throw new InputException($"{lives.Provenance.Describe(blank)}: {schemes.Name} is blank, so the life is in no scheme. "
                    + "Fill it in, or rename the column so that each file is a scheme.");
        }
        string[] names = lives.Inputs.Count == 0
            ? ["all"]
            : [.. lives.Inputs.Select(input => Path.GetFileNameWithoutExtension(input.Name))];
        names = [.. names.Select((name, i) => names.AsSpan().Count(name) > 1 ? $"{name}-{Words.Exact(i + 1)}" : name)];
        var codes = new int[lives.Count];
        for (int row = 0; names.Length > 1 && row < codes.Length; row++) codes[row] = lives.Provenance.Locate(row).Input;
        return Factor.Compact(Name, names, codes);
    }

    /// <summary>The lives of each scheme, split by which of the factors they have.</summary>
    public static MissingPattern[] Missingness(Lives lives, Factor schemes, IReadOnlyList<Factor> factors)
    {
        (int[] groups, int[] firstRows) = Grouping.Of(lives.Count,
            [schemes, .. factors.Select(f => new Factor(f.Name, ["known", "blank"], Array.ConvertAll(f.Codes, code => code < 0 ? 1 : 0)))]);
        var totals = new (int Lives, int Deaths, double Exposure)[firstRows.Length];
        double[] entry = lives.Entry, exit = lives.Exit;
        for (int row = 0; row < groups.Length; row++)
        {
            totals[groups[row]].Lives++;
            totals[groups[row]].Deaths += lives.Dead[row] ? 1 : 0;
            totals[groups[row]].Exposure += exit[row] - entry[row];
        }
        return [.. firstRows.Zip(totals, (row, total) => new MissingPattern(
            schemes.Text(row)!, [.. factors.Where(f => !f.IsBlank(row)).Select(f => f.Name)], total.Lives, total.Deaths, total.Exposure))];
    }

    /// <summary>A warning for each factor whose recorded levels differ between schemes beyond chance (Pearson's test, at 0.1%).</summary>
    public static IEnumerable<Warning> WarnIfUnlike(Factor schemes, IEnumerable<Factor> factors, string advice)
    {
        foreach (Factor factor in factors)
        {
            var counts = new Matrix(schemes.Levels.Count, factor.Levels.Count);
            double[] byScheme = new double[counts.Rows], byLevel = new double[counts.Columns];
            foreach ((int scheme, int level) in schemes.Codes.Zip(factor.Codes).Where(pair => pair.Second != Factor.Blank))
            {
                counts[scheme, level]++;
                byScheme[scheme]++;
                byLevel[level]++;
            }
            int[] recording = Rows.Where(counts.Rows, scheme => byScheme[scheme] > 0);
            double total = byScheme.Sum(), degrees = (recording.Length - 1) * (counts.Columns - 1);
            double statistic = recording.Sum(scheme => byLevel.Select((count, level) =>
                Math.Pow(counts[scheme, level] - (byScheme[scheme] * count / total), 2) / (byScheme[scheme] * count / total)).Sum());
            if (degrees < 1 || Distributions.ChiSquareTail(statistic, degrees) > 0.001) continue;
            yield return new Warning("composition-differs",
                $"The mix of {factor.Name} differs between {Words.List(recording.Select(scheme => schemes.Levels[scheme]))} by more than "
                + $"chance (chi-square {Words.Number(statistic, 3)} on {Words.Exact(degrees)} degrees of freedom), but the fit takes it to "
                + $"be common. {advice}");
        }
    }

    /// <summary>
    /// A warning for each factor that seems to stand under another header in some scheme: a column of a like name, or with the same levels,
    /// that is filled only where the factor is blank.
    /// </summary>
    public static IEnumerable<Warning> WarnIfRenamed(Lives lives, IReadOnlyList<Factor> factors) =>
        from factor in factors
        from other in lives.Covariates.ExceptBy(factors.Select(f => f.Name), column => column.Name, StringComparer.OrdinalIgnoreCase)
        where Words.Suggest(factor.Name, [other.Name]).Length > 0 || (other as Factor)?.Levels.SequenceEqual(factor.Levels) == true
        let filled = Rows.Where(lives.Count, row => !other.IsBlank(row))
        where filled.Length > 0 && filled.All(factor.IsBlank)
        select new Warning("similar-column", $"{lives.Provenance.Describe(filled)}: {factor.Name} is taken as unknown, but these lives "
            + $"have {other.Name}, which the fit does not use. If it is the same thing, give both columns one name.");

    /// <summary>The named column, which some life must have.</summary>
    public static Covariate Recorded(Lives lives, string name)
    {
        Covariate column = lives.Column(name);
        return Enumerable.Range(0, lives.Count).All(column.IsBlank)
            ? throw new InputException($"{name} is blank in every row of {lives.Provenance.Name}. "
                + "Add a file that records it, or leave it out.")
            : column;
    }
}
