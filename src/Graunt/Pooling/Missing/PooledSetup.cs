using Graunt.Pooling.Factors;

namespace Graunt.Pooling.Missing;

/// <summary>
/// Checks the terms, the factors and the composition against each other and against the lives, and arranges them for fitting.
/// </summary>
internal sealed class PooledSetup
{
    private const int MostFreeShares = 500, MostKnownShares = 5000;

    public PooledSetup(Lives given, Terms terms, PooledOptions options)
    {
        if (options.Starts is < 1 or > 1000)
            throw new InputException($"The number of starts must be from 1 to 1,000, not {options.Starts}.");
        given.RequireDeaths();
        (Terms, Options, Schemes) = (terms, options, SchemeRecords.Of(given, options.SchemeColumn));
        Lives = given.Find(Schemes.Name) is null && terms.Columns.Contains(Schemes.Name, StringComparer.OrdinalIgnoreCase)
            ? WithSchemes(given)
            : given;
        foreach (string column in terms.Columns) SchemeRecords.Recorded(Lives, column);
        Design = Design.For(terms, Lives, allowBlanks: true);

        string[]? named = options.Composition.Shares?[0].Levels.Values.Select(value => value.Name).ToArray();
        ByScheme = options.Composition.ByScheme || named?.Any(IsScheme) == true;
        Columns = [.. ChooseFactors(named?.Where(name => !IsScheme(name)).ToArray())
            .Select(name => SchemeRecords.Recorded(Lives, name).AsFactor())];
        RequireBlanksCovered();
        RequireSize(named is null ? MostFreeShares : MostKnownShares);
        Data = PooledData.Of(Lives, Columns, Schemes, ByScheme);
        Layout = named is null
            ? ShareLayout.Free(Data)
            : ShareLayout.Known(KnownShares.Of(options.Composition, Data, ByScheme ? Schemes : null));
    }

    /// <summary>The lives in their given order, with the scheme among their covariates if the terms use it.</summary>
    public Lives Lives { get; }

    public Terms Terms { get; }

    public PooledOptions Options { get; }

    public Design Design { get; }

    public Factor Schemes { get; }

    /// <summary>Whether each scheme has a composition of its own.</summary>
    public bool ByScheme { get; }

    /// <summary>The factors of the composition.</summary>
    public Factor[] Columns { get; }

    public PooledData Data { get; }

    public ShareLayout Layout { get; }

    /// <summary>A cell's levels, after the scheme where each has its own composition.</summary>
    public Profile Label(int group, int cell) =>
        new([.. ByScheme ? [(Schemes.Name, Schemes.Levels[group])] : Array.Empty<(string, string)>(), .. Data.Grid.ProfileOf(cell).Values]);

    private static bool Same(string first, string second) => first.Equals(second, StringComparison.OrdinalIgnoreCase);

    private bool IsScheme(string name) => Same(name, Schemes.Name) || Same(name, SchemeRecords.Name);

    private Lives WithSchemes(Lives lives) => new(lives.Entry, lives.Exit, lives.Dead, [.. lives.Covariates, Schemes], lives.Provenance,
        [.. lives.Entry.Select((age, row) => age - lives.EntryDurations[row])], lives.EntryYears);

    private string[] ChooseFactors(string[]? inComposition)
    {
        if (inComposition is not null && Options.Factors is not null)
            throw new InputException("--factors does not apply with a given composition, whose columns are the factors. Leave it out.");
        IEnumerable<string> inTerms = Design.Variables.Where(v => v.Levels is not null && !IsScheme(v.Name)).Select(v => v.Name);
        string[] names = [.. (inComposition ?? Options.Factors ?? inTerms).Distinct(StringComparer.OrdinalIgnoreCase)];
        if (names.Any(IsScheme)) throw new InputException("The scheme cannot be one of --factors. Use --composition per-scheme for that.");
        if (Design.Variables.FirstOrDefault(v => v.Levels is null && names.Any(name => Same(name, v.Name))) is { } slope)
            throw new InputException($"{slope.Name} is a number in the terms but a factor in the composition. "
                + $"Add --factor {slope.Name} to give it levels.");
        // The composition's order follows the terms, whatever the order of a file's columns.
        return [.. names.OrderBy(name => (uint)Design.Variables.ToList().FindIndex(v => Same(v.Name, name)))];
    }

    private void RequireBlanksCovered()
    {
        foreach (BasisVariable variable in Design.Variables.Where(v => !Columns.Any(column => Same(column.Name, v.Name))))
        {
            int[] blank = Rows.Where(Lives.Count, Lives.Column(variable.Name).IsBlank);
            if (blank.Length == 0) continue;
            string advice = variable.Levels is null
                ? $"If its numbers are codes, add --factor {variable.Name}; if they are amounts, band them in a column of their own."
                : $"Add it to {(Options.Factors is null ? "the composition" : "--factors")}.";
            throw new InputException(
                $"{Lives.Provenance.Describe(blank)}: {variable.Name} is blank, and only the factors of the composition may be. {advice}");
        }
        if (Columns.Length == 0)
            throw new InputException("There is no factor to pool over. Name some in the terms, as in --terms \"benefit + area\", "
                + "or use 'fit law'.");
    }

    private void RequireSize(int most)
    {
        if ((long)FactorGrid.Of(Columns).Cells * (ByScheme ? Schemes.Levels.Count : 1) <= most) return;
        string factors = Words.List(Columns.Select(column => $"{column.Name} ({Words.Count(column.Levels.Count, "level")})"));
        throw new InputException($"With {factors}{(ByScheme ? " in each scheme" : "")}, the composition would have more than "
            + $"{Words.Count(most)} shares. Merge levels, leave the fully recorded factors out of --factors, or use "
            + "'fit latent --form reduced'.");
    }
}
