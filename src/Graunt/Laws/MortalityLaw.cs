namespace Graunt.Laws;

/// <summary>Settings of a law's fit.</summary>
public sealed record LawOptions
{
    /// <summary>A value of <see cref="BootstrapSamples"/> that chooses the number by Booth and Sarkar's rule.</summary>
    public const int AutomaticSamples = Bootstrap.Automatic;

    /// <summary>
    /// The refits of a parametric bootstrap, which then supply the basis's draws. With 0, draws are from the normal approximation.
    /// </summary>
    public int BootstrapSamples { get; init; }
}

/// <summary>A parametric law of mortality. In each formula, η = intercept + age·x + terms, at exact age x.</summary>
public sealed class MortalityLaw
{
    private MortalityLaw(string name, string formula, AgeCurve curve, bool makeham = false, Plateau plateau = Plateau.None) =>
        (Name, Formula, Curve, HasMakeham, Plateau) = (name, formula, curve, makeham, plateau);

    /// <summary>The same rate at every age.</summary>
    public static MortalityLaw Constant { get; } = new("constant", "exp(intercept + terms)", AgeCurve.Flat);

    /// <summary>e^η.</summary>
    public static MortalityLaw Gompertz { get; } = new("gompertz", "exp(η)", AgeCurve.Linear);

    /// <summary>e^makeham + e^η.</summary>
    public static MortalityLaw Makeham { get; } = new("makeham", "exp(makeham) + exp(η)", AgeCurve.Linear, makeham: true);

    /// <summary>e^η / (1 + e^η).</summary>
    public static MortalityLaw Perks { get; } = new("perks", "exp(η) / (1 + exp(η))", AgeCurve.Linear, plateau: Plateau.One);

    /// <summary>e^η / (1 + e^(η + beard)).</summary>
    public static MortalityLaw Beard { get; } = new("beard", "exp(η) / (1 + exp(η + beard))", AgeCurve.Linear, plateau: Plateau.Fitted);

    /// <summary>(e^makeham + e^η) / (1 + e^η).</summary>
    public static MortalityLaw MakehamPerks { get; } =
        new("makeham-perks", "(exp(makeham) + exp(η)) / (1 + exp(η))", AgeCurve.Linear, makeham: true, Plateau.One);

    /// <summary>(e^makeham + e^η) / (1 + e^(η + beard)).</summary>
    public static MortalityLaw MakehamBeard { get; } =
        new("makeham-beard", "(exp(makeham) + exp(η)) / (1 + exp(η + beard))", AgeCurve.Linear, makeham: true, Plateau.Fitted);

    /// <summary>e^η with log x in place of x, so that the rate is a power of age.</summary>
    public static MortalityLaw Weibull { get; } = new("weibull", "exp(intercept + age·log x + terms)", AgeCurve.Power);

    /// <summary>
    /// A cubic log rate from <c>intercept</c>, with slope <c>age</c>, at age 50 (or the data's first age if lower) to <c>oldest</c> at 110,
    /// and level beyond. The effects of fixed covariates fade to nothing at 110, so that segments converge without crossing.
    /// </summary>
    public static MortalityLaw Hermite { get; } =
        new("hermite", "exp((intercept + terms)·h00(x) + age·h10(x) + oldest·h01(x))", AgeCurve.Hermite);

    /// <summary>Every law, the simpler ones first.</summary>
    public static IReadOnlyList<MortalityLaw> All { get; } =
        [Constant, Gompertz, Makeham, Perks, Beard, MakehamPerks, MakehamBeard, Weibull, Hermite];

    /// <summary>The name that the command uses, such as "makeham-beard".</summary>
    public string Name { get; }

    /// <summary>"Makeham-Beard".</summary>
    internal string Title => string.Join("-", Name.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    internal string Formula { get; }

    internal AgeCurve Curve { get; }

    internal bool HasMakeham { get; }

    internal Plateau Plateau { get; }

    /// <summary>The laws that this one becomes when its Makeham constant, or e^beard, is zero.</summary>
    internal IEnumerable<MortalityLaw> Limits => All.Where(law => Curve == AgeCurve.Linear && law.Curve == Curve
        && ((HasMakeham && !law.HasMakeham && law.Plateau == Plateau)
            || (Plateau == Plateau.Fitted && law.Plateau == Plateau.None && law.HasMakeham == HasMakeham)));

    /// <summary>The law with a name, in any letter case.</summary>
    public static MortalityLaw Parse(string name) =>
        All.FirstOrDefault(law => law.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"There is no law '{name}'.{Words.Suggest(name, All.Select(law => law.Name))} The laws are "
            + $"{Words.List(All.Select(law => law.Name))}.");

    /// <summary>Fits every law and returns the one with the lowest AIC, with all of them in its <see cref="LawFit.Ranking"/>.</summary>
    public static LawFit FitBest(MortalityData data, Terms? terms = null, LawOptions? options = null, Execution? execution = null) =>
        new LawFitter(data, terms ?? Terms.None, options ?? new(), execution ?? Execution.Default).FitBest();

    /// <summary>
    /// Fits the law by maximum likelihood. Lives are left-truncated at entry; cells are taken at the middle of their year.
    /// </summary>
    /// <exception cref="InputException">There are no deaths, a covariate is blank, or terms are collinear.</exception>
    /// <exception cref="FitException">The likelihood has no finite maximum.</exception>
    public LawFit Fit(MortalityData data, Terms? terms = null, LawOptions? options = null, Execution? execution = null) =>
        new LawFitter(data, terms ?? Terms.None, options ?? new(), execution ?? Execution.Default).Fit(this);

    /// <summary>
    /// A model from given parameters, named as a fit names them and taken as known. Give a factor's reference level the value 0, as in
    /// ("sex=F", 0), ("sex=M", 0.4). Gompertz and Makeham also take the textbook A, B and c of A + B·cˣ.
    /// </summary>
    public FittedModel Define(params IEnumerable<(string Term, double Value)> parameters) => LawDefinition.Build(this, [.. parameters]);

    /// <inheritdoc/>
    public override string ToString() => Name;
}

/// <summary>How age enters η.</summary>
internal enum AgeCurve
{
    Flat,
    Linear,
    Power,
    Hermite,
}

/// <summary>The rate that a law tends to at the oldest ages.</summary>
internal enum Plateau
{
    None,
    One,
    Fitted,
}
