namespace Graunt.Inference;

/// <summary>
/// Data and a design for a model of log rates, with the levels that have no deaths set aside. Such a level's estimate is minus infinity,
/// where its rows add nothing to the likelihood, so the other estimates are those of the remaining rows.
/// </summary>
/// <param name="Data">The rows that remain.</param>
/// <param name="Design">The design for them. Its variables know the levels set aside, so that valuing one is refused with the
/// reason.</param>
/// <param name="SetAside">The names of the terms without an estimate, such as <c>area=G9</c>.</param>
/// <param name="Warnings">A warning for each factor that lost a level or has only one.</param>
internal sealed record EstimableDesign(MortalityData Data, Design Design, IReadOnlyList<string> SetAside, IReadOnlyList<Warning> Warnings)
{
    public static EstimableDesign For(Terms terms, MortalityData data)
    {
        data.RequireDeaths();
        var builder = new DesignBuilder(terms, data, allowBlanks: false);
        Design design = builder.Build();
        var warnings = new List<Warning>();
        var setAside = new List<string>();
        var lost = new List<LevelPart>();
        foreach (TermVariable variable in terms.List.SelectMany(t => t.Variables).DistinctBy(v => v.ToString().ToUpperInvariant()))
        {
            DesignBuilder.Coding coding = builder.Code(variable);
            if (coding.Parts[0].Part is not LevelPart) continue;
            Factor factor = data.Column(variable.Column).AsFactor();
            if (coding.Parts.Count == 1)
            {
                warnings.Add(new Warning("single-level",
                    $"Every row has {coding.Parts[0].Name}, so {factor.Name} has no effect to estimate."));
            }
            var withDeaths = new HashSet<string>();
            for (int row = 0; row < data.Count && withDeaths.Count < factor.Levels.Count; row++)
            {
                if (data.DeathsIn(row) > 0) withDeaths.Add(factor.Text(row)!);
            }
            int[] empty = Rows.Where(coding.Parts.Count, i => !withDeaths.Overlaps(((LevelPart)coding.Parts[i].Part).Levels));
            if (empty.Length == 0) continue;

            string[] names = [.. empty.Select(i => coding.Parts[i].Name)];
            setAside.AddRange(names);
            lost.AddRange(empty.Select(i => (LevelPart)coding.Parts[i].Part));
            bool lostReference = empty.Contains(coding.Reference!.Value);
            if (lostReference) terms = terms.WithoutReference(factor.Name);
            warnings.Add(new Warning("no-deaths", $"There are no deaths with {Words.List(names, "or")}, "
                + "so there is no estimate there and those rows are left out of the fit. "
                + (lostReference ? "The first level with deaths is the reference instead. " : "")
                + $"To value such lives, merge the level with another, as in group({factor.Name}, A|B)."));
        }
        if (lost.Count == 0) return new(data, design, [], warnings);

        double[][] inLost = [.. lost.Select(part => new DesignColumn("", "", [part]).Values(data))];
        MortalityData kept = data.Take(Rows.Where(data.Count, row => inLost.All(values => values[row] == 0)));
        design = Design.For(terms, kept);
        BasisVariable[] variables = [.. design.Variables.Select(v => v.Levels is null
            ? v
            : new BasisVariable(v.Name, v.Levels) { LevelsWithoutDeaths = [.. lost.Where(part => part.Variable == v.Name).SelectMany(part =>
                part.Levels)] })];
        return new(kept, design with { Variables = variables }, setAside, warnings);
    }
}
