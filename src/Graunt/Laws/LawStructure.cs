namespace Graunt.Laws;

/// <summary>One parameter of a law.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Channel">The channel that it adds to.</param>
/// <param name="Column">The design column whose fixed part multiplies it; null where that is 1 for every life.</param>
internal sealed record LawTerm(string Name, int Channel, DesignColumn? Column);

/// <summary>
/// A law with its terms. A life's parameters add up into a few <em>channels</em>: one coefficient for each time function in η, then makeham
/// and beard where the law has them. The kernel works on channels alone, so its cost does not grow with the number of covariates.
/// </summary>
internal sealed class LawStructure
{
    /// <summary>Where the Hermite cubic starts, unless the data starts earlier.</summary>
    public const double UsualHermiteFrom = 50;

    public LawStructure(MortalityLaw law, Design design, double hermiteFrom)
    {
        (Law, Design, HermiteFrom) = (law, design, hermiteFrom);
        List<TimeFunction> functions = [];
        List<LawTerm> terms = [];

        Add("intercept", FunctionOf([]), null);
        if (law.Curve != AgeCurve.Flat) Add("age", FunctionOf([new SlopePart("age")]), null);
        if (law.Curve == AgeCurve.Hermite) Add("oldest", new TimeFunction(AgeShape.HermiteOldest, [], [], hermiteFrom), null);
        foreach (DesignColumn column in design.Columns.Where(c => c.Name != "age" || law.Curve == AgeCurve.Flat))
        {
            if (column.Name is "intercept" or "oldest" or "makeham" or "beard")
                throw new InputException($"The column '{column.Name}' has the name of a law's own parameter. Rename it.");
            Add(column.Name, FunctionOf([.. column.Parts.Where(p => p.Axis is not null)]), column.Parts.Any(p => p.Axis is null)
                ? column : null);
        }
        LinearTerms = terms.Count;
        if (law.HasMakeham) terms.Add(new LawTerm("makeham", functions.Count, null));
        if (law.Plateau == Plateau.Fitted) terms.Add(new LawTerm("beard", functions.Count + (law.HasMakeham ? 1 : 0), null));
        (Functions, Terms, Names) = ([.. functions], terms, [.. terms.Select(term => term.Name)]);
        Edges = [.. Enum.GetValues<TimeAxis>().SelectMany(axis => design.Edges(axis).Select(edge => (axis, edge))),
            .. law.Curve == AgeCurve.Hermite
                ? [(TimeAxis.Age, hermiteFrom), (TimeAxis.Age, TimeFunction.HermiteTo)]
                : Array.Empty<(TimeAxis, double)>()];

        void Add(string name, TimeFunction function, DesignColumn? column)
        {
            if (!functions.Any(function.SameAs)) functions.Add(function);
            terms.Add(new LawTerm(name, functions.FindIndex(function.SameAs), column));
        }
    }

    public MortalityLaw Law { get; }

    public Design Design { get; }

    public double HermiteFrom { get; }

    /// <summary>The time functions in η, on the user's scale. The first is the one that the intercept multiplies.</summary>
    public TimeFunction[] Functions { get; }

    /// <summary>The parameters: those of η, then makeham, then beard.</summary>
    public IReadOnlyList<LawTerm> Terms { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of parameters in η.</summary>
    public int LinearTerms { get; }

    public int Channels => Functions.Length + Terms.Count - LinearTerms;

    /// <summary>The points on the time axes at which the rate jumps or bends.</summary>
    public (TimeAxis Axis, double At)[] Edges { get; }

    /// <summary>The structure for some data, which decides where a Hermite cubic starts.</summary>
    public static LawStructure For(MortalityLaw law, Design design, MortalityData data) =>
        new(law, design, law.Curve == AgeCurve.Hermite ? Math.Min(UsualHermiteFrom, Math.Floor(data.AgeSpan.From)) : UsualHermiteFrom);

    // "age" in a term stands for the law's own function of age, so that age:sex always changes the law's slope.
    private TimeFunction FunctionOf(DesignPart[] timeParts)
    {
        bool ownAge = Law.Curve is AgeCurve.Power or AgeCurve.Hermite && timeParts.Any(p => p is SlopePart { Axis: TimeAxis.Age });
        AgeShape shape = ownAge ? (Law.Curve == AgeCurve.Power ? AgeShape.Logarithm : AgeShape.HermiteSlope)
            : Law.Curve == AgeCurve.Hermite && timeParts.Length == 0 ? AgeShape.HermiteLevel
            : AgeShape.One;
        TimeAxis[] slopes =
            [.. timeParts.OfType<SlopePart>().Select(p => p.Axis!.Value).Where(axis => !(ownAge && axis == TimeAxis.Age)).Order()];
        return new TimeFunction(shape, slopes, [.. timeParts.OfType<BandPart>()], HermiteFrom);
    }
}
