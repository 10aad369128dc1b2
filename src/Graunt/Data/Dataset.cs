namespace Graunt.Data;

/// <summary>Rows held as columns, with their covariates and their origin. A dataset never changes once made.</summary>
public abstract class Dataset
{
    private protected Dataset(int count, IReadOnlyList<Covariate> covariates, Provenance provenance)
    {
        (Count, Covariates, Provenance) = (count, covariates, provenance);
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (Covariate covariate in covariates)
        {
            RequireLength(covariate.Name, covariate.Count, count);
            if (!names.Add(covariate.Name)) throw new InputException($"Two covariates are named '{covariate.Name}'. Rename one.");
        }
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The descriptive columns, with <c>id</c> and <c>amount</c> among them where the data has those.</summary>
    public IReadOnlyList<Covariate> Covariates { get; }

    /// <summary>The files that the rows came from.</summary>
    public IReadOnlyList<InputFile> Inputs => Provenance.Inputs;

    /// <summary>What reading and selecting the data found.</summary>
    public IReadOnlyList<Warning> Warnings => Provenance.Warnings;

    internal Provenance Provenance { get; }

    internal Covariate? Find(string name) => Covariates.FirstOrDefault(c => c.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The named covariate; an unknown name is refused with a suggestion.</summary>
    internal Covariate Column(string name)
    {
        if (Find(name) is { } found) return found;
        string[] names = [.. Covariates.Select(c => c.Name)];
        throw new InputException($"There is no column '{name}' in {Provenance.Name}.{Words.Suggest(name, names)} "
            + (names.Length == 0 ? "It has no covariates." : $"Its covariates are {Words.List(names)}."));
    }

    /// <summary>The named covariate, refused with the lines if it is blank anywhere.</summary>
    internal Covariate CompleteColumn(string name)
    {
        Covariate column = Column(name);
        int[] blank = column.HasBlanks ? Rows.Where(Count, column.IsBlank) : [];
        return blank.Length == 0
            ? column
            : throw new InputException($"{Provenance.Describe(blank)}: {column.Name} is blank.\n{Words.Count(blank.Length)} of "
                + $"{Words.Count(Count, "row")} cannot be used without it. Fill it in, leave {column.Name} out, "
                + (this is Visits
                    ? "or choose lives with --where."
                    : "choose rows with --where, or use 'fit pooled', which allows for blank factors."));
    }

    private protected static void RequireLength(string name, int length, int count)
    {
        if (length != count)
            throw new InputException($"{name} has {Words.Count(length, "value")} for {Words.Count(count, "row")}. Give one for each row.");
    }

    private protected Covariate[] TakeCovariates(int[] rows) => [.. Covariates.Select(c => c.Take(rows))];
}

/// <summary>Observed deaths and time at risk: <see cref="Lives"/> or <see cref="Cells"/>.</summary>
public abstract class MortalityData : Dataset
{
    private protected MortalityData(int count, IReadOnlyList<Covariate> covariates, Provenance provenance)
        : base(count, covariates, provenance)
    {
    }

    /// <summary>The number of deaths.</summary>
    public abstract double TotalDeaths { get; }

    /// <summary>Central exposure, in years of age.</summary>
    public abstract double TotalExposure { get; }

    /// <summary>The lowest and highest exact ages observed.</summary>
    internal abstract (double From, double To) AgeSpan { get; }

    /// <summary>The whole ages around <see cref="AgeSpan"/>. A saved model keeps these, which are no member's own.</summary>
    internal (double From, double To) WholeAges => AgeSpan is var span ? (Math.Floor(span.From), Math.Ceiling(span.To)) : default;

    /// <summary>The same for the same observations in any order, whatever their covariates; it tells which fits can be compared.</summary>
    internal abstract string Fingerprint { get; }

    /// <summary>The part of the data inside a selection.</summary>
    public abstract MortalityData Select(Selection selection);

    internal abstract MortalityData Take(int[] rows);

    internal abstract double DeathsIn(int row);

    /// <summary>The n of BIC: the lives, or the cells with exposure.</summary>
    internal int Observations() => this is Cells cells ? cells.Exposed.Count(years => years > 0) : Count;

    /// <summary>The whole calendar time at which observation ends, for data that has years.</summary>
    internal double EndYear() => this is Lives lives
        ? Math.Round(lives.EntryYears!.Select((year, row) => year + lives.Exit[row] - lives.Entry[row]).Max())
        : ((Cells)this).Year!.Max() + 1;

    internal void RequireDeaths()
    {
        if (TotalDeaths > 0) return;
        throw new InputException($"There are no deaths in {Provenance.Name}, so no rate can be estimated. "
            + "Check the status column (--dead) and the selection.");
    }
}
