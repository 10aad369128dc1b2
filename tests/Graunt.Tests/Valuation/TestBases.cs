namespace Graunt.Tests.Valuation;

/// <summary>A basis made from a function of the life and of two standard normal numbers, which are zero at the point estimates.</summary>
internal sealed class TestBasis(Func<Profile, Position, double[], Hazard> follow, double[]? noise = null) : Basis
{
    public static BasisVariable Sex { get; } = new("sex", ["F", "M"]);

    public BasisVariable[] Covariates { get; init; } = [];

    public BasisAxes DependsOn { get; init; }

    public DrawKind Kind { get; init; }

    public int? Stored { get; init; }

    public double Final { get; init; } = 120;

    public (double, double)? Fitted { get; init; }

    public override string Name => "Test basis";

    public override IReadOnlyList<BasisVariable> Variables => Covariates;

    public override BasisAxes Axes => DependsOn;

    public override DrawKind DrawKind => Kind;

    public override double FinalAge => Final;

    internal override int? StoredDraws => Stored;

    internal override (double From, double To)? DataAges => Fitted;

    public static TestBasis Constant(double rate) => new((_, _, _) => new Makeham(rate, 0, 0.1));

    /// <summary>The standard ultimate survival model of Dickson, Hardy and Waters.</summary>
    public static TestBasis Standard() => new((_, _, _) => new Makeham(0.00022, 2.7e-6, Math.Log(1.124)));

    /// <summary>A table from age 0, ending with a qx of 1.</summary>
    public static TestBasis Table(params double[] qx) =>
        new((_, _, _) => StepHazard.ByAge(0, Array.ConvertAll(qx, q => -Math.Log(1 - q)))) { Final = qx.Length };

    /// <summary>A Gompertz law by sex, with uncertain level and slope.</summary>
    public static TestBasis Uncertain(int? stored = null) => new((profile, _, z) => Gompertz(profile["sex"] == "M" ? 0.4 : 0, z))
    {
        Covariates = [Sex],
        Kind = stored is null ? DrawKind.Normal : DrawKind.Bootstrap,
        Stored = stored,
        Fitted = (60, 100),
    };

    public static Hazard Gompertz(double shift, double[] z) =>
        new Makeham(0, Math.Exp(-11.5 + shift + (0.04 * z[0]) - (80 * 0.003 * z[1])), 0.105 + (0.003 * z[1]));

    internal override Hazard Follow(Profile profile, Position start) => follow(profile, start, noise ?? [0, 0]);

    internal override Basis Draw(long seed, int index)
    {
        var random = new RandomStream(Stored is null ? seed : 0, index);
        return new TestBasis(follow, [random.NextNormal(), random.NextNormal()])
        {
            Covariates = Covariates,
            DependsOn = DependsOn,
            Final = Final
        };
    }
}

/// <summary>The force a + b e^(cx).</summary>
internal sealed class Makeham(double a, double b, double c) : Hazard
{
    public override double Rate(double age) => a + (b * Math.Exp(c * age));

    public override double Cumulative(double from, double to) => (a * (to - from)) + (b / c * (Math.Exp(c * to) - Math.Exp(c * from)));
}
