namespace Graunt.Laws;

/// <summary>
/// A law with its parameters on the user's scale, except that it holds A = e^makeham and B = e^beard themselves. The likelihood is far
/// nearer to normal in those: normal draws of a poorly known logarithm would give absurd rates. A draw below zero counts as zero.
/// </summary>
internal sealed class LawBasis(LawStructure structure, ParameterDraws parameters, (double From, double To)? dataAges, double? defaultYear)
    : Basis
{
    public LawStructure Structure => structure;

    public ParameterDraws Parameters => parameters;

    public override string Name => structure.Law.Title + " law";

    public override IReadOnlyList<BasisVariable> Variables => structure.Design.Variables;

    public override BasisAxes Axes { get; } = structure.Design.Axes;

    public override DrawKind DrawKind => parameters.Kind;

    internal override (double From, double To)? DataAges => dataAges;

    internal override double? DefaultYear => defaultYear;

    internal override int? StoredDraws => parameters.Count;

    /// <summary>Parameters as this class holds them, from those that a fit reports.</summary>
    public static double[] Held(LawStructure structure, IEnumerable<double> reported) =>
        [.. reported.Select((value, term) => term < structure.LinearTerms ? value : Math.Exp(value))];

    internal override Hazard Follow(Profile profile, Position start)
    {
        var coefficients = new double[structure.Channels];
        for (int term = 0; term < structure.Terms.Count; term++)
            coefficients[structure.Terms[term].Channel] += parameters.Estimates[term] * (structure.Terms[term].Column?.Value(profile) ?? 1);
        double a = structure.Law.HasMakeham ? Math.Max(0, coefficients[structure.Functions.Length]) : 0;
        double b = structure.Law.Plateau switch { Plateau.Fitted => Math.Max(0, coefficients[^1]), Plateau.One => 1, _ => 0 };
        return new LawHazard(structure, coefficients, a, b, start);
    }

    internal override Basis Draw(long seed, int index) =>
        DrawKind == DrawKind.None
            ? this
            : new LawBasis(structure, ParameterDraws.Known(parameters.Draw(seed, index)), dataAges, defaultYear);
}
